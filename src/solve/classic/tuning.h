/* The classic method's tuning constants. No proof's validity depends on them. */
#ifndef HAULPLAN_SOLVE_CLASSIC_TUNING_H
#define HAULPLAN_SOLVE_CLASSIC_TUNING_H

#include "haulplan/solve/budget.h"

enum {
    /* Exchanges and branching take turns, each so many times as long as the last. Short turns end
     * an easy batch soon, and repeat more work on a hard one. */
    COVER_FIRST_TURN_PER_PAIR = 100,
    COVER_TURN_GROWTH = 4,

    /* Proofs against memory: each level of the tree keeps about 40 bytes a load. */
    COVER_MOST_DEPTH = 2000,
    COVER_MOST_LOADS_ON_STACK = 5000000,

    COVER_TRIES_PER_ROUND = 200, /* at one temperature: smooth cooling against its cost */
};

/* Escapes against progress: how often a free exchange is taken that leads away from the wanted
 * number of cycles, and the annealing's temperatures as shares of the mean arc. */
#define COVER_DETOUR_CHANCE 0.03
#define COVER_FIRST_TEMPERATURE 0.2
#define COVER_LAST_TEMPERATURE 0.03

/* Kept back from the cover for giving its cycles to vehicles. */
#define OPENING_S_PER_PAIR 2e-7
#define OPENING_WORK (2000 * WORK_PER_MS)

#endif
