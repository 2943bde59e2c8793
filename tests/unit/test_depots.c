/* The stage for timetables, against brute force. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "solve/columns/demand.h"
#include "solve/depots/depot_search.h"
#include "solve/depots/depots.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

#include <math.h>

enum { MOST_YARDS = 3 };

/* Legs are asymmetric, ignore the triangle inequality, and may be missing. */
static void draw_roads(Fixture *fixture, Random *random, int32_t places) {
    for (PlaceId from = 0; from < places; from++) {
        for (PlaceId to = 0; to < places; to++) {
            if (from != to && random_below(random, 20) > 0) {
                fixture_road(fixture, from, to, random_below(random, 100),
                             5 + random_below(random, 30));
            }
        }
    }
}

static void draw_fleet(Fixture *fixture, Random *random, int32_t yards, int32_t most_each) {
    for (PlaceId yard = 0; yard < yards; yard++) {
        Money fixed_cost = MONEY(random_below(random, 3) * 60);
        PlaceId end = random_below(random, 8) > 0 ? yard : NONE;
        int tags = random_below(random, 4) > 0;
        Instant until = random_below(random, 6) > 0 ? FOREVER : MINUTES(300);
        for (int32_t count = most_each - random_below(random, 2); count > 0; count--) {
            VehicleSpec *spec = fixture_vehicle(fixture, yard);
            spec->end = end;
            spec->fixed_cost = fixed_cost;
            spec->equipment = fixture_tags(tags);
            spec->shift.until = until;
        }
    }
}

static Problem random_timetable(uint64_t seed, int32_t loads, int32_t most_each) {
    Random random = {seed};
    int32_t places = 2 * loads;
    Fixture fixture;
    fixture_init(&fixture, places);
    Problem *problem = &fixture.problem;
    problem->objective = random_below(&random, 5) ? OBJECTIVE_COST : OBJECTIVE_TIME;
    problem->vehicle_use = random_below(&random, 3) ? VEHICLE_USE_AS_NEEDED : VEHICLE_USE_ALL;
    draw_roads(&fixture, &random, places);
    draw_fleet(&fixture, &random, MOST_YARDS - random_below(&random, 2), most_each);
    problem->max_vehicles = problem->vehicle_count - (random_below(&random, 4) == 0);
    while (problem->load_count < loads) {
        PlaceId origin = random_below(&random, places);
        PlaceId destination = (origin + 1 + random_below(&random, places - 1)) % places;
        int32_t count = min32(1 + (random_below(&random, 8) == 0), loads - problem->load_count);
        Order *order = fixture_order(&fixture, origin, destination, count, NAN);
        order->pickup.from = order->pickup.until = MINUTES(40 + random_below(&random, 400));
        order->equipment = fixture_tags(random_below(&random, 8) == 0);
    }
    return *fixture_finish(&fixture);
}

/* A random timetable as a stage gets it. It points into itself, so it must not be copied. */
typedef struct Trial {
    Problem whole;
    SolveControl control;
    Budget budget;
    Screened screened;
} Trial;

static void trial_begin(Trial *trial, uint64_t seed, int32_t loads, int32_t most_each) {
    unit_context("(seed %d)", (int)seed);
    trial->whole = random_timetable(seed, loads, most_each);
    trial->control = fixture_control(100);
    trial->budget = budget_begin(&trial->control);
    trial->screened = screen_problem(&trial->whole, &trial->budget);
}

static void trial_end(Trial *trial) {
    screened_free(&trial->screened);
    problem_free(&trial->whole);
}

static void judge(const Solution *solution, StageTally *tally) {
    Verdict verdict = brute_force_judge(solution->problem, &solution->plan);
    CHECK(verdict.valid);
    CHECK_EQUAL(solution->result.weight, verdict.weight);
    CHECK(solution_lower_bound(solution) <= verdict.true_bound);
    CHECK(verdict.best || !solution_is_optimal(solution));
    if (verdict.all_servable && solution->problem->type_count > 1) {
        tally->servable++;
        tally->servable_best += verdict.best;
        tally->servable_proven += solution_is_optimal(solution);
    }
}

TEST(small_timetables_get_true_bounds_and_mostly_proven_plans) {
    StageTally tally = {0};
    for (uint64_t seed = 1; seed <= 400; seed++) {
        Trial trial;
        trial_begin(&trial, seed, 4 + (int32_t)(seed % 4), 2);
        if (trial.screened.problem.load_count > 0) {
            Solution solution;
            solution_init(&solution, &trial.screened.problem, &trial.control);
            depots_solve(&solution, &trial.budget);
            judge(&solution, &tally);
            solution_free(&solution);
        }
        trial_end(&trial);
    }
    unit_context("(%d servable, %d best, %d proven)", tally.servable, tally.servable_best,
                 tally.servable_proven);
    CHECK(tally.servable > 150);
    CHECK(tally.servable_best >= 0.85 * tally.servable);
    CHECK(tally.servable_proven >= 0.8 * tally.servable);
}

