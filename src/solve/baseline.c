/* Prices a dispatcher's own plan with the evaluator, and lists what is wrong with it. */
#include "solve/studies.h"

#include "haulplan/rules/booking.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MESSAGES = 1000 };

typedef struct BaselinePricing {
    const Problem *problem;
    Outcome *outcome;
    int32_t *first_slot;    /* by order: its loads take the slots from here, by load number */
    ClassId *class_of;      /* by slot */
    bool *listed;           /* by slot: the baseline has this load */
    int32_t *slot_of_row;   /* NONE if the row cannot be priced */
    int32_t *next_unlisted; /* by order */
    Plan routes;            /* that could be priced */
    int32_t message_count;
    bool cut_like_plan;
    bool sound; /* every row names a vehicle and a load of its own */
} BaselinePricing;

__attribute__((format(printf, 4, 5))) static void complain(BaselinePricing *pricing,
                                                           const char *code, const BaselineRow *row,
                                                           const char *format, ...) {
    if (pricing->message_count++ >= MOST_MESSAGES) {
        return;
    }
    Arena *arena = &pricing->outcome->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    const char *key = row ? arena_format(arena, "%s, %" PRId64, row->vehicle_code, row->seq) : NULL;
    const char *where =
        row ? arena_format(arena, ", vehicle %s, seq %" PRId64, row->vehicle_code, row->seq) : "";
    messages_add(&pricing->outcome->messages, SEVERITY_WARNING, code, "baseline_loads", key,
                 "Baseline%s: %s.", where, text);
}

static void index_loads(BaselinePricing *pricing) {
    const Problem *problem = pricing->problem;
    for (int32_t l = 0; l < problem->load_count; l++) {
        pricing->first_slot[problem->loads[l].order + 1]++;
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        pricing->first_slot[o + 1] += pricing->first_slot[o];
        pricing->next_unlisted[o] = pricing->first_slot[o];
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            const Load *load = &problem->loads[problem->classes[c].first_load + i];
            pricing->class_of[pricing->first_slot[load->order] + load->number - 1] = c;
        }
    }
}

static int compare_order_id(const void *id, const void *order) {
    return compare64(*(const int64_t *)id, ((const Order *)order)->id);
}

int32_t find_order(const Problem *problem, int64_t id) {
    const Order *order = problem->order_count == 0
                             ? NULL
                             : bsearch(&id, problem->orders, (size_t)problem->order_count,
                                       sizeof(Order), compare_order_id);
    return order ? (int32_t)(order - problem->orders) : NONE;
}

/* The slot of the row's load, or NONE. A row without load_no takes the order's first unlisted one.
 */
static int32_t find_slot(BaselinePricing *pricing, const BaselineRow *row) {
    const Problem *problem = pricing->problem;
    int32_t o = find_order(problem, row->order_id);
    if (o == NONE) {
        complain(pricing, "baseline_unknown_load", row,
                 "order_id %" PRId64 " is not a valid order of this batch", row->order_id);
        return NONE;
    }
    const Order *order = &problem->orders[o];
    int32_t first = pricing->first_slot[o];
    int32_t count = pricing->first_slot[o + 1] - first;
    if (row->load_number < 0 || row->load_number > count || count == 0) {
        complain(pricing, "baseline_unknown_load", row,
                 "load_no is %" PRId64 ", but order %s has loads 1 to %d", row->load_number,
                 order_label(order, &pricing->outcome->arena), count);
        return NONE;
    }
    int32_t *next = &pricing->next_unlisted[o];
    while (row->load_number == 0 && pricing->listed[*next] && *next < first + count - 1) {
        ++*next;
    }
    int32_t slot = row->load_number ? first + (int32_t)row->load_number - 1 : *next;
    if (pricing->listed[slot]) {
        pricing->sound = false;
        complain(pricing, "baseline_repeated_load", row, "it repeats load %d of order %s",
                 slot - first + 1, order_label(order, &pricing->outcome->arena));
    }
    pricing->listed[slot] = true;
    return slot;
}

static void match_rows(BaselinePricing *pricing, bool numbered) {
    for (int32_t r = 0; r < pricing->problem->baseline_count; r++) {
        const BaselineRow *row = &pricing->problem->baseline[r];
        if ((row->load_number != 0) == numbered) {
            pricing->slot_of_row[r] = find_slot(pricing, row);
            pricing->sound &= pricing->slot_of_row[r] != NONE;
        }
    }
}

