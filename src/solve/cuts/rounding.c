/* Rounds a support greedily, and walks it by Hierholzer's method. */
#include "solve/cuts/rounding.h"

#include <stdlib.h>

enum { HAUL_WORK = 150, LINK_WORK = 25, LOAD_WORK = 50 };

/* How far chance may move an arc up the order in which fractions are rounded. */
#define ROUNDING_NOISE 0.25

typedef struct GreedyRounding {
    const MoveGraph *graph;
    Budget *budget;
    int32_t *supply, *demand; /* not yet met */
    ArcSupport whole;
} GreedyRounding;

static void send(GreedyRounding *rounding, int32_t tail, int32_t head, int32_t trucks) {
    trucks = min32(trucks, min32(rounding->supply[tail], rounding->demand[head]));
    if (trucks > 0) {
        rounding->supply[tail] -= trucks;
        rounding->demand[head] -= trucks;
        support_add(&rounding->whole, tail, head, trucks);
    }
}

/* Rounds running totals, so that the size of the fleet stays within its range. */
static void send_idle(GreedyRounding *rounding, const ArcSupport *point, Random *random) {
    const MoveGraph *graph = rounding->graph;
    double *idle = NEW_ARRAY(double, graph->tail_count);
    for (int32_t i = 0; i < point->count; i++) {
        const SupportArc *arc = &point->arcs[i];
        idle[arc->tail] += graph_is_end(graph, arc->head) ? arc->amount : 0;
    }
    double owed = (1 - ROUNDING_NOISE) / 2 + ROUNDING_NOISE * random_unit(random);
    for (int32_t start = graph->delivery_count; start < graph->tail_count; start++) {
        owed += idle[start];
        send(rounding, start, graph->tails[start].end, (int32_t)owed);
        owed -= floor(owed);
    }
    free(idle);
}

/* Empties the tails in [first_tail, last_tail) into the cheapest heads in [first, last). */
static void send_cheapest(GreedyRounding *rounding, int32_t first_tail, int32_t last_tail,
                          int32_t first, int32_t last) {
    const MoveGraph *graph = rounding->graph;
    for (int32_t tail = first_tail; tail < last_tail; tail++) {
        while (rounding->supply[tail] > 0) {
            int32_t best = NONE;
            Weight best_cost = NO_ARC + 1;
            for (int32_t head = first; head < last; head++) {
                if (rounding->demand[head] > 0 && graph_cost(graph, tail, head) < best_cost) {
                    best = head;
                    best_cost = graph_cost(graph, tail, head);
                }
            }
            budget_spend(rounding->budget, last - first);
            if (best == NONE) {
                return;
            }
            send(rounding, tail, best, INT32_MAX);
        }
    }
}

static int largest_first(const void *left, const void *right) {
    double a = ((const SupportArc *)left)->amount;
    double b = ((const SupportArc *)right)->amount;
    return (a < b) - (a > b);
}

ArcSupport round_support(const MoveGraph *graph, const ArcSupport *point, Random *random,
                         Budget *budget) {
    GreedyRounding rounding = {.graph = graph,
                               .budget = budget,
                               .supply = NEW_ARRAY(int32_t, graph->tail_count),
                               .demand = NEW_ARRAY(int32_t, graph->head_count)};
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        rounding.supply[tail] = graph->tails[tail].trucks;
    }
    for (int32_t head = 0; head < graph->head_count; head++) {
        rounding.demand[head] = graph->heads[head].trucks;
    }
    send_idle(&rounding, point, random);
    SupportArc *fractions = NEW_ARRAY(SupportArc, point->count);
    int32_t count = 0;
    for (int32_t i = 0; i < point->count; i++) {
        SupportArc arc = point->arcs[i];
        if (!graph_is_idle(graph, arc.tail, arc.head)) {
            int32_t trucks = (int32_t)(arc.amount + AMOUNT_TOLERANCE);
            send(&rounding, arc.tail, arc.head, trucks);
            fractions[count] = arc;
            fractions[count].amount += ROUNDING_NOISE * random_unit(random) - trucks;
            count += !amount_is_integral(arc.amount);
        }
    }
    qsort(fractions, (size_t)count, sizeof *fractions, largest_first);
    /* Starts go first, since only a pickup will do for them. */
    for (int32_t i = 0; i < count; i++) {
        if (graph_is_start(graph, fractions[i].tail) || graph_is_end(graph, fractions[i].head)) {
            send(&rounding, fractions[i].tail, fractions[i].head, 1);
        }
    }
    send_cheapest(&rounding, graph->delivery_count, graph->tail_count, 0, graph->pickup_count);
    for (int32_t i = 0; i < count; i++) {
        if (!graph_is_start(graph, fractions[i].tail) && !graph_is_end(graph, fractions[i].head)) {
            send(&rounding, fractions[i].tail, fractions[i].head, 1);
        }
    }
    send_cheapest(&rounding, 0, graph->delivery_count, 0, graph->head_count);
    budget_spend(budget, (Work)point->count * HAUL_WORK);
    free(fractions);
    free(rounding.supply);
    free(rounding.demand);
    return rounding.whole;
}

