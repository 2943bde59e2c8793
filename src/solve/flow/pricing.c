/* A tail's moves come from its row of the matrix, or else from its listed legs, its own place and a
 * search by coordinates. In time they come from the timetable. */
#include "solve/flow/pricing.h"

#include <stdlib.h>
#include <string.h>

/* There is a matrix if that has at most this many cells for each listed leg. */
enum { CELLS_PER_LEG = 4, CELLS_ALWAYS = 1 << 14 };

enum { LISTED_WORK = 5, LOOK_UP_WORK = 50 };

static void set_cell(Weight *row, int32_t head, Weight weight) {
    if (head != NONE) {
        row[head] = weight == UNKNOWN ? NO_COST : weight;
    }
}

static Work fill_row(const FlowPricing *pricing, PlaceId from, Weight *row) {
    const Terminals *terminals = pricing->terminals;
    const Problem *problem = pricing->problem;
    const Network *network = &problem->network;
    for (int32_t head = 0; head < terminals->layout.head_count; head++) {
        row[head] = UNKNOWN;
    }
    set_cell(row, terminals->open_end, 0);
    for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
        Weight weight = problem_weigh_empty(problem, network->listed_leg[i]);
        set_cell(row, terminals->pickup_at[network->listed_target[i]], weight);
        set_cell(row, terminals->end_at[network->listed_target[i]], weight);
    }
    Work work = (Work)(network->first_listed[from + 1] - network->first_listed[from]) * LISTED_WORK;
    for (int32_t head = 0; head < terminals->layout.head_count; head++) {
        if (row[head] == UNKNOWN) {
            set_cell(row, head, problem_empty_weight(problem, from, terminals->heads[head].place));
            work += LOOK_UP_WORK;
        }
    }
    return work;
}

/* Gives each place that has a tail a row, in `row_at` and `row_of`, and returns their number. */
static int32_t number_rows(FlowPricing *pricing, int32_t *row_at) {
    const Terminals *terminals = pricing->terminals;
    memset(row_at, NONE, (size_t)pricing->problem->network.place_count * sizeof *row_at);
    int32_t rows = 0;
    for (int32_t tail = 0; tail < terminals->layout.tail_count; tail++) {
        int32_t *row = &row_at[terminals->tails[tail].place];
        *row = *row == NONE ? rows++ : *row;
        pricing->row_of[tail] = *row;
    }
    return rows;
}

