/* Every plan serves the whole of some combination of its orders' cuts, if cuts that carry only part
 * of an order count too. They are tried by descending service, until none can match the best plan.
 */
#include "solve/sizing/combinations.h"

#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { COMBINATION_WORK_PER_ORDER = 60 };

typedef struct OrderCut {
    int32_t first, count; /* its part of Combiner.loads */
    double missing;       /* in full loads */
    double price;
} OrderCut;

typedef struct Combination {
    int32_t code; /* a digit for each order, which picks one of its cuts */
    double price;
    const double *missing; /* by rank */
} Combination;

typedef struct Combiner {
    const Sizes *sizes;
    double *prices; /* by size, carriers included */
    bool partial;   /* whether cuts may leave some of an order */
    LoadList loads;
    OrderCut *cuts;
    int32_t cut_count, cut_capacity;
    int32_t *first_cut; /* by order, and one more */
    int32_t steps;
    int32_t taken[MOST_LOADS_TO_ENUMERATE]; /* the sizes of the cut in the making */
} Combiner;

bool has_few_loads(const Sizes *sizes) {
    double loads = 0;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        loads += loads_for(&sizes->orders[o], 0, smallest_size(sizes, &sizes->orders[o]));
    }
    return loads <= MOST_LOADS_TO_ENUMERATE;
}

/* Whether the order would still be covered with one load a size smaller. Such a cut adds nothing,
 * since a vehicle that takes the larger load takes the smaller too. */
static bool can_shrink(const Combiner *combiner, const SizedOrder *order, int32_t count,
                       double held) {
    const double *all = combiner->sizes->all;
    for (int32_t i = 0; i < count; i++) {
        int32_t s = combiner->taken[i];
        if (s + 1 < order->first + order->count &&
            rest_of(order, held - all[s] + all[s + 1]) == 0) {
            return true;
        }
    }
    return false;
}

/* The last load is the one to be short, unless that would leave it nothing. */
static void add_cut(Combiner *combiner, int32_t o, int32_t count, double held) {
    const SizedOrder *order = &combiner->sizes->orders[o];
    const double *all = combiner->sizes->all;
    OrderCut cut = {combiner->loads.count, count, rest_of(order, held) / order->full_load, 0};
    bool last_is_needed = count > 0 && rest_of(order, held - all[combiner->taken[count - 1]]) > 0;
    for (int32_t i = 0; i < count; i++) {
        double size = all[combiner->taken[i]];
        bool is_short = i == (last_is_needed ? count - 1 : 0);
        load_list_add(&combiner->loads, o,
                      is_short ? fmin(size, rest_of(order, held - size)) : size);
        cut.price += combiner->prices[combiner->taken[i]];
    }
    RESERVE(combiner->cuts, combiner->cut_capacity, combiner->cut_count + 1);
    combiner->cuts[combiner->cut_count++] = cut;
}

static void list_cuts(Combiner *combiner, int32_t o, int32_t count, double held) {
    const Sizes *sizes = combiner->sizes;
    const SizedOrder *order = &sizes->orders[o];
    bool covers = rest_of(order, held) == 0;
    if (++combiner->steps > MOST_COMBINATIONS ||
        (covers && can_shrink(combiner, order, count, held))) {
        return;
    }
    if (covers || (combiner->partial && order->outside == UNKNOWN)) {
        add_cut(combiner, o, count, held);
    }
    if (count >= loads_for(order, 0, smallest_size(sizes, order))) {
        return;
    }
    for (int32_t s = count > 0 ? combiner->taken[count - 1] : order->first;
         s < order->first + order->count; s++) {
        if (isfinite(combiner->prices[s])) {
            combiner->taken[count] = s;
            list_cuts(combiner, o, count + 1, held + sizes->all[s]);
        }
    }
}

/* Returns the number of combinations, or 0 if they are too many. */
static int32_t list_all_cuts(Combiner *combiner) {
    int64_t total = 1;
    for (int32_t o = 0; o < combiner->sizes->problem->order_count; o++) {
        list_cuts(combiner, o, 0, 0);
        if (combiner->cut_count == combiner->first_cut[o]) {
            add_cut(combiner, o, 0, 0); /* nothing can carry it */
        }
        combiner->first_cut[o + 1] = combiner->cut_count;
        total *= combiner->cut_count - combiner->first_cut[o];
        if (total > MOST_COMBINATIONS || combiner->steps > MOST_COMBINATIONS) {
            return 0;
        }
    }
    return (int32_t)total;
}

/* Takes the order's digit off the code. */
static const OrderCut *next_cut(const Combiner *combiner, int32_t o, int32_t *code) {
    int32_t choices = combiner->first_cut[o + 1] - combiner->first_cut[o];
    const OrderCut *cut = &combiner->cuts[combiner->first_cut[o] + *code % choices];
    *code /= choices;
    return cut;
}

static int compare_combinations(const void *left, const void *right, void *combiner) {
    const Combination *a = left;
    const Combination *b = right;
    int lead = compare_missing(((const Combiner *)combiner)->sizes, b->missing, a->missing);
    lead = lead != 0 ? lead : compare_doubles(&a->price, &b->price);
    return lead != 0 ? lead : compare64(a->code, b->code);
}

