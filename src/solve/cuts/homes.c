/* Cuts that send each vehicle to its own end, where ends differ.
 *
 * Take a set of pickups and deliveries. If more trucks leave it for some end than enter it straight
 * from that end's starts, the rest must have come in from other loads. Summed over ends, these
 * shortfalls cannot exceed what enters the set, loaded or empty. */
#include "solve/cuts/min_cut.h"
#include "solve/cuts/separate.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ADDED = 100, MOST_GROWTH = 60, NODE_WORK = 3, HALF_WORK = 4 };

/* Growing sets may take this much work for each pipe. */
enum { GROWTH_WORK_PER_PIPE = 4000 };

typedef struct Homes {
    Relaxation *relaxation;
    const Graph *graph;
    Pipe *pipes; /* hauls, then lanes */
    int32_t pipe_count;
    MinCut cut;
    double *shortfall; /* by head, for ends */
    bool *chosen;      /* by head: the ends whose trucks are being followed */
    int32_t *sinks;
    int32_t added;
} Homes;

/* The end that a node is or starts for; NONE for a pickup or a delivery. */
static int32_t end_of(const Graph *graph, int32_t node) {
    if (node < graph->tail_count) {
        return graph->tails[node].end;
    }
    return graph_is_end(graph, node - graph->tail_count) ? node - graph->tail_count : NONE;
}

static void add_row_for(Homes *homes, const bool *in_set) {
    const Graph *graph = homes->graph;
    Row *row = row_new(graph);
    row->most = 0;
    memset(homes->shortfall, 0, (size_t)graph->head_count * sizeof(double));
    for (int32_t p = 0; p < homes->pipe_count; p++) {
        const Pipe *pipe = &homes->pipes[p];
        int32_t starts_for = end_of(graph, pipe->from);
        int32_t ends_at = end_of(graph, pipe->to);
        if (starts_for != NONE && ends_at == NONE && in_set[pipe->to]) {
            homes->shortfall[starts_for] -= pipe->capacity;
        } else if (starts_for == NONE && ends_at != NONE && in_set[pipe->from]) {
            homes->shortfall[ends_at] += pipe->capacity;
        } else if (pipe->from >= graph->tail_count && !in_set[pipe->from] && in_set[pipe->to]) {
            row->most += (int32_t)pipe->capacity;
        }
    }
    /* In block form: arcs from the set and the other starts, to the set and the ends left short. */
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        int32_t end = end_of(graph, node);
        bool is_head = node >= graph->tail_count;
        if (end != NONE) {
            row->at_tail[node] = is_head == (homes->shortfall[end] > AMOUNT_TOLERANCE);
        } else if (in_set[node]) {
            row->at_tail[node] = 1;
            row->most += is_head ? graph->heads[node - graph->tail_count].trucks : 0;
        }
    }
    budget_spend(homes->relaxation->budget, (Work)homes->pipe_count * HALF_WORK * 2);
    homes->added += separate_offer(homes->relaxation, row);
}

/* Adds a cut if the trucks of the chosen ends have no room to get there. Clears the choice. */
static void follow_chosen(Homes *homes) {
    const Graph *graph = homes->graph;
    for (int32_t tail = graph->delivery_count; tail < graph->tail_count; tail++) {
        homes->cut.is_source[tail] = homes->chosen[graph->tails[tail].end];
    }
    int32_t sink_count = 0;
    double trucks = 0;
    for (int32_t end = graph->pickup_count; end < graph->head_count; end++) {
        if (homes->chosen[end]) {
            homes->sinks[sink_count++] = graph_head_node(graph, end);
            trucks += graph->heads[end].trucks;
            homes->chosen[end] = false;
        }
    }
    budget_spend(homes->relaxation->budget,
                 (Work)(graph->tail_count - graph->delivery_count) * NODE_WORK);
    if (min_cut_pull(&homes->cut, homes->sinks, sink_count, trucks) < trucks - LEAST_VIOLATION) {
        add_row_for(homes, homes->cut.on_side);
    }
}

/* A set that grows one node at a time. As many trucks leave it as enter, so twice its violation is
 * the sum of each end's shortfall or surplus, less all that crosses its border. */
typedef struct Growth {
    bool *in_set;
    double *joined; /* by node: the capacity between it and the set */
    int32_t *frontier;
    int32_t frontier_count;
} Growth;

static double gain_of(Homes *homes, const Growth *growth, int32_t node) {
    const MinCut *cut = &homes->cut;
    double gain = 2 * growth->joined[node];
    for (int32_t i = cut->arriving.first[node]; i < cut->arriving.first[node + 1]; i++) {
        int32_t half = cut->arriving.items[i];
        double capacity = homes->pipes[half / 2].capacity;
        int32_t end = end_of(homes->graph, cut->origin[half]);
        if (end == NONE) {
            gain -= capacity;
        } else {
            double shortfall = homes->shortfall[end];
            gain += fabs(shortfall + (half % 2 ? capacity : -capacity)) - fabs(shortfall);
        }
    }
    cut->budget->done += (Work)(buckets_size(&cut->arriving, node) + 1) * HALF_WORK;
    return gain;
}

