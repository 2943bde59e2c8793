/* The thesis's method, against every permutation and against the oracle. */
#include "brute_force.h"
#include "haulplan/base/random.h"
#include "haulplan/solve/solve.h"
#include "solve/classic/cover.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 8 };

/* The least weight of a cover by each number of cycles; [0] is the least of any. */
typedef struct Covers {
    Weight weights[MOST][MOST];
    int32_t count;
    Weight least[MOST / 2 + 1];
} Covers;

/* Each cycle starts at the lowest load that is left. */
static void try_covers(Covers *covers, int used, int32_t start, int32_t at, int32_t cycles,
                       Weight weight) {
    if (at != start) {
        Weight closed = weight + covers->weights[at][start];
        int32_t next = __builtin_ctz(~(unsigned)used);
        if (next < covers->count) {
            try_covers(covers, used | 1 << next, next, next, cycles + 1, closed);
        } else {
            covers->least[cycles] = min64(covers->least[cycles], closed);
            covers->least[0] = min64(covers->least[0], closed);
        }
    }
    for (int32_t load = start + 1; load < covers->count; load++) {
        if (!(used >> load & 1)) {
            try_covers(covers, used | 1 << load, start, load, cycles,
                       weight + covers->weights[at][load]);
        }
    }
}

static void solve_covers(Covers *covers) {
    for (int32_t cycles = 0; cycles <= MOST / 2; cycles++) {
        covers->least[cycles] = INT64_MAX;
    }
    try_covers(covers, 1, 0, 0, 1, 0);
}

/* Origins are places below `places` and destinations the rest, as in the thesis. */
static Problem *draw_batch(Fixture *fixture, Random *random, int32_t loads, int32_t vehicles) {
    int32_t places = 1 + random_below(random, 6);
    fixture_init(fixture, 2 * places);
    for (PlaceId origin = 0; origin < places; origin++) {
        for (PlaceId destination = places; destination < 2 * places; destination++) {
            fixture_road(fixture, origin, destination, 10, 10);
            fixture_road(fixture, destination, origin, random_below(random, 50),
                         random_below(random, 50));
        }
    }
    for (int32_t i = 0; i < loads; i++) {
        PlaceId origin = random_below(random, places);
        fixture_order(fixture, origin, places + random_below(random, places), 1, NAN);
    }
    for (int32_t v = 0; v < vehicles; v++) {
        fixture_vehicle(fixture, places + random_below(random, places));
    }
    fixture->problem.method = METHOD_CLASSIC;
    fixture->problem.objective = random_below(random, 3) ? OBJECTIVE_COST : OBJECTIVE_TIME;
    return fixture_finish(fixture);
}

TEST(the_assignment_and_the_best_cover_equal_brute_force) {
    int32_t above_assignment = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 1500; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        Covers covers = {.count = MOST - random_below(&random, seed % 4 ? 3 : MOST - 1)};
        int32_t vehicles = 1 + random_below(&random, covers.count / 2);
        Fixture fixture;
        Problem *problem = draw_batch(&fixture, &random, covers.count, vehicles);
        for (int32_t a = 0; a < covers.count; a++) {
            for (int32_t b = 0; b < covers.count; b++) {
                covers.weights[a][b] = problem_empty_weight(problem, problem->orders[a].destination,
                                                            problem->orders[b].origin);
            }
        }
        solve_covers(&covers);
        SolveControl control = fixture_control(1000);
        Outcome outcome;
        Error error;
        const ClassicStages *stages = &outcome.classic_stages;
        sound = CHECK(solve_batch(problem, &control, &outcome, &error)) &&
                CHECK(stages->cycles_proven) &&
                CHECK_EQUAL(stages->assignment_cost, covers.least[0]) &&
                CHECK_EQUAL(stages->cycles_cost, covers.least[vehicles]) &&
                CHECK(stages->heuristic_cost >= stages->cycles_cost);
        above_assignment += covers.least[vehicles] > covers.least[0];
        outcome_free(&outcome);
        problem_free(problem);
    }
    CHECK(above_assignment > 100);
}

