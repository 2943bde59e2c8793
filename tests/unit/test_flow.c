/* The flow stage alone: against brute force, against itself by other paths, and on cases worked out
 * by hand. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "solve/flow/flow.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

#include <math.h>

enum { AMPLE_WORK = 10000 };

static void flow_stage(Solution *solution, Budget *budget) {
    Plan draft = {0};
    flow_solve(solution, budget, &draft);
    even_out(solution, budget);
    plan_free(&draft);
}

/* What the stage made of a problem. */
typedef struct Summary {
    int32_t loads, routes;
    Weight weight, bound;
    int64_t longest;
    bool optimal;
    Work work;
} Summary;

static Summary summarise(Solution *solution, const Budget *budget) {
    Summary summary = {solution->plan.stop_count,
                       solution->plan.route_count,
                       solution->result.weight,
                       solution_lower_bound(solution),
                       solution->result.longest,
                       solution_is_optimal(solution),
                       budget->done};
    solution_free(solution);
    return summary;
}

static Summary solve_under(const Problem *problem, SolveControl control) {
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, problem, &control);
    flow_stage(&solution, &budget);
    return summarise(&solution, &budget);
}

static Summary solve_fixture(Fixture *fixture) {
    Summary summary = solve_under(fixture_finish(fixture), fixture_control(AMPLE_WORK));
    problem_free(&fixture->problem);
    return summary;
}

TEST(the_flow_alone_proves_most_batches_that_have_no_limits) {
    StageTally tally = check_stage(2000, (Mix){7, 4, MIX_NO_LIMITS}, flow_stage);
    CHECK(tally.best * 10 > tally.runs * 9);
    CHECK(tally.proven * 4 > tally.runs * 3);
    CHECK(tally.proven > tally.servable_proven);
}

TEST(the_flow_claims_nothing_false_under_any_limit) {
    StageTally tally = check_stage(1500, (Mix){6, 4, MIX_EVERYTHING}, flow_stage);
    CHECK(tally.proven * 3 > tally.runs);
}

TEST(the_flow_alone_proves_most_choices_between_the_fleet_and_carriers) {
    StageTally tally = check_stage(2000, (Mix){6, 4, MIX_NO_LIMITS | MIX_CARRIERS}, flow_stage);
    CHECK(tally.proven * 4 > tally.runs * 3);
}

static void both_flow_stages(Solution *solution, Budget *budget) {
    flow_stage(solution, budget);
    flow_solve_in_time(solution, budget);
}

TEST(neither_flow_claims_anything_false_with_carriers_under_any_limit) {
    Mix mix = {6, 4, MIX_EVERYTHING | MIX_CARRIERS};
    StageTally tally = check_stage(2000, mix, both_flow_stages);
    CHECK(tally.proven * 3 > tally.runs);
}

/* Places scattered over `degrees`, priced by the kilometre. */
static void scatter(Fixture *fixture, Random *random, int32_t places, double degrees) {
    fixture_init(fixture, places);
    Network *network = &fixture->problem.network;
    network->rules.loaded_per_km = 1.9;
    network->rules.empty_per_km = 1.3;
    network->rules.speed_kmh = 60;
    for (Place *place = network->places; place < network->places + places; place++) {
        place->has_position = true;
        place->latitude = (random_unit(random) - 0.5) * degrees / 2;
        place->longitude = (random_unit(random) - 0.5) * degrees;
    }
}

static void add_random_orders(Fixture *fixture, Random *random, int32_t orders, int32_t loads) {
    int32_t places = fixture->problem.network.place_count;
    for (int32_t i = 0; i < orders; i++) {
        PlaceId origin = random_below(random, places);
        fixture_order(fixture, origin, random_below(random, places), loads, NAN);
    }
}

enum { MAP_PLACES = 220, DEAD_END = MAP_PLACES, DEAD_END_LOADS = 9 };

/* A few rows undercut or exceed what the coordinates give. From seed 5 on, more loads go to a place
 * with no way out than the six vehicles with open routes can take. */
static void draw_map(Fixture *fixture, int seed) {
    Random random = {(uint64_t)seed};
    scatter(fixture, &random, MAP_PLACES + 1, seed % 2 ? 2 : 340);
    fixture->problem.objective = seed % 3 ? OBJECTIVE_COST : OBJECTIVE_TIME;
    fixture->problem.network.rules.empty_ratio = seed % 4 ? NAN : 0.7;
    for (PlaceId from = 0; from < MAP_PLACES; from += 3) {
        fixture_road(fixture, from, random_below(&random, MAP_PLACES), random_below(&random, 300),
                     random_below(&random, 300));
    }
    for (int32_t i = 0; i < 400; i++) {
        PlaceId origin = random_below(&random, MAP_PLACES);
        fixture_order(fixture, origin, random_below(&random, MAP_PLACES), 2, NAN);
    }
    fixture->problem.network.places[DEAD_END].has_position = false;
    for (PlaceId from = 0; seed >= 5 && from < DEAD_END_LOADS; from++) {
        fixture_road(fixture, from, DEAD_END, 50, 50);
        fixture_order(fixture, from, DEAD_END, 1, NAN)->priority = from % 2;
    }
    for (int32_t v = 0; v < 12; v++) {
        VehicleSpec *spec = fixture_vehicle(fixture, random_below(&random, MAP_PLACES));
        spec->end = v % 2 ? spec->start : NONE;
        spec->fixed_cost = MONEY(seed % 5 * v);
    }
}

