/* Tries every order of every set of loads on every vehicle, then every way to share the loads. */
#include "brute_force.h"

#include "solve/screen.h"
#include "unit.h"

#include <inttypes.h>
#include <stdlib.h>

enum { SETS = 1 << BRUTE_FORCE_MOST_LOADS, STAGE_WORK_LIMIT = 2000 };

#define LONGEST_DELAY MINUTES(100000)

typedef struct Oracle {
    const Problem *problem;
    const Order *orders[BRUTE_FORCE_MOST_LOADS];
    double quantities[BRUTE_FORCE_MOST_LOADS];
    int32_t loads[BRUTE_FORCE_MOST_LOADS]; /* indexes into Problem.loads */
    int32_t count;
    Weight (*best_route)[SETS]; /* by vehicle and set of loads; UNKNOWN if there is none */
    int plan_loads;             /* a set */
    int64_t plan_service;
    Verdict verdict;
} Oracle;

static bool carries(const Oracle *oracle, VehicleId vehicle, int32_t load) {
    const VehicleSpec *spec = &oracle->problem->vehicles[vehicle].spec;
    const Order *order = oracle->orders[load];
    int32_t matches = 0;
    for (int32_t i = 0; i < order->equipment.count; i++) {
        for (int32_t j = 0; j < spec->equipment.count; j++) {
            matches += order->equipment.tags[i] == spec->equipment.tags[j];
        }
    }
    return matches == order->equipment.count && !(oracle->quantities[load] > spec->capacity) &&
           (order->pinned == NONE || order->pinned == vehicle);
}

typedef struct Trip {
    Weight weight;
    Instant now;
    PlaceId here;
    bool failed;
} Trip;

static void travel(const Problem *problem, Trip *trip, PlaceId to, bool loaded) {
    Leg leg = network_leg(&problem->network, trip->here, to);
    Money cost = loaded ? leg.loaded_cost : leg.empty_cost;
    Seconds time = loaded ? leg.loaded_time : leg.empty_time;
    bool by_time = problem->objective == OBJECTIVE_TIME;
    trip->failed |=
        (!by_time && cost == UNKNOWN) || ((by_time || problem->timed) && time == UNKNOWN);
    trip->weight += by_time ? time : cost;
    trip->now += time == UNKNOWN ? 0 : time;
    trip->here = to;
}

static void handle(const Problem *problem, Trip *trip, Window window, Seconds time) {
    trip->now = max64(trip->now, window.from);
    trip->failed |= trip->now > window.until;
    trip->now += time;
    trip->weight += problem->objective == OBJECTIVE_TIME ? time : 0;
}

/* A load that would ride too long is loaded later, a minute at a time. */
static void haul(const Problem *problem, Trip *trip, const Order *order) {
    const Place *places = problem->network.places;
    Seconds max_ride = order->terms ? order->terms->max_ride : FOREVER;
    travel(problem, trip, order->origin, false);
    for (Trip ready = *trip;; ready.now += MINUTES(1)) {
        *trip = ready;
        handle(problem, trip, order->pickup, places[order->origin].load_time);
        Instant loaded_at = trip->now - places[order->origin].load_time;
        travel(problem, trip, order->destination, true);
        trip->failed |= trip->now - loaded_at > max_ride;
        handle(problem, trip, order->delivery, places[order->destination].unload_time);
        if (trip->failed ||
            trip->now - places[order->destination].unload_time - loaded_at <= max_ride) {
            return;
        }
    }
}

static Trip set_out(const Problem *problem, const VehicleSpec *spec, Instant departure) {
    return (Trip){problem->objective == OBJECTIVE_COST ? spec->fixed_cost : 0, departure,
                  spec->start, false};
}

static Trip go_home(const Problem *problem, const VehicleSpec *spec, Trip trip) {
    if (spec->end != NONE) {
        travel(problem, &trip, spec->end, false);
    }
    trip.failed |= trip.now > spec->shift.until;
    return trip;
}

static Trip drive(const Oracle *oracle, const VehicleSpec *spec, const int32_t *route,
                  int32_t count, Instant departure) {
    Trip trip = set_out(oracle->problem, spec, departure);
    for (int32_t i = 0; i < count; i++) {
        haul(oracle->problem, &trip, oracle->orders[route[i]]);
    }
    return go_home(oracle->problem, spec, trip);
}

