/* Itineraries name single loads, and plans only their classes. This goes from one to the other. */
#include "solve/replan/replanner.h"

#include <math.h>
#include <stdlib.h>

void itinerary_add(Itinerary *itinerary, int32_t load) {
    RESERVE(itinerary->loads, itinerary->load_capacity, itinerary->count + 1);
    RESERVE(itinerary->bookings, itinerary->booking_capacity, itinerary->count + 1);
    itinerary->bookings[itinerary->count] = NO_BOOKING;
    itinerary->loads[itinerary->count++] = load;
}

void itinerary_free(Itinerary *itinerary) {
    free(itinerary->loads);
    free(itinerary->bookings);
    *itinerary = (Itinerary){0};
}

/* The caller frees the array. */
static ClassId *classes_of(const OpenProblem *open, const Itinerary *itinerary) {
    ClassId *stops = NEW_ARRAY(ClassId, itinerary->count);
    for (int32_t i = 0; i < itinerary->count; i++) {
        stops[i] = open->class_of[itinerary->loads[i]];
    }
    return stops;
}

RouteResult evaluate_loads(const Replanner *planner, VehicleId vehicle, const Itinerary *loads,
                           const Booking *bookings, const BayCalendar *bays,
                           RouteDetails *details) {
    ClassId *stops = classes_of(&planner->plain, loads);
    RouteQuery query = {vehicle, stops, loads->count, bookings, bays, vehicle, 0};
    RouteResult result = evaluate_query(&planner->plain.problem, &query, details);
    free(stops);
    return result;
}

void plan_of_itineraries(const Replanner *planner, const OpenProblem *open, Plan *plan) {
    plan_clear(plan);
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const Itinerary *own = &planner->vehicles[v].planned;
        ClassId *stops = classes_of(open, own);
        plan_add_booked_route(plan, v, stops, open->problem.needs_bookings ? own->bookings : NULL,
                              own->count);
        free(stops);
    }
}

/* A stop that no load of its own vehicle fills takes a new load first, and a carrier's last. */
static PairableList list_loads_by_kind(const Replanner *planner) {
    int32_t count = planner->load_count + planner->opener_count;
    PairableList loads = {NEW_ARRAY(Pairable, count), count};
    for (int32_t l = 0; l < count; l++) {
        const DayLoad *stored = planner->loads[l].stored;
        loads.items[l] = stored ? pairable_load(stored) : (Pairable){0, NAN, NONE, -FOREVER, NONE};
        loads.items[l].group = planner->plain.class_of[l];
        loads.items[l].turn += stored && stored->vehicle == WITH_CARRIER;
    }
    return loads;
}

int32_t adopt_plan(Replanner *planner, const OpenProblem *open, const Plan *plan) {
    const Problem *problem = &open->problem;
    PairableList loads = list_loads_by_kind(planner);
    PairableList stops = {NEW_ARRAY(Pairable, plan->stop_count), plan->stop_count};
    for (const Route *route = plan->routes; route < plan->routes + plan->route_count; route++) {
        for (int32_t at = route->first; at < route->first + route->count; at++) {
            int32_t member = problem->loads[problem->classes[plan->stops[at]].first_load].order;
            stops.items[at] =
                (Pairable){planner->plain.class_of[member], NAN, route->vehicle, at, NONE};
        }
    }
    pair_up(stops, loads, SAME_VEHICLE);
    pair_up(stops, loads, 0);
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        planner->vehicles[v].planned.count = 0;
    }
    for (const Route *route = plan->routes; route < plan->routes + plan->route_count; route++) {
        Itinerary *own = &planner->vehicles[route->vehicle].planned;
        for (int32_t at = route->first; at < route->first + route->count; at++) {
            itinerary_add(own, stops.items[at].partner);
            own->bookings[own->count - 1] = plan->booked ? plan->bookings[at] : NO_BOOKING;
        }
    }
    int32_t moved = 0;
    for (const Pairable *load = loads.items; load < loads.items + loads.count; load++) {
        VehicleId now = load->partner != NONE ? stops.items[load->partner].vehicle
                        : class_has_carrier(&planner->plain.problem.classes[load->group])
                            ? WITH_CARRIER
                            : NONE;
        moved += load->vehicle != NONE && now != NONE && now != load->vehicle;
    }
    free(loads.items);
    free(stops.items);
    return moved;
}
