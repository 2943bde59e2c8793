/* The integer program of a demand over a fixed list of routes, with cuts and a safe bound. */
#ifndef HAULPLAN_SOLVE_COLUMNS_PARTITION_H
#define HAULPLAN_SOLVE_COLUMNS_PARTITION_H

#include "solve/columns/context.h"
#include "solve/columns/subset_rows.h"

typedef struct UseRange {
    int32_t low, high;
} UseRange;

typedef struct Partition {
    ColumnContext *context;
    Demand demand;
    MasterCosts costs;
    Master master;
    UseRange *ranges; /* by route: how many times it may be driven */
    struct SubsetRowCut *cuts;
    int32_t first_cut_row, cut_count, cut_capacity;

    /* Of the last solve. */
    double bound;    /* proven, for the routes within their ranges */
    double *reduced; /* by route: each use above its low adds at least this to the bound */
} Partition;

/* Only sets of routes lighter than `cutoff` are of interest. The partition must not move. */
void partition_init(Partition *partition, ColumnContext *context, const Demand *demand,
                    const Pool *routes, Weight cutoff);
void partition_free(Partition *partition);

void partition_set_range(Partition *partition, int32_t route, UseRange range);
/* False if it was stopped, by the context or by trouble. */
bool partition_solve(Partition *partition);

/* After a solve: adds cuts and solves again while they help, and drops the routes that cannot be in
 * a set that weighs at most `heaviest`. The bound then holds only for such sets. False if stopped,
 * though the bound still holds. */
bool partition_tighten(Partition *partition, double heaviest);

#endif
