/* Makes the plan from which the solver starts: first what each vehicle must do, and then as much of
 * its stored route as is still valid. */
#include "solve/replan/times.h"

#include "haulplan/rules/booking.h"

#include <stdlib.h>

/* Beyond this, a stored route that has become invalid is left for the solver to make again. */
enum { MOST_STOPS_REPAIRED = 256 };

static bool is_valid(const Replanner *planner, VehicleId v, const Itinerary *loads) {
    return !evaluate_loads(planner, v, loads, NULL, NULL, NULL).faults;
}

/* Adds the load and those that follow it. False if it follows another, or is spoken for. */
static bool add_chain(const Replanner *planner, const bool *taken, Itinerary *loads, int32_t load) {
    const Order *orders = planner->plain.problem.orders;
    if (taken[load] || planner->loads[load].bound_to != NONE ||
        orders[load].terms->follows != NONE) {
        return false;
    }
    for (int64_t link = load; link != NONE; link = orders[link].terms->followed_by) {
        itinerary_add(loads, (int32_t)link);
    }
    return true;
}

/* Legs may be missing, or slower than a detour, so a further load can be the only way home. */
static bool find_way_home(const Replanner *planner, VehicleId v, const bool *taken, Faults faults) {
    Resumption *own = &planner->vehicles[v];
    Itinerary *loads = &own->planned;
    int32_t needed = loads->count;
    for (int32_t i = 0; i < min32(own->stored.count, MOST_STOPS_REPAIRED); i++) {
        if (add_chain(planner, taken, loads, own->stored.loads[i]) && is_valid(planner, v, loads)) {
            return true;
        }
    }
    for (int32_t l = 0; faults & FAULT_RETURN_LEG && l < planner->load_count; l++) {
        loads->count = needed;
        if (add_chain(planner, taken, loads, l) && is_valid(planner, v, loads)) {
            return true;
        }
    }
    loads->count = needed;
    return false;
}

static bool plan_duties(Replanner *planner, VehicleId v, bool *taken) {
    Resumption *own = &planner->vehicles[v];
    own->planned.count = 0;
    itinerary_add(&own->planned, own->opener);
    for (int32_t i = 0; i < own->locks.count; i++) {
        itinerary_add(&own->planned, own->locks.loads[i]);
    }
    Faults faults = evaluate_loads(planner, v, &own->planned, NULL, NULL, NULL).faults;
    if (faults && !find_way_home(planner, v, taken, faults)) {
        return false;
    }
    for (int32_t i = 0; i < own->planned.count; i++) {
        taken[own->planned.loads[i]] = true;
    }
    return true;
}

static bool blame_lock(Replanner *planner, VehicleId v, const BayCalendar *bays, Error *error) {
    const Resumption *own = &planner->vehicles[v];
    RouteDetails details = {0};
    Faults faults = evaluate_loads(planner, v, &own->planned, NULL, bays, &details).faults;
    int32_t at = 1;
    while (at < own->locks.count && !details.stops[at].faults) {
        at++;
    }
    faults = details.stops[at].faults ? details.stops[at].faults : faults ? faults : FAULT_BAYS;
    route_details_free(&details);
    /* What is left of max_minutes has become the end of the vehicle's shift. */
    const VehicleSpec *spec = &planner->whole->vehicles[v].spec;
    const char *also = faults == FAULT_SHIFT_END && spec->max_duration != FOREVER
                           ? ", or lasts longer than its max_minutes"
                           : "";
    const OpenLoad *load = &planner->loads[own->planned.loads[at]];
    const Order *order = &planner->whole->orders[load->order];
    return refuse_lock(
        planner, v, load_label(planner, order->reference, order->id, load->number),
        arena_format(&planner->scratch, "the route then %s%s", fault_text(faults), also), error);
}

/* False if the vehicle's locks are at fault. */
static bool concede(Replanner *planner, VehicleId v) {
    Resumption *own = &planner->vehicles[v];
    if (release_chain(planner, v)) {
        return true;
    }
    RouteDetails details = {0};
    Itinerary alone = {.loads = &own->opener, .count = 1};
    Faults faults = evaluate_loads(planner, v, &alone, NULL, NULL, &details).faults;
    route_details_free(&details);
    if (own->locks.count > 0 &&
        (own->standing == STANDING_FRESH || own->concession >= CONCEDE_ALL_WORK ||
         !(faults & ~(Faults)FAULT_CHAIN))) {
        return false;
    }
    own->concession = faults & FAULT_RETURN_LEG ? CONCEDE_WAY_HOME : own->concession + 1;
    return true;
}

static void warn_of_concession(Replanner *planner, VehicleId v) {
    const DayVehicle *vehicle = &planner->replan->vehicles[v];
    const Resumption *own = &planner->vehicles[v];
    if (own->standing != STANDING_UNDER_WAY || own->concession == CONCEDE_NOTHING ||
        vehicle->out_of_service || vehicle->has_bad_report || !is_in_fleet(planner, v)) {
        return;
    }
    bool stranded = own->concession == CONCEDE_WAY_HOME;
    messages_add(&planner->outcome->messages, SEVERITY_WARNING,
                 stranded ? "no_way_home" : "ends_late", "vehicles", vehicle->code,
                 stranded ? "%s has no leg from %s to its end_location, so its route ends there."
                          : "%s cannot get home from %s within its shift, available_until or "
                            "max_minutes. It goes straight there, and arrives late.",
                 vehicle->code, planner->whole->network.places[own->place].code);
}

