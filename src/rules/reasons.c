/* Tries the load alone on each type of vehicle, and puts the closest miss into words. */
#include "haulplan/rules/reasons.h"

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/evaluate.h"
#include "rules/opening.h"

#include <math.h>

typedef struct Explainer {
    const Problem *problem;
    Arena *arena;
    const LoadClass *load;
    LeftOut *left_out;
} Explainer;

__attribute__((format(printf, 3, 4))) static bool blame(Explainer *explainer, Reason reason,
                                                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    explainer->left_out->reason = reason;
    explainer->left_out->detail = arena_vformat(explainer->arena, format, arguments);
    va_end(arguments);
    return true;
}

static const char *place_code(const Explainer *explainer, PlaceId place) {
    return explainer->problem->network.places[place].code;
}

static TimestampText stamp(const Explainer *explainer, Instant instant) {
    return timestamp_format(instant, explainer->problem->zone);
}

static double in_minutes(Seconds time) { return round(seconds_to_minutes(time) * 100) / 100; }

static const char *missing_column(const Problem *problem, Money cost, bool loaded) {
    if (problem->objective == OBJECTIVE_COST && cost == UNKNOWN) {
        return loaded ? "loaded_cost" : "empty_cost";
    }
    if (problem->objective == OBJECTIVE_COST) {
        return loaded ? "loaded_minutes, which a batch with windows or time limits needs"
                      : "empty_minutes, which a batch with windows or time limits needs";
    }
    return loaded ? "loaded_minutes" : "empty_minutes";
}

static bool blame_load_itself(Explainer *explainer) {
    const Problem *problem = explainer->problem;
    const LoadClass *load = explainer->load;
    if (problem->vehicle_count == 0) {
        return blame(explainer, REASON_NO_VEHICLES,
                     "The fleet has no available vehicle that can be used.");
    }
    if (load->weight == UNKNOWN) {
        return blame(explainer, REASON_MISSING_LEG, "The loaded leg from %s to %s has no %s.",
                     place_code(explainer, load->origin), place_code(explainer, load->destination),
                     missing_column(problem, load->leg.loaded_cost, true));
    }
    Seconds least_ride = load->terms.load_time + load->leg.loaded_time;
    if (load->pickup.from + least_ride > load->delivery.until) {
        return blame(explainer, REASON_WINDOW_IMPOSSIBLE,
                     "Loaded when its pickup window opens, it reaches %s at %s, but its delivery "
                     "window ends at %s.",
                     place_code(explainer, load->destination),
                     stamp(explainer, load->pickup.from + least_ride).text,
                     stamp(explainer, load->delivery.until).text);
    }
    least_ride = max64(least_ride, load->delivery.from - load->pickup.until);
    return least_ride > load->terms.max_ride &&
           blame(explainer, REASON_RIDE_TOO_LONG,
                 "Its ride takes at least %.10g minutes, and its max_ride_minutes is %.10g.",
                 in_minutes(least_ride), in_minutes(load->terms.max_ride));
}

static const char *list_tags(const Explainer *explainer, TagSet tags) {
    const char *list = "";
    for (int32_t i = 0; i < tags.count; i++) {
        list = arena_format(explainer->arena, "%s%s%s", list, i ? ", " : "",
                            explainer->problem->tag_names[tags.tags[i]]);
    }
    return list;
}

