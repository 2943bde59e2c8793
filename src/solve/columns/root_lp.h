/* The relaxation of the whole batch: its bound, and the plans that come straight from it. */
#ifndef HAULPLAN_SOLVE_COLUMNS_ROOT_LP_H
#define HAULPLAN_SOLVE_COLUMNS_ROOT_LP_H

#include "solve/columns/route_lp.h"

/* The plans with a range of fleet sizes. Fixed costs make it pay to rule out a fractional fleet. */
typedef struct FleetBranch {
    int32_t fewest, most;
    DualBound proof;
    Weight bound;
    bool solved; /* its own relaxation */
} FleetBranch;

typedef struct RootLp {
    ColumnContext *context;
    RouteLp *relaxation; /* for the plans whose service is at least what the solution's was */
    Pool route_pool;     /* routes of small reduced weight at the context's duals */
    FleetBranch sides[2];
    int32_t side_count;
    int32_t fleet;  /* the fewest routes that a dive should aim at */
    int32_t dives;  /* made so far */
    bool tractable; /* as a linear program, which branching and enumeration need */
} RootLp;

/* Works within the context's allowance, reports its bound and leaves its duals in the context.
 * False, with nothing to free, if the batch is too large or no bound was reached. */
bool root_lp_init(RootLp *root, ColumnContext *context);
void root_lp_free(RootLp *root);

/* Raises the bound by solving each side on its own, to the end. */
void root_lp_branch_on_fleet(RootLp *root);
bool root_lp_can_branch(const RootLp *root);

/* Dives for a whole plan, and polishes it. */
void root_lp_dive(RootLp *root);
/* Tries to prove the solution's weight, or better it, with lists of up to `most_routes`. False if
 * the allowance ran out first. */
bool root_lp_enumerate(RootLp *root, int32_t most_routes);

#endif
