/* The solver: a problem in, everything that the result tables hold out. No SQL, files or logs. */
#ifndef HAULPLAN_SOLVE_SOLVE_H
#define HAULPLAN_SOLVE_SOLVE_H

#include "haulplan/base/error.h"
#include "haulplan/model/outcome.h"
#include "haulplan/solve/budget.h"

/* Plans a finished problem. At a limit, or when cancelled, it gives the best plan so far.
 *
 * Returns false if the batch as a whole is refused (ERROR_INPUT) or the plan fails the final check
 * (ERROR_INTERNAL); only outcome->messages is then filled. Free the outcome either way. */
bool solve_batch(const Problem *problem, const SolveControl *control, Outcome *outcome,
                 Error *error);

#endif
