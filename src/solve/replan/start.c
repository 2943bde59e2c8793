/* Renumbers the starting plan for the screened problem. */
#include "solve/replan/start.h"

#include "solve/search/insert.h"

#include <stdlib.h>

static int compare_class_ids(const void *left, const void *right) {
    return compare64(*(const ClassId *)left, *(const ClassId *)right);
}

void start_from_plan(Solution *solution, const Screened *screened, Budget *budget) {
    Plan plan = {0};
    plan_copy(&plan, screened->problem.start);
    for (ClassId *stop = plan.stops; stop < plan.stops + plan.stop_count; stop++) {
        const ClassId *found =
            bsearch(stop, screened->original, (size_t)screened->problem.class_count, sizeof *stop,
                    compare_class_ids);
        *stop = found ? (ClassId)(found - screened->original) : NONE;
    }
    solution_offer(solution, &plan);
    plan_free(&plan);
    Budget share = budget_share(budget, budget_expected(budget) / 2);
    insert_left_out(solution, &share);
    budget_settle(budget, &share);
}
