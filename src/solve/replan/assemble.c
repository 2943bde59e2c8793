/* Joins each vehicle's past and its itinerary into one route, without the opener. */
#include "solve/replan/times.h"

#include "haulplan/rules/rates.h"
#include "haulplan/rules/worked.h"

#include <string.h>

typedef struct Assembly {
    Replanner *planner;
    VehicleId vehicle;
    const Resumption *own;
    const VehicleSpec *spec; /* in the open problem */
    DayRoute *route;
    RouteDetails details;
    int32_t skipped; /* stops before the first real one */
} Assembly;

DayLoad describe_open_load(const Replanner *planner, int32_t index, VehicleId vehicle) {
    const OpenLoad *load = &planner->loads[index];
    const Order *order = &planner->whole->orders[load->order];
    const OrderTerms *terms = &planner->plain.problem.classes[planner->plain.class_of[index]].terms;
    return (DayLoad){.order_id = order->id,
                     .reference = order->reference,
                     .cargo = order->cargo,
                     .order = load->order,
                     .number = load->number,
                     .quantity = load->quantity,
                     .origin = order->origin,
                     .destination = order->destination,
                     .vehicle = vehicle,
                     .handling = terms->load_time + terms->unload_time,
                     .carrier_cost = terms->carrier_cost,
                     .mark = load->is_locked ? MARK_LOCKED : MARK_NONE};
}

static void add_untimed_step(RouteDetails *details, RouteStep step) {
    RESERVE(details->steps, details->step_capacity, details->step_count + 1);
    details->steps[details->step_count] = step;
    details->step_count +=
        step.end > step.start || step.kind == STEP_LOAD || step.kind == STEP_UNLOAD;
}

/* Without time limits the evaluator gives no steps, and the vehicle never waits. */
static void spell_out_steps(Assembly *assembly, const RouteResult *result) {
    RouteDetails *details = &assembly->details;
    int32_t count = assembly->own->planned.count;
    RESERVE(details->shifts, details->shift_capacity, 1);
    details->shifts[details->shift_count++] =
        (RouteShift){count, result->start_at, result->end_at, 0};
    for (int32_t i = 0; i < count; i++) {
        const StopResult *stop = &details->stops[i];
        Instant laden = stop->unload_at - max64(stop->haul.loaded_time, 0);
        add_untimed_step(details, (RouteStep){STEP_EMPTY, i, stop->depart_at, stop->load_at});
        add_untimed_step(details, (RouteStep){STEP_LOAD, i, stop->load_at, laden});
        add_untimed_step(details, (RouteStep){STEP_LOADED, i, laden, stop->unload_at});
        add_untimed_step(details, (RouteStep){STEP_UNLOAD, i, stop->unload_at, stop->finish_at});
    }
    add_untimed_step(details, (RouteStep){STEP_EMPTY, NONE, details->stops[count - 1].finish_at,
                                          result->end_at});
}

/* The wait that joins a step to the one before takes in any that the opener stood for. */
static void add_step(Assembly *assembly, RouteStep step, Instant *reached) {
    DayRoute *route = assembly->route;
    step.stop += step.stop == NONE ? 0 : assembly->own->past.load_count - assembly->skipped;
    if (step.start > *reached) {
        StepKind kind = idle_step_kind(assembly->spec->hours, step.start - *reached);
        route->steps[route->step_count++] = (RouteStep){kind, step.stop, *reached, step.start};
    }
    route->steps[route->step_count++] = step;
    *reached = step.end;
}

/* Copies the steps of the stops [first, end), and of the way home after them. */
static void add_steps(Assembly *assembly, int32_t first, int32_t end, Instant reached, bool wanted,
                      int32_t *next) {
    const RouteDetails *details = &assembly->details;
    bool working = false;
    for (; *next < details->step_count && details->steps[*next].stop < end; ++*next) {
        const RouteStep *step = &details->steps[*next];
        working |= step_is_work(step) && (step->stop == NONE || step->stop >= first);
        if (working && wanted) {
            add_step(assembly, *step, &reached);
        }
    }
}

static void add_loads(Assembly *assembly, int32_t first, int32_t end, bool timed) {
    const Replanner *planner = assembly->planner;
    DayRoute *route = assembly->route;
    for (int32_t i = first; i < end; i++) {
        DayLoad *load = &route->loads[route->load_count++];
        *load = describe_open_load(planner, assembly->own->planned.loads[i], assembly->vehicle);
        load->timed = timed;
        load->stop = assembly->details.stops[i];
        load->stop.empty_from = planner->plain.real_place[load->stop.empty_from];
        const OrderTerms *terms = planner->whole->orders[load->order].terms;
        load->lateness =
            terms && terms->due != FOREVER ? max64(load->stop.unload_at - terms->due, 0) : UNKNOWN;
        route->outings[route->outing_count - 1].loads++;
    }
}

