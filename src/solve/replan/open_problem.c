/* Turns the rest of the day into an ordinary problem.
 *
 * A vehicle with a past or with locks starts at the "gate", a place from which nothing but openers
 * leads away. Its own opener is pinned to it, takes no time, costs nothing, and ranks above every
 * load. It ends at a twin of the vehicle's place, which has that place's legs but not its opening
 * hours. So every stage, unchanged, begins the route with it and pays for the way home. */
#include "solve/replan/replanner.h"

#include "haulplan/rules/features.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The places after the whole problem's: the gate, then the twins. */
typedef struct Twins {
    PlaceId gate;
    PlaceId *of_place; /* 0 if it has none */
    int32_t place_count;
} Twins;

static Twins add_places(const Replanner *planner, OpenProblem *open) {
    const Network *network = &planner->whole->network;
    Twins twins = {network->place_count, NEW_ARRAY(PlaceId, network->place_count),
                   network->place_count + 1};
    Place *places = NEW_ARRAY(Place, twins.place_count + planner->opener_count);
    open->real_place = NEW_ARRAY(PlaceId, twins.place_count + planner->opener_count);
    for (PlaceId place = 0; place < network->place_count; place++) {
        places[place] = network->places[place];
        open->real_place[place] = place;
    }
    places[twins.gate].code = "its start";
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        PlaceId place = planner->vehicles[v].place;
        if (planner->vehicles[v].opener != NONE && !twins.of_place[place]) {
            places[twins.place_count] = places[place];
            open->real_place[twins.place_count] = place;
            twins.of_place[place] = twins.place_count++;
        }
    }
    open->problem.network = (Network){.places = places, .place_count = twins.place_count};
    return twins;
}

static Network extend_network(const Network *given, const Twins *twins, Place *places) {
    int32_t listed = given->first_listed[given->place_count];
    CostRow *rows = NEW_ARRAY(CostRow, 2 * ((int64_t)listed + twins->place_count));
    int32_t count = 0;
    for (PlaceId from = 0; from < given->place_count; from++) {
        PlaceId twin = twins->of_place[from];
        for (int32_t i = given->first_listed[from]; i < given->first_listed[from + 1]; i++) {
            Leg leg = given->listed_leg[i];
            PlaceId to = given->listed_target[i];
            bool closed = isnan(leg.km) && max64(max64(leg.loaded_cost, leg.empty_cost),
                                                 max64(leg.loaded_time, leg.empty_time)) == UNKNOWN;
            rows[count++] = (CostRow){from, to, leg, closed};
            if (twin && to != from) {
                rows[count++] = (CostRow){twin, to, leg, closed};
            }
        }
        if (twin) {
            rows[count++] = (CostRow){twin, from, network_leg(given, from, from), false};
            rows[count++] = (CostRow){.from = twins->gate, .to = twin};
        }
    }
    Network network = {.places = places, .place_count = twins->place_count, .rules = given->rules};
    network.rules.symmetric = false; /* the reverse legs are listed already */
    network_finish(&network, rows, count);
    free(rows);
    return network;
}

static void add_legs(const Problem *whole, const Twins *twins, Problem *problem) {
    Place *places = problem->network.places;
    problem->table_count = whole->table_count;
    problem->tables = whole->table_count > 0 ? NEW_ARRAY(Network, whole->table_count) : NULL;
    for (int32_t t = 0; t < whole->table_count; t++) {
        problem->tables[t] = extend_network(&whole->tables[t], twins, places);
    }
    if (whole->table_count == 0) {
        problem->network = extend_network(&whole->network, twins, places);
    }
}

/* First counts, and with `held` also lists, the kept handling that may meet the new. */
static void hold_bays(const Replanner *planner, Site *sites, Window **held) {
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const DayRoute *past = &planner->vehicles[v].past;
        for (int32_t i = 0; i < past->step_count; i++) {
            const RouteStep *step = &past->steps[i];
            if ((step->kind != STEP_LOAD && step->kind != STEP_UNLOAD) ||
                step->end <= planner->replan->at || step->start >= planner->vehicles[v].ready) {
                continue;
            }
            const DayLoad *load = &past->loads[step->stop];
            PlaceId place = step->kind == STEP_LOAD ? load->origin : load->destination;
            if (held) {
                *held[place]++ =
                    (Window){step->start, min64(step->end, planner->vehicles[v].ready)};
            } else {
                sites[place].held_count++;
            }
        }
    }
}

static void add_sites(const Replanner *planner, Problem *problem) {
    size_t count = (size_t)planner->whole->network.place_count;
    Site *sites = arena_zeroed(&problem->arena, (size_t)problem->network.place_count, sizeof(Site));
    Window **held = NEW_ARRAY(Window *, count);
    memcpy(sites, planner->whole->sites, count * sizeof *sites);
    hold_bays(planner, sites, NULL);
    for (size_t place = 0; place < count; place++) {
        sites[place].held = held[place] =
            arena_zeroed(&problem->arena, (size_t)sites[place].held_count, sizeof(Window));
    }
    hold_bays(planner, sites, held);
    free(held);
    problem->sites = sites;
}

static int64_t badge_of(VehicleId vehicle) {
    return vehicle == WITH_CARRIER ? CARRIERS_BADGE : vehicle + 1;
}

