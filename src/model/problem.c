/* A problem's life cycle, and the check that its totals fit. */
#include "haulplan/model/problem.h"

#include <math.h>
#include <stdlib.h>

#define MOST_PRICED_HOURS ((double)DURATION_MAX / 3600)

void problem_init(Problem *problem) {
    *problem = (Problem){.max_vehicles = NO_LIMIT, .network.rules = cost_rules_none()};
}

void problem_free(Problem *problem) {
    if (problem->zone) {
        time_zone_close(problem->zone);
    }
    for (int32_t t = 0; t < problem->table_count; t++) {
        problem->tables[t].places = NULL;
        network_free(&problem->tables[t]);
    }
    free(problem->tables);
    network_free(&problem->network);
    free(problem->tag_names);
    free(problem->vehicles);
    free(problem->orders);
    free(problem->loads);
    free(problem->rejected);
    free(problem->baseline);
    free(problem->types);
    free(problem->classes);
    arena_free(&problem->arena);
    problem_init(problem);
}

VehicleSpec vehicle_spec_at(PlaceId start) {
    return (VehicleSpec){.start = start,
                         .end = NONE,
                         .table = NONE,
                         .shift = WINDOW_OPEN,
                         .max_duration = FOREVER,
                         .max_loads = NO_LIMIT,
                         .capacity = INFINITY};
}

/* No two places are further apart than twice the furthest from any one of them. */
static Money dearest_leg_by_coordinates(const Network *network) {
    const Place *first = NULL;
    double angle = 0;
    for (PlaceId id = 0; id < network->place_count; id++) {
        const Place *place = &network->places[id];
        if (place->has_position) {
            first = first ? first : place;
            double cosine = 0;
            for (int axis = 0; axis < 3; axis++) {
                cosine += first->direction[axis] * place->direction[axis];
            }
            angle = fmax(angle, acos(fmax(-1, fmin(cosine, 1))));
        }
    }
    double km = 2 * angle * EARTH_RADIUS_KM * network->rules.road_factor;
    return max64(network_leg_of_length(network, km).empty_cost, 0);
}

static double worst_total_on(const Problem *problem, const Network *network) {
    Money *dearest_into = NEW_ARRAY(Money, network->place_count);
    for (int32_t i = 0; i < network->first_listed[network->place_count]; i++) {
        Money *dearest = &dearest_into[network->listed_target[i]];
        *dearest = max64(*dearest, network->listed_leg[i].empty_cost);
    }
    Money unlisted = dearest_leg_by_coordinates(network);
    double worst = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        Money approach = max64(dearest_into[load->origin], unlisted);
        Leg haul = problem->table_count > 0 ? network_leg(network, load->origin, load->destination)
                                            : load->leg;
        double fees = (double)max64(load->terms.carrier_cost, 0) +
                      (double)load->terms.change_weight +
                      (double)load->terms.late_rate * MOST_PRICED_HOURS;
        worst += (double)load->count * ((double)(approach + max64(haul.loaded_cost, 0)) + fees);
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const VehicleSpec *spec = &problem->vehicles[v].spec;
        Money home = spec->end == NONE ? 0 : max64(dearest_into[spec->end], unlisted);
        worst +=
            ((double)(spec->fixed_cost + home) + (double)spec->hourly_cost * MOST_PRICED_HOURS) *
            max32(min32(spec->shifts.count, problem->load_count), 1);
    }
    free(dearest_into);
    return worst;
}

double problem_worst_total(const Problem *problem) {
    double worst = problem->table_count > 0 ? 0 : worst_total_on(problem, &problem->network);
    for (int32_t t = 0; t < problem->table_count; t++) {
        worst += worst_total_on(problem, &problem->tables[t]);
    }
    return worst;
}

bool problem_totals_fit(const Problem *problem) {
    return problem_worst_total(problem) < (double)WEIGHT_MAX;
}

bool tag_set_covers(TagSet owned, TagSet needed) {
    int32_t found = 0;
    for (int32_t i = 0; i < owned.count && found < needed.count; i++) {
        found += owned.tags[i] == needed.tags[found];
    }
    return found == needed.count;
}
