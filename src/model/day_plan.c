/* Names and sums for a plan that stands alone. */
#include "haulplan/model/day_plan.h"

#include <stdlib.h>

void replan_free(Replan *replan) {
    if (replan) {
        free(replan->vehicles);
        arena_free(&replan->arena);
        free(replan);
    }
}

const char *load_mark_name(LoadMark mark) {
    static const char *const names[] = {NULL, "done", "locked", "moved", "new"};
    return names[mark];
}

const char *change_kind_name(ChangeKind kind) {
    static const char *const names[] = {"added", "removed", "moved", "retimed"};
    return names[kind];
}

static Breakdown load_breakdown(const DayLoad *load, bool first) {
    const StopResult *stop = &load->stop;
    return (Breakdown){.loaded_cost = stop->haul.loaded_cost,
                       .positioning_cost = first ? stop->approach.empty_cost : 0,
                       .empty_cost = first ? 0 : stop->approach.empty_cost,
                       .loaded_time = stop->haul.loaded_time,
                       .empty_time = stop->approach.empty_time,
                       .handling_time = load->handling,
                       .loaded_km = stop->haul.km,
                       .empty_km = stop->approach.km,
                       .late_cost = stop->late_cost};
}

Breakdown day_route_breakdown(const DayRoute *route) {
    Breakdown sum = {.vehicle_cost = route->vehicle_cost, .time_cost = route->time_cost};
    const DayLoad *load = route->loads;
    Seconds on_duty = 0;
    for (int32_t o = 0; o < route->outing_count; o++) {
        const Outing *outing = &route->outings[o];
        for (int32_t i = 0; i < outing->loads; i++) {
            Breakdown own = load_breakdown(load++, i == 0);
            breakdown_add(&sum, &own);
        }
        breakdown_add(&sum, &(Breakdown){.return_cost = outing->home.empty_cost,
                                         .empty_time = outing->home.empty_time,
                                         .empty_km = outing->home.km});
        on_duty += outing->end - outing->start;
    }
    /* A vehicle that is reported early has less time on duty than its kept loads took. */
    Seconds work = sum.loaded_time + sum.empty_time + sum.handling_time;
    sum.waiting_time = route->scheduled ? max64(on_duty - work, 0) : UNKNOWN;
    Money legs = add_known(add_known(sum.loaded_cost, sum.positioning_cost),
                           add_known(sum.empty_cost, sum.return_cost));
    sum.total_cost = add_known(legs, sum.vehicle_cost + sum.time_cost + sum.late_cost);
    return sum;
}
