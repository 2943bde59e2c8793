/* Says why each load is left out: by a rule that it breaks alone, or else by the other loads. */
#include "solve/studies.h"

#include "haulplan/rules/chains.h"
#include "haulplan/rules/evaluate.h"
#include "haulplan/rules/features.h"
#include "haulplan/rules/reasons.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Stops evaluated in all, to find out whether full bays keep loads out. */
enum { MOST_STOPS_TRIED = 30000 };

const char *order_label(const Order *order, Arena *arena) {
    return order->reference ? order->reference : arena_format(arena, "#%" PRId64, order->id);
}

/* Without limits, only a missing leg keeps a load from the end of a route. NULL if none does. */
static const char *blame_leg_after_route(const Problem *problem, Outcome *outcome, PlaceId origin,
                                         VehicleId vehicle) {
    const Plan *plan = &outcome->plan;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Vehicle *driver = &problem->vehicles[plan->routes[r].vehicle];
        PlaceId from = problem->classes[plan_stops(plan, r)[plan->routes[r].count - 1]].destination;
        Leg leg = network_leg(&problem->network, from, origin);
        if (driver->type == problem->vehicles[vehicle].type &&
            problem_weigh_empty(problem, leg) == UNKNOWN) {
            return arena_format(&outcome->arena,
                                "%s could carry it alone, but not after its other loads: the empty "
                                "leg from %s to %s has no %s.",
                                driver->code, problem->network.places[from].code,
                                problem->network.places[origin].code,
                                missing_empty_column(problem, leg));
        }
    }
    return NULL;
}

/* A working vehicle that would fit the load in if bays did not count, or else an idle one. */
static VehicleId vehicle_but_for_bays(const Problem *problem, const Plan *plan, ClassId load,
                                      int32_t *tries) {
    bool *working = NEW_ARRAY(bool, problem->vehicle_count);
    VehicleId found = NONE;
    for (int32_t r = 0; r < plan->route_count; r++) {
        working[plan->routes[r].vehicle] = true;
    }
    for (VehicleId v = 0; v < problem->vehicle_count && plan->route_count < problem->max_vehicles &&
                          found == NONE && *tries > 0;
         v++) {
        *tries -= !working[v];
        found = !working[v] && !evaluate_route(problem, v, &load, 1, NULL).faults ? v : NONE;
    }
    for (int32_t r = 0; r < plan->route_count && found == NONE; r++) {
        const Route *route = &plan->routes[r];
        ClassId *stops = NEW_ARRAY(ClassId, route->count + 1);
        memcpy(stops + 1, plan_stops(plan, r), (size_t)route->count * sizeof *stops);
        for (int32_t at = 0; at <= route->count && found == NONE && *tries > 0; at++) {
            stops[max32(at - 1, 0)] = stops[at];
            stops[at] = load;
            *tries -= route->count;
            found = evaluate_route(problem, route->vehicle, stops, route->count + 1, NULL).faults
                        ? NONE
                        : route->vehicle;
        }
        free(stops);
    }
    free(working);
    return found;
}

static const char *describe_bays(const Problem *problem, Outcome *outcome, PlaceId place) {
    int32_t visits = 0;
    for (int32_t i = 0; i < outcome->plan.stop_count; i++) {
        const LoadClass *load = &problem->classes[outcome->plan.stops[i]];
        visits += (load->origin == place) + (load->destination == place);
    }
    return site_has_few_bays(problem, place)
               ? arena_format(&outcome->arena, " %s has bays = %d, with %d visits planned.",
                              problem->network.places[place].code, problem->sites[place].bays,
                              visits)
               : "";
}

