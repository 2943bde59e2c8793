/* The evaluator, and the grouping of loads and vehicles that it relies on. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "haulplan/rules/evaluate.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>

/* A yard (0), a pit (1) and a site (2), with ten minutes to load and five to unload. */
static void add_triangle(Fixture *fixture) {
    fixture_init(fixture, 3);
    fixture_road(fixture, 0, 1, 3, 30);
    fixture_road(fixture, 1, 2, 50, 60);
    fixture_road(fixture, 2, 1, 20, 40);
    fixture_road(fixture, 2, 0, 7, 15);
    fixture->problem.network.places[1].load_time = MINUTES(10);
    fixture->problem.network.places[2].unload_time = MINUTES(5);
}

TEST(a_vehicle_leaves_as_late_as_it_can_without_ending_later) {
    Fixture fixture;
    add_triangle(&fixture);
    VehicleSpec *truck = fixture_vehicle(&fixture, 0);
    truck->end = 0;
    truck->fixed_cost = MONEY(100);
    fixture_order(&fixture, 1, 2, 1, NAN)->pickup = (Window){MINUTES(100), MINUTES(120)};
    fixture_order(&fixture, 1, 2, 1, NAN)->delivery.from = MINUTES(400);
    Problem *problem = fixture_finish(&fixture);

    StopResult stops[2];
    RouteResult route = evaluate_route(problem, 0, (ClassId[]){0, 1}, 2, stops);
    CHECK_EQUAL(route.faults, 0);
    CHECK_EQUAL(route.start_at, MINUTES(90));
    CHECK_EQUAL(stops[0].load_at, MINUTES(120));
    CHECK_EQUAL(stops[0].finish_at, MINUTES(195));
    CHECK_EQUAL(stops[1].depart_at, MINUTES(195));
    CHECK_EQUAL(stops[1].load_at, MINUTES(330));
    CHECK_EQUAL(stops[1].unload_at, MINUTES(400));
    CHECK_EQUAL(route.end_at, MINUTES(420));
    CHECK_EQUAL(route.breakdown.waiting_time, MINUTES(95));
    CHECK_EQUAL(route.breakdown.empty_time, MINUTES(85));
    CHECK_EQUAL(route.breakdown.handling_time, MINUTES(30));
    CHECK_EQUAL(route.breakdown.positioning_cost, MONEY(3));
    CHECK_EQUAL(route.breakdown.empty_cost, MONEY(20));
    CHECK_EQUAL(route.breakdown.return_cost, MONEY(7));
    CHECK_EQUAL(route.breakdown.total_cost, MONEY(230));
    problem_free(problem);
}

/* One load from the pit that is due by `due`, and a second that opens two days later. */
static void time_two_loads(Window pickup, Window delivery, StopResult stops[2]) {
    Fixture fixture;
    add_triangle(&fixture);
    fixture.problem.deadline_margin = MINUTES(30);
    fixture_vehicle(&fixture, 0);
    Order *first = fixture_order(&fixture, 1, 2, 1, NAN);
    first->pickup = pickup;
    first->delivery = delivery;
    fixture_order(&fixture, 1, 2, 1, NAN)->pickup.from = MINUTES(3000);
    Problem *problem = fixture_finish(&fixture);
    CHECK_EQUAL(evaluate_route(problem, 0, (ClassId[]){0, 1}, 2, stops).faults, 0);
    problem_free(problem);
}

TEST(a_route_keeps_a_margin_before_each_deadline) {
    StopResult stops[2];
    time_two_loads(WINDOW_OPEN, (Window){-FOREVER, MINUTES(600)}, stops);
    CHECK_EQUAL(stops[0].unload_at, MINUTES(570));
    time_two_loads(WINDOW_OPEN, (Window){-FOREVER, MINUTES(110)}, stops);
    CHECK_EQUAL(stops[0].unload_at, MINUTES(100));
}

