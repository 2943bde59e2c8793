/* Pairs long routes with short ones for exchanges, until none is above the mean or the effort is
 * spent. Exchanges that gain nothing are made too: they bring about new meetings. */
#include "solve/graph/even.h"

#include "haulplan/rules/features.h"
#include "solve/graph/cross_exchange.h"
#include "solve/graph/move_graph.h"
#include "solve/stages.h"

#include <math.h>
#include <stdlib.h>

enum { EVEN_PASS_WORK = 150, EVEN_ROUTE_WORK = 4 };

static int64_t empty_length(const RouteEvener *evener, PlaceId from, PlaceId to) {
    return evener->by_minutes ? move_leg_between(evener->problem, from, to).time : 0;
}

static void add_route(RouteEvener *evener, VehicleId vehicle, const ClassId *stops, int32_t count) {
    const VehicleSpec *spec = &evener->problem->vehicles[vehicle].spec;
    MeasuredRoute *route = &evener->routes[evener->route_count++];
    measured_route_reserve(route, vehicle, count);
    PlaceId at = spec->start;
    int64_t *reached = route->reached;
    for (int32_t i = 0; i < count; i++, reached += 2) {
        const ClassLength *load = &evener->classes[stops[i]];
        route->stops[i] = stops[i];
        reached[1] = reached[0] + empty_length(evener, at, load->origin);
        reached[2] = reached[1] + load->length;
        at = load->destination;
    }
    reached[1] = reached[0] + empty_length(evener, at, spec->end);
    measured_route_measure(evener, route);
}

/* Whether the vehicle, idle, is like one whose route has no loads and weighs nothing. */
static bool is_free_to_use(const Problem *problem, const VehicleSpec *spec) {
    Leg to_end = problem_leg_home(problem, spec, spec->start);
    return problem_vehicle_weight(problem, spec) == 0 && problem_weigh_empty(problem, to_end) == 0;
}

static void add_routes(RouteEvener *evener, const Plan *plan) {
    const Problem *problem = evener->problem;
    bool *working = NEW_ARRAY(bool, problem->vehicle_count);
    for (int32_t r = 0; r < plan->route_count; r++) {
        add_route(evener, plan->routes[r].vehicle, plan_stops(plan, r), plan->routes[r].count);
        working[plan->routes[r].vehicle] = true;
    }
    evener->working_count = plan->route_count;
    bool room = plan->route_count < problem->max_vehicles;
    for (VehicleId v = 0; room && v < problem->vehicle_count; v++) {
        if (!working[v] && is_free_to_use(problem, &problem->vehicles[v].spec)) {
            add_route(evener, v, NULL, 0);
        }
    }
    free(working);
    int64_t total = 0;
    for (int32_t t = 0; t < evener->route_count; t++) {
        total += evener->routes[t].reached[end_point(&evener->routes[t])];
    }
    int32_t most = max32(min32(evener->route_count, problem->max_vehicles), 1);
    evener->goal = (total + most - 1) / most;
}

static MeasuredRoute *any_route(RouteEvener *evener) {
    return &evener->routes[random_below(&evener->random, evener->route_count)];
}

static MeasuredRoute *short_route(RouteEvener *evener) {
    MeasuredRoute *shortest = any_route(evener);
    int32_t draws = min32(2 + evener->route_count / EVEN_ROUTES_PER_DRAW, EVEN_MOST_DRAWS);
    for (int32_t i = 1; i < draws; i++) {
        MeasuredRoute *other = any_route(evener);
        shortest = other->length < shortest->length ? other : shortest;
    }
    return shortest;
}

/* The shortest of a few routes that pass where this one does; at worst the route itself. */
static MeasuredRoute *neighbour_of(RouteEvener *evener, MeasuredRoute *route) {
    MeasuredRoute *shortest = route;
    for (int32_t i = 0; i < EVEN_NEIGHBOUR_DRAWS; i++) {
        int32_t point = random_below(&evener->random, end_point(route));
        int32_t visitor = evener->visitor[node_at(evener, route, point)];
        if (visitor != NONE && evener->routes[visitor].length < shortest->length) {
            shortest = &evener->routes[visitor];
        }
    }
    return shortest;
}

static void shorten(RouteEvener *evener, MeasuredRoute *route) {
    if (!cross_exchange(evener, route, short_route(evener))) {
        cross_exchange(evener, route, neighbour_of(evener, route));
    }
}

static void note_visitors(RouteEvener *evener) {
    for (int32_t t = 0; t < evener->route_count; t++) {
        const MeasuredRoute *route = &evener->routes[t];
        for (int32_t point = 0; point < end_point(route); point++) {
            int32_t *visitor = &evener->visitor[node_at(evener, route, point)];
            if (*visitor == NONE || route->length < evener->routes[*visitor].length) {
                *visitor = t;
            }
        }
    }
}

typedef struct LengthExcess {
    int64_t sum, most; /* of the lengths above the goal */
} LengthExcess;

static LengthExcess excess_of(RouteEvener *evener) {
    LengthExcess excess = {0};
    for (int32_t t = 0; t < evener->route_count; t++) {
        int64_t over = max64(evener->routes[t].length - evener->goal, 0);
        excess = (LengthExcess){excess.sum + over, max64(excess.most, over)};
    }
    budget_spend(&evener->budget, EVEN_PASS_WORK + (Work)evener->route_count * EVEN_ROUTE_WORK);
    return excess;
}