/* Builds the problem again until every vehicle can do what it must. */
static bool plan_all_duties(Replanner *planner, bool *taken, Error *error) {
    for (bool settled = false; !settled;) {
        open_problem_free(&planner->plain);
        planner->plain = open_problem(planner, 0);
        for (int32_t l = 0; l < planner->load_count; l++) {
            taken[l] = false;
        }
        settled = true;
        for (VehicleId v = 0; v < planner->vehicle_count; v++) {
            if (planner->vehicles[v].opener == NONE || plan_duties(planner, v, taken)) {
                continue;
            }
            if (planner->vehicles[v].concession == CONCEDE_WAY_HOME) {
                return FAIL(error, ERROR_INTERNAL, "the kept route of %s cannot be ended",
                            planner->replan->vehicles[v].code);
            }
            if (!concede(planner, v)) {
                return blame_lock(planner, v, NULL, error);
            }
            settled = false;
        }
    }
    return true;
}

static bool keeps_max_vehicles(Replanner *planner, Error *error) {
    const Problem *whole = planner->whole;
    int32_t used = planner->opener_count;
    for (VehicleId v = 0;
         whole->max_vehicles < min32(used, whole->vehicle_count) && v < planner->vehicle_count;
         v++) {
        const Resumption *own = &planner->vehicles[v];
        if (own->standing == STANDING_FRESH && own->opener != NONE) {
            const OpenLoad *load = &planner->loads[own->locks.loads[0]];
            const Order *order = &whole->orders[load->order];
            return refuse_lock(planner, v,
                               load_label(planner, order->reference, order->id, load->number),
                               "the plan then uses more vehicles than max_vehicles", error);
        }
    }
    return true;
}

/* One vehicle after another, with the stored times where they fit; else by list scheduling. It sets
 * `again` if it has given something up instead. */
static bool book_duties(Replanner *planner, bool *again, Error *error) {
    Plan plan = {0};
    plan_of_itineraries(planner, &planner->plain, &plan);
    BayCalendar *bays = bay_calendar_new(&planner->plain.problem);
    VehicleId failed = NONE;
    for (VehicleId v = 0; failed == NONE && v < planner->vehicle_count; v++) {
        Itinerary duties = planner->vehicles[v].planned;
        planner->vehicles[v].planned = (Itinerary){0};
        if (duties.count > 0 && !try_itinerary(planner, v, &duties, bays, true)) {
            planner->vehicles[failed = v].planned = duties;
        } else {
            itinerary_free(&duties);
        }
    }
    bool booked = failed == NONE || book_plan(&planner->plain.problem, &plan);
    if (booked && failed != NONE) {
        adopt_plan(planner, &planner->plain, &plan);
    } else if (!booked) {
        Resumption *own = &planner->vehicles[failed];
        *again = release_chain(planner, failed);
        if (!*again && own->locks.count > 0) {
            blame_lock(planner, failed, bays, error);
        } else if (!*again) {
            own->concession = CONCEDE_ALL_WORK; /* its only way home in time has no bay */
            *again = true;
        }
    }
    bay_calendar_free(bays);
    plan_free(&plan);
    return booked;
}

/* All that is left of the stored route, or if `piecemeal` each load that still fits. */
static bool add_stored_loads(Replanner *planner, VehicleId v, const bool *taken, BayCalendar *bays,
                             bool piecemeal) {
    Resumption *own = &planner->vehicles[v];
    Itinerary loads = {0};
    for (int32_t i = 0; i < own->planned.count; i++) {
        itinerary_add(&loads, own->planned.loads[i]);
    }
    int32_t duties = loads.count;
    for (int32_t i = 0; i < own->stored.count; i++) {
        add_chain(planner, taken, &loads, own->stored.loads[i]);
    }
    bool whole = loads.count == duties || try_itinerary(planner, v, &loads, bays, piecemeal);
    for (int32_t i = 0; piecemeal && !whole && i < min32(own->stored.count, MOST_STOPS_REPAIRED);
         i++) {
        loads.count = own->planned.count;
        if (add_chain(planner, taken, &loads, own->stored.loads[i])) {
            try_itinerary(planner, v, &loads, bays, true);
        }
    }
    itinerary_free(&loads);
    return whole;
}

static void add_stored_routes(Replanner *planner, const bool *taken) {
    BayCalendar *bays = calendar_of_itineraries(planner);
    bool *done = NEW_ARRAY(bool, planner->vehicle_count);
    int32_t used = planner->opener_count;
    for (int piecemeal = 0; piecemeal < 2; piecemeal++) {
        for (VehicleId v = 0; v < planner->vehicle_count; v++) {
            bool idle = planner->vehicles[v].planned.count == 0;
            if (!done[v] && (!idle || used < planner->plain.problem.max_vehicles)) {
                done[v] = add_stored_loads(planner, v, taken, bays, piecemeal);
                used += idle && planner->vehicles[v].planned.count > 0;
            }
        }
    }
    free(done);
    bay_calendar_free(bays);
}

bool draft_itineraries(Replanner *planner, Error *error) {
    bool *taken = NEW_ARRAY(bool, planner->load_count + planner->opener_count);
    bool drafted = keeps_max_vehicles(planner, error);
    for (bool again = drafted; again;) {
        again = false;
        drafted = plan_all_duties(planner, taken, error) &&
                  (!planner->plain.problem.needs_bookings || book_duties(planner, &again, error));
    }
    if (drafted) {
        add_stored_routes(planner, taken);
    }
    for (VehicleId v = 0; drafted && v < planner->vehicle_count; v++) {
        warn_of_concession(planner, v);
    }
    free(taken);
    return drafted;
}
