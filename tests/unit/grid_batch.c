/* Draws the batches of grid_batch.h. */
#include "grid_batch.h"

#include "haulplan/base/random.h"

#include <math.h>
#include <stdlib.h>

typedef struct GridDraw {
    Fixture fixture;
    Random random;
    int rules;
    const HoursRule *hours;
} GridDraw;

static int32_t between(GridDraw *draw, int32_t low, int32_t high) {
    return low + random_below(&draw->random, high - low + 1);
}

static bool chance(GridDraw *draw, int32_t percent) { return between(draw, 0, 99) < percent; }

static bool uses(GridDraw *draw, int rule, int32_t percent) {
    return draw->rules & rule && chance(draw, percent);
}

static Seconds ticks(GridDraw *draw, int32_t low, int32_t high) {
    return (Seconds)between(draw, low, high) * TICK;
}

static Seconds limit_or_none(GridDraw *draw, int32_t percent, int32_t low, int32_t high) {
    return chance(draw, percent) ? ticks(draw, low, high) : FOREVER;
}

/* By the hour, and whole for a tick. */
static Money rate(GridDraw *draw, int32_t most) {
    return MONEY(between(draw, 1, most)) * 3600 / TICK;
}

static Periods draw_periods(GridDraw *draw, int32_t shortest, int32_t longest) {
    Window *items = arena_zeroed(&draw->fixture.problem.arena, GRID_TICKS, sizeof *items);
    int32_t count = 0;
    for (Instant from = ticks(draw, 0, 5); from < GRID_TICKS * TICK; count++) {
        items[count] = (Window){from, from + ticks(draw, shortest, longest)};
        from = items[count].until + ticks(draw, 1, 7);
    }
    return (Periods){items, count};
}

static const HoursRule *draw_hours_rule(GridDraw *draw) {
    HoursRule *rule = arena_zeroed(&draw->fixture.problem.arena, 1, sizeof *rule);
    rule->name = "test";
    if (chance(draw, 80)) {
        rule->limits[rule->count++] = (HoursLimit){PAUSE_BREAK,
                                                   ticks(draw, 1, 3),
                                                   limit_or_none(draw, 85, 2, 6),
                                                   limit_or_none(draw, 30, 3, 8),
                                                   limit_or_none(draw, 10, 4, 9),
                                                   chance(draw, 40)};
    }
    if (rule->count == 0 || chance(draw, 80)) {
        rule->limits[rule->count++] = (HoursLimit){PAUSE_REST,
                                                   ticks(draw, 4, 6),
                                                   limit_or_none(draw, 70, 4, 9),
                                                   limit_or_none(draw, 30, 5, 11),
                                                   limit_or_none(draw, 70, 6, 14),
                                                   chance(draw, 5)};
    }
    if (chance(draw, 15)) {
        rule->limits[rule->count++] = (HoursLimit){PAUSE_WEEKLY_REST,
                                                   ticks(draw, 8, 10),
                                                   FOREVER,
                                                   limit_or_none(draw, 60, 9, 16),
                                                   limit_or_none(draw, 50, 15, 26),
                                                   false};
    }
    return rule;
}

static void draw_places(GridDraw *draw) {
    Problem *problem = &draw->fixture.problem;
    int32_t places = problem->network.place_count;
    Site *sites = arena_zeroed(&problem->arena, (size_t)places, sizeof *sites);
    int32_t longest = between(draw, 2, 6);
    for (PlaceId from = 0; from < places; from++) {
        problem->network.places[from].load_time = ticks(draw, 0, 2);
        problem->network.places[from].unload_time = ticks(draw, 0, 2);
        sites[from].opening =
            uses(draw, GRID_OPENING_HOURS, 60) ? draw_periods(draw, 2, 12) : (Periods){0};
        for (PlaceId to = 0; to < places; to++) {
            if (from != to) {
                bool empty_too = chance(draw, 93);
                *fixture_leg(&draw->fixture, from, to) = (Leg){
                    MONEY(between(draw, 0, 40)), empty_too ? MONEY(between(draw, 0, 30)) : UNKNOWN,
                    ticks(draw, 0, longest + 2), ticks(draw, 0, longest), NAN};
            }
        }
    }
    sites[0].bays = (draw->rules & GRID_BAYS) != 0;
    problem->sites = draw->rules & (GRID_OPENING_HOURS | GRID_BAYS) ? sites : NULL;
}

