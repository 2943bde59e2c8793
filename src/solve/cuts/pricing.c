/* Computes reduced costs one tail at a time. */
#include "solve/cuts/pricing.h"

#include "solve/cuts/tuning.h"

#include <stdlib.h>

/* For a dual times all the trucks. It leaves 35 bits for the numbers of rows and of heads. */
#define LARGEST_DUAL_TOTAL 0x1p+62

enum {
    REDUCED_ARC_WORK = 3,
    REDUCED_ARC_ROW_WORK = 1,
    REDUCED_ROW_WORK = 2,
    REDUCED_RANK_WORK = 6
};

void arc_duals_free(ArcDuals *duals) {
    free(duals->at_node);
    free(duals->rows);
    *duals = (ArcDuals){0};
}

WideWeight price_from_double(const MoveGraph *graph, double value) {
    double trucks = graph->problem->load_count + graph->problem->vehicle_count;
    return fabs(value) * trucks < LARGEST_DUAL_TOTAL ? (WideWeight)round(value * (double)PRICE_ONE)
                                                     : 0;
}

Weight price_round_up(WideWeight bound) {
    WideWeight whole = bound / PRICE_ONE + (bound % PRICE_ONE > 0);
    return whole > NO_ARC ? NO_ARC : whole < -NO_ARC ? -NO_ARC : (Weight)whole;
}

void arc_pricing_init(ArcPricing *pricing, const MoveGraph *graph, Budget *budget) {
    int64_t cells = (int64_t)graph->tail_count * graph->head_count;
    *pricing = (ArcPricing){
        .graph = graph,
        .budget = budget,
        .unfixed = {NEW_ARRAY(int32_t, graph->tail_count + 1), NEW_ARRAY(int32_t, cells)},
        .state = NEW_ARRAY(uint8_t, cells),
        .reduced = NEW_ARRAY(WideWeight, graph->head_count)};
    for (int32_t tail = 0, count = 0; tail < graph->tail_count; tail++) {
        for (int32_t head = 0; head < graph->head_count; head++) {
            if (graph_cost(graph, tail, head) == NO_ARC) {
                *pricing_state(pricing, tail, head) = ARC_FIXED_AT_ZERO;
            } else {
                pricing->unfixed.items[count++] = head;
            }
        }
        pricing->unfixed.first[tail + 1] = count;
    }
    budget_spend(budget, cells * REDUCED_ARC_WORK);
}

void arc_pricing_free(ArcPricing *pricing) {
    buckets_free(&pricing->unfixed);
    free(pricing->state);
    free(pricing->reduced);
}

/* Fills `reduced` for the given arcs of a tail. False if the budget ended. */
static bool reduce(ArcPricing *pricing, const ArcDuals *duals, int32_t tail, const int32_t *heads,
                   int32_t count) {
    const MoveGraph *graph = pricing->graph;
    const Weight *costs = graph->matrix + (int64_t)tail * graph->head_count;
    const WideWeight *at_head = duals->at_node + graph->tail_count;
    WideWeight *reduced = pricing->reduced;
    for (int32_t i = 0; i < count; i++) {
        WideWeight cost = duals->farkas ? 0 : costs[heads[i]] * PRICE_ONE;
        reduced[i] = cost - duals->at_node[tail] - at_head[heads[i]];
    }
    Work work = (Work)count * REDUCED_ARC_WORK + (Work)duals->row_count * REDUCED_ROW_WORK;
    for (int32_t r = 0; r < duals->row_count; r++) {
        const ArcRow *row = duals->rows[r].row;
        BlockSet blocks = row->at_tail[tail];
        if (row->halved ? blocks & (blocks - 1) : blocks) {
            for (int32_t i = 0; i < count; i++) {
                int32_t coefficient = row_coefficient(row, tail, heads[i]);
                if (coefficient) {
                    reduced[i] -= duals->rows[r].value * coefficient;
                }
            }
            work += (Work)count * REDUCED_ARC_ROW_WORK;
        }
    }
    return budget_spend(pricing->budget, work);
}

