/* Cuts from the pool, and those that connect the components to the vehicles. */
#include "solve/cuts/separate.h"

#include "solve/graph/min_cut.h"

#include <stdlib.h>

enum { HAUL_WORK = 2, NODE_WORK = 8, POOL_ROW_WORK = 3, MOST_FROM_POOL = 50 };

static int32_t add_if_broken(ArcLp *relaxation, ArcRow *row) {
    budget_spend(relaxation->budget, (Work)relaxation->support.count * HAUL_WORK);
    double activity = arc_row_activity(row, &relaxation->support);
    bool broken = activity > row->most + LEAST_VIOLATION || activity < row->least - LEAST_VIOLATION;
    return broken && arc_lp_add_row(relaxation, row);
}

int32_t separate_offer(ArcLp *relaxation, ArcRow *row) {
    const MoveGraph *graph = relaxation->graph;
    budget_spend(relaxation->budget, (Work)graph_node_count(graph) * NODE_WORK +
                                         (Work)relaxation->pool.count * POOL_ROW_WORK);
    row = arc_row_pool_intern(&relaxation->pool, graph, row);
    /* A row that was in the LP for a branch may only now have become a cut. */
    if (row->in_lp) {
        return arc_row_activity(row, &relaxation->support) > row->most + LEAST_VIOLATION;
    }
    return add_if_broken(relaxation, row);
}

int32_t separate_from_pool(ArcLp *relaxation) {
    int32_t added = 0;
    for (int32_t i = relaxation->pool.count - 1; i >= 0 && added < MOST_FROM_POOL; i--) {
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

/* Each component after one that sends it trucks where possible, so that a source is always near. */
static int32_t *components_in_flow_order(const MinCut *cut, int32_t component_count) {
    int32_t *order = NEW_ARRAY(int32_t, component_count);
    bool *listed = NEW_ARRAY(bool, component_count);
    for (int32_t seed = DEPOT_COMPONENT, count = 0, next = 0; seed < component_count; seed++) {
        if (!listed[seed]) {
            listed[order[count++] = seed] = true;
        }
        for (; next < count; next++) {
            const Buckets *halves = &cut->arriving;
            for (int32_t i = halves->first[order[next]]; i < halves->first[order[next] + 1]; i++) {
                int32_t to = cut->arcs[halves->items[i] / 2].to;
                if (!listed[to]) {
                    listed[order[count++] = to] = true;
                }
            }
        }
    }
    free(listed);
    return order;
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
    int32_t *order = components_in_flow_order(&cut, graph->component_count);
    int32_t added = 0;
    cut.is_source[DEPOT_COMPONENT] = true;
    for (int32_t i = 1; i < graph->component_count; i++) {
        if (min_cut_max_flow(&cut, &order[i], 1, 1) < 1 - LEAST_VIOLATION) {
            added += separate_offer(relaxation, subtour_row(graph, cut.on_side));
        }
        cut.is_source[order[i]] = true;
    }
    free(order);
    min_cut_free(&cut);
    free(arcs);
    return added;
}
