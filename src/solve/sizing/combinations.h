/* Tries every way to cut the orders of a small batch, which proves its plan. */
#ifndef HAULPLAN_SOLVE_SIZING_COMBINATIONS_H
#define HAULPLAN_SOLVE_SIZING_COMBINATIONS_H

#include "solve/sizing/prices.h"

/* What is proven of the plans that do as well on goals 1 and 2 as a haulage. */
typedef struct SizingProof {
    Weight bound;
    bool best_service; /* none does better on them */
} SizingProof;

/* Whether try_combinations() may do anything. */
bool has_few_loads(const Sizes *sizes);

/* Improves `best`. It proves nothing if the combinations are too many. */
SizingProof try_combinations(const Sizes *sizes, const SizePrices *prices, Budget *budget,
                             Haulage *best);

#endif