/* A first shift with nothing but the opener is no work, unless the vehicle has still to go home. */
static void add_shift(Assembly *assembly, int32_t index, int32_t first, bool timed, int32_t *step) {
    const RouteShift *shift = &assembly->details.shifts[index];
    const VehicleSpec *spec = assembly->spec;
    DayRoute *route = assembly->route;
    int32_t end = first + shift->loads;
    first = max32(first, assembly->skipped);
    Standing standing = index == 0 ? assembly->own->standing : STANDING_FRESH;
    bool wanted = first < end || (standing == STANDING_UNDER_WAY && spec->end != NONE);
    if (wanted && standing != STANDING_UNDER_WAY) {
        Instant start = assembly->details.stops[first].depart_at;
        route->outings[route->outing_count++] =
            (Outing){.start = start, .end = start, .resumed = standing == STANDING_HOME};
        route->vehicle_cost += standing == STANDING_FRESH ? spec->fixed_cost : 0;
    }
    Outing *outing = &route->outings[route->outing_count - 1];
    add_steps(assembly, first, end, outing->end, wanted, step);
    if (wanted) {
        add_loads(assembly, first, end, timed);
        PlaceId last =
            first < end ? route->loads[route->load_count - 1].destination : assembly->own->place;
        outing->end = max64(shift->end, outing->start);
        outing->end_place = spec->end == NONE ? last : spec->end;
        outing->home = problem_leg_home(assembly->planner->whole, spec, last);
        route->time_cost += price_of_time(spec->hourly_cost, shift->paid);
        route->scheduled &= timed;
    }
}

static void *with_room(Arena *arena, const void *items, int32_t count, int32_t more, size_t size) {
    void *copy = arena_zeroed(arena, (size_t)count + (size_t)more, size);
    return count > 0 ? memcpy(copy, items, (size_t)count * size) : copy;
}

static void copy_past(Assembly *assembly) {
    const DayRoute *past = &assembly->own->past;
    const RouteDetails *details = &assembly->details;
    Arena *arena = &assembly->planner->outcome->arena;
    DayRoute *route = assembly->route;
    *route = *past;
    route->scheduled = past->scheduled || past->load_count == 0;
    route->loads = with_room(arena, past->loads, past->load_count, assembly->own->planned.count,
                             sizeof(DayLoad));
    route->steps = with_room(arena, past->steps, past->step_count,
                             details->step_count + details->shift_count, sizeof(RouteStep));
    route->outings =
        with_room(arena, past->outings, past->outing_count, details->shift_count, sizeof(Outing));
    for (int32_t i = 0; i < past->load_count; i++) {
        route->loads[i].mark = MARK_DONE;
    }
}

/* The open problem charges the present shift's fixed cost again. It also charges for an opener that
 * is alone in its shift, which may be no work at all. */
static Weight weigh_overhead(const Assembly *assembly) {
    const Resumption *own = assembly->own;
    const Problem *problem = &assembly->planner->plain.problem;
    const VehicleSpec *spec = assembly->spec;
    if (own->standing == STANDING_FRESH) {
        return 0;
    }
    Weight fixed = problem_vehicle_weight(problem, spec);
    bool may_stay = own->standing == STANDING_HOME || spec->end == NONE;
    if (!may_stay || (own->locks.count > 0 && !spec->shifts.items)) {
        return fixed;
    }
    RouteDetails details = {0};
    Itinerary alone = {.loads = own->planned.loads, .count = 1};
    Weight weight =
        evaluate_loads(assembly->planner, assembly->vehicle, &alone, NULL, NULL, &details).weight;
    route_details_free(&details);
    return max64(weight, fixed);
}

Weight assemble_routes(Replanner *planner) {
    BayCalendar *bays = calendar_of_itineraries(planner);
    const Problem *problem = &planner->plain.problem;
    Weight overhead = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const Resumption *own = &planner->vehicles[v];
        Assembly assembly = {planner,
                             v,
                             own,
                             &problem->vehicles[v].spec,
                             &planner->day->routes[v],
                             {0},
                             own->opener != NONE};
        RouteResult result = {0};
        if (own->planned.count > 0) {
            result = evaluate_loads(planner, v, &own->planned,
                                    problem->timed ? own->planned.bookings : NULL, bays,
                                    &assembly.details);
            overhead += weigh_overhead(&assembly);
        }
        if (own->planned.count > 0 && !problem->timed) {
            spell_out_steps(&assembly, &result);
        }
        planner->outcome->result.faults |= result.faults;
        copy_past(&assembly);
        for (int32_t s = 0, first = 0, step = 0; s < assembly.details.shift_count; s++) {
            add_shift(&assembly, s, first, result.scheduled, &step);
            first += assembly.details.shifts[s].loads;
        }
        assembly.route->step_count = assembly.route->scheduled ? assembly.route->step_count : 0;
        route_details_free(&assembly.details);
    }
    bay_calendar_free(bays);
    return overhead;
}
