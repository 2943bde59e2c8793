/* Branch and cut, against brute force and the dynamic programme, and at its limits. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

#include <math.h>
#include <string.h>

typedef void Stage(Solution *solution, Budget *budget);

static void flow_then_cuts(Solution *solution, Budget *budget) {
    Plan draft = {0};
    flow_solve(solution, budget, &draft);
    plan_free(&draft);
    if (!solution_is_optimal(solution)) {
        cuts_solve(solution, budget);
    }
}

static Solution solved(const Problem *problem, Stage *stage, int64_t work_limit) {
    SolveControl control = fixture_control(work_limit);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, problem, NULL);
    stage(&solution, &budget);
    return solution;
}

TEST(flow_and_cuts_prove_the_optimum_whenever_every_load_can_be_served) {
    StageTally tally = check_stage(3000, (Mix){6, 4, MIX_NO_LIMITS}, flow_then_cuts);
    CHECK(tally.servable > 2000);
    CHECK_EQUAL((int64_t)tally.first_servable_unproven, 0);
}

TEST(cuts_need_no_plan_to_start_from) {
    int features = MIX_CLUSTERS | MIX_END_LOCATIONS | MIX_MISSING_LEGS;
    StageTally tally = check_stage(1000, (Mix){6, 5, features}, cuts_solve);
    CHECK(tally.servable > 700 && tally.servable < tally.runs);
    CHECK_EQUAL((int64_t)tally.first_servable_unproven, 0);
}

TEST(cuts_claim_nothing_false_under_limits) {
    StageTally tally = check_stage(400, (Mix){6, 4, MIX_EVERYTHING}, cuts_solve);
    CHECK(tally.proven > 50 && tally.proven < tally.servable);
}

/* False if the dynamic programme does not serve every load, so that there is nothing to compare. */
static bool compare_with_exact(const Problem *problem) {
    Solution exact = solved(problem, exact_solve, 1000);
    bool comparable = solution_is_optimal(&exact) && solution_is_complete(&exact);
    if (comparable) {
        Solution cuts = solved(problem, cuts_solve, 5000);
        CHECK(solution_is_optimal(&cuts));
        CHECK_EQUAL(cuts.result.weight, exact.result.weight);
        CHECK_EQUAL(solution_lower_bound(&cuts), exact.result.weight);
        solution_free(&cuts);
    }
    solution_free(&exact);
    return comparable;
}

TEST(cuts_agree_with_the_dynamic_programme_on_larger_batches) {
    int32_t compared = 0;
    for (int seed = 1; seed <= 80; seed++) {
        unit_context("(seed %d)", seed);
        Problem whole = random_problem((uint64_t)seed, (Mix){10, 5, MIX_NO_LIMITS});
        SolveControl control = fixture_control(1000);
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&whole, &budget);
        compared += screened.problem.load_count > 0 && compare_with_exact(&screened.problem);
        screened_free(&screened);
        problem_free(&whole);
    }
    CHECK(compared > 50);
}

/* Random costs below `dearest` between a few kinds of place, so that places of a kind are
 * duplicates but for a toll to enter and another to leave. */
static void add_roads(Fixture *fixture, Random *random, int32_t kinds, Money dearest) {
    uint64_t salt = random_next(random);
    int32_t places = fixture->problem.network.place_count;
    for (PlaceId from = 0; from < places; from++) {
        for (PlaceId to = 0; to < places; to++) {
            uint64_t kind = (uint64_t)(from % kinds) << 32 | (uint64_t)(to % kinds);
            Leg *leg = fixture_leg(fixture, from, to);
            leg->loaded_cost = 0;
            leg->empty_cost = from == to ? 0
                                         : (Money)(random_mix(salt + kind) % (uint64_t)dearest) +
                                               3 * (from / kinds) + 5 * (to / kinds);
        }
    }
}

/* One truck that visits every other place and comes home. */
static Problem round_trip(uint64_t seed, int32_t places, int32_t kinds, Money dearest) {
    Random random = {seed};
    Fixture fixture;
    fixture_init(&fixture, places);
    add_roads(&fixture, &random, kinds, dearest);
    fixture_vehicle(&fixture, 0)->end = 0;
    for (PlaceId place = 1; place < places; place++) {
        fixture_order(&fixture, place, place, 1, NAN);
    }
    return *fixture_finish(&fixture);
}

TEST(aggregating_duplicate_places_keeps_the_optimum) {
    for (int seed = 1; seed <= 100; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = round_trip((uint64_t)seed, 9, 2 + seed % 6, 40);
        CHECK(compare_with_exact(&problem));
        problem_free(&problem);
    }
}

