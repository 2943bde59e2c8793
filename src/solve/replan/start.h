/* Lets a solve begin from Problem.start. */
#ifndef HAULPLAN_SOLVE_REPLAN_START_H
#define HAULPLAN_SOLVE_REPLAN_START_H

#include "haulplan/solve/solution.h"
#include "solve/screen.h"

/* Offers that plan, and then inserts whatever else simply fits. */
void start_from_plan(Solution *solution, const Screened *screened, Budget *budget);

#endif