static bool blame_vehicles(Explainer *explainer) {
    const Problem *problem = explainer->problem;
    const LoadClass *load = explainer->load;
    const char *pinned = load->pinned == NONE
                             ? NULL
                             : problem->vehicles[problem->types[load->pinned].members[0]].code;
    for (TypeId t = 0; t < problem->type_count; t++) {
        if (problem_may_carry(problem, t, explainer->left_out->class_id)) {
            return false;
        }
    }
    double largest = -INFINITY;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const Vehicle *vehicle = &problem->vehicles[v];
        if ((!pinned || vehicle->type == load->pinned) &&
            tag_set_covers(vehicle->spec.equipment, load->equipment)) {
            largest = fmax(largest, vehicle->spec.capacity);
        }
    }
    if (isinf(largest)) {
        const char *tags = list_tags(explainer, load->equipment);
        return pinned ? blame(explainer, REASON_EQUIPMENT,
                              "It is pinned to %s, which lacks some of its equipment: %s.", pinned,
                              tags)
                      : blame(explainer, REASON_EQUIPMENT,
                              "No available vehicle has its equipment: %s.", tags);
    }
    double lightest = INFINITY;
    for (int32_t i = 0; i < load->count; i++) {
        lightest = fmin(lightest, problem->loads[load->first_load + i].quantity);
    }
    bool all_alike = true;
    for (int32_t i = 0; i < load->count; i++) {
        all_alike &= problem->loads[load->first_load + i].quantity == lightest;
    }
    return blame(explainer, REASON_TOO_HEAVY,
                 "Its quantity is %.15g%s, and the capacity of %s is %.15g.", lightest,
                 all_alike ? "" : " or more",
                 pinned                  ? pinned
                 : load->equipment.count ? "the largest vehicle with its equipment"
                                         : "the largest vehicle",
                 largest);
}

/* One vehicle's attempt at the load alone. */
typedef struct LoneAttempt {
    VehicleId vehicle;
    RouteResult route;
    StopResult stop;
    Faults fault;   /* the first that it meets, or 0 */
    Seconds excess; /* by how much it misses */
} LoneAttempt;

/* In the order in which they are met; a later one is a closer miss. */
static const Faults hurdles[] = {FAULT_MAX_LOADS,  FAULT_LOADED_LEG,    FAULT_EMPTY_LEG,
                                 FAULT_RETURN_LEG, FAULT_PICKUP_WINDOW, FAULT_DELIVERY_WINDOW,
                                 FAULT_SHIFT_END,  FAULT_MAX_MINUTES,   FAULT_RIDE,
                                 FAULT_CLOSED,     FAULT_HOURS,         0};

static int32_t hurdles_cleared(Faults faults) {
    int32_t cleared = 0;
    while (hurdles[cleared] && !(faults & hurdles[cleared])) {
        cleared++;
    }
    return cleared;
}

static LoneAttempt attempt_alone(const Explainer *explainer, const VehicleType *type) {
    LoneAttempt attempt = {.vehicle = type->members[0]};
    attempt.route = evaluate_route(explainer->problem, attempt.vehicle,
                                   &explainer->left_out->class_id, 1, &attempt.stop);
    attempt.fault = hurdles[hurdles_cleared(attempt.route.faults)];
    if (attempt.fault &
        (FAULT_PICKUP_WINDOW | FAULT_DELIVERY_WINDOW | FAULT_CLOSED | FAULT_HOURS)) {
        attempt.excess = attempt.stop.load_at;
    } else if (attempt.fault == FAULT_SHIFT_END) {
        attempt.excess = attempt.route.end_at - type->spec.shift.until;
    } else if (attempt.fault == FAULT_MAX_MINUTES) {
        attempt.excess = attempt.route.end_at - attempt.route.start_at - type->spec.max_duration;
    }
    return attempt;
}

static LoneAttempt closest_attempt(const Explainer *explainer) {
    const Problem *problem = explainer->problem;
    LoneAttempt best = {.vehicle = NONE, .fault = FAULT_MAX_LOADS};
    for (TypeId t = 0; t < problem->type_count && best.fault; t++) {
        if (problem_may_carry(problem, t, explainer->left_out->class_id)) {
            LoneAttempt attempt = attempt_alone(explainer, &problem->types[t]);
            if (best.vehicle == NONE ||
                hurdles_cleared(attempt.fault) > hurdles_cleared(best.fault) ||
                (attempt.fault == best.fault && attempt.excess < best.excess)) {
                best = attempt;
            }
        }
    }
    return best;
}

