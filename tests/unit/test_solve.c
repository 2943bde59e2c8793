/* solve_batch() as a whole, against brute force. */
#include "brute_force.h"
#include "haulplan/solve/solve.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>

static bool accounts_for_every_load(const Problem *problem, const Outcome *outcome) {
    int32_t loads = outcome->plan.stop_count;
    bool explained = true;
    for (int32_t i = 0; i < outcome->left_out_count; i++) {
        loads += outcome->left_out[i].count;
        explained &= outcome->left_out[i].detail != NULL;
    }
    return explained && loads == problem->load_count;
}

static void check_against_brute_force(int seeds, Mix mix) {
    int32_t partial = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= seeds; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = random_problem((uint64_t)seed, mix);
        SolveControl control = fixture_control(2000);
        Outcome outcome;
        Error error;
        sound = CHECK(solve_batch(&problem, &control, &outcome, &error));
        Verdict verdict = brute_force_judge(&problem, &outcome.plan);
        sound = sound && CHECK(verdict.valid) && CHECK(verdict.best) && CHECK(outcome.optimal) &&
                CHECK_EQUAL(outcome.lower_bound, verdict.true_bound) &&
                CHECK_EQUAL(outcome.loads_bound, outcome.plan.stop_count) &&
                CHECK(accounts_for_every_load(&problem, &outcome));
        partial += !verdict.all_servable;
        outcome_free(&outcome);
        problem_free(&problem);
    }
    CHECK(partial > 0 && partial < seeds);
}

TEST(batches_of_up_to_7_loads_without_limits_are_proven_optimal) {
    check_against_brute_force(2000, (Mix){7, 3, MIX_NO_LIMITS});
}

TEST(batches_of_up_to_6_loads_with_every_limit_are_proven_optimal) {
    check_against_brute_force(2000, (Mix){6, 4, MIX_EVERYTHING});
}

/* Each load begins and ends at one place, so the flow lets it follow itself for nothing. */
TEST(a_long_tour_with_windows_has_the_bound_of_the_tour_without) {
    enum { STOPS = 40 };
    Fixture fixture;
    fixture_init(&fixture, STOPS + 1);
    for (PlaceId from = 0; from <= STOPS; from++) {
        for (PlaceId to = 1; to <= STOPS; to++) {
            if (from != to) {
                fixture_road(&fixture, from, to, 100 + abs(from - to), 1);
            }
        }
    }
    for (PlaceId place = 1; place <= STOPS; place++) {
        Order *order = fixture_order(&fixture, place, place, 1, NAN);
        order->pickup.until = place == STOPS ? MINUTES(2) : FOREVER;
    }
    fixture_vehicle(&fixture, 0);
    Problem *problem = fixture_finish(&fixture);
    SolveControl control = fixture_control(200);
    Outcome outcome;
    Error error;
    CHECK(solve_batch(problem, &control, &outcome, &error));
    CHECK_EQUAL(outcome.plan.stop_count, STOPS);
    CHECK(outcome.lower_bound >= MONEY(101 * STOPS));
    outcome_free(&outcome);
    problem_free(problem);
}

static bool option_equals_separate_solve(Problem problem, const FleetOption *option) {
    problem.fleet_sweep = false;
    problem.vehicle_use = VEHICLE_USE_ALL;
    problem.max_vehicles = option->vehicles;
    SolveControl control = fixture_control(2000);
    Outcome alone;
    Error error;
    bool equal = CHECK(solve_batch(&problem, &control, &alone, &error)) && CHECK(option->optimal) &&
                 CHECK_EQUAL(option->weight, alone.result.weight) &&
                 CHECK_EQUAL(option->vehicles, alone.plan.route_count) &&
                 CHECK_EQUAL(option->unassigned, problem.load_count - alone.plan.stop_count);
    outcome_free(&alone);
    return equal;
}

TEST(each_size_of_a_sweep_equals_a_separate_solve) {
    int32_t options = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 300; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = random_problem((uint64_t)seed, (Mix){7, 4, MIX_EVERYTHING});
        problem.fleet_sweep = true;
        SolveControl control = fixture_control(2000);
        Outcome outcome;
        Error error;
        sound = CHECK(solve_batch(&problem, &control, &outcome, &error));
        for (int32_t i = 0; sound && i < outcome.fleet_option_count; i++, options++) {
            sound = option_equals_separate_solve(problem, &outcome.fleet_options[i]);
        }
        outcome_free(&outcome);
        problem_free(&problem);
    }
    CHECK(options > 400);
}

TEST(a_hurried_sweep_agrees_with_the_plan_at_its_own_size) {
    int32_t unproven = 0;
    for (int seed = 1; seed <= 30; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = random_problem((uint64_t)seed, (Mix){40, 5, MIX_EVERYTHING});
        problem.fleet_sweep = true;
        SolveControl control = fixture_control(4);
        Outcome outcome;
        Error error;
        CHECK(solve_batch(&problem, &control, &outcome, &error));
        for (int32_t i = 0; i < outcome.fleet_option_count; i++) {
            if (outcome.fleet_options[i].vehicles == outcome.plan.route_count) {
                CHECK_EQUAL(outcome.fleet_options[i].weight, outcome.result.weight);
                unproven += !outcome.optimal;
            }
        }
        outcome_free(&outcome);
        problem_free(&problem);
    }
    CHECK(unproven > 0);
}

static void copy_plan_into_baseline(Problem *problem, const Plan *plan) {
    int32_t *loads = plan_deal_loads(problem, plan);
    problem->baseline = NEW_ARRAY(BaselineRow, plan->stop_count);
    for (int32_t r = 0; r < plan->route_count; r++) {
        const Route *route = &plan->routes[r];
        for (int32_t i = 0; i < route->count; i++) {
            const Load *load = &problem->loads[loads[route->first + i]];
            problem->baseline[problem->baseline_count++] = (BaselineRow){
                problem->vehicles[route->vehicle].code, route->vehicle,           i + 1,
                problem->orders[load->order].id,        i % 2 ? load->number : 0, false};
        }
    }
    free(loads);
}

TEST(a_plan_given_as_the_baseline_is_priced_at_its_own_cost) {
    bool sound = true;
    for (int seed = 1; sound && seed <= 300; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = random_problem((uint64_t)seed, (Mix){7, 3, MIX_EVERYTHING});
        SolveControl control = fixture_control(2000);
        Outcome first;
        Outcome second;
        Error error;
        CHECK(solve_batch(&problem, &control, &first, &error));
        copy_plan_into_baseline(&problem, &first.plan);
        CHECK(solve_batch(&problem, &control, &second, &error));
        const BaselineResult *baseline = &second.baseline;
        sound = CHECK_EQUAL(second.has_baseline, first.plan.stop_count > 0) &&
                CHECK_EQUAL(baseline->breakdown.total_cost, first.result.breakdown.total_cost) &&
                CHECK_EQUAL(baseline->weight, first.result.weight) &&
                CHECK(!second.has_baseline || (baseline->comparable && baseline->keeps_limits));
        outcome_free(&first);
        outcome_free(&second);
        problem_free(&problem);
    }
}
