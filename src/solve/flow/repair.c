/* Routes and the vehicles of their start are matched by augmenting paths, searched breadth first.
 */
#include "solve/flow/repair.h"

#include "haulplan/rules/evaluate.h"
#include "solve/flow/tuning.h"

#include <stdlib.h>

enum { MATCHING_STOP_WORK = 40, MATCHING_VEHICLE_WORK = 3 };

void trim_to_reach_ends(const MoveGraph *graph, Plan *plan) {
    Plan trimmed = {0};
    for (int32_t r = 0; r < plan->route_count; r++) {
        const ClassId *stops = plan_stops(plan, r);
        Route route = plan->routes[r];
        PlaceId end = graph->heads[graph_end_of(graph, route.vehicle)].place;
        while (route.count > 0 &&
               move_leg_between(graph->problem,
                                graph->problem->classes[stops[route.count - 1]].destination, end)
                       .weight == UNKNOWN) {
            route.count--;
        }
        plan_add_route(&trimmed, route.vehicle, stops, route.count);
    }
    plan_free(plan);
    *plan = trimmed;
}

typedef struct MatchedVehicle {
    VehicleId next_alike; /* round the vehicles of its start */
    int32_t route;        /* that it drives within its limits, or NONE */
    int32_t seen_for;     /* the route whose search last reached it */
    int32_t wanted_by;    /* the route through which that search reached it */
} MatchedVehicle;

typedef struct RouteMatching {
    const Problem *problem;
    Plan *plan;
    Budget budget;
    MatchedVehicle *vehicles; /* by vehicle */
    int32_t *queue;           /* of routes */
} RouteMatching;

static bool may_drive(RouteMatching *matching, VehicleId vehicle, int32_t route) {
    int32_t count = matching->plan->routes[route].count;
    budget_spend(&matching->budget, (Work)count * MATCHING_STOP_WORK);
    const ClassId *stops = plan_stops(matching->plan, route);
    return !evaluate_route(matching->problem, vehicle, stops, count, NULL).faults;
}

/* Gives a vehicle to the route that wants it, that route's vehicle to the next, and so on. */
static void hand_over(RouteMatching *matching, VehicleId vehicle, int32_t last) {
    for (int32_t route = NONE; route != last;) {
        route = matching->vehicles[vehicle].wanted_by;
        VehicleId freed = matching->plan->routes[route].vehicle;
        matching->plan->routes[route].vehicle = vehicle;
        matching->vehicles[vehicle].route = route;
        vehicle = freed;
    }
}

static bool augment_from(RouteMatching *matching, int32_t unmatched) {
    int32_t queued = 0;
    matching->queue[queued++] = unmatched;
    for (int32_t i = 0; i < queued; i++) {
        int32_t route = matching->queue[i];
        VehicleId own = matching->plan->routes[route].vehicle;
        VehicleId vehicle = own;
        do {
            MatchedVehicle *matched = &matching->vehicles[vehicle];
            if (matched->seen_for != unmatched && may_drive(matching, vehicle, route)) {
                matched->seen_for = unmatched;
                matched->wanted_by = route;
                if (matched->route == NONE) {
                    hand_over(matching, vehicle, unmatched);
                    return true;
                }
                matching->queue[queued++] = matched->route;
            }
            vehicle = matched->next_alike;
        } while (vehicle != own && budget_spend(&matching->budget, MATCHING_VEHICLE_WORK));
    }
    return false;
}

static MatchedVehicle *link_vehicles(const MoveGraph *graph) {
    MatchedVehicle *vehicles = NEW_ARRAY(MatchedVehicle, graph->problem->vehicle_count);
    MatchedVehicle **first_at = NEW_ARRAY(MatchedVehicle *, graph->tail_count);
    for (VehicleId v = 0; v < graph->problem->vehicle_count; v++) {
        MatchedVehicle **first = &first_at[graph->start_of[v]];
        vehicles[v] = (MatchedVehicle){v, NONE, NONE, NONE};
        *first = *first ? *first : &vehicles[v];
        vehicles[v].next_alike = (*first)->next_alike;
        (*first)->next_alike = v;
    }
    free(first_at);
    return vehicles;
}

bool fit_vehicles(const MoveGraph *graph, Budget *budget, Plan *plan) {
    Plan dealt = *plan;
    dealt.routes = COPY_ARRAY(plan->routes, plan->route_count);
    Work allowed = FLOW_MATCHING_WORK + 2 * (Work)plan->stop_count * MATCHING_STOP_WORK;
    RouteMatching matching = {graph->problem, &dealt, budget_share(budget, allowed),
                              link_vehicles(graph), NEW_ARRAY(int32_t, plan->route_count)};
    bool matched = true;
    for (int32_t r = 0; matched && r < plan->route_count; r++) {
        matched = augment_from(&matching, r);
    }
    for (int32_t r = 0; matched && r < plan->route_count; r++) {
        plan->routes[r] = dealt.routes[r];
    }
    budget_settle(budget, &matching.budget);
    free(dealt.routes);
    free(matching.vehicles);
    free(matching.queue);
    return matched;
}
