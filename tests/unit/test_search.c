/* The search alone: against brute force and the dynamic programme, and on larger batches in which a
 * complete plan was planted. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "haulplan/rules/features.h"
#include "solve/screen.h"
#include "solve/search/insert.h"
#include "solve/search/search.h"
#include "solve/stages.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A search, with all that it needs. */
typedef struct Bench {
    SolveControl control;
    Budget budget;
    Solution solution;
    Instance instance;
    LocalSearch *search;
} Bench;

static void bench_open(Bench *bench, const Problem *problem, uint64_t seed, int64_t work_limit) {
    bench->control = fixture_control(work_limit);
    bench->budget = budget_begin(&bench->control);
    solution_init(&bench->solution, problem, &bench->control);
    instance_init(&bench->instance, problem, &bench->budget);
    bench->search = search_create(&bench->instance, seed);
}

static void bench_close(Bench *bench) {
    search_free(bench->search);
    instance_free(&bench->instance);
    solution_free(&bench->solution);
}

/* Runs in slices, and has the evaluator check the best plan after each. With `until_complete` it
 * stops at the first plan that serves every load. */
static void cool_until_stalled(LocalSearch *search, Solution *solution, Budget *budget,
                               bool until_complete) {
    bool cooled = true;
    bool going = true;
    while (going && !search_has_stalled(search)) {
        if (cooled) {
            search_begin(search, HEAT_FRESH, budget_expected(budget));
        }
        Budget slice = budget_share(budget, 5 * WORK_PER_MS);
        cooled = search_run(search, &slice);
        going = CHECK_EQUAL(solution_offer(solution, search_best(search)), 0) &&
                budget_settle(budget, &slice) &&
                !(until_complete && solution_is_complete(solution));
    }
}

static void bench_run(Bench *bench, bool until_complete) {
    cool_until_stalled(bench->search, &bench->solution, &bench->budget, until_complete);
}

static void search_stage(Solution *solution, Budget *budget) {
    Instance instance;
    instance_init(&instance, solution->problem, budget);
    LocalSearch *search = search_create(&instance, budget->control->seed);
    cool_until_stalled(search, solution, budget, false);
    search_free(search);
    instance_free(&instance);
}

/* Calls `check` on the screened random problems of seeds 1 to `seeds`, until it returns false. */
static void for_random_problems(int32_t seeds, Mix mix,
                                bool (*check)(const Problem *, uint64_t seed, int32_t *count),
                                int32_t *count) {
    bool sound = true;
    for (int32_t seed = 1; sound && seed <= seeds; seed++) {
        unit_context("(seed %d)", seed);
        Problem whole = random_problem((uint64_t)seed, mix);
        SolveControl control = fixture_control(1000);
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&whole, &budget);
        sound = screened.problem.load_count == 0 || check(&screened.problem, (uint64_t)seed, count);
        screened_free(&screened);
        problem_free(&whole);
    }
}

TEST(the_search_alone_nearly_always_finds_the_optimum_under_every_limit) {
    StageTally tally = check_stage(600, (Mix){6, 4, MIX_EVERYTHING}, search_stage);
    unit_context("(first miss: seed %d)", (int)tally.first_not_best);
    CHECK(tally.runs > 400 && tally.best >= tally.runs - 2);
}

static bool count_if_short_of_optimum(const Problem *problem, uint64_t seed, int32_t *count) {
    Bench bench;
    bench_open(&bench, problem, seed, 2000);
    bench_run(&bench, false);
    Weight weight = bench.solution.result.weight;
    int32_t served = bench.solution.plan.stop_count;
    exact_solve(&bench.solution, &bench.budget);
    *count += !solution_is_optimal(&bench.solution) || bench.solution.result.weight != weight ||
              bench.solution.plan.stop_count != served;
    bench_close(&bench);
    return true;
}

TEST(the_search_nearly_always_matches_the_dynamic_programme_on_ten_loads) {
    int32_t misses = 0;
    for_random_problems(60, (Mix){10, 4, MIX_EVERYTHING}, count_if_short_of_optimum, &misses);
    CHECK(misses <= 1);
}