TEST(costs_beyond_floating_point_are_still_proven_exactly) {
    for (int seed = 1; seed <= 40; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = round_trip((uint64_t)seed, 5, 3 + seed % 3, (Money)1 << (36 + seed % 20));
        CHECK(problem_totals_fit(&problem) && compare_with_exact(&problem));
        problem_free(&problem);
    }
}

/* Many vehicles with homes of their own and few loads each, whose paths compete. */
static Problem crowded_ends(uint64_t seed, int32_t places, int32_t loads, int32_t vehicles) {
    Random random = {seed};
    Fixture fixture;
    fixture_init(&fixture, places);
    fixture.problem.vehicle_use = VEHICLE_USE_ALL;
    add_roads(&fixture, &random, places, 100);
    for (int32_t v = 0; v < vehicles; v++) {
        fixture_vehicle(&fixture, random_below(&random, places))->end = v % places;
    }
    for (int32_t load = 0; load < loads; load++) {
        PlaceId origin = random_below(&random, places);
        fixture_order(&fixture, origin, random_below(&random, places), 1, NAN);
    }
    return *fixture_finish(&fixture);
}

TEST(every_vehicle_gets_to_its_own_home_at_least_cost) {
    for (int seed = 1; seed <= 200; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = crowded_ends((uint64_t)seed, 4 + seed % 4, 7 + seed % 3, 4 + seed % 5);
        CHECK(compare_with_exact(&problem));
        problem_free(&problem);
    }
}

/* Local loads between places that only coordinates join, on a few trucks. */
static Problem scattered_loads(uint64_t seed, int32_t orders, int32_t loads_an_order) {
    Random random = {seed};
    Fixture fixture;
    fixture_init(&fixture, 2 * orders);
    Network *network = &fixture.problem.network;
    network->rules.loaded_per_km = 1.9;
    network->rules.empty_per_km = 1.3;
    for (PlaceId id = 0; id < 2 * orders; id++) {
        Place *place = &network->places[id];
        double spread = id % 2 ? 10 / sqrt(orders) : 10;
        place->has_position = true;
        place->latitude = (id % 2 ? place[-1].latitude : -25) + spread * random_unit(&random);
        place->longitude = (id % 2 ? place[-1].longitude : -55) + spread * random_unit(&random);
        if (id % 2) {
            fixture_order(&fixture, id - 1, id, loads_an_order, NAN);
        }
    }
    for (PlaceId home = 0; home < 3; home++) {
        fixture_vehicle(&fixture, home)->end = home;
    }
    return *fixture_finish(&fixture);
}

static void flow_alone(Solution *solution, Budget *budget) {
    Plan draft = {0};
    flow_solve(solution, budget, &draft);
    plan_free(&draft);
}

TEST(cuts_stopped_early_leave_a_true_bound_and_a_plan_no_worse_than_the_flows) {
    Problem problem = scattered_loads(1, 60, 3);
    Solution flow = solved(&problem, flow_alone, 10000);
    Solution best = solved(&problem, flow_then_cuts, 10000);
    CHECK(solution_is_optimal(&best) && best.result.weight < flow.result.weight);
    int32_t unproven = 0;
    for (int64_t work_limit = 2; work_limit <= 64; work_limit *= 2) {
        Solution early = solved(&problem, flow_then_cuts, work_limit);
        CHECK(solution_is_complete(&early) && early.result.weight <= flow.result.weight);
        CHECK(solution_lower_bound(&early) <= best.result.weight);
        unproven += !solution_is_optimal(&early);
        solution_free(&early);
    }
    CHECK(unproven > 0);
    solution_free(&flow);
    solution_free(&best);
    problem_free(&problem);
}

TEST(cuts_repeat_their_plan_for_the_same_seed_and_work) {
    Problem problem = scattered_loads(2, 150, 1);
    Solution first = solved(&problem, cuts_solve, 100);
    Solution second = solved(&problem, cuts_solve, 100);
    size_t bytes = (size_t)problem.load_count * sizeof(ClassId);
    CHECK(solution_is_complete(&first) && solution_is_complete(&second) &&
          memcmp(first.plan.stops, second.plan.stops, bytes) == 0);
    solution_free(&first);
    solution_free(&second);
    problem_free(&problem);
}

