/* Sets aside the loads that provably no plan can serve, so that the stages can aim at all the rest.
 */
#ifndef HAULPLAN_SOLVE_SCREEN_H
#define HAULPLAN_SOLVE_SCREEN_H

#include "haulplan/model/plan.h"
#include "haulplan/solve/budget.h"

typedef struct Screened {
    Problem
        problem; /* borrows all but its classes from the whole problem; never problem_free() it */
    ClassId *original; /* for each of its classes, the class in the whole problem */
    Weight outside;    /* of the loads set aside that go to carriers */
} Screened;

Screened screen_problem(const Problem *whole, Budget *budget);
void screened_free(Screened *screened);

/* Turns a plan for the screened problem into one for the whole. */
void screened_restore(const Screened *screened, Plan *plan);

#endif
