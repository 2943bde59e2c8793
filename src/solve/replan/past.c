/* Cuts each stored route where its history ends, by the clock or by a report. */
#include "solve/replan/replanner.h"

#include "haulplan/rules/worked.h"

#include <math.h>

static int32_t loads_by_the_clock(const DayRoute *route, Instant at, bool only_finished) {
    int32_t count = 0;
    for (; count < route->load_count && route->loads[count].timed; count++) {
        const StopResult *stop = &route->loads[count].stop;
        if (stop->depart_at >= at || (only_finished && stop->finish_at > at)) {
            break;
        }
    }
    return count;
}

static int32_t count_kept(Replanner *planner, const DayVehicle *vehicle) {
    const DayRoute *route = &vehicle->stored;
    const VehicleReport *report = &vehicle->report;
    if (report->loads_done > route->load_count) {
        messages_add(&planner->outcome->messages, SEVERITY_WARNING, "report_beyond_plan",
                     "vehicle_reports", vehicle->code,
                     "%s reports %d loads done, but the plan before gave it %d. Those are kept.",
                     vehicle->code, report->loads_done, route->load_count);
    }
    int32_t by_clock =
        loads_by_the_clock(route, planner->replan->at, report->given && vehicle->out_of_service);
    return min32(report->loads_done != NONE ? report->loads_done
                                            : max32(by_clock, vehicle->taken.loads_done),
                 route->load_count);
}

static void warn_of_restarts(Replanner *planner, const DayVehicle *vehicle, int32_t kept) {
    const DayLoad *load = kept < vehicle->stored.load_count ? &vehicle->stored.loads[kept] : NULL;
    if (load && load->timed && load->stop.load_at < planner->replan->at) {
        messages_add(&planner->outcome->messages, SEVERITY_WARNING, "load_planned_again",
                     "vehicle_reports", vehicle->code,
                     "%s %s not delivered %s, which it was to load at %s. That load is planned "
                     "again from its origin, %s, even if it is on board.",
                     vehicle->code, vehicle->out_of_service ? "is out of service and has" : "has",
                     load_label(planner, load->reference, load->order_id, load->number),
                     timestamp_format(load->stop.load_at, planner->whole->zone).text,
                     planner->whole->network.places[load->origin].code);
    }
}

/* The first step after those of so many loads. */
static int32_t step_after(const DayRoute *route, int32_t loads) {
    int32_t step = route->step_count;
    while (step > 0 &&
           (route->steps[step - 1].stop == NONE || route->steps[step - 1].stop >= loads)) {
        step--;
    }
    return step;
}

/* Whether the way home after the last kept load, which ends the stored outing, is history. */
static bool has_left_for_home(const Replanner *planner, VehicleId v, const DayRoute *past) {
    const DayVehicle *vehicle = &planner->replan->vehicles[v];
    const DayRoute *route = &vehicle->stored;
    const Outing *outing = &route->outings[past->outing_count - 1];
    Instant at = planner->replan->at;
    PlaceId home = is_in_fleet(planner, v) ? planner->whole->vehicles[v].spec.end : NONE;
    if (outing->end_place != home &&
        outing->end_place == past->loads[past->load_count - 1].destination) {
        return false; /* it has none */
    }
    if (vehicle->taken.ways_home_done >= past->outing_count ||
        (past->outing_count < route->outing_count && route->scheduled && outing[1].start < at)) {
        return true;
    }
    if (vehicle->report.location != NONE) {
        return vehicle->report.location == outing->end_place;
    }
    Instant leaves = outing->end;
    for (int32_t i = past->step_count; i < route->step_count && route->steps[i].stop == NONE; i++) {
        leaves = step_is_work(&route->steps[i]) ? min64(leaves, route->steps[i].start) : leaves;
    }
    bool broke_down = vehicle->report.given && vehicle->out_of_service;
    return route->scheduled && (broke_down ? outing->end <= at : leaves < at);
}

static Money share_of(Money whole, double part, double all) {
    return part >= all ? whole : (Money)llround((double)whole * part / all);
}

