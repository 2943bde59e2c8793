/* Building and copying plans, and giving their stops actual loads. */
#include "haulplan/model/plan.h"

#include <stdlib.h>
#include <string.h>

void plan_add_route(Plan *plan, VehicleId vehicle, const ClassId *stops, int32_t count) {
    plan_add_booked_route(plan, vehicle, stops, NULL, count);
}

void plan_add_booked_route(Plan *plan, VehicleId vehicle, const ClassId *stops,
                           const Booking *bookings, int32_t count) {
    if (count == 0) {
        return;
    }
    plan->booked = bookings && (plan->booked || plan->route_count == 0);
    if (plan->booked) {
        RESERVE(plan->bookings, plan->booking_capacity, plan->stop_count + count);
        memcpy(plan->bookings + plan->stop_count, bookings, (size_t)count * sizeof *bookings);
    }
    RESERVE(plan->routes, plan->route_capacity, plan->route_count + 1);
    RESERVE(plan->stops, plan->stop_capacity, plan->stop_count + count);
    plan->routes[plan->route_count++] = (Route){vehicle, plan->stop_count, count};
    memcpy(plan->stops + plan->stop_count, stops, (size_t)count * sizeof *stops);
    plan->stop_count += count;
}

void plan_clear(Plan *plan) {
    plan->booked = false;
    plan->route_count = 0;
    plan->stop_count = 0;
}

void plan_copy(Plan *target, const Plan *source) {
    if (target == source) {
        return;
    }
    plan_clear(target);
    RESERVE(target->stops, target->stop_capacity, source->stop_count);
    for (int32_t r = 0; r < source->route_count; r++) {
        const Route *route = &source->routes[r];
        plan_add_booked_route(target, route->vehicle, plan_stops(source, r),
                              plan_bookings(source, r), route->count);
    }
}

void plan_free(Plan *plan) {
    free(plan->routes);
    free(plan->stops);
    free(plan->bookings);
    *plan = (Plan){0};
}

int32_t *plan_count_served(const Problem *problem, const Plan *plan) {
    int32_t *served = NEW_ARRAY(int32_t, problem->class_count);
    for (int32_t i = 0; i < plan->stop_count; i++) {
        served[plan->stops[i]]++;
    }
    return served;
}

int32_t *plan_deal_loads(const Problem *problem, const Plan *plan) {
    int32_t *next = NEW_ARRAY(int32_t, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        next[c] = problem->classes[c].first_load;
    }
    int32_t *loads = NEW_ARRAY(int32_t, plan->stop_count);
    for (int32_t i = 0; i < plan->stop_count; i++) {
        loads[i] = next[plan->stops[i]]++;
    }
    free(next);
    return loads;
}
