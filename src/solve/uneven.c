/* Warns when the cheapest plan gives one vehicle far more work than the others. */
#include "solve/studies.h"

#define NEARLY_ALL 0.85
#define ADVICE "Set max_loads or max_minutes on the vehicles to spread the work."

enum { FEWEST_LOADS_TO_SPREAD = 3 };

static double route_length(const Problem *problem, const Outcome *outcome, int32_t r) {
    const Route *route = &outcome->plan.routes[r];
    if (!outcome->result.scheduled) {
        return route->count;
    }
    RouteResult result =
        evaluate_route(problem, route->vehicle, plan_stops(&outcome->plan, r), route->count, NULL);
    return seconds_to_minutes(result.end_at - result.start_at);
}

void warn_of_uneven_work(const Problem *problem, Outcome *outcome) {
    const Plan *plan = &outcome->plan;
    const Route *busiest = NULL;
    double longest = 0;
    double total = 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        double length = route_length(problem, outcome, r);
        total += length;
        if (length > longest) {
            longest = length;
            busiest = &plan->routes[r];
        }
    }
    if (!busiest || busiest->count == 1) {
        return; /* no limit could shorten it */
    }
    const Vehicle *vehicle = &problem->vehicles[busiest->vehicle];
    bool unlimited = !vehicle_spec_is_timed(&vehicle->spec) && vehicle->spec.max_loads == NO_LIMIT;
    int32_t others = plan->route_count - 1;
    if (others > 0 && longest > 2 * (total - longest) / others) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "uneven_work", "vehicles", vehicle->code,
                     "The route of %s has %.0f %s, against a mean of %.1f for the others. " ADVICE,
                     vehicle->code, longest, outcome->result.scheduled ? "minutes" : "loads",
                     (total - longest) / others);
    } else if (unlimited && longest >= NEARLY_ALL * total &&
               busiest->count >= FEWEST_LOADS_TO_SPREAD &&
               plan->route_count < problem->max_vehicles) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "uneven_work", "vehicles", vehicle->code,
                     "%s takes %d of the %d loads, and only %d of %d vehicles work. " ADVICE,
                     vehicle->code, busiest->count, plan->stop_count, plan->route_count,
                     problem->vehicle_count);
    }
}
