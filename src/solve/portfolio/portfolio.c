/* Chooses the stages that a batch needs. */
#include "solve/portfolio/portfolio.h"

#include "solve/stages.h"

enum { LONG_ROUTE_LOADS = 12, PARTS_FOR_A_BOUND = 25, PARTS_FOR_A_FLOW_IN_TIME = 4 };

static bool is_open(const Solution *solution, Budget *budget) {
    return !solution_is_optimal(solution) && budget_check(budget);
}

/* Where the search may be needed after all, branch and cut leaves it most of the budget. If the
 * draft breaks a limit, it runs only for its bound, which columns cannot give for long routes. */
static void run_cuts(Solution *solution, Budget *budget, Faults faults) {
    const Problem *problem = solution->problem;
    if (solution_has_best_service(solution) && !problem_has_limits(problem)) {
        cuts_solve(solution, budget);
    } else if (!faults || problem->load_count / problem->max_vehicles >= LONG_ROUTE_LOADS) {
        Budget share =
            budget_share(budget, budget_expected(budget) / (faults ? PARTS_FOR_A_BOUND : 2));
        cuts_solve(solution, &share);
        budget_settle(budget, &share);
    }
}

void optimise_from_draft(Solution *solution, Budget *budget, const Plan *draft, Faults faults) {
    if (is_open(solution, budget)) {
        exact_solve(solution, budget);
    }
    if (is_open(solution, budget)) {
        Budget share = budget_share(budget, budget_expected(budget) / PARTS_FOR_A_FLOW_IN_TIME);
        flow_solve_in_time(solution, &share);
        budget_settle(budget, &share);
    }
    if (is_open(solution, budget)) {
        run_cuts(solution, budget, faults);
    }
    if (is_open(solution, budget)) {
        routing_solve(solution, budget, draft);
    }
}

void optimise(Solution *solution, Budget *budget) {
    Plan draft = {0};
    Faults faults = flow_solve(solution, budget, &draft);
    optimise_from_draft(solution, budget, &draft, faults);
    plan_free(&draft);
}
