/* Lower bounds on what work costs. */
#include "haulplan/rules/rates.h"

#include "haulplan/rules/segment.h"

#include <math.h>
#include <stdlib.h>

static Money hourly_weight(const Problem *problem, const VehicleSpec *spec) {
    return problem->objective != OBJECTIVE_COST ? 0
           : spec                               ? spec->hourly_cost
                                                : problem->least_hourly_cost;
}

Weight least_empty_weight(const Problem *problem, const VehicleSpec *spec, Leg leg) {
    return add_known(problem_weigh_empty(problem, leg),
                     price_of_time_down(hourly_weight(problem, spec), max64(leg.empty_time, 0)));
}

Weight least_load_weight(const Problem *problem, const VehicleSpec *spec, const LoadClass *load) {
    Leg haul = spec ? vehicle_haul(problem, spec, load) : load->leg;
    Seconds work = load->terms.load_time + max64(haul.loaded_time, 0) + load->terms.unload_time;
    Weight weight = add_known(spec ? weigh_haul(problem, load, haul) : load->weight,
                              price_of_time_down(hourly_weight(problem, spec), work));
    if (load->terms.late_rate > 0 && problem->objective == OBJECTIVE_COST) {
        Instant done = segment_end_after(load_segment(problem, load), problem->plan_start);
        weight = add_known(weight, late_fee(&load->terms, done - load->terms.unload_time));
    }
    return spec ? add_known(weight, weigh_change(load, spec->badge)) : weight;
}

static int64_t least_known(int64_t a, int64_t b) {
    return a == UNKNOWN || b == UNKNOWN ? max64(a, b) : min64(a, b);
}

static bool is_listed(const Network *table, PlaceId from, PlaceId to) {
    int32_t low = table->first_listed[from];
    for (int32_t high = table->first_listed[from + 1]; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (table->listed_target[middle] == to) {
            return true;
        }
        *(table->listed_target[middle] < to ? &low : &high) =
            middle + (table->listed_target[middle] < to);
    }
    return false;
}

static CostRow least_row(const Problem *problem, PlaceId from, PlaceId to) {
    Leg least = leg_unknown();
    for (int32_t t = 0; t < problem->table_count; t++) {
        Leg leg = network_leg(&problem->tables[t], from, to);
        least = (Leg){least_known(least.loaded_cost, leg.loaded_cost),
                      least_known(least.empty_cost, leg.empty_cost),
                      least_known(least.loaded_time, leg.loaded_time),
                      least_known(least.empty_time, leg.empty_time), fmin(least.km, leg.km)};
    }
    return (CostRow){.from = from, .to = to, .leg = least};
}

/* An empty rate that follows from the loaded one is worked out first, a little low for rounding. */
static CostRules least_rules(const Problem *problem) {
    CostRules least = cost_rules_none();
    least.road_factor = NAN;
    for (int32_t t = 0; t < problem->table_count; t++) {
        const CostRules *own = &problem->tables[t].rules;
        least.loaded_per_km = fmin(least.loaded_per_km, own->loaded_per_km);
        least.empty_per_km =
            fmin(least.empty_per_km,
                 fmin(own->empty_per_km, own->empty_ratio * own->loaded_per_km * (1 - 1e-3)));
        least.speed_kmh = fmax(least.speed_kmh, own->speed_kmh);
        least.road_factor = fmin(least.road_factor, own->road_factor);
    }
    return least;
}

void merge_cost_tables(Problem *problem) {
    Network *network = &problem->network;
    CostRow *rows = NULL;
    int32_t count = 0;
    int32_t capacity = 0;
    RESERVE(rows, capacity, 1);
    for (int32_t t = 0; t < problem->table_count; t++) {
        const Network *table = &problem->tables[t];
        for (PlaceId from = 0; from < network->place_count; from++) {
            for (int32_t i = table->first_listed[from]; i < table->first_listed[from + 1]; i++) {
                bool met = false;
                for (int32_t earlier = 0; earlier < t && !met; earlier++) {
                    met = is_listed(&problem->tables[earlier], from, table->listed_target[i]);
                }
                if (!met) {
                    RESERVE(rows, capacity, count + 1);
                    rows[count++] = least_row(problem, from, table->listed_target[i]);
                }
            }
        }
    }
    Network merged = {.places = network->places,
                      .place_count = network->place_count,
                      .rules = least_rules(problem)};
    network->places = NULL;
    network_free(network);
    network_finish(&merged, rows, count);
    *network = merged;
    free(rows);
}
