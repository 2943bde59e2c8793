/* Merges interchangeable terminals, which would otherwise multiply the branches to explore. */
#ifndef HAULPLAN_SOLVE_CUTS_AGGREGATE_H
#define HAULPLAN_SOLVE_CUTS_AGGREGATE_H

#include "solve/cuts/support.h"

/* Merges deliveries, starts and pickups whose costs agree but for a constant, which moves to the
 * graph's base. Every plan keeps its weight. The graph needs its matrix, and no components yet. */
void aggregate_duplicates(MoveGraph *graph, Budget *budget);

#endif