/* The second has other costs and speeds, and lacks a few roads. */
static void draw_cost_tables(GridDraw *draw) {
    Fixture *fixture = &draw->fixture;
    Problem *problem = &fixture->problem;
    problem->table_count = 2;
    problem->tables = NEW_ARRAY(Network, 2);
    problem->tables[0] = problem->tables[1] = problem->network;
    network_finish(&problem->tables[0], fixture->rows, fixture->row_count);
    for (CostRow *row = fixture->rows; row < fixture->rows + fixture->row_count; row++) {
        row->leg = (Leg){MONEY(between(draw, 0, 40)), MONEY(between(draw, 0, 30)),
                         row->leg.loaded_time + ticks(draw, 0, 1), ticks(draw, 0, 4), NAN};
        row->closed = chance(draw, 12);
    }
    network_finish(&problem->tables[1], fixture->rows, fixture->row_count);
}

static PlaceId any_place(GridDraw *draw) {
    return uses(draw, GRID_BAYS, 40)
               ? 0
               : between(draw, 0, draw->fixture.problem.network.place_count - 1);
}

static void draw_vehicle(GridDraw *draw) {
    VehicleSpec *spec = fixture_vehicle(&draw->fixture, any_place(draw));
    const Problem *problem = &draw->fixture.problem;
    if (problem->vehicle_count > 1 && chance(draw, 35)) {
        *spec = problem->vehicles[problem->vehicle_count - 2].spec;
        return;
    }
    spec->end = chance(draw, 45) ? spec->start : chance(draw, 30) ? any_place(draw) : NONE;
    spec->fixed_cost = chance(draw, 70) ? MONEY(between(draw, 0, 40)) : 0;
    spec->shift = (Window){ticks(draw, 0, 4), ticks(draw, draw->rules & GRID_BAYS ? 10 : 22,
                                                    draw->rules & GRID_BAYS ? 26 : GRID_TICKS)};
    spec->max_duration = uses(draw, GRID_LIMITS, 50) ? ticks(draw, 6, 26) : FOREVER;
    spec->max_loads = uses(draw, GRID_LIMITS, 25) ? between(draw, 1, 2) : NO_LIMIT;
    spec->shifts = uses(draw, GRID_SHIFTS, 85) ? draw_periods(draw, 7, 18) : (Periods){0};
    spec->table = problem->table_count > 0 ? between(draw, 0, problem->table_count - 1) : NONE;
    spec->hourly_cost = uses(draw, GRID_HOURLY_PAY, 85) ? rate(draw, 4) : 0;
    spec->hours = uses(draw, GRID_HOURS_RULE, 90) ? draw->hours : NULL;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        if (chance(draw, 25)) {
            HoursUsed *used = &spec->used[row];
            used->given = true;
            used->driving = ticks(draw, 0, 4);
            used->work = used->driving + ticks(draw, 0, 2);
            used->elapsed = used->work + ticks(draw, 0, 4);
        }
    }
}

static Window draw_window(GridDraw *draw, int32_t offset) {
    Instant from = ticks(draw, offset, offset + (draw->rules & GRID_BAYS ? 8 : 24));
    return (Window){chance(draw, 80) ? from : -FOREVER,
                    chance(draw, 75) ? from + ticks(draw, 0, 10) : FOREVER};
}