static bool blame_bays(const Problem *problem, Outcome *outcome, LeftOut *left_out,
                       int32_t *tries) {
    const LoadClass *load = &problem->classes[left_out->class_id];
    VehicleId able = load_needs_bays(problem, load)
                         ? vehicle_but_for_bays(problem, &outcome->plan, left_out->class_id, tries)
                         : NONE;
    if (able != NONE) {
        left_out->reason = REASON_BAYS_FULL;
        left_out->detail = arena_format(
            &outcome->arena, "%s could carry it, but no bay is free when it could be there.%s%s",
            problem->vehicles[able].code, describe_bays(problem, outcome, load->origin),
            load->origin == load->destination ? ""
                                              : describe_bays(problem, outcome, load->destination));
    }
    return able != NONE;
}

/* False if some vehicle could serve the load's whole chain, or it is in none. */
static bool blame_chain(const Problem *problem, Outcome *outcome, LeftOut *left_out) {
    ClassId *chain = NULL;
    int32_t count = list_chain(problem, left_out->class_id, &chain, &(int32_t){0});
    StopResult *stops = NEW_ARRAY(StopResult, count);
    Faults faults = 0;
    VehicleId closest = NONE;
    for (TypeId t = 0; count > 1 && t < problem->type_count && (faults || closest == NONE); t++) {
        VehicleId vehicle = problem->types[t].members[0];
        Faults own = evaluate_route(problem, vehicle, chain, count, stops).faults;
        if (closest == NONE || !own || __builtin_ctz(own) > __builtin_ctz(faults)) {
            closest = vehicle;
            faults = own;
        }
    }
    if (faults) {
        const Load *first = &problem->loads[problem->classes[chain[0]].first_load];
        left_out->reason = REASON_CHAIN_BROKEN;
        left_out->detail =
            arena_format(&outcome->arena,
                         "It is in a chain of %d loads from order %s, which is served whole or not "
                         "at all. On %s, "
                         "which comes closest, the chain %s.",
                         count, order_label(&problem->orders[first->order], &outcome->arena),
                         problem->vehicles[closest].code, fault_text(faults));
    }
    free(stops);
    free(chain);
    return faults;
}

static void explain_class(const Problem *problem, Outcome *outcome, LeftOut *left_out,
                          Features features, bool cut_short, int32_t *tries) {
    VehicleId able = explain_lone_load(problem, left_out, &outcome->arena);
    if (able == NONE) {
        return;
    }
    if (blame_chain(problem, outcome, left_out)) {
        return;
    }
    const char *code = problem->vehicles[able].code;
    if (cut_short) {
        left_out->reason = REASON_TIME_LIMIT;
        left_out->detail = arena_format(
            &outcome->arena,
            "%s could carry it alone, but the time limit came before it was planned.", code);
        return;
    }
    if (features & FEATURE_BAYS && blame_bays(problem, outcome, left_out, tries)) {
        return;
    }
    PlaceId origin = problem->classes[left_out->class_id].origin;
    left_out->reason = REASON_MISSING_LEG;
    left_out->detail = features ? NULL : blame_leg_after_route(problem, outcome, origin, able);
    if (!left_out->detail) {
        int32_t used = outcome->plan.route_count;
        bool capped = used == problem->max_vehicles && used < problem->vehicle_count;
        left_out->reason = REASON_FLEET_FULL;
        left_out->detail = arena_format(
            &outcome->arena,
            "%s could carry it alone, but it fits no route beside the other loads; %d of %d "
            "vehicles are at work%s.",
            code, used, problem->vehicle_count, capped ? ", which is max_vehicles" : "");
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
    Features features = problem_features(problem);
    int32_t tries = MOST_STOPS_TRIED;
    outcome->left_out = NEW_ARRAY(LeftOut, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (served[c] < load->count && !class_has_carrier(load)) {
            LeftOut *left_out = &outcome->left_out[outcome->left_out_count++];
            *left_out = (LeftOut){.class_id = c, .count = load->count - served[c]};
            explain_class(problem, outcome, left_out, features, cut_short, &tries);
        }
    }
    free(served);
    summarise(problem, outcome);
}