/* Leaving later never makes a route longer, so bisect for a departure that is late enough. */
static bool fits_max_duration(const Oracle *oracle, const VehicleSpec *spec, const int32_t *route,
                              int32_t count) {
    Instant low = spec->shift.from;
    for (Instant high = low + LONGEST_DELAY; low <= high;) {
        Instant departure = low == spec->shift.from ? low : low + (high - low) / 2;
        Trip trip = drive(oracle, spec, route, count, departure);
        if (trip.failed) {
            high = departure - 1;
        } else if (trip.now - departure <= spec->max_duration) {
            return true;
        } else {
            low = trip.now - spec->max_duration;
        }
    }
    return false;
}

static void try_routes(Oracle *oracle, VehicleId vehicle, int32_t *route, int32_t count, int set,
                       Trip so_far) {
    const VehicleSpec *spec = &oracle->problem->vehicles[vehicle].spec;
    for (int32_t load = 0; load < oracle->count && count < spec->max_loads; load++) {
        if ((set >> load & 1) || !carries(oracle, vehicle, load)) {
            continue;
        }
        Trip trip = so_far;
        haul(oracle->problem, &trip, oracle->orders[load]);
        if (trip.failed) {
            continue;
        }
        route[count] = load;
        Trip whole = go_home(oracle->problem, spec, trip);
        Weight *best = &oracle->best_route[vehicle][set | 1 << load];
        if (!whole.failed && (*best == UNKNOWN || whole.weight < *best) &&
            fits_max_duration(oracle, spec, route, count + 1)) {
            *best = whole.weight;
        }
        try_routes(oracle, vehicle, route, count + 1, set | 1 << load, trip);
    }
}

/* Gives carriers the loads that they take and that are not in the set. */
static int add_carriers(const Oracle *oracle, int set, Weight *weight) {
    for (int32_t load = 0; load < oracle->count; load++) {
        const OrderTerms *terms = oracle->orders[load]->terms;
        if (!(set >> load & 1) && terms && terms->carrier_cost != UNKNOWN) {
            *weight += terms->carrier_cost;
            set |= 1 << load;
        }
    }
    return set;
}

/* Goals 1 and 2 as one number: a hexadecimal digit for each priority, then one for the vehicles. */
static int64_t service_of(const Oracle *oracle, int set, int32_t vehicles) {
    int64_t service = oracle->problem->vehicle_use == VEHICLE_USE_ALL ? vehicles : 0;
    for (int32_t load = 0; load < oracle->count; load++) {
        int lower = 0;
        for (int32_t other = 0; other < oracle->count; other++) {
            lower += oracle->orders[other]->priority < oracle->orders[load]->priority;
        }
        service += (int64_t)(set >> load & 1) << (4 * lower + 4);
    }
    return service;
}

static bool matches_higher_priorities(const Oracle *oracle, int set) {
    bool matches = true;
    for (int32_t load = 0; load < oracle->count; load++) {
        bool higher = false;
        int lead = 0;
        for (int32_t other = 0; other < oracle->count; other++) {
            higher |= oracle->orders[other]->priority < oracle->orders[load]->priority;
            if (oracle->orders[other]->priority == oracle->orders[load]->priority) {
                lead += (set >> other & 1) - (oracle->plan_loads >> other & 1);
            }
        }
        matches &= !higher || lead >= 0;
    }
    return matches;
}

static void try_shares(Oracle *oracle, VehicleId vehicle, int taken, int32_t used, Weight weight) {
    int all = (1 << oracle->count) - 1;
    if (vehicle == oracle->problem->vehicle_count) {
        Verdict *verdict = &oracle->verdict;
        taken = add_carriers(oracle, taken, &weight);
        int64_t service = service_of(oracle, taken, used);
        int32_t loads = __builtin_popcount((unsigned)taken);
        if (loads > verdict->most_loads && matches_higher_priorities(oracle, taken)) {
            verdict->most_loads = loads;
        }
        verdict->all_servable |= taken == all;
        verdict->best_service &= service <= oracle->plan_service;
        if (service >= oracle->plan_service) {
            verdict->true_bound = min64(verdict->true_bound, weight);
        }
        return;
    }
    try_shares(oracle, vehicle + 1, taken, used, weight);
    int rest = used < oracle->problem->max_vehicles ? all & ~taken : 0;
    for (int set = rest; set; set = (set - 1) & rest) {
        Weight route = oracle->best_route[vehicle][set];
        if (route != UNKNOWN) {
            try_shares(oracle, vehicle + 1, taken | set, used + 1, weight + route);
        }
    }
}

