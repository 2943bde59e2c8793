/* Mends Euler trails that lead vehicles to one another's ends. */
#ifndef HAULPLAN_SOLVE_GRAPH_ENDS_H
#define HAULPLAN_SOLVE_GRAPH_ENDS_H

#include "solve/graph/truck_flow.h"

/* Route r of the plan was meant to finish at the head sent_to[r]. Routes exchange their last parts
 * so that each takes one that was meant for its own vehicle's end. True if they all do, and still
 * drive the same arcs. */
bool repair_ends(const MoveGraph *graph, const int32_t *sent_to, Random *random, Budget *budget,
                 Plan *plan);

#endif
