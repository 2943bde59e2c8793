/* Lowers absurd prices, and finds out afterwards whether that made any figure untrue. */
#include "haulplan/model/price_cap.h"

#include <math.h>

/* Calls `visit` for every price that a problem holds, and for every copy of one. */
static void visit_prices(Problem *problem, void (*visit)(Money *price, Money limits[2]),
                         Money limits[2]) {
    Network *network = &problem->network;
    for (int32_t i = 0; i < network->first_listed[network->place_count]; i++) {
        visit(&network->listed_leg[i].loaded_cost, limits);
        visit(&network->listed_leg[i].empty_cost, limits);
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        visit(&load->leg.loaded_cost, limits);
        visit(&load->leg.empty_cost, limits);
        if (problem->objective == OBJECTIVE_COST) {
            visit(&load->weight, limits);
        }
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        visit(&problem->vehicles[v].spec.fixed_cost, limits);
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        visit(&problem->types[t].spec.fixed_cost, limits);
    }
}

enum { ABSURD, OTHER }; /* the least price that is capped, and the dearest below it or the cap */

static void find_dearest_sound(Money *price, Money limits[2]) {
    limits[OTHER] = *price < limits[ABSURD] ? max64(limits[OTHER], *price) : limits[OTHER];
}

static void lower_if_absurd(Money *price, Money limits[2]) {
    *price = *price < limits[ABSURD] ? *price : limits[OTHER];
}

/* The cap is as low as it can be while it outweighs any plan of sound prices, since the solver's
 * floating-point steps work best when the costs are alike. */
Money price_cap_apply(Problem *problem) {
    int64_t most_prices = 2 * ((int64_t)problem->load_count + problem->vehicle_count) + 1;
    Money limits[2] = {[ABSURD] = WEIGHT_MAX / most_prices};
    visit_prices(problem, find_dearest_sound, limits);
    const Network *network = &problem->network;
    Leg longest =
        network_leg_of_length(network, M_PI * EARTH_RADIUS_KM * network->rules.road_factor);
    Money dearest =
        min64(max64(limits[OTHER], max64(longest.loaded_cost, longest.empty_cost)), limits[ABSURD]);
    limits[OTHER] = min64(dearest * most_prices + 1, limits[ABSURD]);
    visit_prices(problem, lower_if_absurd, limits);
    return limits[OTHER];
}

static bool route_pays(const Problem *problem, Money cap, const Route *route, const ClassId *stops,
                       CappedPrice *paid) {
    const VehicleSpec *spec = &problem->vehicles[route->vehicle].spec;
    *paid = (CappedPrice){PRICE_FIXED, NONE, spec->start, route->vehicle};
    if (spec->fixed_cost == cap) {
        return true;
    }
    for (int32_t i = 0; i < route->count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        *paid = (CappedPrice){PRICE_EMPTY, paid->to, load->origin, route->vehicle};
        if (network_leg(&problem->network, paid->from, paid->to).empty_cost == cap) {
            return true;
        }
        *paid = (CappedPrice){PRICE_LOADED, load->origin, load->destination, route->vehicle};
        if (load->leg.loaded_cost == cap) {
            return true;
        }
    }
    *paid = (CappedPrice){PRICE_EMPTY, paid->to, spec->end, route->vehicle};
    return spec->end != NONE &&
           network_leg(&problem->network, paid->from, paid->to).empty_cost == cap;
}

bool price_cap_is_paid(const Problem *problem, Money cap, const Plan *plan, CappedPrice *paid) {
    for (int32_t r = 0; r < plan->route_count; r++) {
        if (route_pays(problem, cap, &plan->routes[r], plan_stops(plan, r), paid)) {
            return true;
        }
    }
    return false;
}

static void hide_from(Money cap, Money *const *sums, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        *sums[i] = *sums[i] >= cap ? UNKNOWN : *sums[i];
    }
}

void price_cap_hide(const Problem *problem, Money cap, Outcome *outcome) {
    Money weight_cap = problem->objective == OBJECTIVE_COST ? cap : WEIGHT_MAX;
    Breakdown *baseline = &outcome->baseline.breakdown;
    Money *const costs[] = {&baseline->loaded_cost,  &baseline->positioning_cost,
                            &baseline->empty_cost,   &baseline->return_cost,
                            &baseline->vehicle_cost, &baseline->total_cost};
    hide_from(cap, costs, ARRAY_LENGTH(costs));
    ClassicStages *stages = &outcome->classic_stages;
    Weight *const weights[] = {&outcome->baseline.weight,        &stages->assignment_cost,
                               &stages->heuristic_cost,          &stages->cycles_cost,
                               &stages->variants[0].positioning, &stages->variants[0].empty,
                               &stages->variants[1].positioning, &stages->variants[1].empty};
    hide_from(weight_cap, weights, ARRAY_LENGTH(weights));
    for (int32_t i = 0; i < outcome->fleet_option_count; i++) {
        FleetOption *option = &outcome->fleet_options[i];
        option->optimal = option->optimal && option->weight < weight_cap;
        hide_from(cap, (Money *const[]){&option->total_cost}, 1);
        hide_from(weight_cap, (Weight *const[]){&option->weight}, 1);
    }
}
