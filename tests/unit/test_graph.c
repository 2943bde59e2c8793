/* From flows to plans: Euler trails, the repair of ends and patching. */
#include "fixture.h"
#include "haulplan/rules/evaluate.h"
#include "solve/graph/truck_flow.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>

enum { AMPLE_WORK = 10000, MOST_TEST_LOADS = 12 };

/* Gives each load to a vehicle drawn at random, or leaves it out with the given chance. */
static Plan random_plan(const Problem *problem, Random *random, double left_out) {
    VehicleId carriers[MOST_TEST_LOADS];
    ClassId classes[MOST_TEST_LOADS];
    int32_t loads = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            classes[loads] = c;
            carriers[loads++] = random_unit(random) < left_out
                                    ? NONE
                                    : random_below(random, problem->vehicle_count);
        }
    }
    Plan plan = {0};
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        ClassId stops[MOST_TEST_LOADS];
        int32_t count = 0;
        for (int32_t load = 0; load < loads; load++) {
            if (carriers[load] == v) {
                stops[count++] = classes[load];
            }
        }
        plan_add_route(&plan, v, stops, count);
    }
    return plan;
}

static bool is_like(const Problem *problem, const Plan *plan, const Plan *original) {
    PlanResult result = evaluate_plan(problem, plan);
    return CHECK_EQUAL(result.faults, 0) && CHECK_EQUAL(plan->stop_count, original->stop_count) &&
           CHECK_EQUAL(result.weight, evaluate_plan(problem, original).weight);
}

TEST(the_flow_of_a_plan_is_walked_into_a_plan_of_the_same_weight) {
    SolveControl control = fixture_control(AMPLE_WORK);
    int32_t walked_exactly = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 500; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        Problem problem = random_problem(
            (uint64_t)seed, (Mix){MOST_TEST_LOADS, 5, MIX_END_LOCATIONS | MIX_FIXED_COSTS});
        Budget budget = budget_begin(&control);
        MoveGraph *graph = move_graph_new(&problem, MOVE_GRAPH_BY_PLACE);
        Plan original = random_plan(&problem, &random, 0);
        Plan plan = {0};
        TruckFlow flow = truck_flow_of_plan(graph, &original);
        sound = CHECK(truck_flow_to_plan_exactly(&flow, &random, &budget, &plan)) &&
                is_like(&problem, &plan, &original);
        if (truck_flow_to_plan(&flow, &random, &budget, &plan)) {
            sound &= is_like(&problem, &plan, &original);
            walked_exactly++;
        }
        free(flow.moves.items);
        plan_free(&plan);
        plan_free(&original);
        move_graph_free(graph);
        problem_free(&problem);
    }
    CHECK(walked_exactly > 480);
}

TEST(patching_brings_in_every_load_that_a_plan_left_out) {
    SolveControl control = fixture_control(AMPLE_WORK);
    bool sound = true;
    for (int seed = 1; sound && seed <= 500; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        Problem problem = random_problem(
            (uint64_t)seed, (Mix){MOST_TEST_LOADS, 5, MIX_END_LOCATIONS | MIX_CLUSTERS});
        Budget budget = budget_begin(&control);
        MoveGraph *graph = move_graph_new(&problem, MOVE_GRAPH_BY_PLACE);
        Plan plan = random_plan(&problem, &random, 0.7);
        TruckFlow flow = truck_flow_of_plan(graph, &plan);
        int32_t most = max32(plan.route_count, 1);
        truck_flow_patch(&flow, (PatchOptions){most, 1 + seed % 50, &(EmptyMoves){0}, false},
                         &budget);
        truck_flow_to_plan(&flow, &random, &budget, &plan);
        sound = CHECK_EQUAL(evaluate_plan(&problem, &plan).faults, 0) &&
                CHECK_EQUAL(plan.stop_count, problem.load_count) && CHECK(plan.route_count <= most);
        free(flow.moves.items);
        plan_free(&plan);
        move_graph_free(graph);
        problem_free(&problem);
    }
}

TEST(a_flow_that_takes_two_vehicles_to_each_others_ends_is_no_plan) {
    Fixture fixture;
    fixture_init(&fixture, 2);
    for (PlaceId place = 0; place < 2; place++) {
        fixture_road(&fixture, place, 1 - place, 10, 10);
        fixture_order(&fixture, place, 1 - place, 1, NAN);
        fixture_vehicle(&fixture, place)->end = place;
    }
    Problem *problem = fixture_finish(&fixture);
    MoveGraph *graph = move_graph_new(problem, MOVE_GRAPH_BY_PLACE);
    TruckFlow flow = {.graph = graph};
    for (int32_t i = 0; i < 2; i++) {
        moves_add(&flow.moves, graph->start_of[i], graph->pickup_of[i], 1);
        moves_add(&flow.moves, graph->delivery_of[i], graph_end_of(graph, 1 - i), 1);
    }
    SolveControl control = fixture_control(AMPLE_WORK);
    Budget budget = budget_begin(&control);
    Plan plan = {0};
    CHECK(!truck_flow_to_plan_exactly(&flow, &(Random){1}, &budget, &plan) && !budget.ended);
    CHECK(!truck_flow_to_plan(&flow, &(Random){1}, &budget, &plan));
    CHECK_EQUAL(evaluate_plan(problem, &plan).weight, MONEY(40));
    plan_free(&plan);
    free(flow.moves.items);
    move_graph_free(graph);
    problem_free(problem);
}
