/* The search as a stage of its own, on one thread. */
#include "solve/search/search.h"

enum {
    /* The best plan is offered this often, or more rarely if checking it would take too long. */
    SLICE_MS = 250,
    SLICE_WORK_PER_LOAD = 3000,
    LAST_COOLING_MS = 500, /* when the work expected has been done and there is still time */
};

/* False if the stage is over. */
static bool cool(Search *search, Solution *solution, Budget *budget) {
    Work slice = SLICE_MS * WORK_PER_MS + (Work)solution->problem->load_count * SLICE_WORK_PER_LOAD;
    for (;;) {
        Budget share = budget_share(budget, slice);
        bool cooled = search_run(search, &share);
        bool may_go_on = budget_settle(budget, &share);
        solution_offer(solution, search_best(search));
        if (!may_go_on || solution_is_optimal(solution)) {
            return false;
        }
        if (cooled) {
            return !search_has_stalled(search);
        }
    }
}

void search_solve(Solution *solution, Budget *budget, const Plan *draft) {
    solution_enter(solution, "search");
    Instance instance;
    instance_init(&instance, solution->problem, budget);
    Search *search = search_create(&instance, budget->control->seed);
    search_adopt(search, draft, budget);
    Heat heat = HEAT_FRESH;
    do {
        Work length = budget_expected(budget);
        if (length < LAST_COOLING_MS * WORK_PER_MS && budget->limit > budget->horizon) {
            length = max64(length, budget->horizon / 8);
            heat = solution->plan.route_count > 0 && budget->done > budget->horizon / 2
                       ? HEAT_POLISH
                       : heat;
        }
        search_begin(search, heat, length);
    } while (cool(search, solution, budget));
    search_free(search);
    instance_free(&instance);
}
