/* Cheapest insertion into a whole plan, with every gap and every idle vehicle tried. */
#ifndef HAULPLAN_SOLVE_SEARCH_INSERT_H
#define HAULPLAN_SOLVE_SEARCH_INSERT_H

#include "solve/search/fleet.h"

/* Inserts one left-out load of the class. Returns the tour that took it, or NONE. */
int32_t insert_anywhere(Fleet *fleet, ClassId load);

#endif