TEST(local_search_betters_the_flow_where_a_matrix_would_be_too_large) {
    Problem problem = scattered_loads(3, 2600, 1);
    Solution solution = solved(&problem, flow_alone, 2000);
    Weight patched = solution.result.weight;
    SolveControl control = fixture_control(100);
    Budget budget = budget_begin(&control);
    cuts_solve(&solution, &budget);
    CHECK(solution_is_complete(&solution) && solution.result.weight < patched);
    CHECK(budget.done < 110 * WORK_PER_MS);
    solution_free(&solution);
    problem_free(&problem);
}

/* Places in a row, each with legs to the few beside it, and a load that stays at each. */
static Problem long_road(int32_t places) {
    Fixture fixture;
    fixture_init(&fixture, places);
    for (PlaceId from = 0; from < places; from++) {
        for (PlaceId to = max32(from - 3, 0); to <= min32(from + 3, places - 1); to++) {
            fixture_road(&fixture, from, to, max32(to - from, from - to), 0);
        }
        fixture_order(&fixture, from, from, 1, NAN);
    }
    fixture_vehicle(&fixture, 0);
    return *fixture_finish(&fixture);
}

TEST(a_partial_plan_is_completed_on_a_large_sparse_table) {
    Problem problem = long_road(2600);
    SolveControl control = fixture_control(300);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, &problem, &control);
    Plan first_load = {0};
    plan_add_route(&first_load, 0, &(ClassId){0}, 1);
    CHECK_EQUAL(solution_offer(&solution, &first_load), 0);
    cuts_solve(&solution, &budget);
    CHECK(solution_is_complete(&solution));
    CHECK_EQUAL(solution.result.breakdown.empty_cost, MONEY(2599));
    plan_free(&first_load);
    solution_free(&solution);
    problem_free(&problem);
}

TEST(cuts_leave_most_of_the_budget_when_short_routes_have_many_homes) {
    Problem problem = crowded_ends(1, 90, 100, 60);
    SolveControl control = fixture_control(1000);
    Budget budget = budget_begin(&control);
    Solution solution;
    solution_init(&solution, &problem, &control);
    cuts_solve(&solution, &budget);
    CHECK(solution_is_complete(&solution) && !solution_is_optimal(&solution));
    CHECK(budget.done < 300 * WORK_PER_MS);
    solution_free(&solution);
    problem_free(&problem);
}

/* Towns of four places with local loads, and hired trucks that come home. `backwards` turns every
 * leg and load round, which leaves the optimum as it is but sends the search another way. */
static Problem towns(uint64_t seed, int32_t town_count, bool backwards) {
    Random random = {seed};
    Fixture fixture;
    int32_t places = 4 * town_count;
    fixture_init(&fixture, places);
    fixture.problem.vehicle_use = VEHICLE_USE_AS_NEEDED;
    for (PlaceId from = 0; from < places; from++) {
        for (PlaceId to = 0; to < places; to++) {
            Random here = {seed + (uint64_t)from / 4}; /* a town's position is drawn afresh */
            Random there = {seed + (uint64_t)to / 4};
            double east = random_unit(&here) - random_unit(&there);
            double north = random_unit(&here) - random_unit(&there);
            int64_t cost = lround(900 * hypot(east, north)) + random_below(&random, 40);
            fixture_road(&fixture, backwards ? to : from, backwards ? from : to, cost, 0);
        }
    }
    for (PlaceId place = 0; place < places; place += 2) {
        PlaceId other = place / 4 * 4 + 1 + 2 * random_below(&random, 2);
        fixture_order(&fixture, backwards ? other : place, backwards ? place : other,
                      5 + random_below(&random, 5), NAN);
    }
    for (int32_t v = 0; v < 6; v++) {
        VehicleSpec *spec = fixture_vehicle(&fixture, random_below(&random, places));
        spec->end = spec->start;
        spec->fixed_cost = MONEY(150 + random_below(&random, 100));
    }
    return *fixture_finish(&fixture);
}

TEST(a_batch_that_needs_a_tree_has_the_same_optimum_backwards) {
    for (int seed = 1; seed <= 3; seed++) {
        unit_context("(seed %d)", seed);
        Weight optimum[2];
        for (int backwards = 0; backwards < 2; backwards++) {
            Problem problem = towns((uint64_t)seed * 1000, 18, backwards);
            Solution solution = solved(&problem, flow_then_cuts, 60000);
            CHECK(solution_is_optimal(&solution));
            optimum[backwards] = solution.result.weight;
            solution_free(&solution);
            problem_free(&problem);
        }
        CHECK_EQUAL(optimum[0], optimum[1]);
    }
}