/* The rates may have changed since, so the past pays its share of what the stored route did. */
static void price_past(DayRoute *past, const DayRoute *route, const HoursRule *hours) {
    double shifts[2] = {0};
    double paid[2] = {0};
    for (int kept = 0; kept < 2; kept++) {
        const DayRoute *own = kept ? past : route;
        for (int32_t o = 0; o < own->outing_count; o++) {
            const Outing *outing = &own->outings[o];
            shifts[kept] += !outing->resumed;
            paid[kept] += route->time_cost == 0
                              ? 0
                              : (double)paid_time(hours, own->steps, own->step_count,
                                                  (Window){outing->start, outing->end});
        }
    }
    past->vehicle_cost = share_of(route->vehicle_cost, shifts[1], shifts[0]);
    past->time_cost = share_of(route->time_cost, paid[1], paid[0]);
}

static void cut_route(Replanner *planner, VehicleId v, int32_t kept) {
    const DayRoute *route = &planner->replan->vehicles[v].stored;
    Resumption *own = &planner->vehicles[v];
    DayRoute *past = &own->past;
    const DayLoad *last = &route->loads[kept - 1];
    *past = (DayRoute){
        .loads = route->loads,
        .steps = route->steps,
        .outings = arena_zeroed(&planner->scratch, (size_t)route->outing_count, sizeof(Outing)),
        .load_count = kept,
        .step_count = step_after(route, kept),
        .scheduled = last->timed};
    int32_t beyond = -kept;
    while (beyond < 0) {
        past->outings[past->outing_count] = route->outings[past->outing_count];
        beyond += route->outings[past->outing_count++].loads;
    }
    Outing *outing = &past->outings[past->outing_count - 1];
    if (beyond == 0 && has_left_for_home(planner, v, past)) {
        own->standing = STANDING_HOME;
        while (past->step_count < route->step_count &&
               route->steps[past->step_count].stop == NONE) {
            past->step_count++;
        }
    } else {
        own->standing = STANDING_UNDER_WAY;
        outing->loads -= beyond;
        outing->end = last->stop.finish_at;
        outing->end_place = last->destination;
        outing->home = (Leg){0};
    }
    own->place = outing->end_place;
    own->free = past->scheduled ? outing->end : planner->replan->at;
    price_past(past, route, hours_of(planner, v));
}

/* An earlier report still says where the vehicle is, until it has done something more. */
static void take_report(Replanner *planner, VehicleId v) {
    const DayVehicle *vehicle = &planner->replan->vehicles[v];
    Resumption *own = &planner->vehicles[v];
    VehicleReport *report = &planner->day->reports[v];
    int32_t ways_home = own->past.outing_count - (own->standing == STANDING_UNDER_WAY);
    *report = vehicle->report.given ? vehicle->report : vehicle->taken;
    if (vehicle->report.given) {
        bool has_not_moved = vehicle->taken.loads_done == own->past.load_count &&
                             vehicle->taken.ways_home_done == ways_home;
        if (report->location == NONE && has_not_moved) {
            report->location = vehicle->taken.location;
        }
        report->loads_done = own->past.load_count;
        report->ways_home_done = ways_home;
    }
    own->ready = max64(own->free, planner->replan->at);
    if (report->loads_done == own->past.load_count && report->ways_home_done == ways_home) {
        own->place = report->location == NONE ? own->place : report->location;
        if (report->free_at != -FOREVER) {
            own->ready = max64(report->free_at, planner->replan->at);
            own->free = min64(own->free, own->ready);
        }
    }
}

void find_pasts(Replanner *planner) {
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const DayVehicle *vehicle = &planner->replan->vehicles[v];
        Resumption *own = &planner->vehicles[v];
        *own = (Resumption){
            .place = is_in_fleet(planner, v) ? planner->whole->vehicles[v].spec.start : NONE,
            .free = -FOREVER,
            .opener = NONE,
            .concession = vehicle->out_of_service || !is_in_fleet(planner, v) ? CONCEDE_WAY_HOME
                          : vehicle->has_bad_report                           ? CONCEDE_ALL_WORK
                                                                              : CONCEDE_NOTHING};
        int32_t kept = count_kept(planner, vehicle);
        if (kept > 0) {
            cut_route(planner, v, kept);
        }
        warn_of_restarts(planner, vehicle, kept);
        take_report(planner, v);
        if (kept > 0 && !is_in_fleet(planner, v) && !vehicle->out_of_service) {
            messages_add(&planner->outcome->messages, SEVERITY_WARNING, "kept_vehicle_gone",
                         "vehicles", vehicle->code,
                         "%s is no longer available. Its %d loads that have departed are kept, and "
                         "it gets no more.",
                         vehicle->code, kept);
        }
    }
}
