/* What a leg or a load costs one vehicle, and the least that it costs any. */
#ifndef HAULPLAN_RULES_RATES_H
#define HAULPLAN_RULES_RATES_H

#include "haulplan/model/problem.h"

/* A rate by the hour, paid by the second, for at most DURATION_MAX. */
static inline Money price_in_parts(Money hourly, Seconds time, int64_t parts_added) {
    time = min64(time, DURATION_MAX);
    return hourly / 3600 * time + (hourly % 3600 * time + parts_added) / 3600;
}

static inline Money price_of_time(Money hourly, Seconds time) {
    return price_in_parts(hourly, time, 1800);
}

static inline Money price_of_time_down(Money hourly, Seconds time) {
    return price_in_parts(hourly, time, 0);
}

static inline Money price_of_time_up(Money hourly, Seconds time) {
    return price_in_parts(hourly, time, 3599);
}

static inline Money late_fee(const OrderTerms *terms, Instant unload_at) {
    return price_of_time(terms->late_rate, max64(unload_at - terms->due, 0));
}

static inline Leg vehicle_haul(const Problem *problem, const VehicleSpec *spec,
                               const LoadClass *load) {
    return spec->table == NONE ? load->leg
                               : vehicle_leg(problem, spec, load->origin, load->destination);
}

/* The weight of carrying a load over `haul`, pay and lateness aside; UNKNOWN if it cannot be
 * driven.
 */
static inline Weight weigh_haul(const Problem *problem, const LoadClass *load, Leg haul) {
    if (problem->objective == OBJECTIVE_TIME) {
        return add_known(haul.loaded_time, load->terms.load_time + load->terms.unload_time);
    }
    return problem->timed && haul.loaded_time == UNKNOWN ? UNKNOWN : haul.loaded_cost;
}

/* What it adds to give the load to the vehicle, or the carriers, with that badge. */
static inline Weight weigh_change(const LoadClass *load, int64_t badge) {
    return load->terms.badge == badge ? 0 : load->terms.change_weight;
}

/* No more than an empty leg, or a load, adds to any route of such a vehicle, with the pay for its
 * work and the lateness that cannot be avoided. With `spec` NULL, of any vehicle. */
Weight least_empty_weight(const Problem *problem, const VehicleSpec *spec, Leg leg);
Weight least_load_weight(const Problem *problem, const VehicleSpec *spec, const LoadClass *load);

/* Whether two vehicles pay the same for everything but being used. */
static inline bool rates_are_alike(const VehicleSpec *a, const VehicleSpec *b) {
    return a->table == b->table && a->hourly_cost == b->hourly_cost && a->badge == b->badge;
}

/* Makes Problem.network give, for each value of each leg, the least in any of Problem.tables. */
void merge_cost_tables(Problem *problem);

#endif
