/* Planning again during the day; docs/internals/replan.md gives the method. */
#ifndef HAULPLAN_SOLVE_REPLAN_H
#define HAULPLAN_SOLVE_REPLAN_H

#include "haulplan/model/day_plan.h"
#include "haulplan/solve/solve.h"

/* As solve_batch(), but the plan goes to `day`, which lives in the outcome's arena and refers to
 * `replan`. The outcome has only its result, its proofs and its messages.
 *
 * It matches the stored loads to the present orders, in place. With `no_news` the routes of `day`
 * hold just the loads that are done, and lower_bound is UNKNOWN if the stored proof still holds. */
bool solve_again(const Problem *problem, Replan *replan, const SolveControl *control, DayPlan *day,
                 Outcome *outcome, Error *error);

#endif
