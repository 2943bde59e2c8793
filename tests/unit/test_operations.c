/* Opening hours, bays, shifts, drivers' hours and prices, against an oracle that tries every tick.
 */
#include "grid_oracle.h"
#include "haulplan/base/random.h"
#include "haulplan/rules/evaluate.h"
#include "haulplan/rules/features.h"
#include "haulplan/solve/solve.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

/* HAULPLAN_SEEDS multiplies the seeds, for a long run. */
static int seeds(int usual) {
    const char *times = getenv("HAULPLAN_SEEDS");
    return usual * (times ? (int)strtol(times, NULL, 10) : 1);
}

typedef struct GridTally {
    int judged, best, proven;
} GridTally;

static void for_each_batch(int count, int rules,
                           void (*check)(const Problem *, const GridOracle *, GridTally *),
                           GridTally *tally) {
    for (int seed = 1; seed <= count; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem = grid_batch((uint64_t)seed, rules);
        GridOracle *oracle = grid_oracle_new(&problem);
        if (oracle) {
            check(&problem, oracle, tally);
        }
        grid_oracle_free(oracle);
        problem_free(&problem);
    }
    unit_context("(%d judged, %d best, %d proven)", tally->judged, tally->best, tally->proven);
    if (getenv("HAULPLAN_SEEDS")) {
        printf("%d judged, %d best, %d proven\n", tally->judged, tally->best, tally->proven);
    }
}

static ClassId class_of_order(const Problem *problem, int32_t order) {
    for (ClassId c = 0;; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            if (problem->loads[problem->classes[c].first_load + i].order == order) {
                return c;
            }
        }
    }
}

static void check_sequences_from(const Problem *problem, const GridOracle *oracle,
                                 VehicleId vehicle, int32_t *orders, int32_t count,
                                 GridTally *tally) {
    ClassId stops[GRID_MOST_LOADS];
    int taken = 0;
    for (int32_t i = 0; i < count; i++) {
        stops[i] = class_of_order(problem, orders[i]);
        taken |= 1 << orders[i];
    }
    if (count > 0) {
        RouteResult route = evaluate_route(problem, vehicle, stops, count, NULL);
        Weight found = route.faults ? UNKNOWN : route.weight;
        Weight best = grid_best_route(oracle, vehicle, orders, count);
        CHECK(best == UNKNOWN ? found == UNKNOWN : found >= best);
        if (!problem->couples_clocks) {
            CHECK_EQUAL(found, best);
        }
        StopResult details[GRID_MOST_LOADS];
        CHECK_EQUAL(!evaluate_route(problem, vehicle, stops, count, details).faults, !route.faults);
        tally->judged += best != UNKNOWN;
        tally->best += best != UNKNOWN && found == best;
    }
    for (int32_t order = 0; order < problem->order_count; order++) {
        if (!(taken >> order & 1)) {
            orders[count] = order;
            check_sequences_from(problem, oracle, vehicle, orders, count + 1, tally);
        }
    }
}

static void check_sequences(const Problem *problem, const GridOracle *oracle, GridTally *tally) {
    int32_t orders[GRID_MOST_LOADS];
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        check_sequences_from(problem, oracle, v, orders, 0, tally);
    }
}

/* In these batches, a fee that is fixed at one stop rules out the start that a later one needs. */
TEST(a_late_fee_never_hides_the_only_legal_schedule) {
    static const uint64_t rare[] = {4852, 7454};
    for (int32_t i = 0; i < ARRAY_LENGTH(rare); i++) {
        Problem problem = grid_batch(rare[i], GRID_EVERYTHING & ~GRID_BAYS);
        GridOracle *oracle = grid_oracle_new(&problem);
        GridTally tally = {0};
        check_sequences(&problem, oracle, &tally);
        CHECK(tally.judged > 0);
        grid_oracle_free(oracle);
        problem_free(&problem);
    }
}

TEST(a_sequence_gets_a_legal_schedule_whenever_it_has_one) {
    GridTally tally = {0};
    for_each_batch(seeds(300), GRID_EVERYTHING & ~GRID_BAYS, check_sequences, &tally);
    CHECK(tally.judged > 1000);
    CHECK(tally.best >= 0.999 * tally.judged);
}

static void judge(const GridOracle *oracle, const Plan *plan, Weight weight, Weight bound,
                  bool optimal, GridTally *tally) {
    GridVerdict verdict = grid_judge(oracle, plan);
    bool best = verdict.best_service && verdict.true_bound == weight;
    CHECK_EQUAL(grid_replay(oracle, plan), weight);
    CHECK(bound <= verdict.true_bound);
    CHECK(best || !optimal);
    tally->judged++;
    tally->best += best;
    tally->proven += optimal;
}

static void check_whole_solve(const Problem *problem, const GridOracle *oracle, GridTally *tally) {
    SolveControl control = fixture_control(60);
    Outcome outcome;
    Error error;
    bool solved = solve_batch(problem, &control, &outcome, &error);
    if (!CHECK(solved)) {
        puts(error.text);
    } else {
        judge(oracle, &outcome.plan, outcome.result.weight, outcome.lower_bound, outcome.optimal,
              tally);
        CHECK(outcome.loads_bound >= grid_judge(oracle, &outcome.plan).most_loads);
        CHECK(!outcome.optimal ||
              outcome.loads_bound == outcome.plan.stop_count + outcome.result.carrier_loads);
    }
    outcome_free(&outcome);
}

TEST(plans_keep_every_rule_and_their_proofs_are_true) {
    GridTally tally = {0};
    for_each_batch(seeds(300), GRID_EVERYTHING, check_whole_solve, &tally);
    CHECK(tally.judged > 250);
    CHECK(tally.best >= 0.99 * tally.judged);
    CHECK(tally.proven >= 0.9 * tally.judged);
}

static void check_columns(const Problem *problem, const GridOracle *oracle, GridTally *tally) {
    SolveControl control = fixture_control(60);
    Budget budget = budget_begin(&control);
    Screened screened = screen_problem(problem, &budget);
    if (screened.problem.load_count > 0 && !problem->couples_clocks) {
        Solution solution;
        solution_init(&solution, &screened.problem, &control);
        routing_solve(&solution, &budget, &(Plan){0});
        screened_restore(&screened, &solution.plan);
        judge(oracle, &solution.plan, solution.result.weight + screened.outside,
              solution_lower_bound(&solution) + screened.outside, solution_is_optimal(&solution),
              tally);
        solution_free(&solution);
    }
    screened_free(&screened);
}

TEST(columns_price_by_the_walk_without_the_exact_stage) {
    GridTally tally = {0};
    for_each_batch(seeds(200), GRID_EVERYTHING & ~(GRID_SHIFTS | GRID_BAYS), check_columns, &tally);
    CHECK(tally.judged > 120);
    CHECK(tally.proven >= 0.85 * tally.judged);
}

TEST(proofs_stay_true_with_prices_for_changes_and_pauses_already_begun) {
    GridTally tally = {0};
    int rules = GRID_EVERYTHING | GRID_PAST;
    for_each_batch(seeds(60), rules & ~GRID_BAYS, check_sequences, &(GridTally){0});
    for_each_batch(seeds(120), rules, check_whole_solve, &tally);
    for_each_batch(seeds(80), rules & ~(GRID_SHIFTS | GRID_BAYS), check_columns, &tally);
    CHECK(tally.judged > 150);
    CHECK(tally.proven >= 0.85 * tally.judged);
}