static void take(Homes *homes, Growth *growth, int32_t node) {
    const MinCut *cut = &homes->cut;
    growth->in_set[node] = true;
    for (int32_t i = cut->arriving.first[node]; i < cut->arriving.first[node + 1]; i++) {
        int32_t half = cut->arriving.items[i];
        int32_t other = cut->origin[half];
        double capacity = homes->pipes[half / 2].capacity;
        int32_t end = end_of(homes->graph, other);
        if (end != NONE) {
            homes->shortfall[end] += half % 2 ? capacity : -capacity;
        } else if (!growth->in_set[other]) {
            if (growth->joined[other] == 0) {
                growth->frontier[growth->frontier_count++] = other;
            }
            growth->joined[other] += capacity;
        }
    }
}

/* Grows a set from a seed by the best node each time, until it is violated. */
static bool grow(Homes *homes, Growth *growth, int32_t seed) {
    size_t nodes = (size_t)graph_node_count(homes->graph);
    memset(growth->in_set, 0, nodes * sizeof(bool));
    memset(growth->joined, 0, nodes * sizeof(double));
    memset(homes->shortfall, 0, (size_t)homes->graph->head_count * sizeof(double));
    growth->frontier[0] = seed;
    growth->frontier_count = 1;
    double violation = 0;
    for (int32_t size = 0; size < MOST_GROWTH && growth->frontier_count > 0; size++) {
        int32_t best = 0;
        double best_gain = -INFINITY;
        for (int32_t i = 0; i < growth->frontier_count; i++) {
            double gain = gain_of(homes, growth, growth->frontier[i]);
            best = gain > best_gain ? i : best;
            best_gain = fmax(gain, best_gain);
        }
        if (violation > LEAST_VIOLATION && best_gain < 0) {
            break;
        }
        int32_t node = growth->frontier[best];
        growth->frontier[best] = growth->frontier[--growth->frontier_count];
        take(homes, growth, node);
        violation += best_gain / 2;
    }
    return budget_spend(homes->relaxation->budget, (Work)nodes) && violation > LEAST_VIOLATION;
}

/* Finds bottlenecks that each end's trucks would pass alone, but not all together. */
static void grow_sets(Homes *homes) {
    const Graph *graph = homes->graph;
    Budget *budget = homes->relaxation->budget;
    int32_t nodes = graph_node_count(graph);
    Growth growth = {NEW_ARRAY(bool, nodes), NEW_ARRAY(double, nodes), NEW_ARRAY(int32_t, nodes),
                     0};
    bool *covered = NEW_ARRAY(bool, nodes);
    Work until = budget->done + (Work)homes->pipe_count * GROWTH_WORK_PER_PIPE;
    for (int32_t p = 0; p < homes->pipe_count && budget->done < until && !budget->ended; p++) {
        const Pipe *pipe = &homes->pipes[p];
        bool from_start = end_of(graph, pipe->from) != NONE;
        int32_t seed = from_start ? pipe->to : pipe->from;
        if (from_start == (end_of(graph, pipe->to) != NONE) || covered[seed]) {
            continue;
        }
        covered[seed] = true;
        if (grow(homes, &growth, seed)) {
            add_row_for(homes, growth.in_set);
        }
    }
    free(covered);
    free(growth.in_set);
    free(growth.joined);
    free(growth.frontier);
}

static void lay_pipes(Homes *homes) {
    const Graph *graph = homes->graph;
    const Support *support = &homes->relaxation->support;
    homes->pipes = NEW_ARRAY(Pipe, support->count + graph->problem->class_count);
    for (int32_t i = 0; i < support->count; i++) {
        const Haul *haul = &support->hauls[i];
        homes->pipes[homes->pipe_count++] =
            (Pipe){haul->tail, graph_head_node(graph, haul->head), haul->amount};
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        homes->pipes[homes->pipe_count++] =
            (Pipe){graph_head_node(graph, graph->pickup_of[c]), graph->delivery_of[c],
                   graph->problem->classes[c].count};
    }
}

int32_t separate_homes(Relaxation *relaxation) {
    const Graph *graph = relaxation->graph;
    if (!graph_has_many_ends(graph)) {
        return 0;
    }
    Homes homes = {.relaxation = relaxation,
                   .graph = graph,
                   .shortfall = NEW_ARRAY(double, graph->head_count),
                   .chosen = NEW_ARRAY(bool, graph->head_count),
                   .sinks = NEW_ARRAY(int32_t, graph->head_count)};
    lay_pipes(&homes);
    min_cut_init(&homes.cut, graph_node_count(graph), homes.pipes, homes.pipe_count,
                 relaxation->budget);
    for (int32_t end = graph->pickup_count; end < graph->head_count && homes.added < MOST_ADDED;
         end++) {
        homes.chosen[end] = true;
        follow_chosen(&homes);
    }
    /* With three ends or fewer, any set of them is one end or all but one. */
    if (homes.added == 0 && graph->head_count - graph->pickup_count > 3) {
        grow_sets(&homes);
    }
    min_cut_free(&homes.cut);
    free(homes.pipes);
    free(homes.shortfall);
    free(homes.chosen);
    free(homes.sinks);
    return homes.added;
}
