/* load_sizing = 'by_vehicle': chooses how to cut the orders, together with the plan. */
#ifndef HAULPLAN_SOLVE_SIZING_SIZING_H
#define HAULPLAN_SOLVE_SIZING_SIZING_H

#include "haulplan/model/outcome.h"
#include "solve/sizing/combinations.h"

typedef struct SizedPlan {
    Plan plan;          /* for Outcome.recut */
    SizingProof proof;  /* over all cuts; it also holds for any plan that does better */
    Weight unavoidable; /* as in Outcome */
} SizedPlan;

/* Sets outcome->recut to a problem with just the loads that the fleet and carriers take. The rest
 * of each order is among its rejected loads, and has been explained. */
SizedPlan plan_by_vehicle(const Problem *problem, Budget *budget, Outcome *outcome);

/* Prices the baseline with each of its rows carrying what its vehicle can. `problem` is the
 * original, and the outcome has its plan. */
void price_baseline_by_vehicle(const Problem *problem, Outcome *outcome);

#endif
