/* load_sizing = 'by_vehicle', against an oracle that knows nothing of sizes or patterns. */
#include "brute_force.h"
#include "grid_batch.h"
#include "haulplan/base/random.h"
#include "haulplan/model/cutting.h"
#include "haulplan/rules/features.h"
#include "haulplan/solve/solve.h"
#include "solve/sizing/pattern_lp.h"
#include "unit.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_ORDERS = 4, MOST_VEHICLES = 3, MOST_LOADS = 6, PRIORITIES = 4, AMPLE_WORK = 2000 };

/* A batch whose orders have been given quantities, and its vehicles capacities. */
typedef struct SizedBatch {
    Problem problem;
    double quantity[MOST_ORDERS];
    int32_t most_loads[MOST_ORDERS];
} SizedBatch;

static OrderTerms terms_of(const Problem *problem, int32_t o) {
    return problem->orders[o].terms ? *problem->orders[o].terms : NO_ORDER_TERMS;
}

static bool is_chained(const Problem *problem, int32_t o) {
    return terms_of(problem, o).follows != NONE || terms_of(problem, o).followed_by != NONE;
}

static bool has_carrier(const Problem *problem, int32_t o) {
    while (terms_of(problem, o).follows != NONE) {
        o = (int32_t)terms_of(problem, o).follows;
    }
    for (; o != NONE; o = (int32_t)terms_of(problem, o).followed_by) {
        if (terms_of(problem, o).carrier_cost == UNKNOWN) {
            return false;
        }
    }
    return true;
}

/* What a vehicle takes of an order in one load; 0 if it may not. */
static double share_of(const SizedBatch *batch, VehicleId v, int32_t o) {
    const Problem *problem = &batch->problem;
    const Order *order = &problem->orders[o];
    const VehicleSpec *spec = &problem->vehicles[v].spec;
    bool may = tag_set_covers(spec->equipment, order->equipment) &&
               (order->pinned == NONE || order->pinned == v) &&
               (!is_chained(problem, o) || spec->capacity >= batch->quantity[o]);
    return may ? fmin(spec->capacity, problem->sizings[o].load_size) : 0;
}

/* Cuts the orders into full loads, as the reader does, and finishes the problem anew. */
static void cut_again(Problem *problem, const double *quantities) {
    problem->loads = memory_resize(problem->loads, MOST_ORDERS * 100, sizeof(Load));
    problem->load_count = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        Cut cut = cut_quantity(quantities[o], problem->sizings[o].full_load);
        for (int32_t n = 1; n <= cut.count; n++) {
            problem->loads[problem->load_count++] =
                (Load){o, n, n < cut.count ? cut.full : cut.last};
        }
    }
    free(problem->classes);
    free(problem->types);
    problem->classes = NULL;
    problem->class_count = problem->rank_count = 0;
    problem_finish(problem);
}

/* False if its orders could make too many loads for the oracle. */
static bool draw_sizes(SizedBatch *batch, uint64_t seed) {
    Problem *problem = &batch->problem;
    Random random = {random_mix(seed)};
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        problem->vehicles[v].spec.capacity =
            (const double[]){10, 15, 25, 32}[random_below(&random, 4)];
    }
    OrderSizing *sizings = arena_zeroed(&problem->arena, MOST_ORDERS, sizeof *sizings);
    problem->sizings = sizings;
    problem->all_by_default = false;
    Capacities capacities = capacities_of(problem->vehicles, problem->vehicle_count);
    int32_t total = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        const Order *order = &problem->orders[o];
        sizings[o].load_size = random_below(&random, 4) == 0 ? 20 : NAN;
        double full = order->pinned == NONE
                          ? capacities_full_load(&capacities, order->equipment).size
                          : problem->vehicles[order->pinned].spec.capacity;
        sizings[o].full_load = isnan(sizings[o].load_size) ? full : sizings[o].load_size;
        batch->quantity[o] = 1 + random_below(&random, 100 / (problem->order_count + 1) + 10);
        if (is_chained(problem, o)) {
            batch->quantity[o] = fmin(batch->quantity[o], sizings[o].full_load);
        }
        double smallest = has_carrier(problem, o) ? fmin(sizings[o].full_load, batch->quantity[o])
                                                  : batch->quantity[o];
        for (VehicleId v = 0; v < problem->vehicle_count; v++) {
            smallest = share_of(batch, v, o) > 0 ? fmin(smallest, share_of(batch, v, o)) : smallest;
        }
        total += batch->most_loads[o] = (int32_t)ceil(batch->quantity[o] / smallest);
    }
    capacities_free(&capacities);
    cut_again(problem, batch->quantity);
    return total <= MOST_LOADS;
}

/* How a plan does on goals 1 to 3. */
typedef struct Standing {
    double served[PRIORITIES + 1]; /* from the highest priority; what carriers could take is last */
    int32_t vehicles;
    Weight weight;
} Standing;

