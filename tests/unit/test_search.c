/* The search alone: against brute force, and on batches too large for that. */
#include "brute_force.h"
#include "solve/search/search.h"
#include "unit.h"

static void search_from_nothing(Solution *solution, Budget *budget) {
    search_solve(solution, budget, &(Plan){0});
}

TEST(the_search_alone_nearly_always_finds_the_optimum_under_every_limit) {
    StageTally tally = check_stage(600, (Mix){6, 4, MIX_EVERYTHING}, search_from_nothing);
    unit_context("(first miss: seed %d)", (int)tally.first_not_best);
    CHECK_EQUAL(tally.best, tally.runs);
}
