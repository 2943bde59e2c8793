/* Builds problems for tests. */
#include "fixture.h"

#include "haulplan/base/random.h"
#include "haulplan/rules/features.h"

#include <math.h>
#include <stdlib.h>

void fixture_init(Fixture *fixture, int32_t place_count) {
    static const char *const tag_names[] = {"crane", "tarp"};
    *fixture = (Fixture){0};
    Problem *problem = &fixture->problem;
    problem_init(problem);
    problem->tag_count = ARRAY_LENGTH(tag_names);
    problem->tag_names = COPY_ARRAY(tag_names, problem->tag_count);
    problem->network.place_count = place_count;
    problem->network.places = NEW_ARRAY(Place, place_count);
    for (PlaceId place = 0; place < place_count; place++) {
        problem->network.places[place].code = arena_format(&problem->arena, "P%d", place);
    }
}

Leg *fixture_leg(Fixture *fixture, PlaceId from, PlaceId to) {
    RESERVE(fixture->rows, fixture->row_capacity, fixture->row_count + 1);
    fixture->rows[fixture->row_count] = (CostRow){.from = from, .to = to, .leg = leg_unknown()};
    return &fixture->rows[fixture->row_count++].leg;
}

Leg *fixture_road(Fixture *fixture, PlaceId from, PlaceId to, int64_t cost, int64_t minutes) {
    Leg *leg = fixture_leg(fixture, from, to);
    *leg = (Leg){MONEY(cost), MONEY(cost), MINUTES(minutes), MINUTES(minutes), NAN};
    return leg;
}

VehicleSpec *fixture_vehicle(Fixture *fixture, PlaceId start) {
    Problem *problem = &fixture->problem;
    RESERVE(problem->vehicles, fixture->vehicle_capacity, problem->vehicle_count + 1);
    const char *code = arena_format(&problem->arena, "T%d", problem->vehicle_count);
    problem->vehicles[problem->vehicle_count] = (Vehicle){code, vehicle_spec_at(start), NONE};
    return &problem->vehicles[problem->vehicle_count++].spec;
}

Order *fixture_order(Fixture *fixture, PlaceId origin, PlaceId destination, int32_t loads,
                     double quantity) {
    Problem *problem = &fixture->problem;
    RESERVE(problem->loads, fixture->load_capacity, problem->load_count + loads);
    for (int32_t number = 1; number <= loads; number++) {
        problem->loads[problem->load_count++] = (Load){problem->order_count, number, quantity};
    }
    RESERVE(problem->orders, fixture->order_capacity, problem->order_count + 1);
    Order *order = &problem->orders[problem->order_count++];
    *order = (Order){.id = problem->order_count,
                     .origin = origin,
                     .destination = destination,
                     .pickup = WINDOW_OPEN,
                     .delivery = WINDOW_OPEN,
                     .pinned = NONE};
    return order;
}

OrderTerms *fixture_terms(Fixture *fixture, Order *order) {
    OrderTerms *terms = arena_zeroed(&fixture->problem.arena, 1, sizeof *terms);
    *terms = order->terms ? *order->terms : NO_ORDER_TERMS;
    order->terms = terms;
    return terms;
}

TagSet fixture_tags(int bits) {
    static const int32_t both[] = {0, 1};
    return (TagSet){bits == 2 ? both + 1 : both, __builtin_popcount((unsigned)bits)};
}

Problem *fixture_finish(Fixture *fixture) {
    network_finish(&fixture->problem.network, fixture->rows, fixture->row_count);
    free(fixture->rows);
    fixture->rows = NULL;
    problem_finish(&fixture->problem);
    return &fixture->problem;
}

SolveControl fixture_control(int64_t work_limit) {
    return (SolveControl){.time_limit_s = 3600, .work_limit = work_limit, .seed = 1, .threads = 1};
}

typedef struct Draw {
    Fixture fixture;
    Random random;
    int features;
    int32_t day; /* minutes; about what a vehicle needs for its share of the loads */
} Draw;

static int32_t between(Draw *draw, int32_t low, int32_t high) {
    return low + random_below(&draw->random, high - low + 1);
}

static bool chance(Draw *draw, int32_t percent) { return between(draw, 0, 99) < percent; }

static bool uses(Draw *draw, int feature, int32_t percent) {
    return (draw->features & feature) && chance(draw, percent);
}

static PlaceId any_place(Draw *draw) {
    return between(draw, 0, draw->fixture.problem.network.place_count - 1);
}

static void draw_legs(Draw *draw, bool with_minutes) {
    Network *network = &draw->fixture.problem.network;
    int32_t clusters =
        draw->features & MIX_CLUSTERS ? between(draw, 2, 2 + network->place_count / 4) : 1;
    int32_t missing = between(draw, 5, 35);
    int32_t dearest = chance(draw, 25) ? 3 : 60;
    for (PlaceId from = 0; from < network->place_count; from++) {
        network->places[from].load_time = MINUTES(chance(draw, 40) ? between(draw, 1, 15) : 0);
        network->places[from].unload_time = MINUTES(chance(draw, 40) ? between(draw, 1, 15) : 0);
        for (PlaceId to = 0; to < network->place_count; to++) {
            if (from == to && !chance(draw, 10)) {
                continue;
            }
            int32_t apart = from % clusters == to % clusters ? 0 : 100;
            Leg *leg = fixture_leg(&draw->fixture, from, to);
            if (!uses(draw, MIX_MISSING_LEGS, missing / 4)) {
                leg->loaded_cost = MONEY(between(draw, 0, 90));
                leg->loaded_time = with_minutes ? MINUTES(between(draw, 0, 60)) : UNKNOWN;
            }
            if (!uses(draw, MIX_MISSING_LEGS, missing)) {
                leg->empty_cost = MONEY(apart + between(draw, 0, dearest));
                leg->empty_time = with_minutes && !uses(draw, MIX_MISSING_LEGS, 3)
                                      ? MINUTES(apart / 2 + between(draw, 0, dearest))
                                      : UNKNOWN;
            }
        }
    }
}

