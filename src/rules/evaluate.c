/* Prices a route leg by leg, and checks its times by segments or by the walk. */
#include "haulplan/rules/evaluate.h"

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/chains.h"
#include "haulplan/rules/rates.h"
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
                             Leg approach, Leg haul, bool first) {
    Weight weight = problem->table_count > 0 ? weigh_haul(problem, load, haul) : load->weight;
    Breakdown *sums = &route->breakdown;
    StopResult stop = {.faults = weight == UNKNOWN ? FAULT_LOADED_LEG : 0,
                       .empty_from = route->end,
                       .approach = approach,
                       .haul = haul,
                       .depart_at = route->end_at,
                       .slack = UNKNOWN};
    Money *cost = first ? &sums->positioning_cost : &sums->empty_cost;
    stop.faults |= price_empty_leg(problem, route, approach, cost) ? 0 : FAULT_EMPTY_LEG;
    stop.load_at = route->end_at;
    stop.unload_at = stop.load_at + load->terms.load_time + max64(haul.loaded_time, 0);
    stop.finish_at = route->end_at = stop.unload_at + load->terms.unload_time;
    sums->loaded_cost = add_known(sums->loaded_cost, haul.loaded_cost);
    sums->loaded_time = add_known(sums->loaded_time, haul.loaded_time);
    sums->handling_time += load->terms.load_time + load->terms.unload_time;
    sums->loaded_km += haul.km;
    route->weight = add_known(route->weight, weight);
    route->end = load->destination;
    return stop;
}

/* Pays for the shift and its way home, which it returns. */
static Leg price_shift_end(const Problem *problem, RouteResult *route, const VehicleSpec *spec) {
    Leg home = problem_leg_home(problem, spec, route->end);
    if (!price_empty_leg(problem, route, home, &route->breakdown.return_cost)) {
        route->faults |= FAULT_RETURN_LEG;
    }
    route->end = spec->end == NONE ? route->end : spec->end;
    route->return_leg.empty_cost = route->breakdown.return_cost;
    route->return_leg.empty_time = add_known(route->return_leg.empty_time, home.empty_time);
    route->return_leg.km += home.km;
    route->breakdown.vehicle_cost += spec->fixed_cost;
    route->weight = add_known(route->weight, problem_vehicle_weight(problem, spec) - spec->toll);
    return home;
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
static void find_approaches(const Problem *problem, const VehicleSpec *spec, PlaceId from,
                            const ClassId *stops, int32_t count, Leg *approaches) {
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        __builtin_prefetch(&load->origin);
        __builtin_prefetch(&load->pickup);
        __builtin_prefetch(&load->terms.load_time);
        __builtin_prefetch(&load->leg);
        __builtin_prefetch(&load->weight);
    }
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        approaches[i] = vehicle_leg(problem, spec, from, load->origin);
        from = load->destination;
    }
}

/* For a stop of the shift [first, end). */
static bool keeps_chain(const Problem *problem, const RouteQuery *query, int32_t stop,
                        int32_t first, int32_t end) {
    const ClassId *at = query->stops + stop;
    bool joined = stop > first || (stop > 0 && problem->classes[*at].terms.may_open_shift);
    bool goes_on =
        stop + 1 < end || (end < query->count && problem->classes[at[1]].terms.may_open_shift);
    return may_follow(problem, joined ? at[-1] : NONE, *at) &&
           (goes_on || may_follow(problem, *at, NONE));
}

/* Prices the stops [first, end) as one shift, and checks them by segments unless they are timed
 * already. */
