/* A tail's moves come from its row of the matrix, or else from its listed legs, its own place and a
 * search by coordinates. In time they come from the timetable. */
#include "solve/flow/pricing.h"

#include "solve/flow/tuning.h"

#include <stdlib.h>

enum { LISTED_CELL_WORK = 5 };

static void set_cell(Weight *row, int32_t head, Weight weight) {
    if (head != NONE) {
        row[head] = weight == UNKNOWN ? NO_COST : weight;
    }
}

static Work fill_row(const FlowPricing *pricing, PlaceId from, Weight *row) {
    const MoveGraph *graph = pricing->graph;
    const Problem *problem = graph->problem;
    const Network *network = &problem->network;
    for (int32_t head = 0; head < graph->head_count; head++) {
        row[head] = UNKNOWN;
    }
    set_cell(row, graph->open_end, 0);
    for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
        Weight weight = problem_weigh_empty(problem, network->listed_leg[i]);
        set_cell(row, graph->pickup_at[network->listed_target[i]], weight);
        set_cell(row, graph->end_at[network->listed_target[i]], weight);
    }
    Work work =
        (Work)(network->first_listed[from + 1] - network->first_listed[from]) * LISTED_CELL_WORK;
    for (int32_t head = 0; head < graph->head_count; head++) {
        if (row[head] == UNKNOWN) {
            set_cell(row, head, problem_empty_weight(problem, from, graph->heads[head].place));
            work += NETWORK_COST_WORK;
        }
    }
    return work;
}

/* Gives each place that has a tail a row, in `row_at` and `row_of`, and returns their number. */
static int32_t number_rows(FlowPricing *pricing, int32_t *row_at) {
    const MoveGraph *graph = pricing->graph;
    int32_t rows = 0;
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        int32_t *row = &row_at[graph->tails[tail].place];
        *row = *row == NONE ? rows++ : *row;
        pricing->row_of[tail] = *row;
    }
    return rows;
}

static void build_matrix(FlowPricing *pricing, const int32_t *row_at, int32_t rows,
                         Budget *budget) {
    const Network *network = &pricing->graph->problem->network;
    int64_t width = pricing->graph->head_count;
    int64_t listed = network->first_listed[network->place_count];
    if (rows * width <= FLOW_MATRIX_CELLS_ALWAYS + FLOW_MATRIX_CELLS_PER_LEG * listed) {
        pricing->matrix = memory_resize(NULL, (size_t)(rows * width), sizeof(Weight));
    }
    for (PlaceId place = 0; pricing->matrix && place < network->place_count; place++) {
        if (row_at[place] != NONE &&
            !budget_spend(budget,
                          fill_row(pricing, place, pricing->matrix + row_at[place] * width))) {
            free(pricing->matrix);
            pricing->matrix = NULL;
        }
    }
}

FlowPricing flow_pricing_of(const MoveGraph *graph, Budget *budget) {
    FlowPricing pricing = {.graph = graph, .row_of = NEW_ARRAY(int32_t, graph->tail_count)};
    int32_t *row_at = no_indexes(graph->problem->network.place_count);
    int32_t rows = number_rows(&pricing, row_at);
    if (graph->form == MOVE_GRAPH_IN_TIME) {
        pricing.timetable = timetable_of(graph, pricing.row_of, rows, budget);
    } else {
        pricing.tree = head_tree_of(graph);
        build_matrix(&pricing, row_at, rows, budget);
    }
    free(row_at);
    return pricing;
}

void flow_pricing_free(FlowPricing *pricing) {
    free(pricing->matrix);
    free(pricing->row_of);
    head_tree_free(&pricing->tree);
    timetable_free(&pricing->timetable);
}

/* The pricing of one tail. Its arcs are kept in order, and its limit falls once it has enough. */
typedef struct PricingQuery {
    const FlowPricing *pricing;
    int32_t tail;
    int32_t head_count; /* a start may go only to the pickups */
    TailPricing *priced;
} PricingQuery;

static bool may_go_to(const PricingQuery *query, int32_t head) {
    const int32_t *levels = query->pricing->levels;
    int32_t tail_count = query->pricing->graph->tail_count;
    return head < query->head_count &&
           (!levels || levels[query->tail] == levels[tail_count + head]);
}

