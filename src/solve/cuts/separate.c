/* Cuts from the pool, and those that connect the regions to the vehicles. */
#include "solve/cuts/separate.h"

#include "solve/cuts/min_cut.h"

#include <stdlib.h>

enum { HAUL_WORK = 2, NODE_WORK = 8, POOL_ROW_WORK = 3, MOST_FROM_POOL = 50 };

static int32_t add_if_broken(Relaxation *relaxation, Row *row) {
    budget_spend(relaxation->budget, (Work)relaxation->support.count * HAUL_WORK);
    double activity = row_activity(row, &relaxation->support);
    bool broken = activity > row->most + LEAST_VIOLATION || activity < row->least - LEAST_VIOLATION;
    return broken && relaxation_add_row(relaxation, row);
}

int32_t separate_offer(Relaxation *relaxation, Row *row) {
    const Graph *graph = relaxation->graph;
    budget_spend(relaxation->budget, (Work)graph_node_count(graph) * NODE_WORK +
                                         (Work)relaxation->pool.count * POOL_ROW_WORK);
    row = row_pool_intern(&relaxation->pool, graph, row);
    /* A row that was in the LP for a branch may only now have become a cut. */
    if (row->in_lp) {
        return row_activity(row, &relaxation->support) > row->most + LEAST_VIOLATION;
    }
    return add_if_broken(relaxation, row);
}

int32_t separate_from_pool(Relaxation *relaxation) {
    int32_t added = 0;
    for (int32_t i = relaxation->pool.count - 1; i >= 0 && added < MOST_FROM_POOL; i--) {
        Row *row = relaxation->pool.rows[i];
        if (row->is_cut && !row->in_lp) {
            added += add_if_broken(relaxation, row);
        }
    }
    return added;
}

/* Not every load of the regions may be followed by another of theirs. */
static Row *reach_row(const Graph *graph, const bool *has_region) {
    Row *row = row_new(graph);
    row->most = -1;
    for (int32_t tail = 0; tail < graph->delivery_count; tail++) {
        row->at_tail[tail] = has_region[graph->tail_region[tail]];
        row->most += row->at_tail[tail] ? graph->tails[tail].trucks : 0;
    }
    for (int32_t head = 0; head < graph->pickup_count; head++) {
        row->at_head[head] = has_region[graph->head_region[head]];
    }
    return row;
}

/* Each region after one that sends it trucks where possible, so that a source is always near. */
static int32_t *regions_in_flow_order(const MinCut *cut, int32_t region_count) {
    int32_t *order = NEW_ARRAY(int32_t, region_count);
    bool *listed = NEW_ARRAY(bool, region_count);
    for (int32_t seed = DEPOT, count = 0, next = 0; seed < region_count; seed++) {
        if (!listed[seed]) {
            listed[order[count++] = seed] = true;
        }
        for (; next < count; next++) {
            const Buckets *halves = &cut->arriving;
            for (int32_t i = halves->first[order[next]]; i < halves->first[order[next] + 1]; i++) {
                int32_t to = cut->pipes[halves->items[i] / 2].to;
                if (!listed[to]) {
                    listed[order[count++] = to] = true;
                }
            }
        }
    }
    free(listed);
    return order;
}

int32_t separate_reach(Relaxation *relaxation) {
    const Graph *graph = relaxation->graph;
    Pipe *pipes = NEW_ARRAY(Pipe, relaxation->support.count);
    int32_t pipe_count = 0;
    for (int32_t i = 0; i < relaxation->support.count; i++) {
        const Haul *haul = &relaxation->support.hauls[i];
        Pipe pipe = {graph->tail_region[haul->tail], graph->head_region[haul->head], haul->amount};
        pipes[pipe_count] = pipe;
        pipe_count += pipe.from != pipe.to;
    }
    MinCut cut;
    min_cut_init(&cut, graph->region_count, pipes, pipe_count, relaxation->budget);
    int32_t *order = regions_in_flow_order(&cut, graph->region_count);
    int32_t added = 0;
    cut.is_source[DEPOT] = true;
    for (int32_t i = 1; i < graph->region_count; i++) {
        if (min_cut_pull(&cut, &order[i], 1, 1) < 1 - LEAST_VIOLATION) {
            added += separate_offer(relaxation, reach_row(graph, cut.on_side));
        }
        cut.is_source[order[i]] = true;
    }
    free(order);
    min_cut_free(&cut);
    free(pipes);
    return added;
}
