/* What can be said of drivers' hours without timing a route. */
#ifndef HAULPLAN_RULES_HOURS_H
#define HAULPLAN_RULES_HOURS_H

#include "haulplan/model/problem.h"

static inline bool hours_are_used(const HoursUsed *used) {
    return used->given || used->driving > 0 || used->work > 0 || used->elapsed > 0;
}

static inline bool hours_limit_binds(const HoursLimit *limit) {
    return limit->driving != FOREVER || limit->work != FOREVER || limit->elapsed != FOREVER;
}

/* A row of the vehicle's rule, with FOREVER for each limit that it is not available long enough to
 * reach. */
HoursLimit binding_hours_limit(const VehicleSpec *spec, int32_t row);

/* The least time in pauses that so much driving and work need, even for a fresh driver. The rule
 * may be NULL. */
Seconds fewest_pauses(const HoursRule *rule, Seconds driving, Seconds work);

/* The row whose pause, or any as long, is not paid. NULL if there is none, or no rule. */
const HoursLimit *unpaid_rest(const HoursRule *rule);

/* The rule that every vehicle keeps, or NULL. */
const HoursRule *common_hours_rule(const Problem *problem);

/* Whether one of the vehicle's pauses can fall inside a stopwatch that was started after the clock
 * that forces it. Driving less before that pause can then be better than driving on, and the walk
 * tries only some of the ways. `longest_ride` is over the loads bound for sites with opening hours.
 * Prices make more such trade-offs. */
bool vehicle_couples_clocks(const VehicleSpec *spec, Seconds longest_ride, bool paid,
                            bool late_fees);

/* Whether each of the vehicle's shifts is the same to it, whatever it did in the others. */
bool shifts_are_independent(const VehicleSpec *spec);

#endif