static void complain_of_faults(BaselinePricing *pricing, const BaselineRow *row,
                               const char *subject, Faults faults) {
    pricing->outcome->baseline.keeps_limits &= !faults;
    for (; faults; faults &= faults - 1) {
        complain(pricing, "baseline_breaks_limit", row, "%s %s", subject, fault_text(faults));
    }
}

static void price_carrier_loads(BaselinePricing *pricing, int32_t first, int32_t end,
                                int32_t *served) {
    const Problem *problem = pricing->problem;
    BaselineResult *baseline = &pricing->outcome->baseline;
    for (int32_t r = first; r < end; r++) {
        if (pricing->slot_of_row[r] == NONE) {
            continue;
        }
        ClassId c = pricing->class_of[pricing->slot_of_row[r]];
        const LoadClass *load = &problem->classes[c];
        if (!class_has_carrier(load)) {
            pricing->sound = false;
            complain(pricing, "baseline_no_carrier_cost", &problem->baseline[r],
                     "the load goes to a carrier, but its order, or another in its chain, has no "
                     "carrier_cost");
            continue;
        }
        served[c]++;
        baseline->carrier_loads++;
        baseline->weight = add_known(baseline->weight, max64(load->outside, 0));
        breakdown_add(&baseline->breakdown, &(Breakdown){.carrier_cost = load->terms.carrier_cost,
                                                         .total_cost = load->terms.carrier_cost});
    }
}

/* Prices the rows from `first` to `end`, and counts their loads into `served`. */
static void price_route(BaselinePricing *pricing, int32_t first, int32_t end, int32_t *served) {
    const BaselineRow *rows = pricing->problem->baseline;
    if (rows[first].by_carrier) {
        price_carrier_loads(pricing, first, end, served);
        return;
    }
    if (rows[first].vehicle == NONE) {
        pricing->sound = false;
        complain(pricing, "baseline_unknown_vehicle", &rows[first],
                 "the vehicle is not an available one of this fleet, so its route is not priced");
        return;
    }
    ClassId *stops = NEW_ARRAY(ClassId, end - first);
    StopResult *details = NEW_ARRAY(StopResult, end - first);
    int32_t count = 0;
    for (int32_t r = first; r < end; r++) {
        if (pricing->slot_of_row[r] != NONE) {
            stops[count] = pricing->class_of[pricing->slot_of_row[r]];
            served[stops[count++]]++;
        }
    }
    if (count > 0) {
        RouteResult result =
            evaluate_route(pricing->problem, rows[first].vehicle, stops, count, details);
        BaselineResult *baseline = &pricing->outcome->baseline;
        plan_add_route(&pricing->routes, rows[first].vehicle, stops, count);
        baseline->loads += count;
        baseline->vehicles_used++;
        baseline->weight = add_known(baseline->weight, result.weight);
        breakdown_add(&baseline->breakdown, &result.breakdown);
        for (int32_t r = first, stop = 0; r < end; r++) {
            if (pricing->slot_of_row[r] != NONE) {
                result.faults &= ~details[stop].faults;
                complain_of_faults(pricing, &rows[r], "the load", details[stop++].faults);
            }
        }
        complain_of_faults(pricing, &rows[end - 1], "the route", result.faults);
    }
    free(stops);
    free(details);
}

static bool share_vehicle(const BaselineRow *a, const BaselineRow *b) {
    return a->vehicle == b->vehicle &&
           (a->vehicle != NONE || strcmp(a->vehicle_code, b->vehicle_code) == 0);
}

/* Equal loads of one order stand in for each other; those of two orders do not. */
static bool serves_same_loads(const BaselinePricing *pricing, const int32_t *served) {
    const Problem *problem = pricing->problem;
    int32_t *planned = plan_count_served(problem, &pricing->outcome->plan);
    int32_t *surplus = NEW_ARRAY(int32_t, problem->order_count); /* of the plan's loads */
    for (ClassId c = 0; c < problem->class_count; c++) {
        planned[c] =
            class_has_carrier(&problem->classes[c]) ? problem->classes[c].count : planned[c];
    }
    bool same = memcmp(served, planned, (size_t)problem->class_count * sizeof *served) == 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < planned[c]; i++) {
            surplus[problem->loads[problem->classes[c].first_load + i].order]++;
        }
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        for (int32_t slot = pricing->first_slot[o]; slot < pricing->first_slot[o + 1]; slot++) {
            surplus[o] -= pricing->listed[slot];
        }
        same &= surplus[o] == 0;
    }
    free(surplus);
    free(planned);
    return same;
}

