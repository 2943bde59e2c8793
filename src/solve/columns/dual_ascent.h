/* Column generation without the simplex method, to come near the best duals cheaply.
 *
 * Each route is used exp(-reduced weight / temperature) times, and the duals are adjusted one by
 * one until the uses add up to the demand, as in iterative proportional fitting. As the temperature
 * falls they approach the linear program's dual values. A round costs a few passes over the routes,
 * so this also bounds batches that are too large for the program. */
#ifndef HAULPLAN_SOLVE_COLUMNS_DUAL_ASCENT_H
#define HAULPLAN_SOLVE_COLUMNS_DUAL_ASCENT_H

#include "solve/columns/route_lp.h"

/* Improves `duals`, and the relaxation's proof; its master is not used. `routes` holds routes that
 * the demand admits, and afterwards many promising ones. */
void ascend_duals(RouteLp *relaxation, MasterDuals *duals, Pool *routes);

/* Moves the routes that are used most from the relaxation's demand to `chosen`, until it has only
 * so many classes left. `duals` and `routes` are as above, and should be good already. */
void ascent_dive(RouteLp *relaxation, MasterDuals *duals, Pool *routes, int32_t classes,
                 Pool *chosen);

#endif