TEST(branching_alone_finds_the_best_cover_among_repeated_loads) {
    bool sound = true;
    for (int seed = 1; sound && seed <= 1500; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        int32_t places = 2 + random_below(&random, 4);
        AssignmentMatrix matrix = matrix_new(MOST, MOST, places, places);
        matrix.banned = NEW_ARRAY(bool, MOST *MOST);
        matrix.reserved = NEW_ARRAY(bool, MOST);
        for (int32_t cell = 0; cell < places * places; cell++) {
            matrix.table[cell] = random_below(&random, 100);
        }
        int32_t ring[MOST];
        for (int32_t load = 0; load < MOST; load++) {
            matrix.row_key[load] = random_below(&random, places);
            matrix.column_key[load] = random_below(&random, places);
            matrix.banned[load * MOST + load] = true;
            ring[load] = (load + 1) % MOST;
        }
        Covers covers = {.count = MOST};
        for (int32_t cell = 0; cell < MOST * MOST; cell++) {
            covers.weights[cell / MOST][cell % MOST] = matrix_at(&matrix, cell / MOST, cell % MOST);
        }
        solve_covers(&covers);
        SolveControl control = fixture_control(1000);
        Budget budget = budget_begin(&control);
        LinearAssignment optimal = assignment_new(&matrix);
        CHECK(assignment_complete(&optimal, &matrix, INT64_MAX, &budget));
        CycleCover best = cover_new(&matrix, ring);
        int32_t cycles = 1 + seed % (MOST / 2);
        cover_split_until(&best, cycles, optimal.bound, &budget);
        sound = CHECK(cover_improve_by_branching(&best, &matrix, &optimal, &budget)) &&
                CHECK_EQUAL(best.cycles, cycles) && CHECK_EQUAL(best.weight, covers.least[cycles]);
        cover_free(&best);
        assignment_free(&optimal);
        matrix_free(&matrix);
    }
}

static bool plan_is_sound(const Problem *problem, const Outcome *outcome) {
    Verdict verdict = brute_force_judge(problem, &outcome->plan);
    int32_t served = outcome->plan.stop_count;
    bool sound = CHECK(verdict.valid) && CHECK(verdict.best_service) &&
                 CHECK(outcome->lower_bound <= verdict.true_bound) &&
                 CHECK(verdict.best || !outcome->optimal) &&
                 CHECK_EQUAL(outcome->plan.route_count, min32(served, problem->max_vehicles));
    for (int32_t v = 0; v < 2 && served > 0; v++) {
        const Plan *variant = &outcome->classic_stages.variants[v].plan;
        sound &= variant->route_count == 0 ||
                 CHECK(evaluate_plan(problem, variant).weight >= outcome->result.weight);
    }
    /* With a vehicle for each load, the method is one assignment, which is exact. */
    return sound && CHECK(verdict.best || served > problem->max_vehicles);
}

TEST(its_plan_uses_all_the_vehicles_and_never_beats_a_true_bound) {
    int32_t refused = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 1000; seed++) {
        unit_context("(seed %d)", seed);
        Problem problem =
            random_problem((uint64_t)seed, (Mix){7, 5, MIX_NO_LIMITS & ~MIX_AS_NEEDED});
        problem.method = METHOD_CLASSIC;
        SolveControl control = fixture_control(1000);
        Outcome outcome;
        Error error;
        if (solve_batch(&problem, &control, &outcome, &error)) {
            sound = plan_is_sound(&problem, &outcome);
        } else {
            sound = CHECK(strstr(error.text, "needs the leg from") != NULL);
            refused++;
        }
        outcome_free(&outcome);
        problem_free(&problem);
    }
    CHECK(refused > 0 && refused < 200);
}

TEST(a_limit_that_comes_first_still_leaves_a_plan_but_no_proof) {
    Fixture fixture;
    Problem *problem = draw_batch(&fixture, &(Random){4}, 1500, 40);
    SolveControl control = fixture_control(1);
    Outcome outcome;
    Error error;
    CHECK(solve_batch(problem, &control, &outcome, &error));
    CHECK_EQUAL(outcome.plan.stop_count, 1500);
    CHECK_EQUAL(outcome.plan.route_count, 40);
    CHECK(!outcome.classic_stages.cycles_proven);
    outcome_free(&outcome);
    problem_free(problem);
}
