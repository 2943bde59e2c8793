/* Prices a route leg by leg, and checks its times by segments or by the walk. */
#include "haulplan/rules/evaluate.h"

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/segment.h"
#include "rules/schedule.h"

#include <assert.h>
#include <stdlib.h>

enum { LOOKAHEAD = 32 };

/* Adds its cost to `cost`. False if the leg cannot be driven. */
static bool price_empty_leg(const Problem *problem, RouteResult *route, Leg leg, Money *cost) {
    Breakdown *sums = &route->breakdown;
    Weight weight = problem_weigh_empty(problem, leg);
    route->weight = add_known(route->weight, weight);
    *cost = add_known(*cost, leg.empty_cost);
    sums->empty_time = add_known(sums->empty_time, leg.empty_time);
    sums->empty_km += leg.km;
    route->end_at += max64(leg.empty_time, 0);
    return weight != UNKNOWN;
}

/* The stop's times are those of a route that never waits. */
static StopResult price_load(const Problem *problem, RouteResult *route, const LoadClass *load,
                             Leg approach, bool first) {
    Breakdown *sums = &route->breakdown;
    Seconds loading = problem->network.places[load->origin].load_time;
    Seconds unloading = problem->network.places[load->destination].unload_time;
    StopResult stop = {.faults = load->weight == UNKNOWN ? FAULT_LOADED_LEG : 0,
                       .empty_from = route->end,
                       .approach = approach,
                       .depart_at = route->end_at};
    Money *cost = first ? &sums->positioning_cost : &sums->empty_cost;
    stop.faults |= price_empty_leg(problem, route, approach, cost) ? 0 : FAULT_EMPTY_LEG;
    stop.load_at = route->end_at;
    stop.unload_at = stop.load_at + loading + max64(load->leg.loaded_time, 0);
    stop.finish_at = route->end_at = stop.unload_at + unloading;
    sums->loaded_cost = add_known(sums->loaded_cost, load->leg.loaded_cost);
    sums->loaded_time = add_known(sums->loaded_time, load->leg.loaded_time);
    sums->handling_time += loading + unloading;
    sums->loaded_km += load->leg.km;
    route->weight = add_known(route->weight, load->weight);
    route->end = load->destination;
    return stop;
}

/* Adds to a route's segment. A late stretch is taken as on time, so that the rest can be checked.
 */
static Faults extend_segment(Segment *route, Leg leg, Segment next, Faults if_late) {
    Seconds travel = max64(leg.empty_time, 0);
    bool in_time = segment_can_join(*route, travel, next);
    next.latest_ = max64(next.latest_, segment_earliest_end(*route) + travel);
    *route = segment_join(*route, travel, next);
    return in_time ? 0 : if_late;
}

/* A large batch's classes and legs are scattered over memory. In loops of their own the cache
 * misses overlap. */
static void find_approaches(const Problem *problem, PlaceId from, const ClassId *stops,
                            int32_t count, Leg *approaches) {
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        __builtin_prefetch(&load->origin);
        __builtin_prefetch(&load->delivery);
        __builtin_prefetch(&load->weight);
    }
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        approaches[i] = network_leg(&problem->network, from, load->origin);
        from = load->destination;
    }
}

static void total_up(RouteResult *route, const VehicleSpec *spec) {
    Breakdown *sums = &route->breakdown;
    route->scheduled = sums->loaded_time != UNKNOWN && sums->empty_time != UNKNOWN;
    Seconds work = sums->loaded_time + sums->empty_time + sums->handling_time;
    sums->waiting_time = route->scheduled ? route->end_at - route->start_at - work : UNKNOWN;
    sums->vehicle_cost = spec->fixed_cost;
    sums->total_cost =
        add_known(add_known(sums->loaded_cost, sums->positioning_cost),
                  add_known(add_known(sums->empty_cost, sums->return_cost), spec->fixed_cost));
}

