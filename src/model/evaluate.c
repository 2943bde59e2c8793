/* Prices, schedules and validates routes by driving them one leg at a time. */
#include "haulplan/model/evaluate.h"

#include <assert.h>
#include <stdlib.h>

enum { LOOKAHEAD = 32 };

const char *fault_text(Faults faults) {
    static const char *const texts[] = {
        "needs an empty leg that the cost table does not give",
        "needs a loaded leg that the cost table does not give",
        "needs a leg to its end_location that the cost table does not give",
        "carries more than the vehicle's capacity",
        "needs equipment that the vehicle lacks",
        "carries an order that is pinned to another vehicle",
        "misses its pickup window (pickup_until)",
        "misses its delivery window (deliver_until)",
        "ends after the vehicle's available_until",
        "lasts longer than the vehicle's max_minutes",
        "has more loads than the vehicle's max_loads",
        "uses more vehicles than max_vehicles",
        "is malformed",
    };
    return faults ? texts[__builtin_ctz(faults)] : "is valid";
}

void breakdown_add(Breakdown *sum, const Breakdown *part) {
    sum->loaded_cost = add_known(sum->loaded_cost, part->loaded_cost);
    sum->positioning_cost = add_known(sum->positioning_cost, part->positioning_cost);
    sum->empty_cost = add_known(sum->empty_cost, part->empty_cost);
    sum->return_cost = add_known(sum->return_cost, part->return_cost);
    sum->vehicle_cost = add_known(sum->vehicle_cost, part->vehicle_cost);
    sum->total_cost = add_known(sum->total_cost, part->total_cost);
    sum->loaded_time = add_known(sum->loaded_time, part->loaded_time);
    sum->empty_time = add_known(sum->empty_time, part->empty_time);
    sum->handling_time = add_known(sum->handling_time, part->handling_time);
    sum->waiting_time = add_known(sum->waiting_time, part->waiting_time);
    sum->loaded_km += part->loaded_km;
    sum->empty_km += part->empty_km;
}

/* A vehicle part of the way along its route. */
typedef struct Drive {
    const Problem *problem;
    const Vehicle *vehicle;
    RouteResult result;
    Instant now;
    Seconds waited;
    Seconds slack; /* how much later it could have left and kept every window so far */
} Drive;

/* Waits for the window to open. False if it has closed. */
static bool enter_window(Drive *drive, Window window) {
    Seconds wait = max64(window.from - drive->now, 0);
    drive->now += wait;
    drive->waited += wait;
    drive->slack = min64(drive->slack, window.until - drive->now + drive->waited);
    return drive->now <= window.until;
}

/* Adds its cost to `cost`. False if the leg cannot be driven. */
static bool drive_empty(Drive *drive, Leg leg, Money *cost) {
    Breakdown *sums = &drive->result.breakdown;
    Weight weight = problem_weigh_empty(drive->problem, leg);
    drive->result.weight = add_known(drive->result.weight, weight);
    *cost = add_known(*cost, leg.empty_cost);
    sums->empty_time = add_known(sums->empty_time, leg.empty_time);
    sums->empty_km += leg.km;
    drive->now += max64(leg.empty_time, 0);
    return weight != UNKNOWN;
}

static Faults carrying_faults(const Vehicle *vehicle, const LoadClass *load) {
    Faults faults = load->weight == UNKNOWN ? FAULT_LOADED_LEG : 0;
    faults |= load->capacity > vehicle->spec.capacity ? FAULT_CAPACITY : 0;
    faults |= tag_set_covers(vehicle->spec.equipment, load->equipment) ? 0 : FAULT_EQUIPMENT;
    faults |= load->pinned == NONE || load->pinned == vehicle->type ? 0 : FAULT_PINNED;
    return faults;
}