static bool is_same_plan(const Plan *a, const Plan *b) {
    return a->route_count == b->route_count && a->stop_count == b->stop_count &&
           (a->route_count == 0 ||
            (memcmp(a->routes, b->routes, (size_t)a->route_count * sizeof(Route)) == 0 &&
             memcmp(a->stops, b->stops, (size_t)a->stop_count * sizeof(ClassId)) == 0));
}

static bool count_if_another_seed_differs(const Problem *problem, uint64_t seed, int32_t *count) {
    Bench benches[3];
    for (int32_t i = 0; i < 3; i++) {
        bench_open(&benches[i], problem, seed + (i == 2), 8);
        bench_run(&benches[i], false);
    }
    bool same = CHECK(is_same_plan(&benches[0].solution.plan, &benches[1].solution.plan));
    *count += !is_same_plan(&benches[0].solution.plan, &benches[2].solution.plan);
    for (int32_t i = 0; i < 3; i++) {
        bench_close(&benches[i]);
    }
    return same;
}

TEST(the_same_seed_and_work_give_the_same_valid_plan) {
    int32_t differing = 0;
    for_random_problems(20, (Mix){80, 12, MIX_EVERYTHING}, count_if_another_seed_differs,
                        &differing);
    CHECK(differing > 10);
}

/* Routes of random loads on random vehicles, with no regard for counts or limits. */
static Plan random_plan(const Problem *problem, Random *random) {
    Plan plan = {0};
    ClassId stops[8];
    for (int32_t r = 0; r <= problem->vehicle_count; r++) {
        for (int32_t i = 0; i < ARRAY_LENGTH(stops); i++) {
            stops[i] = random_below(random, problem->class_count);
        }
        plan_add_route(&plan, random_below(random, problem->vehicle_count), stops,
                       random_below(random, ARRAY_LENGTH(stops)));
    }
    return plan;
}

static bool count_loads_adopted(const Problem *problem, uint64_t seed, int32_t *count) {
    Bench first;
    Bench second;
    bench_open(&first, problem, seed, 100);
    bench_open(&second, problem, seed, 100);
    Plan plan = random_plan(problem, &(Random){seed});
    search_adopt(first.search, &plan, &first.budget);
    const Plan *kept = search_best(first.search);
    search_adopt(second.search, kept, &second.budget);
    bool sound = CHECK_EQUAL(evaluate_plan(problem, kept).faults, 0) &&
                 CHECK(is_same_plan(search_best(second.search), kept));
    *count += kept->stop_count;
    plan_free(&plan);
    bench_close(&first);
    bench_close(&second);
    return sound;
}

TEST(adopting_keeps_all_of_a_valid_plan_and_the_valid_part_of_any_other) {
    int32_t adopted = 0;
    for_random_problems(300, (Mix){20, 5, MIX_EVERYTHING}, count_loads_adopted, &adopted);
    CHECK(adopted > 1000);
}

/* Asks the evaluator about every position of the vehicle's route, or about it alone if idle. */
static bool fits_on_vehicle(const Solution *solution, VehicleId vehicle, ClassId load) {
    const Plan *plan = &solution->plan;
    ClassId stops[64] = {load};
    int32_t count = 1;
    for (int32_t r = 0; r < plan->route_count; r++) {
        if (plan->routes[r].vehicle == vehicle) {
            memcpy(stops + 1, plan_stops(plan, r), (size_t)plan->routes[r].count * sizeof *stops);
            count += plan->routes[r].count;
        }
    }
    bool usable = count > 1 || plan->route_count < solution->problem->max_vehicles;
    for (int32_t at = 0; usable && at < count; at++) {
        if (evaluate_route(solution->problem, vehicle, stops, count, NULL).faults == 0) {
            return true;
        }
        stops[at] = stops[at + 1];
        stops[at + 1] = load;
    }
    return false;
}

