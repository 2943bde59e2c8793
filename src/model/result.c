/* Words for faults, and sums of costs. */
#include "haulplan/model/result.h"

#include <stdlib.h>

const char *fault_text(Faults faults) {
    static const char *const texts[] = {
        "needs an empty leg that the cost table does not give",
        "needs a loaded leg that the cost table does not give",
        "needs a leg to its end_location that the cost table does not give",
        "carries more than the vehicle's capacity",
        "needs equipment that the vehicle lacks",
        "carries an order that is pinned to another vehicle",
        "misses its pickup window (pickup_until)",
        "misses its delivery window (deliver_until)",
        "ends after the vehicle's available_until",
        "lasts longer than the vehicle's max_minutes",
        "has more loads than the vehicle's max_loads",
        "uses more vehicles than max_vehicles",
        "rides longer than its max_ride_minutes",
        "is at a place while it is closed (opening_hours)",
        "leaves no time for the breaks and rests of the vehicle's hours_rule",
        "finds no free bay (bays)",
        "parts a load from the one that it follows (follows)",
        "is malformed",
    };
    return faults ? texts[__builtin_ctz(faults)] : "is valid";
}

void breakdown_add(Breakdown *sum, const Breakdown *part) {
    sum->loaded_cost = add_known(sum->loaded_cost, part->loaded_cost);
    sum->positioning_cost = add_known(sum->positioning_cost, part->positioning_cost);
    sum->empty_cost = add_known(sum->empty_cost, part->empty_cost);
    sum->return_cost = add_known(sum->return_cost, part->return_cost);
    sum->vehicle_cost = add_known(sum->vehicle_cost, part->vehicle_cost);
    sum->total_cost = add_known(sum->total_cost, part->total_cost);
    sum->loaded_time = add_known(sum->loaded_time, part->loaded_time);
    sum->empty_time = add_known(sum->empty_time, part->empty_time);
    sum->handling_time = add_known(sum->handling_time, part->handling_time);
    sum->waiting_time = add_known(sum->waiting_time, part->waiting_time);
    sum->loaded_km += part->loaded_km;
    sum->empty_km += part->empty_km;
    sum->time_cost += part->time_cost;
    sum->late_cost += part->late_cost;
    sum->carrier_cost += part->carrier_cost;
}

const char *step_kind_name(StepKind kind) {
    static const char *const names[] = {"empty", "load",  "loaded", "unload",
                                        "wait",  "break", "rest",   "weekly_rest"};
    return names[kind];
}

void route_details_free(RouteDetails *details) {
    free(details->stops);
    free(details->steps);
    free(details->shifts);
    *details = (RouteDetails){0};
}
