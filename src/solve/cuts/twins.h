/* Merges interchangeable terminals, which would otherwise multiply the branches to explore. */
#ifndef HAULPLAN_SOLVE_CUTS_TWINS_H
#define HAULPLAN_SOLVE_CUTS_TWINS_H

#include "solve/cuts/graph.h"

/* Merges deliveries, starts and pickups whose costs agree but for a constant, which moves to the
 * graph's base. Every plan keeps its weight. The graph needs its matrix, and no regions yet. */
void twins_merge(Graph *graph, Budget *budget);

#endif
