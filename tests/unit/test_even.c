/* The exchanges that even out routes. */
#include "fixture.h"
#include "haulplan/base/random.h"
#include "solve/graph/even.h"
#include "solve/stages.h"
#include "unit.h"

#include <math.h>

enum { AMPLE_WORK = 10000, SIDE = 10 };

/* Like the thesis's tests: ten origins, ten destinations and no minutes. */
static void draw_batch(Fixture *fixture, Random *random, int32_t loads, int32_t vehicles) {
    fixture_init(fixture, 2 * SIDE);
    for (int32_t cell = 0; cell < SIDE * SIDE; cell++) {
        int64_t cost = 1 + random_below(random, 500);
        fixture_leg(fixture, cell / SIDE, SIDE + cell % SIDE)->loaded_cost = MONEY(cost);
        fixture_leg(fixture, SIDE + cell % SIDE, cell / SIDE)->empty_cost = MONEY(cost * 7 / 10);
    }
    for (int32_t i = 0; i < loads; i++) {
        PlaceId origin = random_below(random, SIDE);
        fixture_order(fixture, origin, SIDE + random_below(random, SIDE), 1, NAN);
    }
    for (int32_t v = 0; v < vehicles; v++) {
        fixture_vehicle(fixture, SIDE + random_below(random, SIDE));
    }
}

TEST(no_route_has_more_than_its_share_of_loads_at_the_optimal_cost) {
    SolveControl control = fixture_control(AMPLE_WORK);
    for (int seed = 1; seed <= 60; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        int32_t vehicles = 2 + random_below(&random, 9);
        int32_t share = 20 + random_below(&random, 100);
        Fixture fixture;
        draw_batch(&fixture, &random, vehicles * share - seed % 2, vehicles);
        Budget budget = budget_begin(&control);
        Solution solution;
        Plan draft = {0};
        solution_init(&solution, fixture_finish(&fixture), &control);
        flow_solve(&solution, &budget, &draft);
        even_out(&solution, &budget);
        CHECK(solution_is_optimal(&solution));
        CHECK_EQUAL(solution.result.longest, share);
        plan_free(&draft);
        solution_free(&solution);
        problem_free(&fixture.problem);
    }
}

/* Round trips from one pit: one of 600 minutes and six of 100. */
static void draw_round_trips(Fixture *fixture) {
    fixture_init(fixture, 3);
    for (PlaceId site = 1; site <= 2; site++) {
        fixture_road(fixture, 0, site, 1, site == 1 ? 300 : 50);
        fixture_road(fixture, site, 0, 1, site == 1 ? 300 : 50);
    }
    fixture_order(fixture, 0, 1, 1, NAN);
    fixture_order(fixture, 0, 2, 6, NAN);
    fixture->problem.vehicle_use = VEHICLE_USE_AS_NEEDED;
    fixture_vehicle(fixture, 0)->end = 0;
}

/* The longest route once the first vehicle has been given every load and they are evened out. */
static int64_t longest_after_sharing(Fixture *fixture) {
    SolveControl control = fixture_control(AMPLE_WORK);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, fixture_finish(fixture), &control);
    Plan plan = {0};
    plan_add_route(&plan, 0, (ClassId[]){1, 1, 1, 0, 1, 1, 1}, 7);
    CHECK_EQUAL(solution_offer(&solution, &plan), 0);
    even_out(&solution, &budget);
    CHECK_EQUAL(solution.result.weight, MONEY(14));
    int64_t longest = solution.result.longest;
    plan_free(&plan);
    solution_free(&solution);
    problem_free(&fixture->problem);
    return longest;
}

TEST(an_idle_vehicle_that_costs_nothing_takes_half_of_the_minutes) {
    Fixture fixture;
    draw_round_trips(&fixture);
    fixture_vehicle(&fixture, 0)->end = 0;
    CHECK_EQUAL(longest_after_sharing(&fixture), MINUTES(600));
}

TEST(an_idle_vehicle_takes_only_what_its_limits_allow) {
    Fixture fixture;
    draw_round_trips(&fixture);
    VehicleSpec *spec = fixture_vehicle(&fixture, 0);
    spec->end = 0;
    spec->max_duration = MINUTES(250);
    CHECK_EQUAL(longest_after_sharing(&fixture), MINUTES(1000));
}

TEST(an_idle_vehicle_with_a_fixed_cost_stays_idle) {
    Fixture fixture;
    draw_round_trips(&fixture);
    VehicleSpec *spec = fixture_vehicle(&fixture, 0);
    spec->end = 0;
    spec->fixed_cost = 1;
    CHECK_EQUAL(longest_after_sharing(&fixture), MINUTES(1200));
}

/* even_out() offers its plan, which would hide a wrong one; even_plan() shows it. */
TEST(exchanges_keep_the_weight_and_the_loads) {
    SolveControl control = fixture_control(AMPLE_WORK);
    int32_t shortened = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 400; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem =
            random_problem((uint64_t)seed, (Mix){20, 4, MIX_NO_LIMITS & ~MIX_MISSING_LEGS});
        Budget budget = budget_begin(&control);
        Solution solution;
        Plan plan = {0};
        solution_init(&solution, &problem, &control);
        flow_solve(&solution, &budget, &plan);
        PlanResult before = evaluate_plan(&problem, &plan);
        EvenMeasure measure = before.scheduled ? EVEN_MINUTES : EVEN_LOADS;
        bool shorter = even_plan(&problem, measure, &budget, &plan);
        PlanResult after = evaluate_plan(&problem, &plan);
        sound = CHECK_EQUAL(after.faults, 0) && CHECK_EQUAL(after.weight, before.weight) &&
                CHECK_EQUAL(plan.stop_count, problem.load_count) &&
                CHECK_EQUAL(after.longest < before.longest, shorter);
        shortened += shorter;
        plan_free(&plan);
        solution_free(&solution);
        problem_free(&problem);
    }
    CHECK(shortened > 50);
}
