/* Cheapest insertion into a whole plan, with every gap and every idle vehicle tried. */
#ifndef HAULPLAN_SOLVE_SEARCH_INSERT_H
#define HAULPLAN_SOLVE_SEARCH_INSERT_H

#include "haulplan/solve/solution.h"
#include "solve/search/fleet.h"

/* Inserts one left-out load of the class. Returns the tour that took it, or NONE. */
int32_t insert_anywhere(Fleet *fleet, ClassId load);

/* Inserts left-out loads into the solution's plan, by priority, wherever they simply fit: at any
 * position of any route, or on an idle vehicle that may be used. True once none fits; false if the
 * budget ended first. */
bool insert_left_out(Solution *solution, Budget *budget);

#endif
