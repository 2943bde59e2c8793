/* From a relaxation to whole routes: fixes the routes that it uses most, and solves it again. */
#ifndef HAULPLAN_SOLVE_COLUMNS_DIVE_H
#define HAULPLAN_SOLVE_COLUMNS_DIVE_H

#include "solve/columns/route_lp.h"

/* Appends the routes to `chosen`, and takes them from the relaxation's demand. True if it reached
 * the bottom; it gives up once their weight and the penalties seem bound to exceed `ceiling`. */
bool dive(RouteLp *relaxation, double ceiling, Pool *chosen);

#endif
