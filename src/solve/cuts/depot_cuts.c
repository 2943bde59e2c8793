/* Cuts that send each vehicle to its own end, where ends differ.
 *
 * Take a set of pickups and deliveries. If more trucks leave it for some end than enter it straight
 * from that end's starts, the rest must have come in from other loads. Summed over ends, these
 * shortfalls cannot exceed what enters the set, loaded or empty. */
#include "solve/cuts/separate.h"
#include "solve/graph/min_cut.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ADDED = 100, MOST_GROWTH = 60, NODE_WORK = 3, HALF_WORK = 4 };

/* Growing sets may take this much work for each pipe. */
enum { GROWTH_WORK_PER_PIPE = 4000 };

typedef struct DepotSeparator {
    ArcLp *relaxation;
    const MoveGraph *graph;
    CapacityArc *arcs; /* hauls, then lanes */
    int32_t arc_count;
    MinCut cut;
    double *shortfall; /* by head, for ends */
    bool *chosen;      /* by head: the ends whose trucks are being followed */
    int32_t *sinks;
    int32_t added;
} DepotSeparator;

/* The end that a node is or starts for; NONE for a pickup or a delivery. */
static int32_t end_of(const MoveGraph *graph, int32_t node) {
    if (node < graph->tail_count) {
        return graph->tails[node].end;
    }
    return graph_is_end(graph, node - graph->tail_count) ? node - graph->tail_count : NONE;
}

static void add_row_for(DepotSeparator *separator, const bool *in_set) {
    const MoveGraph *graph = separator->graph;
    ArcRow *row = arc_row_new(graph);
    row->most = 0;
    memset(separator->shortfall, 0, (size_t)graph->head_count * sizeof(double));
    for (int32_t p = 0; p < separator->arc_count; p++) {
        const CapacityArc *arc = &separator->arcs[p];
        int32_t starts_for = end_of(graph, arc->from);
        int32_t ends_at = end_of(graph, arc->to);
        if (starts_for != NONE && ends_at == NONE && in_set[arc->to]) {
            separator->shortfall[starts_for] -= arc->capacity;
        } else if (starts_for == NONE && ends_at != NONE && in_set[arc->from]) {
            separator->shortfall[ends_at] += arc->capacity;
        } else if (arc->from >= graph->tail_count && !in_set[arc->from] && in_set[arc->to]) {
            row->most += (int32_t)arc->capacity;
        }
    }
    /* In block form: arcs from the set and the other starts, to the set and the ends left short. */
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        int32_t end = end_of(graph, node);
        bool is_head = node >= graph->tail_count;
        if (end != NONE) {
            row->at_tail[node] = is_head == (separator->shortfall[end] > AMOUNT_TOLERANCE);
        } else if (in_set[node]) {
            row->at_tail[node] = 1;
            row->most += is_head ? graph->heads[node - graph->tail_count].trucks : 0;
        }
    }
    budget_spend(separator->relaxation->budget, (Work)separator->arc_count * HALF_WORK * 2);
    separator->added += separate_offer(separator->relaxation, row);
}