static Combination *list_combinations(Combiner *combiner, int32_t count, Arena *arena) {
    const Problem *problem = combiner->sizes->problem;
    Combination *list = arena_zeroed(arena, (size_t)count, sizeof *list);
    for (int32_t i = 0; i < count; i++) {
        double *missing = arena_zeroed(arena, (size_t)problem->rank_count, sizeof *missing);
        list[i] = (Combination){i, 0, missing};
        for (int32_t o = 0, code = i; o < problem->order_count; o++) {
            const OrderCut *cut = next_cut(combiner, o, &code);
            missing[combiner->sizes->orders[o].rank] += cut->missing;
            list[i].price += cut->price;
        }
    }
    qsort_r(list, (size_t)count, sizeof *list, compare_combinations, combiner);
    return list;
}

static CutProof try_combination(const Combiner *combiner, int32_t code, Budget *budget,
                                Haulage *best) {
    const Problem *problem = combiner->sizes->problem;
    LoadList loads = {0};
    bool present[MOST_LOADS_TO_ENUMERATE] = {0};
    for (int32_t o = 0; o < problem->order_count; o++) {
        const OrderCut *cut = next_cut(combiner, o, &code);
        present[o] = cut->count > 0;
        for (int32_t i = cut->first; i < cut->first + cut->count; i++) {
            load_list_add(&loads, o, combiner->loads.items[i].quantity);
        }
    }
    bool whole_chains = true;
    for (int32_t o = 0; o < problem->order_count; o++) {
        const OrderTerms *terms = problem->orders[o].terms;
        whole_chains &= !terms || terms->follows == NONE || present[terms->follows] == present[o];
    }
    CutProof proof = {WEIGHT_MAX, true};
    if (whole_chains) {
        Budget share = budget_share(
            budget, max64(budget_expected(budget) / COMBINATION_DIVISOR, LEAST_COMBINATION_WORK));
        proof = haulage_try_cut(combiner->sizes, &loads, NULL, &share, best);
        budget_settle(budget, &share);
    }
    free(loads.items);
    return proof;
}

/* What is proven of a combination while the best plan serves less holds for any number of routes,
 * and otherwise for as many as that plan has, which only grows. */
static SizingProof try_in_turn(const Combiner *combiner, const Combination *list, int32_t count,
                               const SizePrices *prices, Budget *budget, Haulage *best) {
    const Sizes *sizes = combiner->sizes;
    bool all = sizes->problem->vehicle_use == VEHICLE_USE_ALL;
    CutProof *proofs = NEW_ARRAY(CutProof, count);
    for (int32_t i = 0; i < count; i++) {
        int lead = compare_missing(sizes, list[i].missing, best->missing);
        bool may_add_vehicles = all && best->plan.route_count < sizes->problem->max_vehicles;
        double fleet = lead == 0 ? fleet_price(sizes, prices, best) : prices->fleet[0];
        Weight bound = bound_of_sum(list[i].price, fleet);
        proofs[i] = (CutProof){0, lead == 0 && !may_add_vehicles};
        if ((lead > 0 || (lead == 0 && (may_add_vehicles || bound < best->weight))) &&
            budget_check(budget)) {
            proofs[i] = try_combination(combiner, list[i].code, budget, best);
        }
        proofs[i].bound = max64(proofs[i].bound, bound);
    }
    SizingProof proof = {WEIGHT_MAX, true};
    for (int32_t i = 0; i < count; i++) {
        int lead = compare_missing(sizes, list[i].missing, best->missing);
        if (lead >= 0 && proofs[i].bound < WEIGHT_MAX) {
            proof.bound = min64(proof.bound, proofs[i].bound);
            proof.best_service &= lead == 0 && proofs[i].most_vehicles;
        }
    }
    free(proofs);
    return proof;
}

static SizingProof combine(const Sizes *sizes, const SizePrices *prices, bool partial,
                           Budget *budget, Haulage *best) {
    Combiner combiner = {.sizes = sizes,
                         .prices = prices_with_carriers(sizes, prices->own),
                         .partial = partial,
                         .first_cut = NEW_ARRAY(int32_t, sizes->problem->order_count + 1)};
    int32_t count = list_all_cuts(&combiner);
    budget_spend(budget, (Work)count * sizes->problem->order_count * COMBINATION_WORK_PER_ORDER);
    Arena arena = {0};
    SizingProof proof = {0};
    if (count > 0) {
        Combination *list = list_combinations(&combiner, count, &arena);
        proof = try_in_turn(&combiner, list, count, prices, budget, best);
    }
    arena_free(&arena);
    free(combiner.prices);
    free(combiner.loads.items);
    free(combiner.cuts);
    free(combiner.first_cut);
    return proof;
}

SizingProof try_combinations(const Sizes *sizes, const SizePrices *prices, Budget *budget,
                             Haulage *best) {
    SizingProof proof = combine(sizes, prices, false, budget, best);
    return serves_all_it_can(sizes, prices, best) ? proof
                                                  : combine(sizes, prices, true, budget, best);
}