static void price_shift(const Problem *problem, const RouteQuery *query, int32_t first, int32_t end,
                        RouteResult *route, StopResult *details, bool walked) {
    const Vehicle *vehicle = &problem->vehicles[query->vehicle];
    RouteFrame frame = frame_of_vehicle(&vehicle->spec);
    Carriage offered = carriage_offered(&problem->types[vehicle->type]);
    bool by_segments = problem->timed && !walked;
    Segment segment = frame.leave;
    Leg approaches[LOOKAHEAD];
    for (int32_t i = first; i < end; i++) {
        int32_t ahead = (i - first) % LOOKAHEAD;
        if (ahead == 0) {
            find_approaches(problem, &vehicle->spec, route->end, query->stops + i,
                            min32(LOOKAHEAD, end - i), approaches);
        }
        const LoadClass *load = &problem->classes[query->stops[i]];
        Carriage needed = carriage_needed(load);
        StopResult stop = price_load(problem, route, load, approaches[ahead],
                                     vehicle_haul(problem, &vehicle->spec, load), i == first);
        if (problem->has_chains && !keeps_chain(problem, query, i, first, end)) {
            stop.faults |= FAULT_CHAIN;
        }
        if (problem->has_change_costs) {
            route->weight = add_known(route->weight, weigh_change(load, vehicle->spec.badge));
        }
        stop.faults |= carriage_faults(&offered, &needed);
        if (by_segments) {
            Segment own;
            stop.faults |= segment_of_load(problem, load, &own) ? 0 : FAULT_PICKUP_WINDOW;
            stop.faults |= extend_segment(&segment, stop.approach, own, FAULT_PICKUP_WINDOW);
        }
        route->faults |= stop.faults;
        if (walked) {
            details[i].faults |= stop.faults;
            details[i].empty_from = stop.empty_from;
            details[i].approach = stop.approach;
            details[i].haul = stop.haul;
        } else if (details) {
            details[i] = stop;
        }
    }
    Leg home = price_shift_end(problem, route, &vehicle->spec);
    route->faults |= !walked && end - first > frame.max_loads ? FAULT_MAX_LOADS : 0;
    if (by_segments) {
        route->faults |= extend_segment(&segment, home, frame.arrive, FAULT_SHIFT_END);
        route->faults |= segment_duration(segment) > frame.max_duration ? FAULT_MAX_MINUTES : 0;
        route->start_at = segment_earliest_start(segment);
        route->end_at = segment_earliest_end(segment);
    }
}

/* Returns the time on duty. */
static Seconds walk_and_price(const Problem *problem, const RouteQuery *query, bool thorough,
                              RouteResult *route, RouteDetails *details) {
    for (int32_t i = 0; i < query->count; i++) {
        details->stops[i] = (StopResult){.slack = UNKNOWN};
    }
    schedule_route(problem, query, thorough, route, details);
    if (details->shift_count == 0) {
        price_shift(problem, query, 0, query->count, route, details->stops, true);
        return route->end_at - route->start_at;
    }
    Seconds on_duty = 0;
    for (int32_t s = 0, first = 0; s < details->shift_count; first += details->shifts[s++].loads) {
        const RouteShift *shift = &details->shifts[s];
        price_shift(problem, query, first, first + shift->loads, route, details->stops, true);
        on_duty += shift->end - shift->start;
        route->breakdown.time_cost +=
            price_of_time(problem->vehicles[query->vehicle].spec.hourly_cost, shift->paid);
        route->end_at = shift->end;
    }
    route->start_at = details->shifts[0].start;
    for (int32_t i = 0; i < query->count; i++) {
        StopResult *stop = &details->stops[i];
        stop->late_cost = late_fee(&problem->classes[query->stops[i]].terms, stop->unload_at);
        route->breakdown.late_cost += stop->late_cost;
    }
    if (problem->objective == OBJECTIVE_COST) {
        route->weight =
            add_known(route->weight, route->breakdown.time_cost + route->breakdown.late_cost);
    }
    return on_duty;
}

static void total_up(RouteResult *route, Seconds on_duty) {
    Breakdown *sums = &route->breakdown;
    route->scheduled = sums->loaded_time != UNKNOWN && sums->empty_time != UNKNOWN;
    Seconds work = sums->loaded_time + sums->empty_time + sums->handling_time;
    sums->waiting_time = route->scheduled ? on_duty - work : UNKNOWN;
    sums->total_cost = add_known(add_known(sums->loaded_cost, sums->positioning_cost),
                                 add_known(add_known(sums->empty_cost, sums->return_cost),
                                           sums->vehicle_cost + sums->time_cost + sums->late_cost));
}