static void build_matrix(FlowPricing *pricing, const int32_t *row_at, int32_t rows,
                         Budget *budget) {
    const Network *network = &pricing->problem->network;
    int64_t width = pricing->terminals->layout.head_count;
    int64_t listed = network->first_listed[network->place_count];
    if (rows * width <= CELLS_ALWAYS + CELLS_PER_LEG * listed) {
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

FlowPricing flow_pricing_of(const Terminals *terminals, const Problem *problem, Budget *budget) {
    FlowPricing pricing = {.problem = problem,
                           .terminals = terminals,
                           .row_of = NEW_ARRAY(int32_t, terminals->layout.tail_count)};
    int32_t *row_at = NEW_ARRAY(int32_t, problem->network.place_count);
    int32_t rows = number_rows(&pricing, row_at);
    if (terminals->kind == FLOW_IN_TIME) {
        pricing.timetable = timetable_of(terminals, problem, pricing.row_of, rows, budget);
    } else {
        pricing.tree = head_tree_of(terminals, problem);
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

/* One tail's quote in the making. Its offers are in order, and its limit falls once it is full. */
typedef struct Enquiry {
    const FlowPricing *pricing;
    int32_t tail;
    PlaceId from;
    int32_t head_count; /* a start may go only to the pickups */
    Quote *quote;
} Enquiry;

static bool may_go_to(const Enquiry *enquiry, int32_t head) {
    const int32_t *zones = enquiry->pricing->zones;
    int32_t tail_count = enquiry->pricing->terminals->layout.tail_count;
    return head != NONE && head < enquiry->head_count &&
           (!zones || zones[enquiry->tail] == zones[tail_count + head]);
}

static Weight offer_value(const Quote *quote, Offer offer) {
    return offer.cost - quote->potentials[offer.head];
}

static void offer_move(Enquiry *enquiry, int32_t head, Weight weight) {
    Quote *quote = enquiry->quote;
    Offer offer = {head, enquiry->pricing->weightless ? 0 : weight};
    if (weight == UNKNOWN || offer_value(quote, offer) >= quote->limit) {
        return;
    }
    for (int32_t i = 0; i < quote->offer_count; i++) {
        if (quote->offers[i].head == head) {
            return;
        }
    }
    quote->offer_count = min32(quote->offer_count + 1, MOST_OFFERS);
    int32_t at = quote->offer_count - 1;
    for (; at > 0 && offer_value(quote, quote->offers[at - 1]) > offer_value(quote, offer); at--) {
        quote->offers[at] = quote->offers[at - 1];
    }
    quote->offers[at] = offer;
    if (quote->offer_count == MOST_OFFERS) {
        quote->limit = offer_value(quote, quote->offers[MOST_OFFERS - 1]);
    }
}

static void look_up_move(void *context, int32_t head) {
    Enquiry *enquiry = context;
    if (may_go_to(enquiry, head)) {
        const FlowPricing *pricing = enquiry->pricing;
        PlaceId to = pricing->terminals->heads[head].place;
        offer_move(enquiry, head,
                   to == NONE ? 0 : problem_empty_weight(pricing->problem, enquiry->from, to));
        enquiry->quote->work += LOOK_UP_WORK;
    }
}

static void quote_from_network(Enquiry *enquiry) {
    const FlowPricing *pricing = enquiry->pricing;
    const Terminals *terminals = pricing->terminals;
    const Network *network = &pricing->problem->network;
    PlaceId from = enquiry->from;
    look_up_move(enquiry, terminals->open_end);
    look_up_move(enquiry, terminals->pickup_at[from]);
    look_up_move(enquiry, terminals->end_at[from]);
    for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
        PlaceId to = network->listed_target[i];
        const int32_t heads[] = {terminals->pickup_at[to], terminals->end_at[to]};
        for (int32_t role = 0; role < ARRAY_LENGTH(heads); role++) {
            if (may_go_to(enquiry, heads[role])) {
                offer_move(enquiry, heads[role],
                           problem_weigh_empty(pricing->problem, network->listed_leg[i]));
            }
        }
        enquiry->quote->work += LISTED_WORK;
    }
    if (network->places[from].has_position) {
        HeadSearch search = {network->places[from].direction, pricing->weightless,
                             &enquiry->quote->limit, look_up_move, enquiry};
        Work work = head_tree_search(&pricing->tree, &search);
        enquiry->quote->work += work;
    }
}

static void offer_connection(void *context, int32_t head, Weight weight) {
    if (may_go_to(context, head)) {
        offer_move(context, head, weight);
    }
}

static void quote_from_timetable(Enquiry *enquiry) {
    const FlowPricing *pricing = enquiry->pricing;
    TimetableSearch search = {.tail = enquiry->tail,
                              .row = pricing->row_of[enquiry->tail],
                              .weightless = pricing->weightless,
                              .exhaustive = pricing->zones != NULL,
                              .limit = &enquiry->quote->limit,
                              .visit = offer_connection,
                              .context = enquiry};
    enquiry->quote->work += timetable_search(&pricing->timetable, &search);
}

static bool uses_matrix(const FlowPricing *pricing) { return pricing->matrix && !pricing->zones; }

static void quote_tail(void *context, int32_t tail, Quote *quote) {
    const FlowPricing *pricing = context;
    const Layout *layout = &pricing->terminals->layout;
    const Terminal *from = &pricing->terminals->tails[tail];
    int32_t head_count = tail < layout->delivery_count ? layout->head_count : layout->pickup_count;
    Weight fee = pricing->weightless ? 0 : from->fee;
    quote->limit -= fee;
    if (uses_matrix(pricing)) {
        quote_row(pricing->matrix + (int64_t)pricing->row_of[tail] * layout->head_count, head_count,
                  quote);
    } else if (pricing->terminals->kind == FLOW_IN_TIME) {
        quote_from_timetable(&(Enquiry){pricing, tail, from->place, head_count, quote});
    } else {
        quote_from_network(&(Enquiry){pricing, tail, from->place, head_count, quote});
    }
    for (int32_t i = 0; i < quote->offer_count; i++) {
        quote->offers[i].cost += fee;
    }
}

static void begin_round(void *context, const Weight *head_potentials) {
    FlowPricing *pricing = context;
    if (pricing->terminals->kind == FLOW_IN_TIME) {
        timetable_set_potentials(&pricing->timetable, head_potentials);
    } else if (!uses_matrix(pricing)) {
        head_tree_set_potentials(&pricing->tree, head_potentials);
    }
}

Pricer flow_pricing_pricer(FlowPricing *pricing, int32_t first_arc) {
    return (Pricer){pricing->terminals->layout.tail_count, pricing, begin_round, quote_tail,
                    first_arc};
}
