/* Without a change_cost the solver does not care who carries what. Among plans that are as good as
 * its own, this looks for one that moves fewer loads. */
#include "solve/replan/replanner.h"

#include <math.h>
#include <stdlib.h>

#define TIE_BREAKING_SHARE 0.92 /* of the time limit, at which it ends */

enum { TIE_BREAKING_WORK_MS = 200, MOST_TAIL_SWAPS_TRIED = 20000, WALK_SLOWDOWN = 10 };

/* Vehicles of one type may swap routes. Each takes the one with most of its old loads, if it can.
 */
static void match_routes_to_vehicles(const Replanner *planner, Plan *plan) {
    const Problem *problem = &planner->plain.problem;
    PairableList routes = {NEW_ARRAY(Pairable, plan->route_count), plan->route_count};
    PairableList vehicles = {NEW_ARRAY(Pairable, problem->vehicle_count), problem->vehicle_count};
    int32_t *votes = NEW_ARRAY(int32_t, problem->vehicle_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        vehicles.items[v] = (Pairable){problem->vehicles[v].type, NAN, v, v, NONE};
    }
    int32_t *loads = plan_deal_loads(problem, plan);
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        Pairable *wish = &routes.items[r];
        *wish = (Pairable){problem->vehicles[route->vehicle].type, NAN, route->vehicle, 0, NONE};
        for (int step = 1; step >= -1; step -= 2) {
            for (int32_t at = route->first; at < route->first + route->count; at++) {
                const DayLoad *stored = planner->loads[problem->loads[loads[at]].order].stored;
                VehicleId old = stored ? stored->vehicle : NONE;
                if (old >= 0 && problem->vehicles[old].type == wish->group &&
                    (votes[old] += step) > -wish->turn) {
                    wish->turn = -votes[old];
                    wish->vehicle = old;
                }
            }
        }
    }
    pair_up(routes, vehicles, SAME_VEHICLE);
    pair_up(routes, vehicles, 0);
    for (int32_t r = 0; r < plan->route_count; r++) {
        plan->routes[r].vehicle = routes.items[r].partner;
    }
    free(loads);
    free(votes);
    free(routes.items);
    free(vehicles.items);
}

/* One vehicle's loads up to `cut`, then another's from `other_cut`. */
static void cross(const Itinerary *head, int32_t cut, const Itinerary *tail, int32_t other_cut,
                  Itinerary *crossed) {
    crossed->count = 0;
    for (int32_t i = 0; i < cut + tail->count - other_cut; i++) {
        itinerary_add(crossed, i < cut ? head->loads[i] : tail->loads[other_cut + i - cut]);
    }
}

/* UNKNOWN if it is invalid. */
static Weight weigh(const Replanner *planner, VehicleId vehicle, const Itinerary *loads) {
    RouteResult result = evaluate_loads(planner, vehicle, loads, NULL, NULL, NULL);
    return result.faults ? UNKNOWN : result.weight;
}

/* Swaps the rest of a route, from a moved load on, with some rest of that load's old vehicle. */
static bool swap_tails(Replanner *planner, VehicleId a, int32_t cut, int32_t *tries) {
    Itinerary *own = &planner->vehicles[a].planned;
    const DayLoad *stored = planner->loads[own->loads[cut]].stored;
    VehicleId b = stored ? stored->vehicle : NONE;
    if (b < 0 || b == a || planner->vehicles[b].planned.count == 0) {
        return false;
    }
    Itinerary *other = &planner->vehicles[b].planned;
    Weight weight = weigh(planner, a, own) + weigh(planner, b, other);
    Itinerary crossed[2] = {0};
    int32_t gain = 0;
    bool swapped = false;
    for (int32_t i = cut; i < own->count; i++) {
        gain += stays_on(planner, own->loads[i], b) - stays_on(planner, own->loads[i], a);
    }
    for (int32_t at = other->count; !swapped && at >= 0 && --*tries > 0; at--) {
        gain += at < other->count ? stays_on(planner, other->loads[at], a) -
                                        stays_on(planner, other->loads[at], b)
                                  : 0;
        if (gain > 0 && cut + other->count - at > 0) {
            cross(own, cut, other, at, &crossed[0]);
            cross(other, at, own, cut, &crossed[1]);
            Weight both = add_known(weigh(planner, a, &crossed[0]), weigh(planner, b, &crossed[1]));
            swapped = both != UNKNOWN && both <= weight;
        }
    }
    if (swapped) {
        Itinerary old[2] = {*own, *other};
        *own = crossed[0];
        *other = crossed[1];
        crossed[0] = old[0];
        crossed[1] = old[1];
    }
    itinerary_free(&crossed[0]);
    itinerary_free(&crossed[1]);
    return swapped;
}

