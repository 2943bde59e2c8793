/* Cuts that send each vehicle to its own end, where ends differ.
 *
 * Take a set of pickups and deliveries. If more trucks leave it for some end than enter it straight
 * from that end's starts, the rest must have come in from other loads. Summed over ends, these
 * shortfalls cannot exceed what enters the set, loaded or empty. The sets are minimum cuts between
 * one end and its starts. */
#include "solve/cuts/separate.h"
#include "solve/cuts/tuning.h"
#include "solve/graph/min_cut.h"

#include <stdlib.h>

enum { DEPOT_START_WORK = 3, DEPOT_ARC_WORK = 8 };

/* The end that a node is or starts for; NONE for a pickup or a delivery. */
static int32_t end_of(const MoveGraph *graph, int32_t node) {
    if (node < graph->tail_count) {
        return graph->tails[node].end;
    }
    return graph_is_end(graph, node - graph->tail_count) ? node - graph->tail_count : NONE;
}

static ArcRow *depot_row(const MoveGraph *graph, const CapacityArc *arcs, int32_t arc_count,
                         const bool *in_set) {
    ArcRow *row = arc_row_new(graph);
    row->most = 0;
    double *shortfall = NEW_ARRAY(double, graph->head_count);
    for (const CapacityArc *arc = arcs; arc < arcs + arc_count; arc++) {
        int32_t starts_for = end_of(graph, arc->from);
        int32_t ends_at = end_of(graph, arc->to);
        if (starts_for != NONE && ends_at == NONE && in_set[arc->to]) {
            shortfall[starts_for] -= arc->capacity;
        } else if (starts_for == NONE && ends_at != NONE && in_set[arc->from]) {
            shortfall[ends_at] += arc->capacity;
        } else if (arc->from >= graph->tail_count && !in_set[arc->from] && in_set[arc->to]) {
            row->most += (int32_t)arc->capacity;
        }
    }
    /* In block form: arcs from the set and the other starts, to the set and the ends left short. */
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        int32_t end = end_of(graph, node);
        bool is_head = node >= graph->tail_count;
        if (end != NONE) {
            row->at_tail[node] = is_head == (shortfall[end] > AMOUNT_TOLERANCE);
        } else if (in_set[node]) {
            row->at_tail[node] = 1;
            row->most += is_head ? graph_terminal(graph, node)->trucks : 0;
        }
    }
    free(shortfall);
    return row;
}

/* The point's arcs, and then one for each class of loads. */
static CapacityArc *list_arcs(const MoveGraph *graph, const ArcSupport *support) {
    CapacityArc *arcs = NEW_ARRAY(CapacityArc, support->count + graph->problem->class_count);
    for (int32_t i = 0; i < support->count; i++) {
        const SupportArc *arc = &support->arcs[i];
        arcs[i] = (CapacityArc){arc->tail, graph_head_node(graph, arc->head), arc->amount};
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        arcs[support->count + c] =
            (CapacityArc){graph_head_node(graph, graph->pickup_of[c]), graph->delivery_of[c],
                          graph->problem->classes[c].count};
    }
    return arcs;
}

int32_t separate_depots(ArcLp *relaxation) {
    const MoveGraph *graph = relaxation->graph;
    if (!graph_has_many_ends(graph)) {
        return 0;
    }
    CapacityArc *arcs = list_arcs(graph, &relaxation->support);
    int32_t arc_count = relaxation->support.count + graph->problem->class_count;
    MinCut cut;
    min_cut_init(&cut, graph_node_count(graph), arcs, arc_count, relaxation->budget);
    int32_t added = 0;
    for (int32_t end = graph->pickup_count; end < graph->head_count && added < DEPOT_CUTS_PER_ROUND;
         end++) {
        for (int32_t start = graph->delivery_count; start < graph->tail_count; start++) {
            cut.is_source[start] = graph->tails[start].end == end;
        }
        budget_spend(relaxation->budget,
                     (Work)(graph->tail_count - graph->delivery_count) * DEPOT_START_WORK);
        double trucks = graph->heads[end].trucks;
        if (min_cut_max_flow(&cut, graph_head_node(graph, end), trucks) <
            trucks - LEAST_VIOLATION) {
            budget_spend(relaxation->budget, (Work)arc_count * DEPOT_ARC_WORK);
            added += separate_offer(relaxation, depot_row(graph, arcs, arc_count, cut.on_side));
        }
    }
    min_cut_free(&cut);
    free(arcs);
    return added;
}