/* Each pass works on the routes in the upper half of the excess, and stirs one pair of any. */
static void run_passes(RouteEvener *evener, Work stall) {
    Work gained_at = evener->budget.done;
    LengthExcess excess = excess_of(evener);
    for (LengthExcess best = excess;
         excess.sum > 0 && evener->budget.done - gained_at < stall && !evener->budget.ended;) {
        for (int32_t t = 0; t < evener->route_count && !evener->budget.ended; t++) {
            if (evener->routes[t].length - evener->goal > excess.most / 2) {
                shorten(evener, &evener->routes[t]);
            }
        }
        MeasuredRoute *stirred = any_route(evener);
        cross_exchange(evener, stirred, any_route(evener));
        excess = excess_of(evener);
        if (excess.sum < best.sum || excess.most < best.most) {
            best = excess;
            gained_at = evener->budget.done;
        }
    }
}

static void measure_classes(RouteEvener *evener) {
    const Problem *problem = evener->problem;
    int32_t node_count = 2 * problem->network.place_count;
    evener->classes = NEW_ARRAY(ClassLength, problem->class_count);
    evener->point_at = no_indexes(node_count);
    evener->visitor = no_indexes(node_count);
    evener->reach = (int32_t)(2 * sqrt((double)EVEN_MEETINGS * node_count));
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        Seconds time =
            load->terms.load_time + max64(load->leg.loaded_time, 0) + load->terms.unload_time;
        evener->classes[c] =
            (ClassLength){load->origin, load->destination, evener->by_minutes ? time : 1};
    }
}

static void free_routes(MeasuredRoute *routes, int32_t count) {
    for (int32_t t = 0; t < count; t++) {
        free(routes[t].stops);
        free(routes[t].reached);
    }
}

typedef struct EvenEffort {
    Work most, stall; /* in all, and without a gain */
} EvenEffort;

static EvenEffort effort_for(const Plan *plan, bool checked, const Budget *budget) {
    Work loads = plan->stop_count;
    Work times = checked ? min64(loads / 2 + 1, EVEN_CHECKED_EFFORT) : 1;
    Work stall = min64(EVEN_STALL_WORK, loads * loads * EVEN_STALL_WORK_PER_PAIR);
    Work extra = min64(budget->done / EVEN_EXTRA_DIVISOR, EVEN_MOST_EXTRA_WORK);
    return (EvenEffort){times * (EVEN_WORK + loads * EVEN_WORK_PER_LOAD) + extra,
                        times * (stall + loads * EVEN_STALL_WORK_PER_LOAD)};
}

/* True if `evened` was given the routes, because the longest became shorter. */
static bool even_routes(RouteEvener *evener, const Plan *plan, Budget *budget, Plan *evened) {
    EvenEffort effort = effort_for(plan, evener->checked, budget);
    evener->budget = budget_share(budget, effort.most);
    evener->random = (Random){budget->control->seed};
    evener->routes = NEW_ARRAY(MeasuredRoute, evener->problem->vehicle_count);
    measure_classes(evener);
    add_routes(evener, plan);
    note_visitors(evener);
    int64_t before = excess_of(evener).most;
    run_passes(evener, effort.stall);
    bool shorter = excess_of(evener).most < before;
    if (shorter) {
        plan_clear(evened);
        for (int32_t t = 0; t < evener->route_count; t++) {
            const MeasuredRoute *route = &evener->routes[t];
            plan_add_route(evened, route->vehicle, route->stops, route->count);
        }
    }
    budget_settle(budget, &evener->budget);
    free_routes(evener->routes, evener->route_count);
    free_routes(evener->drafts, ARRAY_LENGTH(evener->drafts));
    free(evener->routes);
    free(evener->classes);
    free(evener->point_at);
    free(evener->visitor);
    free(evener->shared);
    return shorter;
}

bool even_plan(const Problem *problem, EvenMeasure measure, Budget *budget, Plan *plan) {
    return even_routes(&(RouteEvener){.problem = problem, .by_minutes = measure == EVEN_MINUTES},
                       plan, budget, plan);
}

Faults offer_evened(Solution *solution, Budget *budget, Plan *plan) {
    Faults faults = solution_offer(solution, plan);
    EvenMeasure measure = faults & FAULT_MAX_LOADS ? EVEN_LOADS : EVEN_MINUTES;
    if (faults & (FAULT_MAX_LOADS | FAULT_MAX_MINUTES | FAULT_SHIFT_END) &&
        even_plan(solution->problem, measure, budget, plan)) {
        faults = solution_offer(solution, plan);
    }
    return faults;
}

void even_out(Solution *solution, Budget *budget) {
    const Problem *problem = solution->problem;
    if (solution->plan.route_count == 0 || problem->max_vehicles < 2 || !budget_check(budget)) {
        return;
    }
    RouteEvener evener = {.problem = problem,
                          .by_minutes = solution->result.scheduled,
                          .checked = problem_has_limits(problem)};
    Plan evened = {0};
    if (even_routes(&evener, &solution->plan, budget, &evened)) {
        solution_offer(solution, &evened);
    }
    plan_free(&evened);
}