/* What the attempt comes to miss once it keeps the rule that it was blamed for. */
static const char *cost_of_keeping(const Explainer *explainer, const LoneAttempt *attempt) {
    const LoadClass *load = explainer->load;
    const VehicleSpec *spec = &explainer->problem->vehicles[attempt->vehicle].spec;
    StopResult stop;
    RouteDetails details = {.stops = &stop, .stop_capacity = 1};
    RouteQuery query = {attempt->vehicle, &explainer->left_out->class_id, 1, .holder = NONE,
                        .excused = FAULT_CLOSED | FAULT_HOURS};
    RouteResult route = evaluate_query(explainer->problem, &query, &details);
    details.stops = NULL;
    route_details_free(&details);
    Arena *arena = explainer->arena;
    if (route.faults & (FAULT_PICKUP_WINDOW | FAULT_DELIVERY_WINDOW)) {
        bool pickup = route.faults & FAULT_PICKUP_WINDOW;
        return arena_format(
            arena, "could %s at %s, but the %s window ends at %s", pickup ? "load" : "unload",
            stamp(explainer, pickup ? stop.load_at : stop.unload_at).text,
            pickup ? "pickup" : "delivery",
            stamp(explainer, pickup ? load->pickup.until : load->delivery.until).text);
    }
    if (route.faults & (FAULT_RIDE | FAULT_MAX_MINUTES)) {
        bool ride = route.faults & FAULT_RIDE;
        return arena_format(
            arena, "would need %.10g minutes, but %s is %.10g",
            in_minutes(ride ? stop.unload_at - stop.load_at : route.end_at - route.start_at),
            ride ? "max_ride_minutes" : "its max_minutes",
            in_minutes(ride ? load->terms.max_ride : spec->max_duration));
    }
    if (route.faults & FAULT_SHIFT_END && !spec->shifts.items) {
        return arena_format(arena, "would finish at %s, but is available until %s",
                            stamp(explainer, route.end_at).text,
                            stamp(explainer, spec->shift.until).text);
    }
    return arena_format(arena, "cannot do its %.10g minutes of work %s",
                        in_minutes(route.breakdown.loaded_time + route.breakdown.empty_time +
                                   route.breakdown.handling_time),
                        route.faults & FAULT_SHIFT_END ? "in any one shift" : "at any time");
}

static bool is_open_for(const Explainer *explainer, PlaceId place, Instant start, Seconds time) {
    return site_next_open(explainer->problem, place, start, time).from <= start;
}

static bool blame_closing(Explainer *explainer, const LoneAttempt *attempt) {
    const LoadClass *load = explainer->load;
    bool at_origin =
        !is_open_for(explainer, load->origin, attempt->stop.load_at, load->terms.load_time);
    return blame(explainer, REASON_PLACE_CLOSED,
                 "%s is not open for %.10g minutes of %s at %s, when %s could be there. Within the "
                 "opening_hours, it %s.",
                 place_code(explainer, at_origin ? load->origin : load->destination),
                 in_minutes(at_origin ? load->terms.load_time : load->terms.unload_time),
                 at_origin ? "loading" : "unloading",
                 stamp(explainer, at_origin ? attempt->stop.load_at : attempt->stop.unload_at).text,
                 explainer->problem->vehicles[attempt->vehicle].code,
                 cost_of_keeping(explainer, attempt));
}

static bool blame_shifts(Explainer *explainer, const LoneAttempt *attempt) {
    const Vehicle *vehicle = &explainer->problem->vehicles[attempt->vehicle];
    const Breakdown *sums = &attempt->route.breakdown;
    Seconds longest = 0;
    for (int32_t i = 0; i < vehicle->spec.shifts.count; i++) {
        Window period = window_overlap(vehicle->spec.shifts.items[i], vehicle->spec.shift);
        longest = max64(longest, period.until - period.from);
    }
    return blame(explainer, REASON_SHIFT_IMPOSSIBLE,
                 "It fits no shift. %s comes closest: it would need %.10g minutes inside the "
                 "order's windows, and the longest of its shifts lasts %.10g.",
                 vehicle->code,
                 in_minutes(sums->loaded_time + sums->empty_time + sums->handling_time),
                 in_minutes(longest));
}

