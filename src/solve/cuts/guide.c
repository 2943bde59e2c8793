/* Shortlists arcs by cost or by reduced cost. */
#include "solve/cuts/guide.h"

#include "solve/graph/head_tree.h"

#include <stdlib.h>

enum { PER_TAIL = 7, PER_HEAD = 4, OFFER_WORK = 4 };

/* Prices are kept small enough to add to NO_ARC many times over. */
#define LARGEST_PRICE (NO_ARC / 16)

static void offer(CandidateList *list, int32_t tail, int32_t head, Budget *budget) {
    Weight cost = graph_cost(list->graph, tail, head);
    budget->done += graph_cost_work(list->graph) + OFFER_WORK;
    if (cost != NO_ARC) {
        candidate_list_offer(list, tail, head, (double)cost);
    }
}

/* One tail's search for heads. */
typedef struct CandidateQuery {
    CandidateList *list;
    Budget *budget;
    int32_t tail;
    Weight limit; /* on the legs that could still make the tail's picks */
} CandidateQuery;

static void visit(void *context, int32_t head, const Leg *leg) {
    (void)leg;
    CandidateQuery *query = context;
    offer(query->list, query->tail, head, query->budget);
    double worst = query->list->at_tail[(query->tail + 1) * PER_TAIL - 1].key;
    query->limit =
        (Weight)fmin(worst, (double)NO_ARC) - query->list->graph->tails[query->tail].fixed_cost;
}

static void offer_without_matrix(CandidateList *list, Budget *budget) {
    const MoveGraph *graph = list->graph;
    HeadTree tree = head_tree_of(graph);
    for (int32_t tail = 0; tail < graph->tail_count && budget_spend(budget, OFFER_WORK); tail++) {
        CandidateQuery query = {list, budget, tail, NO_ARC};
        HeadSearch search = {graph->tails[tail].place, false, &query.limit, visit, &query};
        budget_spend(budget, head_tree_search(&tree, &search));
        if (graph_is_start(graph, tail)) {
            offer(list, tail, graph->tails[tail].end, budget);
        }
    }
    head_tree_free(&tree);
}

void guide_by_cost(Guide *guide, const MoveGraph *graph, Budget *budget) {
    CandidateList list = candidate_list_begin(graph, PER_TAIL, PER_HEAD);
    for (int32_t tail = 0; graph->matrix && tail < graph->tail_count && budget_spend(budget, 0);
         tail++) {
        for (int32_t head = 0; head < graph->head_count; head++) {
            offer(&list, tail, head, budget);
        }
    }
    if (!graph->matrix) {
        offer_without_matrix(&list, budget);
    }
    *guide = (Guide){candidate_list_finish(&list), NEW_ARRAY(Weight, graph->head_count)};
}

void guide_by_duals(Guide *guide, ArcPricing *pricing, const ArcDuals *duals) {
    CandidateList list = candidate_list_begin(pricing->graph, PER_TAIL, PER_HEAD);
    arc_pricing_rank(pricing, duals, &list);
    arc_set_free(&guide->arcs);
    guide->arcs = candidate_list_finish(&list);
}

void guide_set_prices(Guide *guide, const MoveGraph *graph, const ArcDuals *duals) {
    for (int32_t head = 0; head < graph->head_count; head++) {
        Weight price = price_round_up(duals->at_node[graph_head_node(graph, head)]);
        guide->head_price[head] = max64(min64(price, LARGEST_PRICE), -LARGEST_PRICE);
    }
}

void guide_free(Guide *guide) {
    arc_set_free(&guide->arcs);
    free(guide->head_price);
}