static void judge_plan_itself(Oracle *oracle, const Plan *plan) {
    const Problem *problem = oracle->problem;
    Verdict *verdict = &oracle->verdict;
    int32_t *dealt = plan_deal_loads(problem, plan);
    int taken = 0;
    verdict->valid = plan->route_count <= problem->max_vehicles;
    for (int32_t r = 0; r < plan->route_count && oracle->count > 0; r++) {
        const Route *route = &plan->routes[r];
        const VehicleSpec *spec = &problem->vehicles[route->vehicle].spec;
        int32_t loads[BRUTE_FORCE_MOST_LOADS] = {0};
        for (int32_t i = 0; i < route->count; i++) {
            for (int32_t load = 0; load < oracle->count; load++) {
                loads[i] = oracle->loads[load] == dealt[route->first + i] ? load : loads[i];
            }
            verdict->valid &= !(taken >> loads[i] & 1) && carries(oracle, route->vehicle, loads[i]);
            taken |= 1 << loads[i];
        }
        for (int32_t other = 0; other < r; other++) {
            verdict->valid &= plan->routes[other].vehicle != route->vehicle;
        }
        verdict->valid &=
            route->count <= spec->max_loads && fits_max_duration(oracle, spec, loads, route->count);
        verdict->weight += drive(oracle, spec, loads, route->count, spec->shift.from).weight;
    }
    taken = add_carriers(oracle, taken, &verdict->weight);
    oracle->plan_loads = taken;
    oracle->plan_service = service_of(oracle, taken, plan->route_count);
    free(dealt);
}

Verdict brute_force_judge(const Problem *problem, const Plan *plan) {
    Oracle oracle = {.problem = problem,
                     .verdict = {.best_service = true, .true_bound = INT64_MAX}};
    if (!CHECK(problem->load_count <= BRUTE_FORCE_MOST_LOADS)) {
        return oracle.verdict;
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++, oracle.count++) {
            oracle.loads[oracle.count] = problem->classes[c].first_load + i;
            const Load *load = &problem->loads[oracle.loads[oracle.count]];
            oracle.orders[oracle.count] = &problem->orders[load->order];
            oracle.quantities[oracle.count] = load->quantity;
        }
    }
    oracle.best_route = memory_zeroed((size_t)problem->vehicle_count, sizeof *oracle.best_route);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const VehicleSpec *spec = &problem->vehicles[v].spec;
        int32_t route[BRUTE_FORCE_MOST_LOADS];
        for (int set = 0; set < SETS; set++) {
            oracle.best_route[v][set] = UNKNOWN;
        }
        try_routes(&oracle, v, route, 0, 0, set_out(problem, spec, spec->shift.from));
    }
    judge_plan_itself(&oracle, plan);
    try_shares(&oracle, 0, 0, 0, 0);
    free(oracle.best_route);
    oracle.verdict.best =
        oracle.verdict.best_service && oracle.verdict.true_bound == oracle.verdict.weight;
    return oracle.verdict;
}

static bool judge_solution(const Solution *solution, uint64_t seed, StageTally *tally) {
    Verdict verdict = brute_force_judge(solution->problem, &solution->plan);
    bool proven = solution_is_optimal(solution);
    tally->runs++;
    tally->best += verdict.best;
    tally->proven += proven;
    tally->servable += verdict.all_servable;
    tally->servable_best += verdict.all_servable && verdict.best;
    tally->servable_proven += verdict.all_servable && proven;
    if (!verdict.best && !tally->first_not_best) {
        tally->first_not_best = seed;
    }
    if (verdict.all_servable && !proven && !tally->first_servable_unproven) {
        tally->first_servable_unproven = seed;
    }
    return CHECK(verdict.valid) && CHECK_EQUAL(solution->result.weight, verdict.weight) &&
           CHECK(solution_lower_bound(solution) <= verdict.true_bound) &&
           CHECK(loads_bound(&solution->loads_proofs, solution->problem, solution->served) >=
                 verdict.most_loads) &&
           CHECK(verdict.best_service || !solution_has_best_service(solution));
}

StageTally check_stage(int32_t seeds, Mix mix, void (*stage)(Solution *solution, Budget *budget)) {
    StageTally tally = {0};
    bool sound = true;
    for (uint64_t seed = 1; sound && seed <= (uint64_t)seeds; seed++) {
        unit_context("(seed %" PRIu64 ")", seed);
        Problem whole = random_problem(seed, mix);
        SolveControl control = fixture_control(STAGE_WORK_LIMIT);
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&whole, &budget);
        if (screened.problem.load_count > 0) {
            Solution solution;
            solution_init(&solution, &screened.problem, &control);
            stage(&solution, &budget);
            sound = judge_solution(&solution, seed, &tally);
            solution_free(&solution);
        }
        screened_free(&screened);
        problem_free(&whole);
    }
    return tally;
}
