/* A problem's life cycle, and the questions that solvers ask of it. */
#include "haulplan/model/problem.h"

#include "model/grouping.h"

#include <math.h>
#include <stdlib.h>

void problem_init(Problem *problem) {
    *problem = (Problem){.max_vehicles = NO_LIMIT, .network.rules = cost_rules_none()};
}

void problem_free(Problem *problem) {
    if (problem->zone) {
        time_zone_close(problem->zone);
    }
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
                         .shift = WINDOW_OPEN,
                         .max_duration = FOREVER,
                         .max_loads = NO_LIMIT,
                         .capacity = INFINITY};
}

void problem_finish(Problem *problem) {
    bool restrained = false; /* something keeps one truck from taking every load */
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        VehicleSpec *spec = &problem->vehicles[v].spec;
        spec->shift.from = max64(spec->shift.from, problem->plan_start);
        problem->timed |= vehicle_spec_is_timed(spec);
        restrained |=
            vehicle_spec_is_timed(spec) || spec->fixed_cost > 0 || spec->max_loads != NO_LIMIT;
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        const Order *order = &problem->orders[o];
        problem->timed |= !window_is_open(order->pickup) || !window_is_open(order->delivery);
    }
    if (problem->method == METHOD_CLASSIC) {
        problem->vehicle_use = VEHICLE_USE_ALL;
    } else if (problem->vehicle_use == VEHICLE_USE_AUTO) {
        problem->vehicle_use = restrained ? VEHICLE_USE_AS_NEEDED : VEHICLE_USE_ALL;
    }
    problem->max_vehicles = min32(problem->max_vehicles, problem->vehicle_count);
    group_loads_and_vehicles(problem);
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

bool problem_totals_fit(const Problem *problem) {
    const Network *network = &problem->network;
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
        worst += (double)load->count * (double)(approach + max64(load->leg.loaded_cost, 0));
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const VehicleSpec *spec = &problem->vehicles[v].spec;
        Money home = spec->end == NONE ? 0 : max64(dearest_into[spec->end], unlisted);
        worst += (double)(spec->fixed_cost + home);
    }
    free(dearest_into);
    return worst < (double)WEIGHT_MAX;
}

bool tag_set_covers(TagSet owned, TagSet needed) {
    int32_t found = 0;
    for (int32_t i = 0; i < owned.count && found < needed.count; i++) {
        found += owned.tags[i] == needed.tags[found];
    }
    return found == needed.count;
}

bool problem_may_carry(const Problem *problem, TypeId type, ClassId class_id) {
    const VehicleSpec *spec = &problem->types[type].spec;
    const LoadClass *load = &problem->classes[class_id];
    return (load->pinned == NONE || load->pinned == type) && load->capacity <= spec->capacity &&
           tag_set_covers(spec->equipment, load->equipment);
}

bool problem_has_limits(const Problem *problem) {
    double smallest_capacity = INFINITY;
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        if (vehicle_spec_is_timed(spec) || spec->max_loads < problem->load_count) {
            return true;
        }
        smallest_capacity = fmin(smallest_capacity, spec->capacity);
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (!window_is_open(load->pickup) || !window_is_open(load->delivery) ||
            load->pinned != NONE || load->capacity > smallest_capacity) {
            return true;
        }
        for (TypeId t = 0; load->equipment.count > 0 && t < problem->type_count; t++) {
            if (!tag_set_covers(problem->types[t].spec.equipment, load->equipment)) {
                return true;
            }
        }
    }
    return false;
}