RouteResult evaluate_query(const Problem *problem, const RouteQuery *query, RouteDetails *details) {
    assert(query->count > 0);
    const VehicleSpec *spec = &problem->vehicles[query->vehicle].spec;
    RouteResult route = {.weight = spec->toll,
                         .end = spec->start,
                         .start_at = spec->shift.from,
                         .end_at = spec->shift.from};
    bool walks = problem->timed && (details || problem->needs_walk || query->bookings);
    RouteDetails scratch = {0};
    RouteDetails *own = details || !walks ? details : &scratch;
    if (own) {
        RESERVE(own->stops, own->stop_capacity, query->count);
        own->step_count = own->shift_count = 0;
    }
    if (walks) {
        total_up(&route, walk_and_price(problem, query, details != NULL, &route, own));
        route_details_free(&scratch);
    } else {
        price_shift(problem, query, 0, query->count, &route, own ? own->stops : NULL, false);
        total_up(&route, route.end_at - route.start_at);
    }
    return route;
}

RouteResult evaluate_route(const Problem *problem, VehicleId vehicle, const ClassId *stops,
                           int32_t count, StopResult *details) {
    RouteQuery query = {.vehicle = vehicle, .stops = stops, .count = count, .holder = NONE};
    if (!details) {
        return evaluate_query(problem, &query, NULL);
    }
    RouteDetails own = {.stops = details, .stop_capacity = count};
    RouteResult route = evaluate_query(problem, &query, &own);
    own.stops = NULL;
    route_details_free(&own);
    return route;
}

static bool keeps_bays(const Problem *problem, const Plan *plan) {
    for (int32_t i = 0; !plan->booked && i < plan->stop_count; i++) {
        if (load_needs_bays(problem, &problem->classes[plan->stops[i]])) {
            return false;
        }
    }
    BayCalendar *bays = bay_calendar_of_plan(problem, plan);
    Instant when = 0;
    bool kept = bays_find_clash(bays, &when) == NONE;
    bay_calendar_free(bays);
    return kept;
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

static void add_carriers(const Problem *problem, const Plan *plan, PlanResult *total) {
    int32_t *served = NULL;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (class_has_carrier(load)) {
            served = served ? served : plan_count_served(problem, plan);
            int32_t loads = load->count - served[c];
            total->carrier_loads += loads;
            total->breakdown.carrier_cost += loads * load->terms.carrier_cost;
            total->weight = add_known(total->weight, loads * max64(load->outside, 0));
        }
    }
    total->breakdown.total_cost =
        add_known(total->breakdown.total_cost, total->breakdown.carrier_cost);
    free(served);
}

static PlanResult evaluate_routes(const Problem *problem, const Plan *plan, bool in_detail) {
    if (!is_well_formed(problem, plan)) {
        return (PlanResult){.faults = FAULT_MALFORMED, .weight = UNKNOWN};
    }
    PlanResult total = {.faults =
                            plan->route_count > problem->max_vehicles ? FAULT_MAX_VEHICLES : 0,
                        .scheduled = true};
    RouteDetails details = {0};
    Seconds longest_time = 0;
    int32_t most_loads = 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        RouteQuery query = query_of_route(plan, r, NULL);
        RouteResult result = evaluate_query(problem, &query, in_detail ? &details : NULL);
        total.faults |= result.faults;
        total.weight = add_known(total.weight, result.weight);
        total.scheduled &= result.scheduled;
        breakdown_add(&total.breakdown, &result.breakdown);
        longest_time = max64(longest_time, result.end_at - result.start_at);
        most_loads = max32(most_loads, route->count);
    }
    route_details_free(&details);
    add_carriers(problem, plan, &total);
    if (problem->needs_bookings && !total.faults && !keeps_bays(problem, plan)) {
        total.faults = FAULT_BAYS;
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