/* Vehicles that meet at one place can trade the rest of their days for nothing. */
static void swap_tails_back(Replanner *planner) {
    int32_t tries =
        planner->plain.problem.needs_bookings
            ? 0
            : MOST_TAIL_SWAPS_TRIED / (planner->plain.problem.needs_walk ? WALK_SLOWDOWN : 1);
    for (bool swapped = true; swapped;) {
        swapped = false;
        for (VehicleId v = 0; v < planner->vehicle_count; v++) {
            for (int32_t cut = 0; tries > 0 && cut < planner->vehicles[v].planned.count; cut++) {
                swapped |= swap_tails(planner, v, cut, &tries);
            }
        }
    }
}

/* The best plan so far, as one of the plain problem. */
typedef struct TieBreak {
    Replanner *planner;
    Plan best;
    Weight weight;
    int32_t moved;
} TieBreak;

/* Takes the present itineraries if they are as good, and otherwise puts the best back. */
static void judge_itineraries(TieBreak *tie) {
    Replanner *planner = tie->planner;
    Plan plan = {0};
    plan_of_itineraries(planner, &planner->plain, &plan);
    PlanResult result = evaluate_plan(&planner->plain.problem, &plan);
    int32_t moved = adopt_plan(planner, &planner->plain, &plan);
    if (!result.faults && result.weight <= tie->weight && moved < tie->moved) {
        plan_copy(&tie->best, &plan);
        tie->moved = moved;
    }
    adopt_plan(planner, &planner->plain, &tie->best);
    plan_free(&plan);
}

/* The least possible price for a move steers a short second solve. */
static void solve_with_least_price(TieBreak *tie, const SolveControl *control) {
    SolveControl brief = *control;
    brief.time_limit_s *= TIE_BREAKING_SHARE - (control->elapsed_s ? 0 : SOLVING_SHARE);
    brief.work_limit =
        min64(control->work_limit ? control->work_limit : FOREVER, TIE_BREAKING_WORK_MS);
    brief.progress = NULL;
    OpenProblem priced = open_problem(tie->planner, 1);
    Outcome tied;
    if (solve_open(tie->planner, &priced, &brief, &tied, &(Error){0})) {
        adopt_plan(tie->planner, &priced, &tied.plan);
        judge_itineraries(tie);
    }
    outcome_free(&tied);
    open_problem_free(&priced);
}

void move_fewer_loads(Replanner *planner, const SolveControl *control, const Outcome *solved) {
    TieBreak tie = {
        planner, {0}, solved->result.weight, adopt_plan(planner, &planner->plain, &solved->plan)};
    plan_copy(&tie.best, &solved->plan);
    if (tie.moved > 0) {
        Plan matched = {0};
        plan_copy(&matched, &solved->plan);
        match_routes_to_vehicles(planner, &matched);
        adopt_plan(planner, &planner->plain, &matched);
        plan_free(&matched);
        judge_itineraries(&tie);
        swap_tails_back(planner);
        judge_itineraries(&tie);
    }
    if (tie.moved > 0) {
        solve_with_least_price(&tie, control);
    }
    plan_free(&tie.best);
}
