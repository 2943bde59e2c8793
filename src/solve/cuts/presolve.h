/* Prepares the graph of empty moves for branch and cut. */
#ifndef HAULPLAN_SOLVE_CUTS_PRESOLVE_H
#define HAULPLAN_SOLVE_CUTS_PRESOLVE_H

#include "haulplan/solve/budget.h"
#include "solve/graph/move_graph.h"

/* Gives the graph its components and, unless it is too large, a matrix of costs that is as small
 * as it can be made. Every plan keeps its weight. False if the budget ended first. */
bool cuts_presolve(MoveGraph *graph, Budget *budget);

#endif
