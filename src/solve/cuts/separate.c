/* Cuts from the pool, and subtour cuts. */
#include "solve/cuts/separate.h"

#include "solve/cuts/tuning.h"
#include "solve/graph/min_cut.h"

#include <stdlib.h>

enum { INTERN_NODE_WORK = 8, INTERN_ROW_WORK = 3 };

static int32_t add_if_broken(ArcLp *relaxation, ArcRow *row) {
    budget_spend(relaxation->budget, (Work)relaxation->support.count * SUPPORT_ARC_WORK);
    double activity = arc_row_activity(row, &relaxation->support);
    bool broken = activity > row->most + LEAST_VIOLATION || activity < row->least - LEAST_VIOLATION;
    return broken && arc_lp_add_row(relaxation, row);
}

int32_t separate_offer(ArcLp *relaxation, ArcRow *row) {
    const MoveGraph *graph = relaxation->graph;
    budget_spend(relaxation->budget, (Work)graph_node_count(graph) * INTERN_NODE_WORK +
                                         (Work)relaxation->pool.count * INTERN_ROW_WORK);
    row = arc_row_pool_intern(&relaxation->pool, graph, row);
    /* A row that was in the LP for a branch may only now have become a cut. */
    if (row->in_lp) {
        return arc_row_activity(row, &relaxation->support) > row->most + LEAST_VIOLATION;
    }
    return add_if_broken(relaxation, row);
}

int32_t separate_from_pool(ArcLp *relaxation) {
    int32_t added = 0;
    for (int32_t i = relaxation->pool.count - 1; i >= 0 && added < POOL_CUTS_PER_ROUND; i--) {
        ArcRow *row = relaxation->pool.rows[i];
        if (row->is_cut && !row->in_lp) {
            added += add_if_broken(relaxation, row);
        }
    }
    return added;
}

/* Not every load of the components may be followed by another of theirs. */
static ArcRow *subtour_row(const MoveGraph *graph, const bool *has_component) {
    ArcRow *row = arc_row_new(graph);
    row->most = -1;
    for (int32_t tail = 0; tail < graph->delivery_count; tail++) {
        row->at_tail[tail] = has_component[graph->tail_component[tail]];
        row->most += row->at_tail[tail] ? graph->tails[tail].trucks : 0;
    }
    for (int32_t head = 0; head < graph->pickup_count; head++) {
        row->at_head[head] = has_component[graph->head_component[head]];
    }
    return row;
}

int32_t separate_subtours(ArcLp *relaxation) {
    const MoveGraph *graph = relaxation->graph;
    CapacityArc *arcs = NEW_ARRAY(CapacityArc, relaxation->support.count);
    int32_t arc_count = 0;
    for (int32_t i = 0; i < relaxation->support.count; i++) {
        const SupportArc *arc = &relaxation->support.arcs[i];
        int32_t from = graph->tail_component[arc->tail];
        int32_t to = graph->head_component[arc->head];
        arcs[arc_count] = (CapacityArc){from, to, arc->amount};
        arc_count += from != to;
    }
    MinCut cut;
    min_cut_init(&cut, graph->component_count, arcs, arc_count, relaxation->budget);
    int32_t added = 0;
    cut.is_source[DEPOT_COMPONENT] = true;
    for (int32_t i = 1; i < graph->component_count; i++) {
        if (min_cut_max_flow(&cut, i, 1) < 1 - LEAST_VIOLATION) {
            added += separate_offer(relaxation, subtour_row(graph, cut.on_side));
        }
        cut.is_source[i] = true;
    }
    min_cut_free(&cut);
    free(arcs);
    return added;
}
