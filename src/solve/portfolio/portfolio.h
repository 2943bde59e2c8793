/* Runs the solver's stages in turn, until the plan is proven or the budget ends. */
#ifndef HAULPLAN_SOLVE_PORTFOLIO_PORTFOLIO_H
#define HAULPLAN_SOLVE_PORTFOLIO_PORTFOLIO_H

#include "solve/flow/flow.h"

/* The solution's problem must be screened and have a load. `flows` is NULL, or keeps the flow of
 * that problem from one fleet size to the next. */
void portfolio_solve(Solution *solution, Budget *budget, FlowSeries *flows);

/* Gives a plan that has bookings for bays the times that a dispatcher would choose, as far as the
 * budget lasts. The budget may be NULL. */
void settle_plan(Solution *solution, Budget *budget);

#endif
