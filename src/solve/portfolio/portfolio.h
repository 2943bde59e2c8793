/* Runs the solver's stages in turn, until the plan is proven or the budget ends. */
#ifndef HAULPLAN_SOLVE_PORTFOLIO_PORTFOLIO_H
#define HAULPLAN_SOLVE_PORTFOLIO_PORTFOLIO_H

#include "haulplan/solve/solution.h"

/* The stages after the flow, given the flow's draft and its faults. */
void optimise_from_draft(Solution *solution, Budget *budget, const Plan *draft, Faults faults);

/* The solution's problem must be screened and have a load. */
void optimise(Solution *solution, Budget *budget);

#endif
