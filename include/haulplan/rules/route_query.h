/* A route to be judged, with what the other routes leave it. */
#ifndef HAULPLAN_RULES_ROUTE_QUERY_H
#define HAULPLAN_RULES_ROUTE_QUERY_H

#include "haulplan/model/plan.h"
#include "haulplan/model/result.h"
#include "haulplan/rules/bays.h"

typedef struct RouteQuery {
    VehicleId vehicle;
    const ClassId *stops;
    int32_t count;           /* positive */
    const Booking *bookings; /* for each stop, or NULL to choose the times */
    const BayCalendar *bays; /* or NULL to ignore bays */
    int32_t holder;          /* of the route's own bookings in `bays`, or NONE */
    Faults excused;          /* rules to blame only where no other can be */
} RouteQuery;

static inline RouteQuery query_of_route(const Plan *plan, int32_t route, const BayCalendar *bays) {
    return (RouteQuery){plan->routes[route].vehicle,
                        plan_stops(plan, route),
                        plan->routes[route].count,
                        plan_bookings(plan, route),
                        bays,
                        route,
                        0};
}

#endif