static int compare_service(const Problem *problem, const Standing *a, const Standing *b) {
    for (int32_t level = 0; level <= PRIORITIES; level++) {
        if (fabs(a->served[level] - b->served[level]) > 1e-9) {
            return a->served[level] > b->served[level] ? 1 : -1;
        }
    }
    return problem->vehicle_use == VEHICLE_USE_ALL ? compare64(a->vehicles, b->vehicles) : 0;
}

/* Tries every sequence of orders on every vehicle. Only a route's weight is the product's: that is
 * asked of a problem with one tiny load for each order. */
typedef struct SizingOracle {
    const SizedBatch *batch;
    Problem tiny;
    ClassId class_of[MOST_ORDERS];
    int32_t loads[MOST_ORDERS];
    double held[MOST_ORDERS];
    Standing plan;
    bool best_service;
    Weight true_bound;
} SizingOracle;

/* False if an order would have too many loads. */
static bool add_orders(const SizedBatch *batch, const double *held, const int32_t *loads,
                       Standing *standing) {
    const Problem *problem = &batch->problem;
    for (int32_t o = 0; o < problem->order_count; o++) {
        double full = isnan(problem->sizings[o].full_load) ? batch->quantity[o]
                                                           : problem->sizings[o].full_load;
        double carried = fmin(held[o], batch->quantity[o]);
        int32_t sold =
            has_carrier(problem, o) ? (int32_t)ceil((batch->quantity[o] - carried) / full) : 0;
        if (loads[o] + sold > batch->most_loads[o]) {
            return false;
        }
        if (!has_carrier(problem, o)) {
            standing->served[2 - problem->orders[o].priority] += carried / full;
        } else if (problem->objective == OBJECTIVE_TIME) {
            standing->served[PRIORITIES] += carried / full;
        } else {
            standing->weight += sold * terms_of(problem, o).carrier_cost;
        }
    }
    return true;
}

static void judge(SizingOracle *oracle, Standing standing) {
    if (add_orders(oracle->batch, oracle->held, oracle->loads, &standing)) {
        int lead = compare_service(&oracle->batch->problem, &standing, &oracle->plan);
        oracle->best_service &= lead <= 0;
        oracle->true_bound =
            lead >= 0 ? min64(oracle->true_bound, standing.weight) : oracle->true_bound;
    }
}

static void try_routes(SizingOracle *oracle, VehicleId v, ClassId *stops, int32_t count,
                       Standing so_far) {
    const Problem *problem = &oracle->batch->problem;
    if (v == problem->vehicle_count) {
        judge(oracle, so_far);
        return;
    }
    RouteResult route =
        count > 0 ? evaluate_route(&oracle->tiny, v, stops, count, NULL) : (RouteResult){0};
    if (!route.faults) {
        Standing next = {.vehicles = so_far.vehicles + (count > 0),
                         .weight = so_far.weight + route.weight};
        try_routes(oracle, v + 1, stops + count, 0, next);
    }
    for (int32_t o = 0; o < problem->order_count && so_far.vehicles < problem->max_vehicles; o++) {
        double share = share_of(oracle->batch, v, o);
        if (share > 0 && oracle->loads[o] < oracle->batch->most_loads[o]) {
            stops[count] = oracle->class_of[o];
            oracle->loads[o]++;
            oracle->held[o] += share;
            try_routes(oracle, v, stops, count + 1, so_far);
            oracle->loads[o]--;
            oracle->held[o] -= share;
        }
    }
}

/* Checks the quantities of the outcome, and returns how it stands. */
static Standing standing_of(const SizedBatch *batch, const Outcome *outcome, bool *sound) {
    const Problem *recut = outcome->recut;
    double held[MOST_ORDERS] = {0};
    double listed[MOST_ORDERS] = {0};
    int32_t loads[MOST_ORDERS] = {0};
    bool routed[MOST_LOADS] = {0};
    int32_t *dealt = plan_deal_loads(recut, &outcome->plan);
    for (int32_t r = 0; r < outcome->plan.route_count; r++) {
        Route route = outcome->plan.routes[r];
        for (int32_t i = route.first; i < route.first + route.count; i++) {
            Load load = recut->loads[dealt[i]];
            *sound &= CHECK(load.quantity <= share_of(batch, route.vehicle, load.order));
            held[load.order] += load.quantity;
            loads[load.order]++;
            routed[dealt[i]] = true;
        }
    }
    for (int32_t l = 0; l < recut->load_count; l++) {
        Load load = recut->loads[l];
        listed[load.order] += load.quantity;
        *sound &=
            CHECK(load.quantity > 0) &&
            CHECK(routed[l] || (has_carrier(recut, load.order) &&
                                !(load.quantity > batch->problem.sizings[load.order].full_load)));
    }
    for (int32_t i = 0; i < recut->rejected_count; i++) {
        listed[recut->rejected[i].order_id - 1] += recut->rejected[i].quantity;
        *sound &= CHECK(recut->rejected[i].detail);
    }
    for (int32_t o = 0; o < recut->order_count; o++) {
        *sound &= CHECK(listed[o] == batch->quantity[o]);
    }
    Standing standing = {.vehicles = outcome->plan.route_count};
    *sound &= CHECK(add_orders(batch, held, loads, &standing));
    free(dealt);
    return standing;
}

