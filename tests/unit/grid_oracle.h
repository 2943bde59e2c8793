/* An oracle for the batches of grid_batch.h. It lets each vehicle drive, handle or stand still at
 * every tick, so it tries every sequence and every placing of pauses. It works from the orders, and
 * shares no code with src/rules. */
#ifndef HAULPLAN_TESTS_GRID_ORACLE_H
#define HAULPLAN_TESTS_GRID_ORACLE_H

#include "grid_batch.h"
#include "haulplan/model/outcome.h"

typedef struct GridOracle GridOracle;

/* NULL if the batch has too many states to try. */
GridOracle *grid_oracle_new(const Problem *problem);
void grid_oracle_free(GridOracle *oracle);

/* The least weight of a vehicle's route through these orders, bays aside; UNKNOWN if it has none.
 */
Weight grid_best_route(const GridOracle *oracle, VehicleId vehicle, const int32_t *orders,
                       int32_t count);

typedef struct GridVerdict {
    bool best_service;  /* no plan does better on goals 1 and 2 */
    Weight true_bound;  /* the least weight among plans that do as well on them */
    int32_t most_loads; /* served, among plans that do as well on each priority above the lowest */
} GridVerdict;

GridVerdict grid_judge(const GridOracle *oracle, const Plan *plan);

/* Drives the plan's steps tick by tick. Returns its weight, or UNKNOWN if it breaks a rule. */
Weight grid_replay(const GridOracle *oracle, const Plan *plan);

#endif
