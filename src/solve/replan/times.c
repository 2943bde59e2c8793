/* A stored time is kept by fixing it, while the evaluator chooses the others. */
#include "solve/replan/times.h"

#include <stdlib.h>

/* A longer route keeps all its stored times or none, since each try walks all of it. */
enum { MOST_STOPS_TRIED_SINGLY = 64, MOST_NEWCOMERS_TRIED = 2, RETIMING_ROUNDS = 2 };

static void change_bookings(const Replanner *planner, VehicleId vehicle, BayCalendar *bays,
                            void (*change)(BayCalendar *, int32_t, ClassId, Booking)) {
    const Itinerary *own = &planner->vehicles[vehicle].planned;
    for (int32_t i = 0; bays && i < own->count; i++) {
        change(bays, vehicle, planner->plain.class_of[own->loads[i]], own->bookings[i]);
    }
}

BayCalendar *calendar_of_itineraries(const Replanner *planner) {
    const Problem *problem = &planner->plain.problem;
    BayCalendar *bays = problem->needs_bookings ? bay_calendar_new(problem) : NULL;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        change_bookings(planner, v, bays, bays_book);
    }
    return bays;
}

static Booking stored_booking(const Replanner *planner, int32_t load) {
    const DayLoad *stored = planner->loads[load].stored;
    return stored && stored->timed ? (Booking){stored->stop.load_at, stored->stop.unload_at}
                                   : NO_BOOKING;
}

/* Returns how many there are. The caller frees the array. */
static Booking *stored_bookings(const Replanner *planner, const Itinerary *loads, int32_t *count) {
    Booking *fixed = NEW_ARRAY(Booking, loads->count);
    for (int32_t i = 0; i < loads->count; i++) {
        fixed[i] = stored_booking(planner, loads->loads[i]);
        *count += fixed[i].load_at != NO_BOOKING.load_at;
    }
    return fixed;
}

/* Takes the loads and their times if they are valid with these bookings, and light enough. */
static bool take_if_valid(Replanner *planner, VehicleId vehicle, const Itinerary *loads,
                          const Booking *fixed, BayCalendar *bays, Weight most) {
    RouteDetails details = {0};
    RouteResult result = evaluate_loads(planner, vehicle, loads, fixed, bays, NULL);
    if (!result.faults && result.weight <= most) {
        result = evaluate_loads(planner, vehicle, loads, fixed, bays, &details);
    }
    bool valid = !result.faults && result.weight <= most;
    if (valid) {
        Itinerary *own = &planner->vehicles[vehicle].planned;
        int32_t count = loads->count;
        change_bookings(planner, vehicle, bays, bays_release);
        own->count = 0;
        for (int32_t i = 0; i < count; i++) {
            itinerary_add(own, loads->loads[i]);
            own->bookings[i] = (Booking){details.stops[i].load_at, details.stops[i].unload_at};
        }
        change_bookings(planner, vehicle, bays, bays_book);
    }
    route_details_free(&details);
    return valid;
}

bool try_itinerary(Replanner *planner, VehicleId vehicle, const Itinerary *loads, BayCalendar *bays,
                   bool may_retime) {
    Booking *fixed = stored_bookings(planner, loads, &(int32_t){0});
    bool taken =
        (bays && take_if_valid(planner, vehicle, loads, fixed, bays, WEIGHT_MAX)) ||
        ((may_retime || !bays) && take_if_valid(planner, vehicle, loads, NULL, bays, WEIGHT_MAX));
    free(fixed);
    return taken;
}

/* A newcomer may have been put where it delays the vehicle's own loads, although another place in
 * the route costs the same. */
static bool place_newcomer(Replanner *planner, VehicleId vehicle, int32_t from, BayCalendar *bays,
                           Weight most) {
    const Itinerary *own = &planner->vehicles[vehicle].planned;
    Itinerary loads = {0};
    bool placed = false;
    for (int32_t to = own->count - 1; !placed && to >= 0; to--) {
        loads.count = 0;
        for (int32_t i = 0, next = 0; i < own->count; i++) {
            next += next == from && i != to;
            int32_t load = own->loads[i == to ? from : next++];
            itinerary_add(&loads, load);
            loads.bookings[i] =
                stays_on(planner, load, vehicle) ? stored_booking(planner, load) : NO_BOOKING;
        }
        placed = take_if_valid(planner, vehicle, &loads, loads.bookings, bays, most);
    }
    itinerary_free(&loads);
    return placed;
}

static bool place_newcomers(Replanner *planner, VehicleId vehicle, BayCalendar *bays, Weight most) {
    const Itinerary *own = &planner->vehicles[vehicle].planned;
    int32_t newcomers[MOST_NEWCOMERS_TRIED];
    int32_t count = 0;
    bool has_own_loads = false;
    for (int32_t i = 0; own->count <= MOST_STOPS_TRIED_SINGLY && i < own->count; i++) {
        bool stays = stays_on(planner, own->loads[i], vehicle);
        has_own_loads |= stays;
        if (!stays && planner->loads[own->loads[i]].bound_to == NONE &&
            count < MOST_NEWCOMERS_TRIED) {
            newcomers[count++] = i;
        }
    }
    for (int32_t i = 0; has_own_loads && i < count; i++) {
        if (place_newcomer(planner, vehicle, newcomers[i], bays, most)) {
            return true;
        }
    }
    return false;
}

/* True if the route has all its stored times. */
static bool retime(Replanner *planner, VehicleId vehicle, BayCalendar *bays, bool singly) {
    Itinerary *own = &planner->vehicles[vehicle].planned;
    bool booked = own->bookings[0].load_at != NO_BOOKING.load_at;
    Weight most =
        evaluate_loads(planner, vehicle, own, booked ? own->bookings : NULL, bays, NULL).weight;
    int32_t count = 0;
    Booking *fixed = stored_bookings(planner, own, &count);
    bool whole = take_if_valid(planner, vehicle, own, count > 0 ? fixed : NULL, bays, most);
    if (!whole && singly && !place_newcomers(planner, vehicle, bays, most)) {
        take_if_valid(planner, vehicle, own, NULL, bays, most);
        for (int32_t i = 0; i < own->count; i++) {
            fixed[i] = NO_BOOKING;
        }
        for (int32_t i = 0; own->count <= MOST_STOPS_TRIED_SINGLY && i < own->count; i++) {
            fixed[i] = stored_booking(planner, own->loads[i]);
            if (fixed[i].load_at != NO_BOOKING.load_at &&
                !take_if_valid(planner, vehicle, own, fixed, bays, most)) {
                fixed[i] = NO_BOOKING;
            }
        }
    }
    free(fixed);
    return whole;
}

/* One route may hold a bay that another wants back, until it has its own old times again. */
void keep_stored_times(Replanner *planner) {
    BayCalendar *bays = calendar_of_itineraries(planner);
    bool *done = NEW_ARRAY(bool, planner->vehicle_count);
    for (int round = bays ? RETIMING_ROUNDS : 0; planner->plain.problem.timed && round >= 0;
         round--) {
        for (VehicleId v = 0; v < planner->vehicle_count; v++) {
            done[v] = done[v] || planner->vehicles[v].planned.count == 0 ||
                      retime(planner, v, bays, round == 0);
        }
    }
    free(done);
    bay_calendar_free(bays);
}
