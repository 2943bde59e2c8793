/* Prices the sizes, solves the most promising cut, tries the others if they are few, and turns the
 * best haulage into a problem and its plan. */
#include "solve/sizing/sizing.h"

#include "solve/sizing/pattern_lp.h"
#include "solve/sizing/tuning.h"
#include "solve/studies.h"

#include <math.h>
#include <stdlib.h>

static bool has_choice(const Sizes *sizes) { return sizes->count > sizes->problem->order_count; }

/* A cut's own bound is none for the batch. */
typedef struct ProgressRelay {
    const SolveControl *control;
    Weight bound; /* of plans that serve everything */
} ProgressRelay;

static void relay_progress(void *context, const SolveProgress *of_cut) {
    const ProgressRelay *relay = context;
    SolveProgress progress = *of_cut;
    progress.lower_bound =
        progress.best == UNKNOWN || relay->bound <= progress.best ? relay->bound : 0;
    relay->control->progress(relay->control->context, &progress);
}

typedef struct Sizer {
    Sizes sizes;
    SizePrices by_legs, by_routes; /* both prove bounds */
    bool has_program;              /* it chose the patterns */
    Haulage best;
} Sizer;

/* Returns the most promising patterns. */
static int32_t *price_sizes(Sizer *sizer, Budget *budget) {
    const Sizes *sizes = &sizer->sizes;
    SizeMenu menu = size_menu_new(sizes, budget);
    SizePrices estimate = leg_prices(sizes, &menu, true, budget);
    sizer->by_legs = leg_prices(sizes, &menu, false, budget);
    sizer->by_routes =
        (SizePrices){COPY_ARRAY(sizer->by_legs.own, sizes->count),
                     COPY_ARRAY(sizer->by_legs.fleet, sizes->problem->vehicle_count + 1)};
    int32_t *counts = cheapest_patterns(sizes, &estimate, budget);
    Budget share = budget_share(budget, budget_expected(budget) / PATTERN_LP_DIVISOR);
    sizer->has_program =
        solve_pattern_lp(sizes, &menu, &estimate, &share, &sizer->by_routes, counts);
    budget_settle(budget, &share);
    size_prices_free(&estimate);
    size_menu_free(&menu);
    return counts;
}

static bool covers_every_order(const Sizes *sizes, const SizePrices *prices,
                               const int32_t *counts) {
    bool covers = true;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        covers &= rest_of(order, counts[order->first] * sizes->all[order->first]) == 0 ||
                  (isinf(prices->own[order->first]) && order->outside == UNKNOWN);
    }
    return covers;
}

static bool top_up(Sizer *sizer, Budget *budget) {
    Budget finishing = *budget;
    budget_extend(&finishing, budget->control->time_limit_s, TOP_UP_WORK);
    bool tried_all = serves_all_it_can(&sizer->sizes, &sizer->by_legs, &sizer->best) ||
                     haulage_top_up(&sizer->sizes, &finishing, &sizer->best);
    budget_spend(budget, finishing.done - budget->done);
    return tried_all;
}

static Weight bound_of_complete_plans(const Sizer *sizer, Budget *budget) {
    const Sizes *sizes = &sizer->sizes;
    double *prices = prices_with_carriers(sizes, sizer->by_routes.own);
    int32_t *counts = NEW_ARRAY(int32_t, sizes->count);
    double sum = 0;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        double least = cheapest_cover(sizes, &sizes->orders[o], prices, counts, budget);
        sum += isfinite(least) ? least : 0;
    }
    free(prices);
    free(counts);
    return bound_of_sum(sum, sizer->by_routes.fleet[0]);
}

/* The program may ask more of the scarce vehicles than whole routes can give. So where there are
 * other sizes, the first search is short, and a second goes on from the plan once it is topped up.
 * Where there are none, the cut that covers every order stands for all, and its proof is returned.
 */
static CutProof solve_patterns(Sizer *sizer, const int32_t *counts, Budget *budget) {
    const Sizes *sizes = &sizer->sizes;
    ProgressRelay relay = {budget->control, bound_of_complete_plans(sizer, budget)};
    SolveControl progress = {.context = &relay,
                             .progress = budget->control->progress ? relay_progress : NULL};
    LoadList loads = cut_of_patterns(sizes, counts);
    bool only_cut = !has_choice(sizes) && covers_every_order(sizes, &sizer->by_legs, counts);
    bool at_once = only_cut || !sizer->has_program;
    Budget share = budget_share(budget, budget_expected(budget) / FIRST_SEARCH_DIVISOR);
    CutProof proof =
        haulage_try_cut(sizes, &loads, &progress, at_once ? budget : &share, &sizer->best);
    budget_settle(budget, &share);
    free(loads.items);
    if (!at_once) {
        top_up(sizer, budget);
        share = budget_share(budget, budget_expected(budget) / FIRST_SEARCH_DIVISOR);
        haulage_improve(sizes, &progress, has_few_loads(sizes) ? &share : budget, &sizer->best);
        budget_settle(budget, &share);
    }
    return only_cut && proof.bound < WEIGHT_MAX ? proof : (CutProof){0};
}

