/* Cheap repairs of a plan whose trails were walked without regard to who drives them. */
#ifndef HAULPLAN_SOLVE_FLOW_REPAIR_H
#define HAULPLAN_SOLVE_FLOW_REPAIR_H

#include "haulplan/solve/budget.h"
#include "solve/graph/move_graph.h"

/* Drops each route's last loads until its vehicle has a leg to its end. */
void trim_to_reach_ends(const MoveGraph *graph, Plan *plan);

/* Deals the routes of each start among its vehicles so that all keep their limits, at the same
 * weight. False, with the plan unchanged, if it finds no way. */
bool fit_vehicles(const MoveGraph *graph, Budget *budget, Plan *plan);

#endif
