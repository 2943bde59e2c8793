/* Proofs that some loads must be left out, and the bound on the loads served that follows.
 *
 * None of them depends on a plan, so they stay true as the plan improves, and those that hold for a
 * relaxation hold for the problem itself. */
#ifndef HAULPLAN_SOLVE_LOADS_BOUND_H
#define HAULPLAN_SOLVE_LOADS_BOUND_H

#include "haulplan/model/problem.h"

/* In every valid plan, the loads that are on no route are worth at least `missed` in all. */
typedef struct Shortfall {
    int32_t *worth; /* of one load, by class; not negative */
    int64_t missed;
} Shortfall;

/* A zeroed one proves nothing. */
typedef struct LoadsProofs {
    Shortfall *shortfalls;
    int32_t shortfall_count, shortfall_capacity;
    int32_t *ceiling; /* loads by rank: no plan does better on goal 1 in the ranks that it has */
    int32_t ceiling_ranks;
} LoadsProofs;

/* `worth` is by class. Rounding only ever weakens the claim. */
void loads_proofs_add_shortfall(LoadsProofs *proofs, const Problem *problem, const double *worth,
                                double missed);

/* Records that no plan does better on goal 1 than `served`, in the first so many ranks. */
void loads_proofs_add_ceiling(LoadsProofs *proofs, const int32_t *served, int32_t ranks);

/* Copies those of another problem with the same classes. */
void loads_proofs_adopt(LoadsProofs *proofs, const LoadsProofs *other, const Problem *problem);

void loads_proofs_free(LoadsProofs *proofs);

/* The last rank but for that of the loads with carriers, or NONE. */
int32_t lowest_priority_rank(const Problem *problem);

/* The most loads that a plan serves, if on each priority above the lowest it serves at least
 * `served`, which is by rank. A load that has a carrier is always served. */
int32_t loads_bound(const LoadsProofs *proofs, const Problem *problem, const int32_t *served);

#endif
