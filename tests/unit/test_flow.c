/* The flow stage alone, against brute force. */
#include "brute_force.h"
#include "solve/stages.h"
#include "unit.h"

static void flow_stage(Solution *solution, Budget *budget) {
    Plan draft = {0};
    flow_solve(solution, budget, &draft);
    even_out(solution, budget);
    plan_free(&draft);
}

TEST(the_flow_alone_proves_most_batches_that_have_no_limits) {
    StageTally tally = check_stage(2000, (Mix){7, 4, MIX_NO_LIMITS}, flow_stage);
    CHECK(tally.best * 10 > tally.runs * 9);
    CHECK(tally.proven * 4 > tally.runs * 3);
}

TEST(the_flow_claims_nothing_false_under_any_limit) {
    StageTally tally = check_stage(1500, (Mix){6, 4, MIX_EVERYTHING}, flow_stage);
    CHECK(tally.proven * 3 > tally.runs);
}