typedef struct SupportWalker {
    Links *links;
    Random *random;
    int32_t *open;  /* by node: how many of its links, listed first, may have trucks left */
    ClassId *stops; /* filled from the back */
} SupportWalker;

/* Takes a truck off a random link that leaves the node, or returns NONE. */
static int32_t take_link(SupportWalker *walker, int32_t node) {
    Links *links = walker->links;
    int32_t *leaving = &links->leaving.items[links->leaving.first[node]];
    while (walker->open[node] > 0) {
        int32_t *chosen = &leaving[random_below(walker->random, walker->open[node])];
        if (links->links[*chosen].left > 0) {
            links->links[*chosen].left--;
            return *chosen;
        }
        *chosen = leaving[--walker->open[node]];
    }
    return NONE;
}

/* Extends a walk from the node until it is stuck. */
static void wander(SupportWalker *walker, Walk *walk, int32_t node) {
    for (int32_t link = take_link(walker, node); link != NONE;
         link = take_link(walker, walker->links->links[link].to)) {
        walk_append(walk, link);
    }
}

/* Adds the walk as a route, with every loop that it touches. It empties the walk. */
static void add_with_loops(SupportWalker *walker, Walk *walk, VehicleId vehicle, Plan *draft) {
    const Links *links = walker->links;
    ClassId *last = walker->stops + links->graph->problem->load_count;
    ClassId *first = last;
    while (walk->count > 0) {
        wander(walker, walk, links->links[walk->links[walk->count - 1]].to);
        ClassId lane = links->links[walk->links[--walk->count]].lane;
        if (lane != NONE) {
            *--first = lane;
        }
    }
    plan_add_route(draft, vehicle, first, (int32_t)(last - first));
}

Homing unroll_support(const MoveGraph *graph, const ArcSupport *whole, bool thorough,
                      Random *random, Budget *budget, Plan *draft) {
    Links links;
    links_init(&links, graph, whole);
    Homing homing = homing_find(&links, thorough, budget);
    SupportWalker walker = {&links, random, NEW_ARRAY(int32_t, graph_node_count(graph)),
                            NEW_ARRAY(ClassId, graph->problem->load_count)};
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        walker.open[node] = buckets_size(&links.leaving, node);
    }
    for (Driver *driver = links.drivers; driver < links.drivers + links.driver_count; driver++) {
        if (driver->path.count == 0) {
            wander(&walker, &driver->path, driver->start);
        }
    }
    plan_clear(draft);
    for (Driver *driver = links.drivers; driver < links.drivers + links.driver_count; driver++) {
        add_with_loops(&walker, &driver->path, driver->vehicle, draft);
    }
    Walk loop = {0};
    for (int32_t pickup = 0; pickup < graph->pickup_count; pickup++) {
        wander(&walker, &loop, graph_head_node(graph, pickup));
        add_with_loops(&walker, &loop, NONE, draft);
    }
    budget_spend(budget,
                 (Work)links.count * LINK_WORK + (Work)graph->problem->load_count * LOAD_WORK);
    free(loop.links);
    free(walker.open);
    free(walker.stops);
    links_free(&links);
    return homing;
}
