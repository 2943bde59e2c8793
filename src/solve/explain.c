/* Says why each load is left out, from the vehicle that comes closest to serving it alone. */
#include "solve/studies.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct Explainer {
    const Problem *problem;
    Arena *arena;
    const LoadClass *load;
    LeftOut *left_out;
} Explainer;

const char *order_label(const Order *order, Arena *arena) {
    return order->reference ? order->reference : arena_format(arena, "#%" PRId64, order->id);
}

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
    if (!load->windows_agree) {
        Instant arrival = load->pickup.from + problem->network.places[load->origin].load_time +
                          load->leg.loaded_time;
        return blame(explainer, REASON_WINDOW_IMPOSSIBLE,
                     "Loaded when its pickup window opens, it reaches %s at %s, but its delivery "
                     "window ends at %s.",
                     place_code(explainer, load->destination), stamp(explainer, arrival).text,
                     stamp(explainer, load->delivery.until).text);
    }
    return false;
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
static const Faults hurdles[] = {
    FAULT_MAX_LOADS,       FAULT_EMPTY_LEG, FAULT_RETURN_LEG,  FAULT_PICKUP_WINDOW,
    FAULT_DELIVERY_WINDOW, FAULT_SHIFT_END, FAULT_MAX_MINUTES, 0};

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
    if (attempt.fault == FAULT_PICKUP_WINDOW || attempt.fault == FAULT_DELIVERY_WINDOW) {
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
        return blame(
            explainer, REASON_SHIFT_IMPOSSIBLE,
            "It fits no shift. %s comes closest: it would finish at %s, and is available until %s.",
            vehicle->code, stamp(explainer, attempt->route.end_at).text,
            stamp(explainer, vehicle->spec.shift.until).text);
    case FAULT_MAX_MINUTES:
        return blame(
            explainer, REASON_SHIFT_IMPOSSIBLE,
            "It fits no shift. %s comes closest: it would need %.10g minutes, and its max_minutes "
            "is %.10g.",
            vehicle->code,
            round(seconds_to_minutes(attempt->route.end_at - attempt->route.start_at) * 100) / 100,
            round(seconds_to_minutes(vehicle->spec.max_duration) * 100) / 100);
    default:
        return false;
    }
}

/* Without limits, only a missing leg keeps a load from the end of a route. */
static bool blame_leg_after_route(Explainer *explainer, const Plan *plan, VehicleId vehicle) {
    const Problem *problem = explainer->problem;
    for (int32_t r = 0; r < plan->route_count; r++) {
        if (problem->vehicles[plan->routes[r].vehicle].type != problem->vehicles[vehicle].type) {
            continue;
        }
        PlaceId from = problem->classes[plan_stops(plan, r)[plan->routes[r].count - 1]].destination;
        Leg leg = network_leg(&problem->network, from, explainer->load->origin);
        if (problem_weigh_empty(problem, leg) == UNKNOWN) {
            return blame(explainer, REASON_MISSING_LEG,
                         "%s could carry it alone, but not after its other loads: the empty leg "
                         "from %s to %s has no %s.",
                         problem->vehicles[plan->routes[r].vehicle].code,
                         place_code(explainer, from),
                         place_code(explainer, explainer->load->origin),
                         missing_column(problem, leg.empty_cost, false));
        }
    }
    return false;
}

static void explain_class(Explainer *explainer, const Plan *plan, bool has_limits, bool cut_short) {
    const Problem *problem = explainer->problem;
    if (blame_load_itself(explainer) || blame_vehicles(explainer)) {
        return;
    }
    LoneAttempt attempt = closest_attempt(explainer);
    if (blame_attempt(explainer, &attempt)) {
        return;
    }
    const char *code = problem->vehicles[attempt.vehicle].code;
    if (cut_short) {
        blame(explainer, REASON_TIME_LIMIT,
              "%s could carry it alone, but the time limit came before it was planned.", code);
    } else if (has_limits || !blame_leg_after_route(explainer, plan, attempt.vehicle)) {
        blame(explainer, REASON_FLEET_FULL,
              "%s could carry it alone, but it fits no route beside the other loads; %d of %d "
              "vehicles are at work%s.",
              code, plan->route_count, problem->vehicle_count,
              plan->route_count == problem->max_vehicles &&
                      plan->route_count < problem->vehicle_count
                  ? ", which is max_vehicles"
                  : "");
    }
}

/* One message for each reason, so that `batch_messages` tells the whole story. */
static void summarise(const Problem *problem, Outcome *outcome) {
    for (Reason reason = 0; reason < REASON_COUNT; reason++) {
        const LeftOut *first = NULL;
        int32_t loads = 0;
        for (int32_t i = outcome->left_out_count - 1; i >= 0; i--) {
            if (outcome->left_out[i].reason == reason) {
                first = &outcome->left_out[i];
                loads += first->count;
            }
        }
        if (first) {
            const LoadClass *load = &problem->classes[first->class_id];
            const Order *order =
                &problem
                     ->orders[problem->loads[load->first_load + load->count - first->count].order];
            const char *label = order_label(order, &outcome->arena);
            const char *lead =
                loads == 1
                    ? "A load is left out, of"
                    : arena_format(&outcome->arena, "%d loads are left out, the first of", loads);
            messages_add(&outcome->messages, SEVERITY_ERROR, reason_code(reason), "orders", label,
                         "%s order %s. %s", lead, label, first->detail);
        }
    }
}

void explain_left_out(const Problem *problem, bool cut_short, Outcome *outcome) {
    if (outcome->plan.stop_count == problem->load_count) {
        return;
    }
    int32_t *served = plan_count_served(problem, &outcome->plan);
    bool has_limits = problem_has_limits(problem);
    outcome->left_out = NEW_ARRAY(LeftOut, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (served[c] < load->count) {
            LeftOut *left_out = &outcome->left_out[outcome->left_out_count++];
            *left_out = (LeftOut){.class_id = c, .count = load->count - served[c]};
            explain_class(&(Explainer){problem, &outcome->arena, load, left_out}, &outcome->plan,
                          has_limits, cut_short);
        }
    }
    free(served);
    summarise(problem, outcome);
}
