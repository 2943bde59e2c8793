/* The wrapper around Clp, on programs small enough to solve by hand. */
#include "fixture.h"
#include "solve/lp.h"
#include "unit.h"

#include <math.h>

static bool is_near(double value, double expected) { return fabs(value - expected) < 1e-7; }

/* Minimises 2x + 3y with x + y >= 4 and x <= 3. */
static Lp *two_columns(void) {
    Lp *lp = lp_new();
    int32_t row = lp_add_row(lp, 4, LP_INFINITY, 0, NULL, NULL);
    lp_add_column(lp, 2, 0, 3, 1, &row, NULL);
    lp_add_column(lp, 3, 0, LP_INFINITY, 1, &row, NULL);
    return lp;
}

TEST(a_program_is_solved_again_after_each_kind_of_change) {
    SolveControl control = fixture_control(1000);
    Budget budget = budget_begin(&control);
    Lp *lp = two_columns();
    CHECK_EQUAL(lp_solve(lp, LP_DUAL, &budget), LP_OPTIMAL);
    CHECK(is_near(lp_objective(lp), 9) && is_near(lp_duals(lp)[0], 3));
    CHECK(is_near(lp_values(lp)[0], 3) && is_near(lp_reduced_costs(lp)[0], -1));

    int32_t row = lp_add_row(lp, -LP_INFINITY, 0, 2, (int32_t[]){0, 1}, (double[]){1, -1});
    CHECK_EQUAL(lp_solve(lp, LP_DUAL, &budget), LP_OPTIMAL);
    CHECK(is_near(lp_objective(lp), 10) && !lp_row_is_basic(lp, row));

    lp_set_column_bounds(lp, 1, 0, 1);
    CHECK_EQUAL(lp_solve(lp, LP_DUAL, &budget), LP_INFEASIBLE);

    lp_delete_rows(lp, 1, &row);
    lp_set_cost(lp, 0, 1);
    CHECK_EQUAL(lp_solve(lp, LP_PRIMAL, &budget), LP_OPTIMAL);
    CHECK(is_near(lp_objective(lp), 6));
    lp_free(lp);
}

TEST(a_spent_budget_stops_a_solve) {
    SolveControl control = fixture_control(1);
    Budget budget = budget_begin(&control);
    budget_spend(&budget, WORK_PER_MS);
    Lp *lp = two_columns();
    CHECK_EQUAL(lp_solve(lp, LP_DUAL, &budget), LP_STOPPED);
    lp_free(lp);
}
