/* Column generation without the simplex method, to come near the best prices cheaply.
 *
 * Each route is used exp(-reduced weight / temperature) times, and the prices are adjusted one by
 * one until the uses add up to the demand, as in iterative proportional fitting. As the temperature
 * falls they approach the linear program's dual values. A round costs a few passes over the routes,
 * so this also bounds batches that are too large for the program. */
#ifndef HAULPLAN_SOLVE_COLUMNS_BALANCE_H
#define HAULPLAN_SOLVE_COLUMNS_BALANCE_H

#include "solve/columns/route_lp.h"

/* Improves `prices`, and the relaxation's proof; its master is not used. `routes` holds routes that
 * the demand admits, and afterwards many promising ones. */
void balance_prices(RouteLp *relaxation, Prices *prices, Pool *routes);

/* Moves the routes that are used most from the relaxation's demand to `chosen`, until it has only
 * so many classes left. `prices` and `routes` are as above, and should be good already. */
void balance_dive(RouteLp *relaxation, Prices *prices, Pool *routes, int32_t classes, Pool *chosen);

#endif
