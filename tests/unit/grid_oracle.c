/* Keeps, for each tick, the least weight at which a vehicle can be in each state. */
#include "grid_oracle.h"

#include "grid_driver.h"
#include "haulplan/base/random.h"
#include "haulplan/rules/evaluate.h"

#include <stdlib.h>
#include <string.h>

enum { SLOTS = 1 << 14, MOST_STATES = SLOTS / 2, MOST_ROUTES = 3000 };

typedef struct StateSet {
    GridDriver items[MOST_STATES];
    int16_t slots[SLOTS]; /* an item plus one, or 0 */
    int32_t count;
} StateSet;

typedef struct GridRoute {
    uint64_t bay_ticks;
    uint16_t sequence;
    Weight weight;
} GridRoute;

struct GridOracle {
    const Problem *problem;
    GridRoute routes[GRID_MOST_VEHICLES][MOST_ROUTES];
    int32_t route_counts[GRID_MOST_VEHICLES];
    bool overflowed;
};

static void note_route(GridOracle *oracle, const GridDriver *driver) {
    GridRoute *routes = oracle->routes[driver->vehicle];
    int32_t *count = &oracle->route_counts[driver->vehicle];
    GridRoute route = {driver->state.bay_ticks, driver->state.sequence, driver->weight};
    for (int32_t i = 0; i < *count; i++) {
        if (routes[i].sequence == route.sequence && routes[i].bay_ticks == route.bay_ticks) {
            routes[i].weight = min64(routes[i].weight, route.weight);
            return;
        }
    }
    oracle->overflowed |= *count == MOST_ROUTES;
    routes[oracle->overflowed ? 0 : (*count)++] = route;
}

/* Adds a state, and all that follow from it in no time. */
static void reach(GridOracle *oracle, StateSet *set, const GridDriver *driver) {
    uint64_t words[sizeof(GridState) / 8];
    uint64_t hash = 0;
    memcpy(words, &driver->state, sizeof words);
    for (int32_t i = 0; i < ARRAY_LENGTH(words); i++) {
        hash = random_mix(hash + words[i]);
    }
    int16_t *slot = &set->slots[hash % SLOTS];
    while (*slot && memcmp(&set->items[*slot - 1].state, words, sizeof words) != 0) {
        slot = &set->slots[++hash % SLOTS];
    }
    oracle->overflowed |= set->count == MOST_STATES;
    if (oracle->overflowed || (*slot && set->items[*slot - 1].weight <= driver->weight)) {
        return;
    }
    if (!*slot) {
        *slot = (int16_t)++set->count;
    }
    set->items[*slot - 1] = *driver;
    bool between_loads = driver->state.phase == OFF_DUTY || driver->state.phase == FREE;
    for (int32_t order = -2; order < (between_loads ? oracle->problem->order_count : -1); order++) {
        GridDriver next = *driver;
        if (order >= 0 ? grid_set_off(&next, order)
                       : (order == -1 ? grid_go_home : grid_next_phase)(&next)) {
            if (next.state.phase == OFF_DUTY &&
                grid_terms(oracle->problem, next.state.sequence % 8 - 1).followed_by == NONE) {
                note_route(oracle, &next);
            }
            reach(oracle, set, &next);
        }
    }
}

static void empty(StateSet *set) {
    set->count = 0;
    memset(set->slots, 0, sizeof set->slots);
}

GridOracle *grid_oracle_new(const Problem *problem) {
    static StateSet sets[2];
    GridOracle *oracle = NEW_ARRAY(GridOracle, 1);
    oracle->problem = problem;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        GridDriver start = grid_driver_at_start(problem, v);
        bool has_shifts = problem->vehicles[v].spec.shifts.items;
        empty(&sets[0]);
        reach(oracle, &sets[0], &start);
        for (int now = 0; sets[now].count > 0 && !oracle->overflowed; now = !now) {
            empty(&sets[!now]);
            for (int32_t i = 0; i < sets[now].count; i++) {
                const GridState *state = &sets[now].items[i].state;
                bool done = state->phase == OFF_DUTY && state->sequence && !has_shifts;
                for (GridAct act = STAND; act <= HANDLE && !done; act++) {
                    GridDriver next = sets[now].items[i];
                    if (grid_tick(&next, act)) {
                        reach(oracle, &sets[!now], &next);
                    }
                }
            }
        }
    }
    if (oracle->overflowed) {
        free(oracle);
        return NULL;
    }
    return oracle;
}