static WideWeight value_of_limits(const MoveGraph *graph, const ArcDuals *duals) {
    WideWeight value = 0;
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        value += duals->at_node[tail] * graph->tails[tail].trucks;
    }
    for (int32_t head = 0; head < graph->head_count; head++) {
        value += duals->at_node[graph_head_node(graph, head)] * graph->heads[head].trucks;
    }
    for (int32_t r = 0; r < duals->row_count; r++) {
        const ArcRowDual *dual = &duals->rows[r];
        value += dual->value * (dual->value > 0 ? dual->row->lower : dual->row->upper);
    }
    return value;
}

/* Without costs many arcs tie, and the cheapest of them should enter. */
static double entering_key(const MoveGraph *graph, const ArcDuals *duals, WideWeight reduced,
                           Weight cost) {
    double key = (double)reduced / (double)PRICE_ONE;
    return duals->farkas ? key * (double)(graph->dearest + 1) + (double)cost : key;
}

bool arc_pricing_bound(ArcPricing *pricing, ArcDuals *duals, WideWeight tolerance,
                       CandidateList *wanted) {
    const MoveGraph *graph = pricing->graph;
    duals->bound = value_of_limits(graph, duals);
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        const int32_t *heads = pricing->unfixed.items + pricing->unfixed.first[tail];
        int32_t count = buckets_size(&pricing->unfixed, tail);
        if (!reduce(pricing, duals, tail, heads, count)) {
            return false;
        }
        for (int32_t i = 0; i < count; i++) {
            WideWeight reduced = pricing->reduced[i];
            if (reduced >= 0) {
                continue;
            }
            duals->bound += reduced * graph_capacity(graph, tail, heads[i]);
            if (reduced < -tolerance && *pricing_state(pricing, tail, heads[i]) == ARC_OUTSIDE_LP) {
                Weight cost = graph_cost(graph, tail, heads[i]);
                candidate_list_offer(wanted, tail, heads[i],
                                     entering_key(graph, duals, reduced, cost));
            }
        }
    }
    return true;
}

void arc_pricing_fix(ArcPricing *pricing, const ArcDuals *duals, Weight cutoff) {
    WideWeight dearest_useful = (cutoff - 1) * PRICE_ONE - duals->bound;
    ArcSet *unfixed = &pricing->unfixed;
    bool in_time = dearest_useful >= 0;
    for (int32_t tail = 0, first = 0, kept = 0; tail < pricing->graph->tail_count; tail++) {
        int32_t count = unfixed->first[tail + 1] - first;
        in_time = in_time && reduce(pricing, duals, tail, unfixed->items + first, count);
        for (int32_t i = 0; i < count; i++) {
            int32_t head = unfixed->items[first + i];
            if (in_time && pricing->reduced[i] > dearest_useful) {
                *pricing_state(pricing, tail, head) = ARC_FIXED_AT_ZERO;
            } else {
                unfixed->items[kept++] = head;
            }
        }
        first += count;
        unfixed->first[tail + 1] = kept;
    }
}

void arc_pricing_rank(ArcPricing *pricing, const ArcDuals *duals, ArcSet *candidates) {
    CandidateList list =
        candidate_list_begin(pricing->graph, CANDIDATES_PER_TAIL, CANDIDATES_PER_HEAD);
    for (int32_t tail = 0; tail < pricing->graph->tail_count; tail++) {
        const int32_t *heads = pricing->unfixed.items + pricing->unfixed.first[tail];
        int32_t count = buckets_size(&pricing->unfixed, tail);
        budget_spend(pricing->budget, (Work)count * REDUCED_RANK_WORK);
        if (!reduce(pricing, duals, tail, heads, count)) {
            break;
        }
        for (int32_t i = 0; i < count; i++) {
            candidate_list_offer(&list, tail, heads[i],
                                 (double)pricing->reduced[i] / (double)PRICE_ONE);
        }
    }
    buckets_free(candidates);
    *candidates = candidate_list_finish(&list);
}
