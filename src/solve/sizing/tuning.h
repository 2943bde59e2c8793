/* The constants that steer the choice of load sizes. No bound's validity depends on them. */
#ifndef HAULPLAN_SOLVE_SIZING_TUNING_H
#define HAULPLAN_SOLVE_SIZING_TUNING_H

#include "haulplan/solve/budget.h"

enum {
    MOST_LOADS_IN_CUT = 2000000,  /* a cut with more is not tried: memory against choice */
    MOST_LOADS_IN_MENU = 1 << 29, /* keeps counts in range; no route is nearly so long */
    MOST_LEG_PRICES =
        2000000,             /* classes times types; beyond it all vehicles get the lowest rates */
    MOST_COVER_NODES = 2000, /* of one knapsack; beyond them its bound is fractional */

    /* Cuts are tried one by one only within these. More prove more, and take longer to give up. */
    MOST_LOADS_TO_ENUMERATE = 40,
    MOST_COMBINATIONS = 20000,

    /* Shares of what is left of the budget. */
    PATTERN_LP_DIVISOR = 3,
    FIRST_SEARCH_DIVISOR = 4,
    COMBINATION_DIVISOR = 8,

    /* Rounds of pricing after each step of the dive, and the steps. More choose better patterns. */
    DIVE_ROUNDS = 4,
    DIVE_STEPS = 40,

    MOST_TOP_UPS = 6,
    MOST_PENALTY_LEVELS = 4,
};

/* A combination gets this much even when a fast machine has passed the planned horizon. */
#define LEAST_COMBINATION_WORK (50 * WORK_PER_MS)

/* Topping up may go this far past the work limit. */
#define TOP_UP_WORK (500 * WORK_PER_MS)

/* What the program takes for each cubed row; a larger one is not begun. */
#define PATTERN_LP_WORK_PER_CUBE 2.0

/* In typical routes: for a full load that is left out, and its factor for each higher priority. */
#define UNSERVED_PENALTY 50.0
#define PENALTY_PER_RANK 5.0

/* Pricing looks this far from the program's duals towards the steadier ones of earlier rounds. */
#define DUAL_SMOOTHING 0.6

#endif
