/* The relaxation of recurring shifts: each shift of a vehicle becomes a vehicle of its own. */
#ifndef HAULPLAN_RULES_SPLIT_SHIFTS_H
#define HAULPLAN_RULES_SPLIT_SHIFTS_H

#include "haulplan/model/plan.h"

typedef struct SplitProblem {
    /* It has the original's classes and no shifts, and uses vehicles as needed. Each valid plan of
     * the original has a counterpart here that serves the same loads and weighs no more. */
    Problem problem;
    const Problem *original;
    bool exact; /* the reverse holds too */
} SplitProblem;

SplitProblem split_shifts(const Problem *original);
void split_problem_free(SplitProblem *split);

/* Hands the routes of a valid plan for the split problem to the original's vehicles, as a booked
 * plan. Unless the split is exact, some routes may find no vehicle, and the plan may be invalid. */
void join_shifts(const SplitProblem *split, const Plan *shifts, Plan *plan);

#endif