static void price_routes(BaselinePricing *pricing) {
    const Problem *problem = pricing->problem;
    BaselineResult *baseline = &pricing->outcome->baseline;
    int32_t *served = NEW_ARRAY(int32_t, problem->class_count);
    for (int32_t first = 0, end = 0; first < problem->baseline_count; first = end) {
        while (end < problem->baseline_count &&
               share_vehicle(&problem->baseline[first], &problem->baseline[end])) {
            end++;
        }
        price_route(pricing, first, end, served);
    }
    if (problem->needs_bookings && baseline->keeps_limits &&
        !book_plan(problem, &pricing->routes)) {
        baseline->keeps_limits = false;
        complain(pricing, "baseline_breaks_limit", NULL,
                 "no times were found at which its routes keep within the bays");
    }
    if (baseline->vehicles_used > problem->max_vehicles) {
        complain_of_faults(pricing, NULL, "it", FAULT_MAX_VEHICLES);
    }
    baseline->comparable =
        pricing->sound && (!pricing->cut_like_plan || serves_same_loads(pricing, served));
    free(served);
}

static void complain_of_missing_loads(BaselinePricing *pricing) {
    const Problem *problem = pricing->problem;
    for (int32_t o = 0; o < problem->order_count; o++) {
        for (int32_t slot = pricing->first_slot[o]; slot < pricing->first_slot[o + 1]; slot++) {
            if (!pricing->listed[slot]) {
                complain(pricing, "baseline_missing_load", NULL, "it misses load %d of order %s",
                         slot - pricing->first_slot[o] + 1,
                         order_label(&problem->orders[o], &pricing->outcome->arena));
            }
        }
    }
}

/* Repeated loads can take a baseline past the totals that were checked for the problem. */
static bool totals_fit_with_repeats(const BaselinePricing *pricing) {
    Problem repeated = *pricing->problem;
    repeated.classes = COPY_ARRAY(repeated.classes, repeated.class_count);
    for (ClassId c = 0; c < repeated.class_count; c++) {
        repeated.classes[c].count = 0;
    }
    for (int32_t r = 0; r < repeated.baseline_count; r++) {
        if (pricing->slot_of_row[r] != NONE) {
            repeated.classes[pricing->class_of[pricing->slot_of_row[r]]].count++;
        }
    }
    bool fit = problem_totals_fit(&repeated);
    free(repeated.classes);
    return fit;
}

static void price_rows(const Problem *problem, bool cut_like_plan, Outcome *outcome) {
    BaselinePricing pricing = {.problem = problem,
                               .outcome = outcome,
                               .first_slot = NEW_ARRAY(int32_t, problem->order_count + 1),
                               .class_of = NEW_ARRAY(ClassId, problem->load_count),
                               .listed = NEW_ARRAY(bool, problem->load_count),
                               .slot_of_row = NEW_ARRAY(int32_t, problem->baseline_count),
                               .next_unlisted = NEW_ARRAY(int32_t, problem->order_count),
                               .cut_like_plan = cut_like_plan,
                               .sound = true};
    outcome->baseline = (BaselineResult){.keeps_limits = true};
    index_loads(&pricing);
    match_rows(&pricing, true);
    match_rows(&pricing, false);
    if (pricing.sound || totals_fit_with_repeats(&pricing)) {
        price_routes(&pricing);
    }
    outcome->has_baseline = outcome->baseline.loads + outcome->baseline.carrier_loads > 0;
    complain_of_missing_loads(&pricing);
    if (pricing.message_count > MOST_MESSAGES) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "baseline_more_problems",
                     "baseline_loads", NULL, "Baseline: %d more problems are not listed.",
                     pricing.message_count - MOST_MESSAGES);
    }
    plan_free(&pricing.routes);
    free(pricing.first_slot);
    free(pricing.class_of);
    free(pricing.listed);
    free(pricing.slot_of_row);
    free(pricing.next_unlisted);
}

void price_baseline(const Problem *problem, Outcome *outcome) {
    if (problem->baseline_count > 0) {
        price_rows(problem, true, outcome);
    }
}

void price_baseline_of_other_cut(const Problem *problem, bool same_service, Outcome *outcome) {
    price_rows(problem, false, outcome);
    outcome->baseline.comparable &= same_service;
}
