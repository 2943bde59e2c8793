/* The dynamic programme and the screening, against brute force. */
#include "brute_force.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

TEST(the_dynamic_programme_proves_the_optimum_under_every_limit) {
    StageTally tally = check_stage(3000, (Mix){6, 4, MIX_EVERYTHING}, exact_solve);
    CHECK(tally.runs > 2000 && tally.servable < tally.runs);
    CHECK_EQUAL(tally.proven, tally.runs);
}

TEST(screening_sets_aside_only_loads_that_no_plan_serves) {
    int32_t set_aside = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 2000; seed++) {
        unit_context("(seed %d)", seed);
        Problem whole = random_problem((uint64_t)seed, (Mix){6, 3, MIX_EVERYTHING});
        SolveControl control = fixture_control(1000);
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&whole, &budget);
        if (screened.problem.load_count < whole.load_count) {
            set_aside++;
            Solution solution;
            solution_init(&solution, &screened.problem, &control);
            if (screened.problem.load_count > 0) {
                exact_solve(&solution, &budget);
            }
            screened_restore(&screened, &solution.plan);
            sound = CHECK(brute_force_judge(&whole, &solution.plan).best);
            solution_free(&solution);
        }
        screened_free(&screened);
        problem_free(&whole);
    }
    CHECK(set_aside > 200);
}
