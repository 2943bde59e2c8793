/* An oracle that tries every plan. It works from orders and single loads, and shares neither the
 * evaluator nor the grouping with the product. */
#ifndef HAULPLAN_TESTS_BRUTE_FORCE_H
#define HAULPLAN_TESTS_BRUTE_FORCE_H

#include "fixture.h"
#include "haulplan/solve/solution.h"

enum { BRUTE_FORCE_MOST_LOADS = 8 };

typedef struct Verdict {
    bool valid;         /* the plan keeps every rule */
    Weight weight;      /* of the plan */
    bool best_service;  /* no plan does better on goals 1 and 2 */
    bool best;          /* no plan does better on goals 1 to 3 */
    Weight true_bound;  /* the least weight among plans that do as well on goals 1 and 2 */
    int32_t most_loads; /* among plans that do as well on each priority above the lowest */
    bool all_servable;  /* some plan serves every load of the problem's classes */
} Verdict;

/* The problem may be a screened one. */
Verdict brute_force_judge(const Problem *problem, const Plan *plan);

/* How the runs of check_stage() ended. */
typedef struct StageTally {
    int32_t runs, best, proven;
    int32_t servable, servable_best, servable_proven; /* the same, where all loads can be served */
    uint64_t first_not_best, first_servable_unproven; /* seeds, or 0 */
} StageTally;

/* Runs a stage on the screened random problems of seeds 1 to `seeds`, and fails the test at the
 * first plan, bound or proof that the oracle contradicts. */
StageTally check_stage(int32_t seeds, Mix mix, void (*stage)(Solution *solution, Budget *budget));

#endif