static bool count_loads_still_left_out(const Problem *problem, uint64_t seed, int32_t *count) {
    Bench bench;
    bench_open(&bench, problem, seed, 1000);
    Plan plan = random_plan(problem, &(Random){seed});
    search_adopt(bench.search, &plan, &bench.budget);
    solution_offer(&bench.solution, search_best(bench.search));
    bool sound = CHECK(insert_left_out(&bench.solution, &bench.budget));
    int32_t *served = plan_count_served(problem, &bench.solution.plan);
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t left = problem->classes[c].count - served[c];
        for (VehicleId v = 0; sound && left > 0 && v < problem->vehicle_count; v++) {
            sound = CHECK(!fits_on_vehicle(&bench.solution, v, c));
        }
        *count += left;
    }
    free(served);
    plan_free(&plan);
    bench_close(&bench);
    return sound;
}

TEST(after_the_last_insertions_no_left_out_load_fits_anywhere) {
    int32_t left = 0;
    for_random_problems(500, (Mix){24, 5, MIX_EVERYTHING}, count_loads_still_left_out, &left);
    CHECK(left > 300);
}

TEST(the_last_insertions_take_the_higher_priority_first) {
    Fixture fixture;
    fixture_init(&fixture, 3);
    fixture_road(&fixture, 0, 1, 10, 10);
    fixture_road(&fixture, 0, 2, 90, 90);
    fixture_vehicle(&fixture, 0)->max_loads = 1;
    fixture_order(&fixture, 0, 1, 1, NAN);
    fixture_order(&fixture, 0, 2, 1, NAN)->priority = 1;
    Problem *problem = fixture_finish(&fixture);
    Bench bench;
    bench_open(&bench, problem, 1, 10);
    CHECK(insert_left_out(&bench.solution, &bench.budget));
    CHECK_EQUAL(bench.solution.result.weight, MONEY(90));
    bench_close(&bench);
    problem_free(problem);
}

/* A batch made from routes that were drawn first, so that a complete plan is known to exist. */
typedef struct Planting {
    int32_t places, vehicles, loads_each;
    int32_t window; /* minutes on each side of a load's planted start; 0: no windows */
    int32_t spare;  /* minutes by which a shift outlasts its planted route */
    bool mixed;     /* some loads are pinned or need a crane, and priorities differ */
} Planting;

static Seconds plant_load(Fixture *fixture, Planting planting, Random *random, PlaceId *at,
                          Instant now) {
    const Network *network = &fixture->problem.network;
    PlaceId origin = random_below(random, 3) ? random_below(random, planting.places) : *at;
    PlaceId destination = random_below(random, planting.places);
    Order *order = fixture_order(fixture, origin, destination, 1, NAN);
    now += network_leg(network, *at, origin).empty_time;
    if (planting.window > 0) {
        Instant from = now - MINUTES(random_below(random, 2 * planting.window));
        order->pickup = (Window){from, from + MINUTES(2 * planting.window)};
    }
    if (planting.mixed) {
        VehicleId vehicle = fixture->problem.vehicle_count - 1;
        order->pinned = random_below(random, 20) == 0 ? vehicle : NONE;
        order->equipment = fixture_tags(vehicle % 3 == 0 && random_below(random, 3) == 0);
        order->priority = random_below(random, 3);
    }
    *at = destination;
    return now + MINUTES(10) + network_leg(network, origin, destination).loaded_time;
}

static Problem planted_problem(Planting planting, uint64_t seed) {
    Random random = {seed};
    Fixture fixture;
    fixture_init(&fixture, planting.places);
    Network *network = &fixture.problem.network;
    network->rules = (CostRules){false, NAN, 2, 1, 60, 1.3};
    for (Place *place = network->places; place < network->places + planting.places; place++) {
        place->has_position = true;
        place->latitude = random_unit(&random) / 2;
        place->longitude = random_unit(&random) / 2;
        place->load_time = MINUTES(10);
    }
    network_finish(network, NULL, 0);
    for (int32_t v = 0; v < planting.vehicles; v++) {
        PlaceId at = v % 2;
        VehicleSpec *spec = fixture_vehicle(&fixture, at);
        Instant now = 0;
        for (int32_t i = 0; i < planting.loads_each; i++) {
            now = plant_load(&fixture, planting, &random, &at, now);
        }
        spec->end = spec->start;
        spec->fixed_cost = MONEY(300);
        spec->equipment = fixture_tags(v % 3 == 0);
        spec->max_duration =
            now + network_leg(network, at, spec->end).empty_time + MINUTES(planting.spare);
        spec->shift.until = spec->max_duration;
    }
    problem_finish(&fixture.problem);
    return fixture.problem;
}

