/* What the annealing charges while it presses for more loads or fewer vehicles: a price for each
 * load left out, and the state's packing charge for time. */
#ifndef HAULPLAN_SOLVE_SEARCH_PENALTIES_H
#define HAULPLAN_SOLVE_SEARCH_PENALTIES_H

#include "solve/search/state.h"

/* Zeroed Penalties are ready for use. */
typedef struct Penalties {
    double overhead;    /* the part of the price that all loads share */
    double *surcharges; /* by class; they grow while a load stays out */
} Penalties;

/* Sets the prices for the state's plan, and turns its packing charge on. */
void penalties_apply(Penalties *penalties, SearchState *state);
void penalties_free(Penalties *penalties);

/* What the present trial adds to the tours' weights and packing charges, and to the carriers' bill.
 */
double penalties_on_tours(const SearchState *state);
/* What it adds to the prices. The loads that it recalled then become dearer. */
double penalties_on_loads(Penalties *penalties, const SearchState *state);

#endif