RouteResult evaluate_route(const Problem *problem, VehicleId vehicle, const ClassId *stops,
                           int32_t count, StopResult *details) {
    assert(count > 0);
    TypeId type = problem->vehicles[vehicle].type;
    const VehicleSpec *spec = &problem->vehicles[vehicle].spec;
    RouteFrame frame = frame_of_vehicle(spec);
    Carriage offered = carriage_offered(spec, type);
    bool by_segments = problem->timed && !details;
    Segment segment = frame.leave;
    RouteResult route = {.faults = count > frame.max_loads ? FAULT_MAX_LOADS : 0,
                         .weight = problem_vehicle_weight(problem, spec),
                         .end = spec->start,
                         .start_at = frame_first_departure(&frame),
                         .end_at = frame_first_departure(&frame)};
    Leg approaches[LOOKAHEAD];
    for (int32_t i = 0; i < count; i++) {
        if (i % LOOKAHEAD == 0) {
            find_approaches(problem, route.end, stops + i, min32(LOOKAHEAD, count - i), approaches);
        }
        const LoadClass *load = &problem->classes[stops[i]];
        Carriage needed = carriage_needed(load);
        StopResult stop = price_load(problem, &route, load, approaches[i % LOOKAHEAD], i == 0);
        stop.faults |= carriage_faults(&offered, &needed);
        if (by_segments) {
            Segment own;
            stop.faults |= segment_of_load(problem, load, &own) ? 0 : FAULT_PICKUP_WINDOW;
            stop.faults |= extend_segment(&segment, stop.approach, own, FAULT_PICKUP_WINDOW);
        }
        route.faults |= stop.faults;
        if (details) {
            details[i] = stop;
        }
    }
    route.return_leg = problem_leg_home(problem, spec, route.end);
    route.end = spec->end == NONE ? route.end : spec->end;
    if (!price_empty_leg(problem, &route, route.return_leg, &route.breakdown.return_cost)) {
        route.faults |= FAULT_RETURN_LEG;
    }
    if (by_segments) {
        route.faults |= extend_segment(&segment, route.return_leg, frame.arrive, FAULT_SHIFT_END);
        route.faults |= segment_duration(segment) > frame.max_duration ? FAULT_MAX_MINUTES : 0;
        route.start_at = segment_earliest_start(segment);
        route.end_at = segment_earliest_end(segment);
    } else if (problem->timed) {
        schedule_route(problem, type, stops, count, &route, details);
    }
    total_up(&route, spec);
    return route;
}

static bool is_well_formed(const Problem *problem, const Plan *plan) {
    bool *used = NEW_ARRAY(bool, problem->vehicle_count);
    int32_t *served = NEW_ARRAY(int32_t, problem->class_count);
    int32_t stop_count = 0;
    bool sound = true;
    for (int32_t r = 0; sound && r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        sound = route->vehicle >= 0 && route->vehicle < problem->vehicle_count &&
                !used[route->vehicle] && route->count > 0 && route->first >= 0 &&
                route->first <= plan->stop_count - route->count;
        for (int32_t i = 0; sound && i < route->count; i++) {
            ClassId c = plan->stops[route->first + i];
            sound = c >= 0 && c < problem->class_count && ++served[c] <= problem->classes[c].count;
        }
        if (sound) {
            used[route->vehicle] = true;
            stop_count += route->count;
        }
    }
    free(used);
    free(served);
    return sound && stop_count == plan->stop_count;
}

static PlanResult evaluate_routes(const Problem *problem, const Plan *plan, bool in_detail) {
    if (!is_well_formed(problem, plan)) {
        return (PlanResult){.faults = FAULT_MALFORMED, .weight = UNKNOWN};
    }
    PlanResult total = {.faults =
                            plan->route_count > problem->max_vehicles ? FAULT_MAX_VEHICLES : 0,
                        .scheduled = true};
    Seconds longest_time = 0;
    int32_t most_loads = 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        StopResult *details = in_detail ? NEW_ARRAY(StopResult, route->count) : NULL;
        RouteResult result =
            evaluate_route(problem, route->vehicle, plan_stops(plan, r), route->count, details);
        free(details);
        total.faults |= result.faults;
        total.weight = add_known(total.weight, result.weight);
        total.scheduled &= result.scheduled;
        breakdown_add(&total.breakdown, &result.breakdown);
        longest_time = max64(longest_time, result.end_at - result.start_at);
        most_loads = max32(most_loads, route->count);
    }
    total.longest = total.scheduled ? longest_time : most_loads;
    return total;
}

PlanResult evaluate_plan(const Problem *problem, const Plan *plan) {
    return evaluate_routes(problem, plan, false);
}

PlanResult evaluate_plan_in_detail(const Problem *problem, const Plan *plan) {
    return evaluate_routes(problem, plan, problem->timed);
}
