/* Closes the gap of a demand: lists the routes that could matter, then branches over them. */
#ifndef HAULPLAN_SOLVE_COLUMNS_BRANCH_H
#define HAULPLAN_SOLVE_COLUMNS_BRANCH_H

#include "solve/columns/context.h"
#include "solve/columns/pricer.h"

typedef struct EnumerationResult {
    /* Given: only sets of routes lighter than this are of interest. It falls to the weight of any
     * that is found. Where routes weigh nothing it is 1, and falls to 0. */
    Weight cutoff;
    int32_t most_routes; /* given: to list */

    Weight bound; /* proven for the demand, and at most the cutoff */
    bool found;
    Pool best;     /* if found; the caller frees it */
    bool finished; /* more time would not have helped */
} EnumerationResult;

/* Works within the context's allowance. The pricer and the proof must be for a demand with the
 * same loads and vehicles. */
void enumerate_and_branch(ColumnContext *context, Pricer *pricer, const DualBound *proof,
                          const Demand *demand, EnumerationResult *result);

#endif
