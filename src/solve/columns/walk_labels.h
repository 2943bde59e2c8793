/* Pricing under rules that segments cannot decide: labels that carry the states of the walk.
 *
 * They go forwards from every type of a group at once. A backward pass by segments, which is
 * optimistic, first says how little the rest of a route could weigh, and that prunes most of them.
 */
#ifndef HAULPLAN_SOLVE_COLUMNS_WALK_LABELS_H
#define HAULPLAN_SOLVE_COLUMNS_WALK_LABELS_H

#include "solve/columns/labels.h"

typedef struct WalkPass WalkPass;

WalkPass *walk_pass_new(const PricingGraph *graph);
void walk_pass_free(WalkPass *pass);

/* Does what labels_run() does, and leaves its routes in `labels` in the same form. A type's best
 * route may be dominated by another type's, so only `least_in_group` is a bound. A `fine` heuristic
 * pass is slower, and misses less. */
bool walk_pass_run(WalkPass *pass, Labels *labels, const TypeGroup *group, const MasterDuals *duals,
                   PricingMode mode, bool fine, Budget *budget);

#endif