/* False if the attempt succeeds. */
static bool blame_attempt(Explainer *explainer, const LoneAttempt *attempt) {
    const Problem *problem = explainer->problem;
    const LoadClass *load = explainer->load;
    const Vehicle *vehicle = &problem->vehicles[attempt->vehicle];
    const char *origin = place_code(explainer, load->origin);
    const char *destination = place_code(explainer, load->destination);
    switch (attempt->fault) {
    case FAULT_MAX_LOADS:
        return blame(explainer, REASON_SHIFT_IMPOSSIBLE,
                     "Every vehicle that may carry it has a max_loads of 0.");
    case FAULT_EMPTY_LEG:
        return blame(explainer, REASON_MISSING_LEG,
                     "No vehicle can reach its pickup: the empty leg from %s to %s, which %s would "
                     "drive, has no %s.",
                     place_code(explainer, vehicle->spec.start), origin, vehicle->code,
                     missing_column(problem, attempt->stop.approach.empty_cost, false));
    case FAULT_RETURN_LEG:
        return blame(explainer, REASON_MISSING_LEG,
                     "No vehicle can get home after it: the empty leg from %s to %s, which %s "
                     "would drive, has no %s.",
                     destination, place_code(explainer, vehicle->spec.end), vehicle->code,
                     missing_column(problem, attempt->route.return_leg.empty_cost, false));
    case FAULT_LOADED_LEG:
        return blame(explainer, REASON_MISSING_LEG,
                     "The loaded leg from %s to %s has no %s for any vehicle that may carry it.",
                     origin, destination,
                     missing_column(problem, attempt->stop.haul.loaded_cost, true));
    case FAULT_PICKUP_WINDOW:
        return blame(explainer, REASON_WINDOW_IMPOSSIBLE,
                     "The earliest arrival at %s is %s, by %s, but its pickup window ends at %s.",
                     origin, stamp(explainer, attempt->stop.load_at).text, vehicle->code,
                     stamp(explainer, load->pickup.until).text);
    case FAULT_DELIVERY_WINDOW:
        return blame(explainer, REASON_WINDOW_IMPOSSIBLE,
                     "The earliest arrival at %s is %s, by %s, but its delivery window ends at %s.",
                     destination, stamp(explainer, attempt->stop.unload_at).text, vehicle->code,
                     stamp(explainer, load->delivery.until).text);
    case FAULT_SHIFT_END:
        return vehicle->spec.shifts.items
                   ? blame_shifts(explainer, attempt)
                   : blame(explainer, REASON_SHIFT_IMPOSSIBLE,
                           "It fits no shift. %s comes closest: it would finish at %s, and is "
                           "available until %s.",
                           vehicle->code, stamp(explainer, attempt->route.end_at).text,
                           stamp(explainer, vehicle->spec.shift.until).text);
    case FAULT_MAX_MINUTES:
        return blame(
            explainer, REASON_SHIFT_IMPOSSIBLE,
            "It fits no shift. %s comes closest: it would need %.10g minutes, and its max_minutes "
            "is %.10g.",
            vehicle->code, in_minutes(attempt->route.end_at - attempt->route.start_at),
            in_minutes(vehicle->spec.max_duration));
    case FAULT_RIDE:
        return blame(explainer, REASON_RIDE_TOO_LONG,
                     "Its ride on %s would take %.10g minutes, and its max_ride_minutes is %.10g.",
                     vehicle->code, in_minutes(attempt->stop.unload_at - attempt->stop.load_at),
                     in_minutes(load->terms.max_ride));
    case FAULT_CLOSED:
        return blame_closing(explainer, attempt);
    case FAULT_HOURS:
        return blame(explainer, REASON_OUT_OF_HOURS,
                     "The driver is out of hours. %s comes closest: with the pauses of the hours "
                     "rule '%s', it %s.",
                     vehicle->code, vehicle->spec.hours ? vehicle->spec.hours->name : "",
                     cost_of_keeping(explainer, attempt));
    default:
        return false;
    }
}

const char *missing_empty_column(const Problem *problem, Leg leg) {
    return missing_column(problem, leg.empty_cost, false);
}

VehicleId explain_lone_load(const Problem *problem, LeftOut *left_out, Arena *arena) {
    Explainer explainer = {problem, arena, &problem->classes[left_out->class_id], left_out};
    if (blame_load_itself(&explainer) || blame_vehicles(&explainer)) {
        return NONE;
    }
    LoneAttempt attempt = closest_attempt(&explainer);
    return blame_attempt(&explainer, &attempt) ? NONE : attempt.vehicle;
}
