/* The branch-and-cut tree. */
#ifndef HAULPLAN_SOLVE_CUTS_TREE_H
#define HAULPLAN_SOLVE_CUTS_TREE_H

#include "solve/cuts/incumbent.h"

/* Improves the incumbent and proves bounds, until they meet, the budget ends, or the incumbent
 * yields. With `any_plan` it stops at the first. True if it proved that no plan costs
 * less than the incumbent's cutoff. The graph must have a matrix. */
bool cut_tree_search(CutsIncumbent *incumbent, bool any_plan);

#endif
