/* The flow stage for a series of problems that differ only in vehicle_use and max_vehicles. It
 * keeps the graph and its costs, and with `all` and ascending sizes the simplex's basis too. */
#ifndef HAULPLAN_SOLVE_FLOW_FLOW_H
#define HAULPLAN_SOLVE_FLOW_FLOW_H

#include "haulplan/solve/solution.h"

typedef struct FlowRelaxation FlowSeries;

/* The problem is as stages.h describes, and must outlive the series. */
FlowSeries *flow_series_new(const Problem *problem, Budget *budget);
void flow_series_free(FlowSeries *series);

/* Does what flow_solve() does, for the solution's problem. */
Faults flow_series_solve(FlowSeries *series, Solution *solution, Budget *budget, Plan *draft);

#endif
