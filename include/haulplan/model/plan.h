/* A plan: for each vehicle at work, the classes of the loads that it carries, in order. */
#ifndef HAULPLAN_MODEL_PLAN_H
#define HAULPLAN_MODEL_PLAN_H

#include "haulplan/model/problem.h"

typedef struct Route {
    VehicleId vehicle;
    int32_t first, count; /* its part of Plan.stops */
} Route;

/* When a stop's loading and unloading start. */
typedef struct Booking {
    Instant load_at, unload_at;
} Booking;

/* In a RouteQuery, it leaves that one stop's times to the evaluator. */
#define NO_BOOKING ((Booking){-FOREVER, -FOREVER})

/* A zeroed plan is empty. Each vehicle has at most one route, and no route is empty. */
typedef struct Plan {
    Route *routes;
    int32_t route_count, route_capacity;
    ClassId *stops;
    int32_t stop_count, stop_capacity;
    bool booked;       /* its times are fixed, where otherwise the evaluator chooses them */
    Booking *bookings; /* for each stop */
    int32_t booking_capacity;
} Plan;

/* Does nothing for a count of 0. */
void plan_add_route(Plan *plan, VehicleId vehicle, const ClassId *stops, int32_t count);
/* The plan is booked if every route is. `bookings` may be NULL. */
void plan_add_booked_route(Plan *plan, VehicleId vehicle, const ClassId *stops,
                           const Booking *bookings, int32_t count);
void plan_clear(Plan *plan);
void plan_copy(Plan *target, const Plan *source);
void plan_free(Plan *plan);

static inline const ClassId *plan_stops(const Plan *plan, int32_t route) {
    return plan->stops + plan->routes[route].first;
}

/* NULL unless the plan is booked. */
static inline const Booking *plan_bookings(const Plan *plan, int32_t route) {
    return plan->booked ? plan->bookings + plan->routes[route].first : NULL;
}

/* For each class, how many of its loads the plan carries. The caller frees the array. */
int32_t *plan_count_served(const Problem *problem, const Plan *plan);

/* For each stop, the index in Problem.loads of the load that it carries. A class gives out its
 * loads in order, so those left out are its last. The caller frees the array. */
int32_t *plan_deal_loads(const Problem *problem, const Plan *plan);

#endif
