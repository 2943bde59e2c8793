/* The stage for timetables served from several yards. */
#ifndef HAULPLAN_SOLVE_DEPOTS_DEPOTS_H
#define HAULPLAN_SOLVE_DEPOTS_DEPOTS_H

#include "haulplan/solve/solution.h"

/* A flow for each type of vehicle, where the loads can be carried in only one order, as under fixed
 * appointments. It does nothing for other batches, or unless every load can be served. It models
 * FEATURES_BASIC and FEATURE_RIDE, and its problem is as stages.h describes it. */
void depots_solve(Solution *solution, Budget *budget);

#endif
