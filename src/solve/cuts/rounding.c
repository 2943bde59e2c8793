/* Rounds a support greedily: the whole parts first, then the largest fractions, then the
 * cheapest arcs that are left. */
#include "solve/cuts/rounding.h"

#include "solve/cuts/tuning.h"

#include <assert.h>
#include <stdlib.h>

enum { ROUNDING_ARC_WORK = 150 };

typedef struct GreedyRounding {
    const MoveGraph *graph;
    Budget *budget;
    int32_t *supply, *demand; /* not yet met */
    EmptyMoves moves;
} GreedyRounding;

static void send(GreedyRounding *rounding, int32_t tail, int32_t head, int32_t trucks) {
    trucks = min32(trucks, min32(rounding->supply[tail], rounding->demand[head]));
    if (trucks > 0) {
        rounding->supply[tail] -= trucks;
        rounding->demand[head] -= trucks;
        moves_add(&rounding->moves, tail, head, trucks);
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

TruckFlow round_support(const MoveGraph *graph, const ArcSupport *point, Random *random,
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
    budget_spend(budget, (Work)point->count * ROUNDING_ARC_WORK);
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        assert(rounding.supply[tail] == 0);
    }
    free(fractions);
    free(rounding.supply);
    free(rounding.demand);
    return (TruckFlow){graph, NULL, rounding.moves};
}