static void draw_order(GridDraw *draw) {
    PlaceId origin = any_place(draw);
    Order *order = fixture_order(&draw->fixture, origin, any_place(draw), 1, NAN);
    order->pickup = uses(draw, GRID_WINDOWS, 55) ? draw_window(draw, 0) : WINDOW_OPEN;
    order->delivery = uses(draw, GRID_WINDOWS, 30) ? draw_window(draw, 8) : WINDOW_OPEN;
    order->priority = uses(draw, GRID_LIMITS, 30);
    if (uses(draw, GRID_RIDES, 60)) {
        fixture_terms(&draw->fixture, order)->max_ride = ticks(draw, 3, 14);
    }
    if (chance(draw, 20)) {
        fixture_terms(&draw->fixture, order)->unload_time = ticks(draw, 0, 3);
    }
    if (uses(draw, GRID_LATE_FEES, 70)) {
        OrderTerms *terms = fixture_terms(&draw->fixture, order);
        terms->due = ticks(draw, 3, 26);
        terms->late_rate = rate(draw, 5);
    }
    if (uses(draw, GRID_CARRIERS, 60)) {
        fixture_terms(&draw->fixture, order)->carrier_cost = MONEY(between(draw, 0, 120));
    }
    int32_t index = draw->fixture.problem.order_count - 1;
    if (index > 0 && uses(draw, GRID_CHAINS, 45)) {
        fixture_terms(&draw->fixture, order)->follows = index - 1;
        fixture_terms(&draw->fixture, order - 1)->followed_by = index;
    }
    if (chance(draw, 8)) {
        order->pinned = between(draw, 0, draw->fixture.problem.vehicle_count - 1);
    }
}

/* A pause that has begun, and is not over yet. */
static void draw_idle_time(GridDraw *draw, VehicleSpec *spec) {
    Seconds most[2] = {FOREVER, FOREVER};
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        const HoursLimit *limit = &spec->hours->limits[row];
        if (spec->used[row].given) {
            most[1] = min64(most[1], spec->used[row].elapsed);
            most[limit->handling_counts] = min64(most[limit->handling_counts], limit->pause - TICK);
        }
    }
    if (most[1] != FOREVER) {
        spec->idle[1] = min64(ticks(draw, 0, 4), most[1]);
        spec->idle[0] = min64(min64(ticks(draw, 0, 4), most[0]), spec->idle[1]);
    }
}

/* What only a re-plan has. */
static void draw_past(GridDraw *draw) {
    Problem *problem = &draw->fixture.problem;
    Weight price =
        problem->objective == OBJECTIVE_COST ? MONEY(between(draw, 1, 40)) : ticks(draw, 1, 5);
    for (Order *order = problem->orders; order < problem->orders + problem->order_count; order++) {
        OrderTerms *terms = fixture_terms(&draw->fixture, order);
        terms->may_open_shift = terms->follows != NONE && chance(draw, 60);
        terms->badge = between(draw, CARRIERS_BADGE, problem->vehicle_count);
        terms->change_weight = terms->badge != 0 ? price : 0;
        if (terms->badge > 0) {
            problem->vehicles[terms->badge - 1].spec.badge = (int32_t)terms->badge;
        }
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        draw_idle_time(draw, &problem->vehicles[v].spec);
    }
}

Problem grid_batch(uint64_t seed, int allowed) {
    GridDraw draw = {.random = {seed}};
    for (int rule = 1; rule <= GRID_EVERYTHING; rule *= 2) {
        draw.rules |= chance(&draw, rule == GRID_BAYS  ? 25
                                    : rule > GRID_BAYS ? 40
                                                       : 55)
                          ? rule & allowed
                          : 0;
    }
    fixture_init(&draw.fixture, between(&draw, 2, 4));
    Problem *problem = &draw.fixture.problem;
    problem->deadline_margin = ticks(&draw, 0, 3);
    problem->objective = chance(&draw, 12) ? OBJECTIVE_TIME : OBJECTIVE_COST;
    problem->vehicle_use = chance(&draw, 20) ? VEHICLE_USE_ALL : VEHICLE_USE_AS_NEEDED;
    problem->max_vehicles = uses(&draw, GRID_LIMITS, 25) ? between(&draw, 1, 2) : NO_LIMIT;
    draw.hours = draw_hours_rule(&draw);
    draw_places(&draw);
    if (draw.rules & GRID_COST_TABLES) {
        draw_cost_tables(&draw);
    }
    for (int32_t left = between(&draw, draw.rules & GRID_BAYS ? 2 : 1, GRID_MOST_VEHICLES);
         left > 0; left--) {
        draw_vehicle(&draw);
    }
    for (int32_t left = between(&draw, 2, chance(&draw, 25) ? GRID_MOST_LOADS : 3); left > 0;
         left--) {
        draw_order(&draw);
    }
    if (allowed & GRID_PAST) {
        draw_past(&draw);
    }
    return *fixture_finish(&draw.fixture);
}
