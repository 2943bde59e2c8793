/* Lists every route whose reduced weight is small. No other route can be in a plan that weighs
 * little more than the bound (Baldacci, Christofides and Mingozzi, 2008). */
#ifndef HAULPLAN_SOLVE_COLUMNS_ENUMERATE_H
#define HAULPLAN_SOLVE_COLUMNS_ENUMERATE_H

#include "solve/columns/pricer.h"

/* Widens the limit on reduced weight towards `wanted` while the routes stay within `most` and the
 * budget lasts. Returns the last limit reached, or -1; `routes` then holds, for each type and set
 * of loads that has a route within the limit, the lightest. */
double enumerate_routes(Pricer *pricer, const MasterDuals *duals, double wanted, int32_t most,
                        Pool *routes, Budget *budget);

#endif