static void draw_vehicle(Draw *draw) {
    VehicleSpec *spec = fixture_vehicle(&draw->fixture, any_place(draw));
    const Problem *problem = &draw->fixture.problem;
    if (problem->vehicle_count > 1 && chance(draw, 30)) {
        *spec = problem->vehicles[problem->vehicle_count - 2].spec;
        return;
    }
    if (uses(draw, MIX_END_LOCATIONS, 70)) {
        spec->end = chance(draw, 50) ? spec->start : any_place(draw);
    }
    spec->fixed_cost = uses(draw, MIX_FIXED_COSTS, 70) ? MONEY(between(draw, 0, 120)) : 0;
    if (uses(draw, MIX_SHIFTS, 70)) {
        spec->shift.from = MINUTES(between(draw, 0, draw->day / 4));
        spec->shift.until = spec->shift.from + MINUTES(between(draw, draw->day / 2, 2 * draw->day));
    }
    if (uses(draw, MIX_MAX_MINUTES, 70)) {
        spec->max_duration = MINUTES(between(draw, draw->day / 2, 3 * draw->day / 2));
    }
    if (uses(draw, MIX_MAX_LOADS, 70)) {
        spec->max_loads = between(draw, chance(draw, 10) ? 0 : 1, 2 + draw->day / 80);
    }
    spec->capacity = uses(draw, MIX_CAPACITY, 80) ? 10.0 * between(draw, 1, 3) : INFINITY;
    spec->equipment = fixture_tags(uses(draw, MIX_EQUIPMENT, 70) ? between(draw, 1, 3) : 0);
}

static Window draw_window(Draw *draw, int32_t offset) {
    Instant from = MINUTES(offset + between(draw, 0, draw->day));
    Instant until = from + MINUTES(between(draw, 0, 150));
    return (Window){chance(draw, 85) ? from : -FOREVER, chance(draw, 85) ? until : FOREVER};
}

static void draw_order(Draw *draw, int32_t most_loads) {
    PlaceId origin = any_place(draw);
    PlaceId destination = any_place(draw);
    int32_t loads = chance(draw, 30) ? between(draw, 1, min32(most_loads, 4)) : 1;
    double quantity = uses(draw, MIX_CAPACITY, 70) ? 5.0 * between(draw, 1, 5) : NAN;
    Order *order = fixture_order(&draw->fixture, origin, destination, loads, quantity);
    order->priority = uses(draw, MIX_PRIORITIES, 60) ? between(draw, -1, 2) : 0;
    order->pickup = uses(draw, MIX_WINDOWS, 60) ? draw_window(draw, 0) : WINDOW_OPEN;
    order->delivery = uses(draw, MIX_WINDOWS, 30) ? draw_window(draw, 60) : WINDOW_OPEN;
    order->equipment = fixture_tags(uses(draw, MIX_EQUIPMENT, 30) ? between(draw, 1, 3) : 0);
    if (uses(draw, MIX_RIDES, 50)) {
        fixture_terms(&draw->fixture, order)->max_ride = MINUTES(between(draw, 30, 120));
    }
    if (uses(draw, MIX_PINS, 25)) {
        order->pinned = between(draw, 0, draw->fixture.problem.vehicle_count - 1);
    }
}

static void draw_carriers(Draw *draw) {
    Problem *problem = &draw->fixture.problem;
    int32_t percent = chance(draw, 50) ? 100 : 50;
    for (int32_t o = 0; o < problem->order_count; o++) {
        if (chance(draw, percent)) {
            fixture_terms(&draw->fixture, &problem->orders[o])->carrier_cost =
                MONEY(between(draw, 0, 160));
        }
    }
}

Problem random_problem(uint64_t seed, Mix mix) {
    Draw draw = {.random = {seed}};
    for (int feature = 1; feature <= MIX_EVERYTHING; feature *= 2) {
        draw.features |= chance(&draw, 45) ? feature & mix.features : 0;
    }
    int32_t loads =
        between(&draw, chance(&draw, 70) ? (mix.most_loads + 1) / 2 : 1, mix.most_loads);
    int32_t vehicles = between(&draw, 1, mix.most_vehicles);
    draw.day = 80 + 80 * loads / vehicles;
    fixture_init(&draw.fixture, between(&draw, 2, 3 + loads));
    Problem *problem = &draw.fixture.problem;
    problem->objective = chance(&draw, 25) ? OBJECTIVE_TIME : OBJECTIVE_COST;
    problem->vehicle_use = draw.features & MIX_AS_NEEDED ? VEHICLE_USE_AS_NEEDED : VEHICLE_USE_ALL;
    problem->max_vehicles =
        draw.features & MIX_MAX_VEHICLES ? between(&draw, 1, vehicles) : NO_LIMIT;
    draw_legs(&draw,
              problem->objective == OBJECTIVE_TIME || chance(&draw, 50) ||
                  (draw.features & (MIX_WINDOWS | MIX_SHIFTS | MIX_MAX_MINUTES | MIX_RIDES)));
    while (problem->vehicle_count < vehicles) {
        draw_vehicle(&draw);
    }
    while (problem->load_count < loads) {
        draw_order(&draw, loads - problem->load_count);
    }
    if (mix.features & MIX_CARRIERS && problem->objective == OBJECTIVE_COST) {
        draw_carriers(&draw);
    }
    return *fixture_finish(&draw.fixture);
}