typedef Problem DrawBatch(uint64_t seed);

/* The bound that the program's prices give by themselves, which trying every cut would hide. */
static Weight bound_of_prices(const Problem *problem, const Outcome *outcome, Budget *budget) {
    Sizes sizes = sizes_of(problem);
    SizeMenu menu = size_menu_new(&sizes, budget);
    SizePrices estimate = leg_prices(&sizes, &menu, true, budget);
    SizePrices proven = leg_prices(&sizes, &menu, false, budget);
    int32_t *counts = NEW_ARRAY(int32_t, sizes.count);
    solve_pattern_lp(&sizes, &menu, &estimate, budget, &proven, counts);
    double carried[MOST_ORDERS] = {0};
    int32_t *dealt = plan_deal_loads(outcome->recut, &outcome->plan);
    for (int32_t i = 0; i < outcome->plan.stop_count; i++) {
        carried[outcome->recut->loads[dealt[i]].order] += outcome->recut->loads[dealt[i]].quantity;
    }
    Weight bound =
        bound_by_prices(&sizes, &proven, &(Haulage){outcome->plan, .carried = carried}, budget);
    free(dealt);
    free(counts);
    size_prices_free(&estimate);
    size_prices_free(&proven);
    size_menu_free(&menu);
    sizes_free(&sizes);
    return bound;
}

static bool check_batch(const SizedBatch *batch, Problem tiny, StageTally *tally) {
    SolveControl control = fixture_control(AMPLE_WORK);
    Outcome outcome;
    Error error = {0};
    bool sound = CHECK(solve_batch(&batch->problem, &control, &outcome, &error));
    SizingOracle oracle = {batch, tiny, .best_service = true, .true_bound = WEIGHT_MAX};
    for (ClassId c = 0; c < tiny.class_count; c++) {
        for (int32_t i = 0; i < tiny.classes[c].count; i++) {
            oracle.class_of[tiny.loads[tiny.classes[c].first_load + i].order] = c;
        }
    }
    if (sound) {
        oracle.plan = standing_of(batch, &outcome, &sound);
        try_routes(&oracle, 0, (ClassId[MOST_LOADS + 1]){0}, 0, (Standing){0});
        Budget budget = budget_begin(&control);
        bool best = oracle.best_service && oracle.true_bound == outcome.result.weight;
        sound &= CHECK(outcome.lower_bound <= oracle.true_bound) &&
                 CHECK(oracle.true_bound <= outcome.result.weight) &&
                 CHECK(best || !outcome.optimal) &&
                 CHECK(bound_of_prices(&batch->problem, &outcome, &budget) <= oracle.true_bound);
        tally->runs++;
        tally->best += best;
        tally->proven += outcome.optimal;
    }
    outcome_free(&outcome);
    return sound;
}

/* SIZING_SEEDS asks for a longer run. */
static StageTally check_batches(DrawBatch *draw, uint64_t first, uint64_t count) {
    StageTally tally = {0};
    const char *wanted = getenv("SIZING_SEEDS");
    bool sound = true;
    for (uint64_t seed = first;
         sound && seed < first + (wanted ? strtoull(wanted, NULL, 10) : count); seed++) {
        unit_context("(seed %" PRIu64 ")", seed);
        SizedBatch batch = {.problem = draw(seed)};
        SizedBatch tiny = {.problem = draw(seed)};
        if (draw_sizes(&batch, seed) && draw_sizes(&tiny, seed)) {
            cut_again(&tiny.problem, (const double[MOST_ORDERS]){1, 1, 1, 1});
            sound = check_batch(&batch, tiny.problem, &tally);
        }
        problem_free(&batch.problem);
        problem_free(&tiny.problem);
    }
    return tally;
}

static Problem draw_under_limits(uint64_t seed) {
    return random_problem(seed, (Mix){3, MOST_VEHICLES, MIX_EVERYTHING | MIX_CARRIERS});
}

static Problem draw_under_operations(uint64_t seed) {
    return grid_batch(seed, GRID_EVERYTHING & ~GRID_BAYS);
}

TEST(small_batches_under_every_limit_get_the_best_cut_and_no_false_proof) {
    StageTally tally = check_batches(draw_under_limits, 1, 300);
    CHECK_EQUAL(tally.best, tally.runs);
    CHECK(tally.proven * 100 > tally.runs * 95);
}

TEST(so_do_those_with_shifts_hours_rates_carriers_and_chains) {
    StageTally tally = check_batches(draw_under_operations, 1, 200);
    CHECK(tally.best * 100 > tally.runs * 95);
    CHECK(tally.proven * 100 > tally.runs * 90);
}

/* One of its routes has no timing that costs as little pay as the walk counts. */
TEST(a_ride_limit_across_an_unpaid_rest_is_still_timed) {
    StageTally tally = check_batches(draw_under_operations, 5128, 1);
    CHECK(tally.runs > 0);
}