static Weight priced_value(const TailPricing *priced, PricedArc offer) {
    return offer.cost - priced->potentials[offer.head];
}

static void offer_move(PricingQuery *query, int32_t head, Weight weight) {
    TailPricing *priced = query->priced;
    PricedArc offer = {head, query->pricing->weightless ? 0 : weight};
    if (weight == UNKNOWN || priced_value(priced, offer) >= priced->limit) {
        return;
    }
    for (int32_t i = 0; i < priced->arc_count; i++) {
        if (priced->arcs[i].head == head) {
            return;
        }
    }
    priced->arc_count = min32(priced->arc_count + 1, PRICED_PER_TAIL);
    int32_t at = priced->arc_count - 1;
    for (; at > 0 && priced_value(priced, priced->arcs[at - 1]) > priced_value(priced, offer);
         at--) {
        priced->arcs[at] = priced->arcs[at - 1];
    }
    priced->arcs[at] = offer;
    if (priced->arc_count == PRICED_PER_TAIL) {
        priced->limit = priced_value(priced, priced->arcs[PRICED_PER_TAIL - 1]);
    }
}

static void offer_leg(void *context, int32_t head, const Leg *leg) {
    PricingQuery *query = context;
    const MoveGraph *graph = query->pricing->graph;
    if (!may_go_to(query, head)) {
        return;
    }
    if (leg) {
        offer_move(query, head, problem_weigh_empty(graph->problem, *leg));
    } else {
        PlaceId from = graph->tails[query->tail].place;
        offer_move(query, head,
                   move_leg_between(graph->problem, from, graph->heads[head].place).weight);
        query->priced->work += NETWORK_COST_WORK;
    }
}

static void offer_connection(void *context, int32_t head, Weight weight) {
    if (may_go_to(context, head)) {
        offer_move(context, head, weight);
    }
}

static bool uses_matrix(const FlowPricing *pricing) { return pricing->matrix && !pricing->levels; }

static void price_tail(void *context, int32_t tail, TailPricing *priced) {
    const FlowPricing *pricing = context;
    const MoveGraph *graph = pricing->graph;
    const Terminal *from = &pricing->graph->tails[tail];
    int32_t head_count = tail < graph->delivery_count ? graph->head_count : graph->pickup_count;
    Weight fixed_cost = pricing->weightless ? 0 : from->fixed_cost;
    priced->limit -= fixed_cost;
    PricingQuery query = {pricing, tail, head_count, priced};
    Work work = 0;
    if (uses_matrix(pricing)) {
        price_row(pricing->matrix + (int64_t)pricing->row_of[tail] * graph->head_count, head_count,
                  priced);
    } else if (graph->form == MOVE_GRAPH_IN_TIME) {
        TimetableSearch search = {.tail = tail,
                                  .row = pricing->row_of[tail],
                                  .weightless = pricing->weightless,
                                  .exhaustive = pricing->levels != NULL,
                                  .limit = &priced->limit,
                                  .visit = offer_connection,
                                  .context = &query};
        work = timetable_search(&pricing->timetable, &search);
    } else {
        HeadSearch search = {from->place, pricing->weightless, &priced->limit, offer_leg, &query};
        work = head_tree_search(&pricing->tree, &search);
    }
    priced->work += work;
    for (int32_t i = 0; i < priced->arc_count; i++) {
        priced->arcs[i].cost += fixed_cost;
    }
}

static void begin_round(void *context, const Weight *head_potentials) {
    FlowPricing *pricing = context;
    if (pricing->graph->form == MOVE_GRAPH_IN_TIME) {
        timetable_set_potentials(&pricing->timetable, head_potentials);
    } else if (!uses_matrix(pricing)) {
        head_tree_set_potentials(&pricing->tree, head_potentials);
    }
}

TransportPricer flow_pricing_pricer(FlowPricing *pricing, int32_t first_arc) {
    return (TransportPricer){pricing->graph->tail_count, pricing, begin_round, price_tail,
                             first_arc};
}