TEST(a_search_by_coordinates_gives_the_bound_of_the_full_table) {
    for (int seed = 1; seed <= 8; seed++) {
        unit_context("(seed %d)", seed);
        Fixture map;
        Fixture table;
        draw_map(&map, seed);
        draw_map(&table, seed);
        const Problem *by_map = fixture_finish(&map);
        table.row_count = 0;
        int32_t places = by_map->network.place_count;
        for (int32_t cell = 0; cell < places * places; cell++) {
            *fixture_leg(&table, cell / places, cell % places) =
                network_leg(&by_map->network, cell / places, cell % places);
        }
        Summary searched = solve_under(by_map, fixture_control(AMPLE_WORK));
        CHECK_EQUAL(searched.loads, seed >= 5 ? 806 : 800);
        CHECK(searched.bound > searched.weight / 100 * 98);
        CHECK_EQUAL(searched.bound, solve_fixture(&table).bound);
        problem_free(&map.problem);
    }
}

TEST(a_series_gives_each_fleet_size_the_bound_of_a_separate_solve) {
    SolveControl control = fixture_control(AMPLE_WORK);
    bool sound = true;
    for (int seed = 1; sound && seed <= 300; seed++) {
        unit_context("(seed %d)", seed);
        Problem whole = random_problem((uint64_t)seed, (Mix){8, 6, MIX_NO_LIMITS});
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&whole, &budget);
        Problem sized = screened.problem;
        sized.vehicle_use = VEHICLE_USE_ALL;
        FlowSeries *series = flow_series_new(&screened.problem, &budget);
        const int32_t sizes[] = {1, 2, 4, 5, 3, 3, 6};
        for (int32_t i = 0; sized.load_count > 0 && i < ARRAY_LENGTH(sizes); i++) {
            sized.max_vehicles = min32(sizes[i], sized.vehicle_count);
            Solution kept;
            Solution fresh;
            Plan draft = {0};
            solution_init(&kept, &sized, NULL);
            solution_init(&fresh, &sized, NULL);
            flow_series_solve(series, &kept, &budget, &draft);
            flow_solve(&fresh, &budget, &draft);
            for (int32_t v = 0; v <= sized.vehicle_count; v++) {
                sound &= CHECK_EQUAL(kept.complete_bounds[v], fresh.complete_bounds[v]);
            }
            solution_free(&kept);
            solution_free(&fresh);
            plan_free(&draft);
        }
        flow_series_free(series);
        screened_free(&screened);
        problem_free(&whole);
    }
}

/* One pit, and two sites of which only the first has a road back. */
static void draw_dead_end(Fixture *fixture) {
    fixture_init(fixture, 3);
    fixture_road(fixture, 0, 1, 10, 10);
    fixture_road(fixture, 1, 0, 1, 1);
    fixture_road(fixture, 0, 2, 100, 100);
}

TEST(when_each_truck_can_take_one_last_load_the_highest_priorities_are_proven_served) {
    enum { TRUCKS = 30, RANKS = 90 };
    Fixture fixture;
    draw_dead_end(&fixture);
    fixture_order(&fixture, 0, 1, 5000, NAN)->priority = -1;
    for (int32_t priority = 0; priority < RANKS; priority++) {
        fixture_order(&fixture, 0, 2, 2, NAN)->priority = priority;
    }
    for (int32_t v = 0; v < TRUCKS; v++) {
        fixture_vehicle(&fixture, 0);
    }
    SolveControl control = fixture_control(AMPLE_WORK);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, fixture_finish(&fixture), &control);
    flow_stage(&solution, &budget);
    for (int32_t rank = 0; rank < RANKS; rank++) {
        CHECK_EQUAL(solution.served[rank], rank < TRUCKS / 2 ? 2 : 0);
    }
    Summary summary = summarise(&solution, &budget);
    CHECK_EQUAL(summary.weight, MONEY(5000 * 11 + TRUCKS * 100));
    CHECK(summary.optimal);
    problem_free(&fixture.problem);
}

TEST(a_vehicle_that_can_reach_no_load_lowers_the_target_with_a_proof) {
    Fixture fixture;
    draw_dead_end(&fixture);
    fixture_order(&fixture, 0, 1, 100, NAN);
    for (PlaceId place = 0; place < 3; place++) {
        fixture_vehicle(&fixture, place);
    }
    Summary summary = solve_fixture(&fixture);
    CHECK_EQUAL(summary.routes, 2);
    CHECK_EQUAL(summary.weight, MONEY(100 * 10 + 99));
    CHECK(summary.optimal);
}