static void check_random_tolls(const Problem *problem, Budget *budget, int32_t *checked) {
    Solution exact;
    solution_init(&exact, problem, NULL);
    exact_solve(&exact, budget);
    Instance instance;
    instance_init(&instance, problem, budget);
    TripGraph graph;
    if (trip_graph_init(&graph, &instance, budget) && solution_is_complete(&exact)) {
        bool is_open[] = {true, true, true, true, true, true};
        int32_t vehicles[MOST_YARDS] = {0};
        Weight tolls[MOST_YARDS * (ARRAY_LENGTH(is_open) + 1)];
        Random random = {(uint64_t)exact.result.weight};
        for (int32_t i = 0; i < ARRAY_LENGTH(tolls); i++) {
            tolls[i] = MONEY(random_below(&random, 21) - 10);
        }
        for (TypeId t = 0; t < problem->type_count; t++) {
            vehicles[t] = problem->types[t].count;
        }
        OpenTrips all = {is_open, vehicles, exact.plan.route_count, problem->max_vehicles};
        TripFlow flow = trip_flow_over_all(&graph, &all, tolls, NULL, budget);
        TripFlow priced = trip_flow_over_all(&graph, &all, tolls, &(TypedMoves){0}, budget);
        CHECK(flow.solved && priced.solved);
        CHECK_EQUAL(priced.weight, flow.weight);
        trip_flow_free(&priced);
        CHECK(flow.weight + graph.loaded <= brute_force_judge(problem, &exact.plan).true_bound);
        ++*checked;
        trip_flow_free(&flow);
    }
    trip_graph_free(&graph);
    instance_free(&instance);
    solution_free(&exact);
}

TEST(the_flow_is_a_bound_whatever_the_tolls) {
    int32_t checked = 0;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        Trial trial;
        trial_begin(&trial, seed, 6, 2);
        if (trial.screened.problem.load_count > 0) {
            check_random_tolls(&trial.screened.problem, &trial.budget, &checked);
        }
        trial_end(&trial);
    }
    CHECK(checked > 80);
}

/* The tree starts without a plan, so it must find the optimum as well as prove it. */
TEST(branching_reaches_the_optimum_and_never_passes_it) {
    int32_t reached = 0;
    int32_t rose = 0;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        Trial trial;
        trial_begin(&trial, seed, 7, 2);
        Solution solution;
        solution_init(&solution, &trial.screened.problem, NULL);
        Instance instance;
        instance_init(&instance, &trial.screened.problem, &trial.budget);
        DepotSearch search = {&solution, &trial.budget, .best_weight = INT64_MAX,
                              .step = instance_weight_step(&instance, &trial.budget)};
        CHECK(trip_graph_init(&search.graph, &instance, &trial.budget));
        search.all = open_trips_beside(&search.graph, &(TripRoutes){0});
        Weight no_tolls[MOST_YARDS * 8] = {0};
        TripFlow flow =
            trip_flow_over_all(&search.graph, &search.all, no_tolls, NULL, &trial.budget);
        if (flow.solved && trial.screened.problem.load_count > 0) {
            search.root = move_lp_new(&search.graph, &flow);
            Weight bound = depots_branch(&search, budget_expected(&trial.budget));
            Verdict verdict = brute_force_judge(&trial.screened.problem, &solution.plan);
            bool whole_plan = search.best.count > 0;
            CHECK(!whole_plan || bound <= verdict.true_bound);
            CHECK(bound < INT64_MAX || !verdict.all_servable || instance.wants_all);
            reached += whole_plan && bound == verdict.true_bound;
            rose += whole_plan && bound > flow.weight + search.graph.loaded;
        }
        trip_flow_free(&flow);
        depot_search_free(&search);
        instance_free(&instance);
        solution_free(&solution);
        trial_end(&trial);
    }
    unit_context("(%d reached, %d rose)", reached, rose);
    CHECK(reached > 120 && rose > 30);
}

/* Too large for brute force, but large enough for dives. The flow in time is the rival. */
TEST(larger_timetables_get_a_tighter_bound_than_one_flow_gives) {
    int32_t tighter = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        Trial trial;
        trial_begin(&trial, seed, 60, 12);
        Solution flow;
        Solution depots;
        solution_init(&flow, &trial.screened.problem, &trial.control);
        solution_init(&depots, &trial.screened.problem, &trial.control);
        flow_solve_in_time(&flow, &trial.budget);
        depots_solve(&depots, &trial.budget);
        if (solution_is_complete(&depots) && solution_has_best_service(&depots)) {
            Weight bound = solution_lower_bound(&depots);
            CHECK(bound <= depots.result.weight);
            CHECK(bound >= 0.99 * (double)depots.result.weight);
            solution_offer(&flow, &depots.plan);
            tighter += bound > solution_lower_bound(&flow);
        }
        solution_free(&flow);
        solution_free(&depots);
        trial_end(&trial);
    }
    CHECK(tighter >= 4);
}

TEST(loads_that_can_go_in_either_order_are_left_to_other_stages) {
    Fixture fixture;
    fixture_init(&fixture, 2);
    fixture_road(&fixture, 0, 1, 10, 10);
    fixture_road(&fixture, 1, 0, 10, 10);
    fixture_vehicle(&fixture, 0);
    fixture_vehicle(&fixture, 1);
    fixture_order(&fixture, 0, 1, 3, NAN);
    Problem *problem = fixture_finish(&fixture);
    SolveControl control = fixture_control(100);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, problem, &control);
    depots_solve(&solution, &budget);
    CHECK_EQUAL(solution.plan.route_count, 0);
    solution_free(&solution);
    problem_free(problem);
}