void grid_oracle_free(GridOracle *oracle) { free(oracle); }

Weight grid_best_route(const GridOracle *oracle, VehicleId vehicle, const int32_t *orders,
                       int32_t count) {
    int sequence = 0;
    for (int32_t i = 0; i < count; i++) {
        sequence = sequence * 8 + orders[i] + 1;
    }
    Weight best = UNKNOWN;
    for (int32_t i = 0; i < oracle->route_counts[vehicle]; i++) {
        const GridRoute *route = &oracle->routes[vehicle][i];
        if (route->sequence == sequence && (best == UNKNOWN || route->weight < best)) {
            best = route->weight;
        }
    }
    return best;
}

/* A plan so far. */
typedef struct GridPlan {
    int orders;
    int32_t vehicles;
    uint64_t bay_ticks;
    Weight weight;
} GridPlan;

/* What a carrier asks for an order; UNKNOWN unless one takes its whole chain. */
static Money carrier_price(const Problem *problem, int32_t order) {
    int64_t link = order;
    while (grid_terms(problem, (int32_t)link).follows != NONE) {
        link = grid_terms(problem, (int32_t)link).follows;
    }
    for (; link != NONE; link = grid_terms(problem, (int32_t)link).followed_by) {
        if (grid_terms(problem, (int32_t)link).carrier_cost == UNKNOWN) {
            return UNKNOWN;
        }
    }
    return grid_terms(problem, order).carrier_cost;
}

static Weight weight_with_carriers(const Problem *problem, GridPlan plan) {
    for (int32_t order = 0; problem->objective == OBJECTIVE_COST && order < problem->order_count;
         order++) {
        OrderTerms terms = grid_terms(problem, order);
        Weight change = terms.badge == CARRIERS_BADGE ? 0 : terms.change_weight;
        plan.weight += plan.orders >> order & 1
                           ? 0
                           : max64(add_known(carrier_price(problem, order), change), 0);
    }
    return plan.weight;
}

/* Goals 1 and 2 as one number, with a hexadecimal digit for each priority. Then come the loads that
 * the fleet takes from carriers, which count only where their prices do not, and the vehicles. */
static int service_of(const Problem *problem, GridPlan plan) {
    int service = problem->vehicle_use == VEHICLE_USE_ALL ? plan.vehicles : 0;
    for (int32_t order = 0; order < problem->order_count; order++) {
        if (carrier_price(problem, order) == UNKNOWN) {
            service += (plan.orders >> order & 1) << (8 + 4 * problem->orders[order].priority);
        } else if (problem->objective == OBJECTIVE_TIME) {
            service += (plan.orders >> order & 1) << 4;
        }
    }
    return service;
}

/* Its loads and the carriers', or 0 if it falls short on a priority above the lowest. */
static int32_t rival_loads(const Problem *problem, GridPlan plan, int own_service) {
    int service = service_of(problem, plan);
    int64_t lowest = INT64_MAX;
    int32_t loads = 0;
    for (int32_t order = 0; order < problem->order_count; order++) {
        lowest = min64(lowest, problem->orders[order].priority);
        loads += (plan.orders >> order & 1) || carrier_price(problem, order) != UNKNOWN;
    }
    for (int64_t shift = 12 + 4 * lowest; own_service >> shift; shift += 4) {
        loads = (service >> shift & 15) < (own_service >> shift & 15) ? 0 : loads;
    }
    return loads;
}

