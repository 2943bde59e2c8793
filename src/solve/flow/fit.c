/* Routes and the vehicles of their start are matched by augmenting paths, searched breadth first.
 */
#include "solve/flow/fit.h"

#include "haulplan/model/evaluate.h"

#include <stdlib.h>

/* The effort is capped, since the search will do better where it fails. */
#define MOST_WORK (20 * WORK_PER_MS)

enum { STOP_WORK = 40, VEHICLE_WORK = 3 };

static bool reaches_end(const Problem *problem, VehicleId vehicle, ClassId last) {
    PlaceId end = problem->vehicles[vehicle].spec.end;
    return end == NONE ||
           problem_empty_weight(problem, problem->classes[last].destination, end) != UNKNOWN;
}

void trim_to_reach_ends(const Problem *problem, Plan *plan) {
    Plan trimmed = {0};
    for (int32_t r = 0; r < plan->route_count; r++) {
        const ClassId *stops = plan_stops(plan, r);
        Route route = plan->routes[r];
        while (route.count > 0 && !reaches_end(problem, route.vehicle, stops[route.count - 1])) {
            route.count--;
        }
        plan_add_route(&trimmed, route.vehicle, stops, route.count);
    }
    plan_free(plan);
    *plan = trimmed;
}

typedef struct Driver {
    VehicleId next_alike; /* round the vehicles of its start */
    int32_t route;        /* that it drives within its limits, or NONE */
    int32_t seen_for;     /* the route whose search last reached it */
    int32_t wanted_by;    /* the route through which that search reached it */
} Driver;

typedef struct Matcher {
    const Problem *problem;
    Plan *plan;
    Budget budget;
    Driver *drivers; /* by vehicle */
    int32_t *queue;  /* of routes */
} Matcher;

static bool may_drive(Matcher *matcher, VehicleId vehicle, int32_t route) {
    int32_t count = matcher->plan->routes[route].count;
    budget_spend(&matcher->budget, (Work)count * STOP_WORK);
    const ClassId *stops = plan_stops(matcher->plan, route);
    return !evaluate_route(matcher->problem, vehicle, stops, count, NULL).faults;
}

/* Gives a vehicle to the route that wants it, that route's vehicle to the next, and so on. */
static void hand_over(Matcher *matcher, VehicleId vehicle, int32_t last) {
    for (int32_t route = NONE; route != last;) {
        route = matcher->drivers[vehicle].wanted_by;
        VehicleId freed = matcher->plan->routes[route].vehicle;
        matcher->plan->routes[route].vehicle = vehicle;
        matcher->drivers[vehicle].route = route;
        vehicle = freed;
    }
}

static bool find_driver(Matcher *matcher, int32_t unmatched) {
    int32_t queued = 0;
    matcher->queue[queued++] = unmatched;
    for (int32_t i = 0; i < queued; i++) {
        int32_t route = matcher->queue[i];
        VehicleId own = matcher->plan->routes[route].vehicle;
        VehicleId vehicle = own;
        do {
            Driver *driver = &matcher->drivers[vehicle];
            if (driver->seen_for != unmatched && may_drive(matcher, vehicle, route)) {
                driver->seen_for = unmatched;
                driver->wanted_by = route;
                if (driver->route == NONE) {
                    hand_over(matcher, vehicle, unmatched);
                    return true;
                }
                matcher->queue[queued++] = driver->route;
            }
            vehicle = driver->next_alike;
        } while (vehicle != own && budget_spend(&matcher->budget, VEHICLE_WORK));
    }
    return false;
}

static Driver *link_drivers(const Problem *problem, const Layout *layout) {
    Driver *drivers = NEW_ARRAY(Driver, problem->vehicle_count);
    Driver **first_at = NEW_ARRAY(Driver *, layout->tail_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        Driver **first = &first_at[layout->start_of[v]];
        drivers[v] = (Driver){v, NONE, NONE, NONE};
        *first = *first ? *first : &drivers[v];
        drivers[v].next_alike = (*first)->next_alike;
        (*first)->next_alike = v;
    }
    free(first_at);
    return drivers;
}

bool fit_vehicles(const Problem *problem, const Layout *layout, Budget *budget, Plan *plan) {
    Plan dealt = *plan;
    dealt.routes = COPY_ARRAY(plan->routes, plan->route_count);
    Work allowed = MOST_WORK + 2 * (Work)plan->stop_count * STOP_WORK;
    Matcher matcher = {problem, &dealt, budget_share(budget, allowed),
                       link_drivers(problem, layout), NEW_ARRAY(int32_t, plan->route_count)};
    bool matched = true;
    for (int32_t r = 0; matched && r < plan->route_count; r++) {
        matched = find_driver(&matcher, r);
    }
    for (int32_t r = 0; matched && r < plan->route_count; r++) {
        plan->routes[r] = dealt.routes[r];
    }
    budget_settle(budget, &matcher.budget);
    free(dealt.routes);
    free(matcher.drivers);
    free(matcher.queue);
    return matched;
}