static SizingProof prove_by_prices(const Sizer *sizer, CutProof first, Budget *budget) {
    const Sizes *sizes = &sizer->sizes;
    const Problem *problem = sizes->problem;
    const Haulage *best = &sizer->best;
    bool complete = serves_all_it_can(sizes, &sizer->by_legs, best);
    Weight bound = max64(bound_by_prices(sizes, &sizer->by_legs, best, budget),
                         bound_by_prices(sizes, &sizer->by_routes, best, budget));
    return (SizingProof){max64(bound, complete ? first.bound : 0),
                         complete &&
                             (problem->vehicle_use != VEHICLE_USE_ALL || first.most_vehicles ||
                              best->plan.route_count == problem->max_vehicles)};
}

/* Why a load of its smallest size is left out stands for the whole rest of an order. Returns the
 * rests, in the order of the orders. */
static RejectedLoad *explain_rests(const Sizer *sizer, bool cut_short, Outcome *outcome,
                                   int32_t *count) {
    const Sizes *sizes = &sizer->sizes;
    const Haulage *best = &sizer->best;
    const Problem *problem = sizes->problem;
    LoadList loads = {0};
    RESERVE(loads.items, loads.capacity, best->loads.count);
    int32_t *numbers = NEW_ARRAY(int32_t, problem->order_count);
    for (int32_t i = 0; i < best->loads.count; i++) {
        load_list_add(&loads, best->loads.items[i].order, best->loads.items[i].quantity);
        numbers[best->loads.items[i].order]++;
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        double rest = rest_of(&sizes->orders[o], best->carried[o]);
        if (rest > 0 && !sizes->orders[o].has_carrier) {
            load_list_add(&loads, o, fmin(rest, smallest_size(sizes, &sizes->orders[o])));
        }
    }
    *count = loads.count - best->loads.count;
    RejectedLoad *rests = NEW_ARRAY(RejectedLoad, *count);
    if (*count > 0) {
        CutProblem cut = cut_problem_new(sizes, &loads, true);
        haulage_plan_for(best, cut.class_of, &outcome->plan);
        explain_left_out(cut.problem, cut_short, outcome);
        int32_t *left_out_of = NEW_ARRAY(int32_t, cut.problem->class_count);
        for (int32_t i = 0; i < outcome->left_out_count; i++) {
            left_out_of[outcome->left_out[i].class_id] = i;
        }
        for (int32_t i = best->loads.count; i < loads.count; i++) {
            int32_t o = loads.items[i].order;
            const Order *order = &problem->orders[o];
            const LeftOut *why = &outcome->left_out[left_out_of[cut.class_of[i]]];
            const SizedOrder *sized = &sizes->orders[o];
            rests[i - best->loads.count] =
                (RejectedLoad){order->id,
                               order->reference,
                               problem->network.places[order->origin].code,
                               problem->network.places[order->destination].code,
                               numbers[o] + 1,
                               sized->has_quantity ? rest_of(sized, best->carried[o]) : NAN,
                               why->reason,
                               why->detail};
        }
        free(left_out_of);
        free(outcome->left_out);
        outcome->left_out = NULL;
        outcome->left_out_count = 0;
        cut_problem_free(&cut);
    }
    free(numbers);
    free(loads.items);
    return rests;
}

/* Both lists go by order id. */
static void merge_rejected(Problem *recut, const RejectedLoad *rests, int32_t count) {
    int32_t total = recut->rejected_count + count;
    RejectedLoad *merged = arena_zeroed(&recut->arena, (size_t)total, sizeof *merged);
    for (int32_t old = 0, rest = 0; old + rest < total;) {
        RejectedLoad *next = &merged[old + rest];
        bool takes_old = rest == count || (old < recut->rejected_count &&
                                           recut->rejected[old].order_id < rests[rest].order_id);
        *next = takes_old ? recut->rejected[old++] : rests[rest++];
    }
    recut->rejected = merged;
    recut->rejected_count = total;
}

SizedPlan plan_by_vehicle(const Problem *problem, Budget *budget, Outcome *outcome) {
    Sizer sizer = {.sizes = sizes_of(problem)};

    sizer.best = haulage_new(&sizer.sizes);
    int32_t *counts = price_sizes(&sizer, budget);
    CutProof first = solve_patterns(&sizer, counts, budget);
    bool tried_all = top_up(&sizer, budget);
    SizedPlan sized = {.proof = prove_by_prices(&sizer, first, budget)};
    if (has_few_loads(&sizer.sizes) &&
        !(sized.proof.best_service && sized.proof.bound >= sizer.best.weight)) {
        SizingProof tried = try_combinations(&sizer.sizes, &sizer.by_routes, budget, &sizer.best);
        tried_all = top_up(&sizer, budget);
        sized.proof = prove_by_prices(&sizer, first, budget);
        sized.proof.bound = max64(sized.proof.bound, tried.bound);
        sized.proof.best_service |= tried.best_service;
    }
    sized.unavoidable = bound_by_prices(&sizer.sizes, &sizer.by_legs, &sizer.best, budget);
    int32_t rest_count = 0;
    RejectedLoad *rests = explain_rests(&sizer, !tried_all, outcome, &rest_count);
    CutProblem cut = cut_problem_new(&sizer.sizes, &sizer.best.loads, true);
    merge_rejected(cut.problem, rests, rest_count);
    haulage_plan_for(&sizer.best, cut.class_of, &sized.plan);
    outcome->recut = cut.problem;
    free(cut.class_of);
    free(rests);
    free(counts);
    haulage_free(&sizer.best);
    size_prices_free(&sizer.by_legs);
    size_prices_free(&sizer.by_routes);
    sizes_free(&sizer.sizes);
    return sized;
}