static void try_plans(const GridOracle *oracle, VehicleId vehicle, GridPlan plan, int own_service,
                      GridVerdict *verdict) {
    const Problem *problem = oracle->problem;
    if (vehicle == problem->vehicle_count) {
        int service = service_of(problem, plan);
        verdict->most_loads = max32(verdict->most_loads, rival_loads(problem, plan, own_service));
        verdict->best_service &= service <= own_service;
        if (service >= own_service) {
            verdict->true_bound = min64(verdict->true_bound, weight_with_carriers(problem, plan));
        }
        return;
    }
    try_plans(oracle, vehicle + 1, plan, own_service, verdict);
    for (int32_t i = 0; plan.vehicles < problem->max_vehicles && i < oracle->route_counts[vehicle];
         i++) {
        const GridRoute *route = &oracle->routes[vehicle][i];
        int orders = grid_orders_in(route->sequence);
        if (!(orders & plan.orders) && !(route->bay_ticks & plan.bay_ticks)) {
            try_plans(oracle, vehicle + 1,
                      (GridPlan){plan.orders | orders, plan.vehicles + 1,
                                 plan.bay_ticks | route->bay_ticks, plan.weight + route->weight},
                      own_service, verdict);
        }
    }
}

GridVerdict grid_judge(const GridOracle *oracle, const Plan *plan) {
    const Problem *problem = oracle->problem;
    GridPlan own = {.vehicles = plan->route_count};
    int32_t *loads = plan_deal_loads(problem, plan);
    for (int32_t i = 0; i < plan->stop_count; i++) {
        own.orders |= 1 << problem->loads[loads[i]].order;
    }
    free(loads);
    GridVerdict verdict = {.best_service = true, .true_bound = INT64_MAX};
    try_plans(oracle, 0, (GridPlan){0}, service_of(problem, own), &verdict);
    return verdict;
}

/* Stands still, or does the step that the product has put at this tick. */
static bool follow_until(GridDriver *driver, const RouteDetails *details, Instant time) {
    bool kept = time % TICK == 0 && (Instant)driver->now * TICK <= time;
    while (kept && (Instant)driver->now * TICK < time) {
        GridAct act = STAND;
        for (const RouteStep *step = details->steps; step < details->steps + details->step_count;
             step++) {
            if (step->start <= (Instant)driver->now * TICK &&
                (Instant)driver->now * TICK < step->end) {
                act = step->kind == STEP_EMPTY || step->kind == STEP_LOADED  ? DRIVE
                      : step->kind == STEP_LOAD || step->kind == STEP_UNLOAD ? HANDLE
                                                                             : STAND;
            }
        }
        if (driver->state.phase == LOADING && driver->state.left == 0) {
            kept = grid_next_phase(driver);
        }
        kept = kept && grid_tick(driver, act);
    }
    return kept;
}

static bool replay_route(GridDriver *driver, const RouteDetails *details, const int32_t *loads) {
    bool kept = true;
    const StopResult *stop = details->stops;
    for (const RouteShift *shift = details->shifts; shift < details->shifts + details->shift_count;
         shift++) {
        for (int32_t i = 0; kept && i < shift->loads; i++, stop++) {
            kept = follow_until(driver, details, stop->depart_at) &&
                   grid_set_off(driver, driver->problem->loads[*loads++].order) &&
                   follow_until(driver, details, stop->load_at) && grid_next_phase(driver) &&
                   follow_until(driver, details, stop->unload_at) &&
                   (driver->state.phase != LOADING || grid_next_phase(driver)) &&
                   grid_next_phase(driver) && follow_until(driver, details, stop->finish_at) &&
                   grid_next_phase(driver);
        }
        kept = kept && grid_go_home(driver) && follow_until(driver, details, shift->end) &&
               grid_next_phase(driver);
    }
    return kept;
}

Weight grid_replay(const GridOracle *oracle, const Plan *plan) {
    const Problem *problem = oracle->problem;
    int32_t *loads = plan_deal_loads(problem, plan);
    RouteDetails details = {0};
    GridPlan whole = {0};
    bool kept = plan->route_count <= problem->max_vehicles;
    for (int32_t r = 0; kept && r < plan->route_count; r++) {
        RouteQuery query = query_of_route(plan, r, NULL);
        GridDriver driver = grid_driver_at_start(problem, query.vehicle);
        kept = !evaluate_query(problem, &query, &details).faults &&
               replay_route(&driver, &details, loads + plan->routes[r].first) &&
               !(driver.state.bay_ticks & whole.bay_ticks);
        whole.bay_ticks |= driver.state.bay_ticks;
        whole.weight += driver.weight;
        whole.orders |= grid_orders_in(driver.state.sequence);
    }
    route_details_free(&details);
    free(loads);
    return kept ? weight_with_carriers(problem, whole) : UNKNOWN;
}
