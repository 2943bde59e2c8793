/* The fewest vehicles first, and then the least cost. */
#ifndef HAULPLAN_SOLVE_FEWEST_H
#define HAULPLAN_SOLVE_FEWEST_H

#include "haulplan/base/error.h"
#include "haulplan/model/outcome.h"
#include "haulplan/solve/budget.h"

typedef bool ProblemSolver(const Problem *problem, const SolveControl *control, Outcome *outcome,
                           Error *error);

/* As solve_batch(), through a solver that knows only costs. The outcome has the problem's own costs
 * and a vehicles_bound; its lower_bound holds for plans with no more vehicles than its own. */
bool solve_with_fewest_vehicles(const Problem *problem, const SolveControl *control,
                                ProblemSolver *solve, Outcome *outcome, Error *error);

#endif
