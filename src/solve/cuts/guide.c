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
typedef struct Lookout {
    CandidateList *list;
    Budget *budget;
    int32_t tail;
    Weight limit; /* on the legs that could still make the tail's picks */
} Lookout;

static void visit(void *context, int32_t head) {
    Lookout *lookout = context;
    if (head != NONE) {
        offer(lookout->list, lookout->tail, head, lookout->budget);
        double worst = lookout->list->at_tail[(lookout->tail + 1) * PER_TAIL - 1].key;
        lookout->limit = (Weight)fmin(worst, (double)NO_ARC) -
                         lookout->list->graph->tails[lookout->tail].fixed_cost;
    }
}

static void visit_place(Lookout *lookout, PlaceId place) {
    visit(lookout, lookout->list->graph->by_place.pickup_at[place]);
    visit(lookout, lookout->list->graph->by_place.end_at[place]);
}

static void offer_without_matrix(CandidateList *list, Budget *budget) {
    const Graph *graph = list->graph;
    const Network *network = &graph->problem->network;
    HeadTree tree = head_tree_of(&graph->by_place, graph->problem);
    for (int32_t tail = 0; tail < graph->tail_count && budget_spend(budget, OFFER_WORK); tail++) {
        Lookout lookout = {list, budget, tail, NO_ARC};
        PlaceId from = graph->tails[tail].place;
        visit_place(&lookout, from);
        for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
            visit_place(&lookout, network->listed_target[i]);
        }
        if (network->places[from].has_position) {
            HeadSearch search = {.from = network->places[from].direction,
                                 .limit = &lookout.limit,
                                 .visit = visit,
                                 .context = &lookout};
            budget_spend(budget, head_tree_search(&tree, &search));
        }
        visit(&lookout,
              graph_is_start(graph, tail) ? graph->tails[tail].end : graph->by_place.open_end);
    }
    head_tree_free(&tree);
}

void guide_by_cost(Guide *guide, const Graph *graph, Budget *budget) {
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

void guide_set_prices(Guide *guide, const Graph *graph, const ArcDuals *duals) {
    for (int32_t head = 0; head < graph->head_count; head++) {
        Weight price = price_round_up(duals->at_node[graph_head_node(graph, head)]);
        guide->head_price[head] = max64(min64(price, LARGEST_PRICE), -LARGEST_PRICE);
    }
}

void guide_free(Guide *guide) {
    arc_set_free(&guide->arcs);
    free(guide->head_price);
}