static void check_completes(Planting planting, int32_t seeds, int64_t work_limit) {
    for (int32_t seed = 1; seed <= seeds; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = planted_problem(planting, (uint64_t)seed);
        Bench bench;
        bench_open(&bench, &problem, 1, work_limit);
        bench_run(&bench, true);
        CHECK_EQUAL(bench.solution.plan.stop_count, problem.load_count);
        bench_close(&bench);
        problem_free(&problem);
    }
}

TEST(a_fleet_with_no_minute_to_spare_serves_every_load) {
    check_completes((Planting){30, 15, 6, .window = 10, .mixed = true}, 5, 1000);
}

TEST(one_vehicle_keeps_two_hundred_overlapping_windows) {
    check_completes((Planting){40, 1, 200, .window = 150}, 5, 1000);
}

TEST(long_routes_are_completed_stretch_by_stretch) {
    check_completes((Planting){40, 4, 400, .window = 120, .spare = 60, .mixed = true}, 1, 3000);
}

/* Too many places for a table of deadheads, so the plan is improved part by part. */
TEST(a_plan_between_thousands_of_places_is_completed_and_then_improved) {
    Problem problem = planted_problem((Planting){9000, 600, 8, 60, 30, true}, 1);
    Bench bench;
    bench_open(&bench, &problem, 1, 400);
    CHECK(bench.instance.deadheads == NULL);
    Budget share = budget_share(&bench.budget, 200 * WORK_PER_MS);
    CHECK(search_run(bench.search, &share));
    PlanResult first = evaluate_plan(&problem, search_best(bench.search));
    CHECK_EQUAL(search_best(bench.search)->stop_count, problem.load_count);
    bench_run(&bench, false);
    CHECK(solution_is_complete(&bench.solution) && bench.solution.result.weight < first.weight);
    bench_close(&bench);
    problem_free(&problem);
}

TEST(twenty_loads_stall_within_half_a_second_of_work) {
    Problem problem = planted_problem((Planting){12, 4, 5, .window = 60, .spare = 60}, 1);
    Bench bench;
    bench_open(&bench, &problem, 1, 10000);
    bench_run(&bench, false);
    CHECK(search_has_stalled(bench.search) && solution_is_complete(&bench.solution));
    CHECK(bench.budget.done < WORK_PER_SECOND / 2);
    bench_close(&bench);
    problem_free(&problem);
}

/* No empty leg is known, so no load can be inserted or removed alone. */
TEST(loads_that_only_work_as_round_trips_are_all_served) {
    enum { TRIPS = 12 };
    Fixture fixture;
    fixture_init(&fixture, 1 + 2 * TRIPS);
    for (int32_t trip = 0; trip < TRIPS; trip++) {
        PlaceId places[] = {0, 1 + 2 * trip, 2 + 2 * trip, 0};
        for (int32_t i = 0; i < 3; i++) {
            Leg *leg = fixture_leg(&fixture, places[i], places[i + 1]);
            leg->loaded_cost = MONEY(1);
            leg->loaded_time = MINUTES(10 + trip);
            fixture_order(&fixture, places[i], places[i + 1], 1, NAN);
        }
    }
    for (int32_t v = 0; v < TRIPS / 2; v++) {
        VehicleSpec *spec = fixture_vehicle(&fixture, 0);
        spec->end = 0;
        spec->max_duration = MINUTES(3 * (20 + TRIPS - 1)); /* a long trip and a short one */
    }
    Problem *problem = fixture_finish(&fixture);
    Bench bench;
    bench_open(&bench, problem, 1, 1000);
    bench_run(&bench, true);
    CHECK_EQUAL(bench.solution.plan.stop_count, 3 * TRIPS);
    bench_close(&bench);
    problem_free(problem);
}
