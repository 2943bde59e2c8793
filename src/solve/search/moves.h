/* The changes that the annealing tries. Each leaves the state's tours valid unless it says not. */
#ifndef HAULPLAN_SOLVE_SEARCH_MOVES_H
#define HAULPLAN_SOLVE_SEARCH_MOVES_H

#include "solve/search/state.h"

/* In a trial: recalls a few left-out loads and removes related strings of stops. It may leave
 * tours broken. */
void ruin(SearchState *state);

/* In a trial: mends broken tours and inserts the pending loads. With a `limit` below INT64_MAX, it
 * gives up as soon as one cannot be placed with the plan's weight below that; the trial must then
 * be undone, and it returns false. */
bool recreate(SearchState *state, Weight limit);

/* Tries to exchange stretches of stops so that a random load follows one of its neighbours. True
 * if it did, adding less than `allowance` to the weight. */
bool exchange(SearchState *state, Weight allowance);

#endif