TEST(the_margin_comes_before_waiting_empty) {
    StopResult stops[2];
    time_two_loads((Window){0, MINUTES(200)}, (Window){MINUTES(500), FOREVER}, stops);
    CHECK_EQUAL(stops[0].load_at, MINUTES(170));
    CHECK_EQUAL(stops[0].unload_at, MINUTES(500));
}

TEST(a_plan_may_not_repeat_a_load_or_a_vehicle) {
    Fixture fixture;
    add_triangle(&fixture);
    fixture_vehicle(&fixture, 0);
    fixture_order(&fixture, 1, 2, 2, NAN);
    Problem *problem = fixture_finish(&fixture);
    Plan plan = {0};
    plan_add_route(&plan, 0, (ClassId[]){0, 0, 0}, 3);
    CHECK_EQUAL(evaluate_plan(problem, &plan).faults, FAULT_MALFORMED);
    plan_clear(&plan);
    plan_add_route(&plan, 0, (ClassId[]){0}, 1);
    CHECK_EQUAL(evaluate_plan(problem, &plan).faults, 0);
    plan_add_route(&plan, 0, (ClassId[]){0}, 1);
    CHECK_EQUAL(evaluate_plan(problem, &plan).faults, FAULT_MALFORMED);
    plan_free(&plan);
    problem_free(problem);
}

TEST(differences_that_nothing_depends_on_do_not_split_classes_or_types) {
    Fixture fixture;
    add_triangle(&fixture);
    fixture_vehicle(&fixture, 0)->capacity = 25;
    fixture_vehicle(&fixture, 0)->capacity = 30;
    fixture_vehicle(&fixture, 0)->equipment = fixture_tags(2);
    fixture_vehicle(&fixture, 0)->capacity = 3;
    fixture_order(&fixture, 1, 2, 4, 25);
    fixture_order(&fixture, 1, 2, 1, 20);
    fixture_order(&fixture, 1, 2, 1, 2);
    Problem *problem = fixture_finish(&fixture);
    CHECK_EQUAL(problem->class_count, 2);
    CHECK_EQUAL(problem->classes[0].count, 5);
    CHECK_EQUAL(problem->type_count, 2);
    CHECK_EQUAL(problem->types[0].count, 3);
    problem_free(problem);
}

static void draw_plan(const Problem *problem, Random *random, Plan *plan) {
    int32_t *dealt = NEW_ARRAY(int32_t, problem->class_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        ClassId stops[BRUTE_FORCE_MOST_LOADS];
        int32_t count = 0;
        for (int32_t tries = random_below(random, 4); tries > 0; tries--) {
            ClassId c = random_below(random, problem->class_count);
            if (dealt[c]++ < problem->classes[c].count) {
                stops[count++] = c;
            }
        }
        plan_add_route(plan, v, stops, count);
    }
    free(dealt);
}

TEST(random_plans_are_judged_as_brute_force_judges_them) {
    Faults seen = 0;
    int32_t valid = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 4000; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = random_problem((uint64_t)seed, (Mix){4, 2, MIX_EVERYTHING});
        Plan plan = {0};
        draw_plan(&problem, &(Random){~(uint64_t)seed}, &plan);
        PlanResult result = evaluate_plan(&problem, &plan);
        Verdict verdict = brute_force_judge(&problem, &plan);
        sound = CHECK_EQUAL(!result.faults, verdict.valid) &&
                (!verdict.valid || CHECK_EQUAL(result.weight, verdict.weight));
        PlanResult timed = evaluate_plan_in_detail(&problem, &plan);
        sound = sound && CHECK_EQUAL(!timed.faults, verdict.valid);
        seen |= timed.faults;
        valid += verdict.valid;
        plan_free(&plan);
        problem_free(&problem);
    }
    CHECK_EQUAL(seen, FAULT_CLOSED - 1);
    CHECK(valid > 1000);
}
