/* Says why each load is left out: by a rule that it breaks alone, or else by the other loads. */
#include "solve/studies.h"

#include "haulplan/rules/features.h"
#include "haulplan/rules/reasons.h"

#include <inttypes.h>
#include <stdlib.h>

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

static void explain_class(const Problem *problem, Outcome *outcome, LeftOut *left_out,
                          Features features, bool cut_short) {
    VehicleId able = explain_lone_load(problem, left_out, &outcome->arena);
    if (able == NONE) {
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
    outcome->left_out = NEW_ARRAY(LeftOut, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (served[c] < load->count) {
            LeftOut *left_out = &outcome->left_out[outcome->left_out_count++];
            *left_out = (LeftOut){.class_id = c, .count = load->count - served[c]};
            explain_class(problem, outcome, left_out, features, cut_short);
        }
    }
    free(served);
    summarise(problem, outcome);
}