/* Adds a cut if the trucks of the chosen ends have no room to get there. Clears the choice. */
static void follow_chosen(DepotSeparator *separator) {
    const MoveGraph *graph = separator->graph;
    for (int32_t tail = graph->delivery_count; tail < graph->tail_count; tail++) {
        separator->cut.is_source[tail] = separator->chosen[graph->tails[tail].end];
    }
    int32_t sink_count = 0;
    double trucks = 0;
    for (int32_t end = graph->pickup_count; end < graph->head_count; end++) {
        if (separator->chosen[end]) {
            separator->sinks[sink_count++] = graph_head_node(graph, end);
            trucks += graph->heads[end].trucks;
            separator->chosen[end] = false;
        }
    }
    budget_spend(separator->relaxation->budget,
                 (Work)(graph->tail_count - graph->delivery_count) * NODE_WORK);
    if (min_cut_max_flow(&separator->cut, separator->sinks, sink_count, trucks) <
        trucks - LEAST_VIOLATION) {
        add_row_for(separator, separator->cut.on_side);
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

static double gain_of(DepotSeparator *separator, const Growth *growth, int32_t node) {
    const MinCut *cut = &separator->cut;
    double gain = 2 * growth->joined[node];
    for (int32_t i = cut->arriving.first[node]; i < cut->arriving.first[node + 1]; i++) {
        int32_t half = cut->arriving.items[i];
        double capacity = separator->arcs[half / 2].capacity;
        int32_t end = end_of(separator->graph, cut->origin[half]);
        if (end == NONE) {
            gain -= capacity;
        } else {
            double shortfall = separator->shortfall[end];
            gain += fabs(shortfall + (half % 2 ? capacity : -capacity)) - fabs(shortfall);
        }
    }
    cut->budget->done += (Work)(buckets_size(&cut->arriving, node) + 1) * HALF_WORK;
    return gain;
}

static void take(DepotSeparator *separator, Growth *growth, int32_t node) {
    const MinCut *cut = &separator->cut;
    growth->in_set[node] = true;
    for (int32_t i = cut->arriving.first[node]; i < cut->arriving.first[node + 1]; i++) {
        int32_t half = cut->arriving.items[i];
        int32_t other = cut->origin[half];
        double capacity = separator->arcs[half / 2].capacity;
        int32_t end = end_of(separator->graph, other);
        if (end != NONE) {
            separator->shortfall[end] += half % 2 ? capacity : -capacity;
        } else if (!growth->in_set[other]) {
            if (growth->joined[other] == 0) {
                growth->frontier[growth->frontier_count++] = other;
            }
            growth->joined[other] += capacity;
        }
    }
}

/* Grows a set from a seed by the best node each time, until it is violated. */
static bool grow(DepotSeparator *separator, Growth *growth, int32_t seed) {
    size_t nodes = (size_t)graph_node_count(separator->graph);
    memset(growth->in_set, 0, nodes * sizeof(bool));
    memset(growth->joined, 0, nodes * sizeof(double));
    memset(separator->shortfall, 0, (size_t)separator->graph->head_count * sizeof(double));
    growth->frontier[0] = seed;
    growth->frontier_count = 1;
    double violation = 0;
    for (int32_t size = 0; size < MOST_GROWTH && growth->frontier_count > 0; size++) {
        int32_t best = 0;
        double best_gain = -INFINITY;
        for (int32_t i = 0; i < growth->frontier_count; i++) {
            double gain = gain_of(separator, growth, growth->frontier[i]);
            best = gain > best_gain ? i : best;
            best_gain = fmax(gain, best_gain);
        }
        if (violation > LEAST_VIOLATION && best_gain < 0) {
            break;
        }
        int32_t node = growth->frontier[best];
        growth->frontier[best] = growth->frontier[--growth->frontier_count];
        take(separator, growth, node);
        violation += best_gain / 2;
    }
    return budget_spend(separator->relaxation->budget, (Work)nodes) && violation > LEAST_VIOLATION;
}

/* Finds bottlenecks that each end's trucks would pass alone, but not all together. */
static void grow_sets(DepotSeparator *separator) {
    const MoveGraph *graph = separator->graph;
    Budget *budget = separator->relaxation->budget;
    int32_t nodes = graph_node_count(graph);
    Growth growth = {NEW_ARRAY(bool, nodes), NEW_ARRAY(double, nodes), NEW_ARRAY(int32_t, nodes),
                     0};
    bool *covered = NEW_ARRAY(bool, nodes);
    Work until = budget->done + (Work)separator->arc_count * GROWTH_WORK_PER_PIPE;
    for (int32_t p = 0; p < separator->arc_count && budget->done < until && !budget->ended; p++) {
        const CapacityArc *arc = &separator->arcs[p];
        bool from_start = end_of(graph, arc->from) != NONE;
        int32_t seed = from_start ? arc->to : arc->from;
        if (from_start == (end_of(graph, arc->to) != NONE) || covered[seed]) {
            continue;
        }
        covered[seed] = true;
        if (grow(separator, &growth, seed)) {
            add_row_for(separator, growth.in_set);
        }
    }
    free(covered);
    free(growth.in_set);
    free(growth.joined);
    free(growth.frontier);
}

static void list_arcs(DepotSeparator *separator) {
    const MoveGraph *graph = separator->graph;
    const ArcSupport *support = &separator->relaxation->support;
    separator->arcs = NEW_ARRAY(CapacityArc, support->count + graph->problem->class_count);
    for (int32_t i = 0; i < support->count; i++) {
        const SupportArc *arc = &support->arcs[i];
        separator->arcs[separator->arc_count++] =
            (CapacityArc){arc->tail, graph_head_node(graph, arc->head), arc->amount};
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        separator->arcs[separator->arc_count++] =
            (CapacityArc){graph_head_node(graph, graph->pickup_of[c]), graph->delivery_of[c],
                          graph->problem->classes[c].count};
    }
}

int32_t separate_depots(ArcLp *relaxation) {
    const MoveGraph *graph = relaxation->graph;
    if (!graph_has_many_ends(graph)) {
        return 0;
    }
    DepotSeparator separator = {.relaxation = relaxation,
                                .graph = graph,
                                .shortfall = NEW_ARRAY(double, graph->head_count),
                                .chosen = NEW_ARRAY(bool, graph->head_count),
                                .sinks = NEW_ARRAY(int32_t, graph->head_count)};
    list_arcs(&separator);
    min_cut_init(&separator.cut, graph_node_count(graph), separator.arcs, separator.arc_count,
                 relaxation->budget);
    for (int32_t end = graph->pickup_count; end < graph->head_count && separator.added < MOST_ADDED;
         end++) {
        separator.chosen[end] = true;
        follow_chosen(&separator);
    }
    /* With three ends or fewer, any set of them is one end or all but one. */
    if (separator.added == 0 && graph->head_count - graph->pickup_count > 3) {
        grow_sets(&separator);
    }
    min_cut_free(&separator.cut);
    free(separator.arcs);
    free(separator.shortfall);
    free(separator.chosen);
    free(separator.sinks);
    return separator.added;
}