TEST(weights_near_the_limit_do_not_overflow) {
    const Money dear = WEIGHT_MAX / 13;
    Fixture fixture;
    fixture_init(&fixture, 3);
    fixture_leg(&fixture, 0, 1)->loaded_cost = dear;
    fixture_leg(&fixture, 0, 2)->loaded_cost = dear - 1;
    fixture_leg(&fixture, 1, 0)->empty_cost = dear;
    fixture_order(&fixture, 0, 1, 3, NAN);
    fixture_order(&fixture, 0, 2, 2, NAN);
    fixture_vehicle(&fixture, 1)->fixed_cost = dear;
    Summary summary = solve_under(fixture_finish(&fixture), fixture_control(AMPLE_WORK));
    CHECK(problem_totals_fit(&fixture.problem));
    CHECK_EQUAL(summary.loads, 4);
    CHECK_EQUAL(summary.weight, 9 * dear - 1);
    CHECK(summary.optimal);
    problem_free(&fixture.problem);
}

TEST(a_thousand_separate_loops_are_patched_into_nearly_the_shortest_walk) {
    enum { PLACES = 1500 };
    Fixture fixture;
    scatter(&fixture, &(Random){1}, PLACES, 0);
    for (PlaceId place = 0; place < PLACES; place++) {
        fixture.problem.network.places[place].longitude = place * 0.01;
        fixture_order(&fixture, place, place, 2, NAN);
    }
    fixture_vehicle(&fixture, 0)->end = 0;
    const Problem *problem = fixture_finish(&fixture);
    Weight there_and_back = 2 * problem_empty_weight(problem, 0, PLACES - 1);
    Summary summary = solve_under(problem, fixture_control(AMPLE_WORK));
    CHECK_EQUAL(summary.loads, 2 * PLACES);
    CHECK(summary.weight < there_and_back / 100 * 101);
    problem_free(&fixture.problem);
}

TEST(vehicles_whose_routes_meet_reach_their_own_ends_for_nothing) {
    Random random = {1};
    Fixture fixture;
    scatter(&fixture, &random, 30, 5);
    add_random_orders(&fixture, &random, 200, 10);
    for (PlaceId home = 0; home < 20; home++) {
        fixture_vehicle(&fixture, home)->end = home;
    }
    Summary summary = solve_fixture(&fixture);
    CHECK(summary.optimal);
    CHECK_EQUAL(summary.routes, 20);
}

TEST(short_routes_that_seldom_meet_still_reach_their_own_ends_for_nothing) {
    for (int seed = 1; seed <= 5; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        Fixture fixture;
        scatter(&fixture, &random, 60, 5);
        add_random_orders(&fixture, &random, 300, 1);
        for (PlaceId end = 0; end < 60; end++) {
            fixture_vehicle(&fixture, end)->end = end;
        }
        CHECK(solve_fixture(&fixture).optimal);
    }
}

TEST(a_route_goes_to_the_vehicle_of_its_start_that_may_drive_it) {
    Fixture fixture;
    draw_dead_end(&fixture);
    fixture.problem.vehicle_use = VEHICLE_USE_AS_NEEDED;
    fixture_order(&fixture, 0, 1, 1, 20)->equipment = fixture_tags(1);
    for (int32_t v = 0; v < 6; v++) {
        VehicleSpec *spec = fixture_vehicle(&fixture, 0);
        spec->capacity = v < 3 ? 10 : 25;
        spec->equipment = fixture_tags(v % 4 == 0);
    }
    CHECK(solve_fixture(&fixture).optimal);
}

TEST(routes_are_evened_to_keep_max_loads) {
    Fixture fixture;
    Random random = {1};
    scatter(&fixture, &random, 8, 1);
    fixture.problem.vehicle_use = VEHICLE_USE_ALL;
    add_random_orders(&fixture, &random, 30, 4);
    for (PlaceId place = 0; place < 6; place++) {
        fixture_vehicle(&fixture, place)->max_loads = 20;
    }
    CHECK(solve_fixture(&fixture).optimal);
}

static bool always(void *context) {
    (void)context;
    return true;
}

TEST(a_flow_that_is_cut_short_gives_a_whole_plan_and_no_proof_and_a_cancelled_one_stops) {
    Fixture fixture;
    Random random = {1};
    scatter(&fixture, &random, 1500, 10);
    add_random_orders(&fixture, &random, 3000, 1);
    for (PlaceId place = 0; place < 40; place++) {
        fixture_vehicle(&fixture, place);
    }
    fixture.problem.max_vehicles = 10;
    const Problem *problem = fixture_finish(&fixture);
    for (int64_t work_limit = 1; work_limit <= 16; work_limit *= 4) {
        Summary summary = solve_under(problem, fixture_control(work_limit));
        CHECK_EQUAL(summary.loads, 3000);
        CHECK_EQUAL(summary.bound, 0);
    }
    SolveControl control = fixture_control(AMPLE_WORK);
    control.cancelled = always;
    CHECK(solve_under(problem, control).work < WORK_PER_MS);
    problem_free(&fixture.problem);
}