static StopResult drive_load(Drive *drive, const LoadClass *load, Leg approach, bool first) {
    const Network *network = &drive->problem->network;
    Breakdown *sums = &drive->result.breakdown;
    Seconds loading = network->places[load->origin].load_time;
    Seconds unloading = network->places[load->destination].unload_time;
    StopResult stop = {.faults = carrying_faults(drive->vehicle, load),
                       .empty_from = drive->result.end,
                       .approach = approach,
                       .depart_at = drive->now};
    Money *cost = first ? &sums->positioning_cost : &sums->empty_cost;
    stop.faults |= drive_empty(drive, stop.approach, cost) ? 0 : FAULT_EMPTY_LEG;
    stop.faults |= enter_window(drive, load->pickup) ? 0 : FAULT_PICKUP_WINDOW;
    stop.load_at = drive->now;
    drive->now += loading + max64(load->leg.loaded_time, 0);
    stop.faults |= enter_window(drive, load->delivery) ? 0 : FAULT_DELIVERY_WINDOW;
    stop.unload_at = drive->now;
    drive->now += unloading;
    stop.finish_at = drive->now;

    sums->loaded_cost = add_known(sums->loaded_cost, load->leg.loaded_cost);
    sums->loaded_time = add_known(sums->loaded_time, load->leg.loaded_time);
    sums->handling_time += loading + unloading;
    sums->loaded_km += load->leg.km;
    drive->result.weight = add_known(drive->result.weight, load->weight);
    drive->result.faults |= stop.faults;
    drive->result.end = load->destination;
    return stop;
}

/* Leaving `delay` later moves each event by what the waits before it have not absorbed. */
static void delay_stops(const Problem *problem, const ClassId *stops, int32_t count,
                        StopResult *details, Seconds delay) {
    for (int32_t i = 0; i < count && delay > 0; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        StopResult *stop = &details[i];
        Seconds haul =
            problem->network.places[load->origin].load_time + max64(load->leg.loaded_time, 0);
        stop->depart_at += delay;
        stop->load_at = max64(stop->load_at, stop->depart_at + max64(stop->approach.empty_time, 0));
        delay = max64(stop->load_at + haul - stop->unload_at, 0);
        stop->unload_at += delay;
        stop->finish_at += delay;
    }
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

RouteResult evaluate_route(const Problem *problem, VehicleId vehicle, const ClassId *stops,
                           int32_t count, StopResult *details) {
    assert(count > 0);
    const VehicleSpec *spec = &problem->vehicles[vehicle].spec;
    Drive drive = {.problem = problem,
                   .vehicle = &problem->vehicles[vehicle],
                   .result = {.weight = problem_vehicle_weight(problem, spec), .end = spec->start},
                   .now = spec->shift.from,
                   .slack = FOREVER};
    Leg approaches[LOOKAHEAD];
    for (int32_t i = 0; i < count; i++) {
        if (i % LOOKAHEAD == 0) {
            find_approaches(problem, drive.result.end, stops + i, min32(LOOKAHEAD, count - i),
                            approaches);
        }
        StopResult stop =
            drive_load(&drive, &problem->classes[stops[i]], approaches[i % LOOKAHEAD], i == 0);
        if (details) {
            details[i] = stop;
        }
    }
    RouteResult *result = &drive.result;
    Breakdown *sums = &result->breakdown;
    if (spec->end != NONE) {
        result->return_leg = network_leg(&problem->network, result->end, spec->end);
        result->faults |=
            drive_empty(&drive, result->return_leg, &sums->return_cost) ? 0 : FAULT_RETURN_LEG;
        result->end = spec->end;
    }
    Seconds delay = max64(min64(drive.slack, drive.waited), 0);
    if (details) {
        delay_stops(problem, stops, count, details, delay);
    }
    result->start_at = spec->shift.from + delay;
    result->end_at = drive.now;
    result->scheduled = sums->loaded_time != UNKNOWN && sums->empty_time != UNKNOWN;
    result->faults |= result->end_at > spec->shift.until ? FAULT_SHIFT_END : 0;
    result->faults |=
        result->end_at - result->start_at > spec->max_duration ? FAULT_MAX_MINUTES : 0;
    result->faults |= count > spec->max_loads ? FAULT_MAX_LOADS : 0;

    sums->waiting_time = result->scheduled ? drive.waited - delay : UNKNOWN;
    sums->vehicle_cost = spec->fixed_cost;
    sums->total_cost =
        add_known(add_known(sums->loaded_cost, sums->positioning_cost),
                  add_known(add_known(sums->empty_cost, sums->return_cost), spec->fixed_cost));
    return *result;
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

PlanResult evaluate_plan(const Problem *problem, const Plan *plan) {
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
        RouteResult result =
            evaluate_route(problem, route->vehicle, plan_stops(plan, r), route->count, NULL);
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
