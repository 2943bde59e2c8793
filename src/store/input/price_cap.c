/* Lowers absurd prices, and finds out afterwards whether that made any figure untrue. */
#include "store/input/price_cap.h"

#include "haulplan/rules/evaluate.h"

#include <math.h>
#include <stdlib.h>

typedef struct PriceLimits {
    Money absurd;  /* the least price that is capped */
    Money dearest; /* of the prices below that */
    Money cap;
} PriceLimits;

typedef Money PriceVisitor(Money price, PriceLimits *limits);

static void visit_legs(Network *network, PriceVisitor *visit, PriceLimits *limits) {
    for (int32_t i = 0; i < network->first_listed[network->place_count]; i++) {
        Leg *leg = &network->listed_leg[i];
        leg->loaded_cost = visit(leg->loaded_cost, limits);
        leg->empty_cost = visit(leg->empty_cost, limits);
    }
}

/* Calls `visit` for every price that a problem holds, and for every copy of one. */
static void visit_prices(Problem *problem, PriceVisitor *visit, PriceLimits *limits) {
    visit_legs(&problem->network, visit, limits);
    for (int32_t t = 0; t < problem->table_count; t++) {
        visit_legs(&problem->tables[t], visit, limits);
    }
    for (Order *order = problem->orders; order < problem->orders + problem->order_count; order++) {
        Money price = order->terms ? visit(order->terms->carrier_cost, limits) : UNKNOWN;
        if (order->terms && price != order->terms->carrier_cost) {
            OrderTerms *terms = arena_zeroed(&problem->arena, 1, sizeof *terms);
            *terms = *order->terms;
            terms->carrier_cost = price;
            order->terms = terms;
        }
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        load->leg.loaded_cost = visit(load->leg.loaded_cost, limits);
        load->leg.empty_cost = visit(load->leg.empty_cost, limits);
        load->terms.carrier_cost = visit(load->terms.carrier_cost, limits);
        if (problem->objective == OBJECTIVE_COST) {
            load->outside = visit(load->outside, limits);
            load->weight = visit(load->weight, limits);
        }
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        VehicleSpec *spec = &problem->vehicles[v].spec;
        spec->fixed_cost = visit(spec->fixed_cost, limits);
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        VehicleSpec *spec = &problem->types[t].spec;
        spec->fixed_cost = visit(spec->fixed_cost, limits);
    }
}

static Money note_if_sound(Money price, PriceLimits *limits) {
    limits->dearest = max64(limits->dearest, price < limits->absurd ? price : 0);
    return price;
}

static Money lower_if_absurd(Money price, PriceLimits *limits) {
    return price < limits->absurd ? price : limits->cap;
}

static Money dearest_by_coordinates(const Network *network) {
    Leg longest =
        network_leg_of_length(network, M_PI * EARTH_RADIUS_KM * network->rules.road_factor);
    return max64(max64(longest.loaded_cost, longest.empty_cost), 0);
}

/* The cap is as low as it can be while it outweighs any plan of sound prices, since the solver's
 * floating-point steps work best when the costs are alike. Where time has a price, nothing simple
 * bounds such a plan. */
Money price_cap_apply(Problem *problem) {
    /* A load has two legs and a carrier, and each shift a way home and a fixed cost. */
    int64_t most_prices = 3 * (int64_t)problem->load_count + 1;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        most_prices +=
            2 * max64(min64(problem->vehicles[v].spec.shifts.count, problem->load_count), 1);
    }
    /* Half of the range is left for pay and lateness. */
    PriceLimits limits = {.absurd = WEIGHT_MAX / 2 / most_prices / max32(problem->table_count, 1),
                          .dearest = dearest_by_coordinates(&problem->network)};
    for (int32_t t = 0; t < problem->table_count; t++) {
        limits.dearest = max64(limits.dearest, dearest_by_coordinates(&problem->tables[t]));
    }
    visit_prices(problem, note_if_sound, &limits);
    Money outweighing = min64(limits.dearest, limits.absurd) * most_prices + 1;
    limits.cap = problem->times_have_prices ? limits.absurd : min64(outweighing, limits.absurd);
    visit_prices(problem, lower_if_absurd, &limits);
    return limits.cap;
}

static bool route_pays(const Problem *problem, Money cap, const RouteQuery *route,
                       const StopResult *stops, CappedPrice *paid) {
    const VehicleSpec *spec = &problem->vehicles[route->vehicle].spec;
    for (int32_t i = 0; i < route->count; i++) {
        const LoadClass *load = &problem->classes[route->stops[i]];
        bool ends_shift = i + 1 == route->count || stops[i + 1].shift != stops[i].shift;
        Money home = ends_shift ? problem_leg_home(problem, spec, load->destination).empty_cost : 0;
        const struct {
            Money price;
            CappedPrice source;
        } prices[] = {
            {spec->fixed_cost, {PRICE_FIXED, NONE, NONE, route->vehicle}},
            {stops[i].approach.empty_cost, {PRICE_EMPTY, stops[i].empty_from, load->origin, NONE}},
            {stops[i].haul.loaded_cost, {PRICE_LOADED, load->origin, load->destination, NONE}},
            {home, {PRICE_EMPTY, load->destination, spec->end, NONE}},
        };
        for (int32_t p = 0; p < ARRAY_LENGTH(prices); p++) {
            if (prices[p].price == cap) {
                *paid = prices[p].source;
                return true;
            }
        }
    }
    return false;
}

bool price_cap_is_paid(const Problem *problem, Money cap, const Plan *plan, CappedPrice *paid) {
    RouteDetails details = {0};
    bool pays = false;
    for (int32_t r = 0; !pays && r < plan->route_count; r++) {
        RouteQuery route = query_of_route(plan, r, NULL);
        evaluate_query(problem, &route, &details);
        pays = route_pays(problem, cap, &route, details.stops, paid);
    }
    route_details_free(&details);
    int32_t *served = plan_count_served(problem, plan);
    for (ClassId c = 0; !pays && c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        pays = served[c] < load->count && load->terms.carrier_cost == cap;
        *paid = (CappedPrice){PRICE_CARRIER, NONE, NONE,
                              problem->loads[load->first_load + load->count - 1].order};
    }
    free(served);
    return pays;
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
                            &baseline->vehicle_cost, &baseline->carrier_cost,
                            &baseline->total_cost};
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
