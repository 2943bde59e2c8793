/* Chooses the stages that a batch needs. */
#include "solve/optimise.h"

#include "solve/stages.h"

static bool is_open(const Solution *solution, Budget *budget) {
    return !solution_is_optimal(solution) && budget_check(budget);
}

/* Where the search may be needed after all, branch and cut leaves it most of the budget. */
static void run_cuts(Solution *solution, Budget *budget) {
    if (solution_has_best_service(solution) && !problem_has_limits(solution->problem)) {
        cuts_solve(solution, budget);
        return;
    }
    Budget share = budget_share(budget, budget_expected(budget) / 2);
    cuts_solve(solution, &share);
    budget_settle(budget, &share);
}

void optimise_from_draft(Solution *solution, Budget *budget, const Plan *draft, Faults faults) {
    if (is_open(solution, budget)) {
        exact_solve(solution, budget);
    }
    if (!faults && is_open(solution, budget)) {
        run_cuts(solution, budget);
    }
    if (is_open(solution, budget)) {
        limits_solve(solution, budget, draft);
    }
}

void optimise(Solution *solution, Budget *budget) {
    Plan draft = {0};
    Faults faults = flow_solve(solution, budget, &draft);
    optimise_from_draft(solution, budget, &draft, faults);
    plan_free(&draft);
}