/* The open load of an order in a chain, unless it is kept or a lock has taken over its links. */
static int64_t open_link(const Replanner *planner, int64_t order) {
    const int32_t *first = order == NONE ? NULL : &planner->first_load[order];
    return first && first[0] < first[1] && planner->loads[first[0]].bound_to == NONE ? first[0]
                                                                                     : NONE;
}

static void add_orders(const Replanner *planner, Weight change_weight, OrderTerms *terms,
                       Problem *problem) {
    for (int32_t l = 0; l < problem->order_count; l++) {
        const OpenLoad *load = &planner->loads[l];
        Order *order = &problem->orders[l];
        *order = load->order != NONE
                     ? planner->whole->orders[load->order]
                     : (Order){.pickup = WINDOW_OPEN, .delivery = WINDOW_OPEN, .pinned = NONE};
        terms[l] = order->terms ? *order->terms : NO_ORDER_TERMS;
        terms[l].follows = open_link(planner, terms[l].follows);
        terms[l].followed_by = open_link(planner, terms[l].followed_by);
        order->terms = &terms[l];
        order->priority = min64(order->priority, INT64_MAX - 1);
        if (load->bound_to != NONE) {
            order->pinned = load->bound_to;
            order->priority = INT64_MAX;
            terms[l].carrier_cost = UNKNOWN;
        }
        if (load->stored && change_weight > 0) {
            terms[l].badge = badge_of(load->stored->vehicle);
            terms[l].change_weight = change_weight;
        }
        if (load->stored && change_weight > 0 && load->stored->vehicle != WITH_CARRIER) {
            problem->vehicles[load->stored->vehicle].spec.badge = (int32_t)terms[l].badge;
        }
        problem->loads[l] = (Load){l, load->number, load->quantity};
    }
}

/* A locked load may wait for a later shift, unless it is the first or its order follows another. */
static void chain_locks(const Replanner *planner, const Resumption *own, bool has_shifts,
                        OrderTerms *terms) {
    for (int32_t i = 0, previous = own->opener; i < own->locks.count; i++) {
        int32_t load = own->locks.loads[i];
        const OrderTerms *given = planner->whole->orders[planner->loads[load].order].terms;
        terms[previous].followed_by = load;
        terms[load].follows = previous;
        terms[load].may_open_shift = has_shifts && (i > 0 || own->standing != STANDING_FRESH) &&
                                     (!given || given->follows == NONE);
        previous = load;
    }
}

static void add_vehicles(const Replanner *planner, const Twins *twins, OrderTerms *terms,
                         Problem *problem) {
    int32_t usable = 0;
    int32_t begun = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const Resumption *own = &planner->vehicles[v];
        Vehicle *vehicle = &problem->vehicles[v];
        Order *opener = own->opener == NONE ? NULL : &problem->orders[own->opener];
        int32_t badge = vehicle->spec.badge;
        vehicle->code = planner->replan->vehicles[v].code;
        vehicle->spec = resumed_spec(planner, v, opener, &problem->arena);
        vehicle->spec.badge = badge;
        usable += vehicle->spec.max_loads > 0;
        begun += opener != NULL;
        if (opener) {
            vehicle->spec.start = opener->origin = twins->gate;
            opener->destination = twins->of_place[own->place];
            terms[own->opener].load_time = terms[own->opener].unload_time = 0;
            chain_locks(planner, own, vehicle->spec.shifts.items, terms);
        }
    }
    /* Where the batch's own limit is its whole fleet, vehicles that have left do not count. */
    const Problem *whole = planner->whole;
    int32_t allowed = whole->max_vehicles < whole->vehicle_count ? whole->max_vehicles : NO_LIMIT;
    problem->max_vehicles = max32(min32(allowed, usable), begun);
}

OpenProblem open_problem(const Replanner *planner, Weight change_weight) {
    const Problem *whole = planner->whole;
    int32_t count = planner->load_count + planner->opener_count;
    OpenProblem open = {.problem = {.objective = whole->objective,
                                    .vehicle_use = whole->vehicle_use,
                                    .fewest_vehicles = whole->fewest_vehicles,
                                    .plan_start = whole->plan_start,
                                    .deadline_margin = whole->deadline_margin,
                                    .zone = whole->zone,
                                    .currency = whole->currency,
                                    .tag_names = whole->tag_names,
                                    .tag_count = whole->tag_count,
                                    .vehicles = NEW_ARRAY(Vehicle, planner->vehicle_count),
                                    .vehicle_count = planner->vehicle_count,
                                    .orders = NEW_ARRAY(Order, count),
                                    .order_count = count,
                                    .loads = NEW_ARRAY(Load, count),
                                    .load_count = count},
                        .class_of = NEW_ARRAY(ClassId, count)};
    Problem *problem = &open.problem;
    OrderTerms *terms = arena_zeroed(&problem->arena, (size_t)count, sizeof *terms);
    Twins twins = add_places(planner, &open);
    add_legs(whole, &twins, problem);
    if (whole->sites) {
        add_sites(planner, problem);
    }
    add_orders(planner, change_weight, terms, problem);
    add_vehicles(planner, &twins, terms, problem);
    free(twins.of_place);
    problem_finish(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            open.class_of[problem->loads[problem->classes[c].first_load + i].order] = c;
        }
    }
    return open;
}

void open_problem_free(OpenProblem *open) {
    open->problem.zone = NULL;
    open->problem.tag_names = NULL;
    problem_free(&open->problem);
    free(open->class_of);
    free(open->real_place);
    *open = (OpenProblem){0};
}
