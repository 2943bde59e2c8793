/* The tuning constants of what the stages share. No bound's validity depends on them. */
#ifndef HAULPLAN_SOLVE_GRAPH_TUNING_H
#define HAULPLAN_SOLVE_GRAPH_TUNING_H

#include "haulplan/solve/budget.h"

enum { KD_LEAF_POINTS = 12 }; /* boxes to test against points to test */

/* Repairing ends. More effort finds more free repairs, and is lost where there is none. It is a
 * fixed part, which a tiny plan limits by its pairs of loads, and a part for each load. */
#define END_WORK (2 * WORK_PER_MS)
#define END_UPHILL_CHANCE 0.15 /* of leading another trail astray: escapes against progress */
enum {
    END_WORK_PER_PAIR = 300,
    END_WORK_PER_LOAD = 400,
    END_PARTNERS = 16,     /* trails bound for the right end that are tried: cost against time */
    END_PAID_REACH = 24,   /* stops from either end at which a paid swap may cut: likewise */
    END_RANDOM_DRAWS = 64, /* to find a trail that meets this one; more pay in a larger fleet */
};

/* Evening out. More effort gives more even routes, and delays every plan. It is limited in all and
 * without a gain, each in the same parts as above. */
#define EVEN_WORK (WORK_PER_MS * 3 / 4)
#define EVEN_STALL_WORK (WORK_PER_MS / 2)
#define EVEN_MOST_EXTRA_WORK (40 * WORK_PER_MS)
enum {
    EVEN_WORK_PER_LOAD = 120,
    EVEN_STALL_WORK_PER_LOAD = 30,
    EVEN_STALL_WORK_PER_PAIR = 300,
    EVEN_CHECKED_EFFORT = 20, /* times as much, where limits make steps dear and often vain */
    EVEN_EXTRA_DIVISOR = 4,   /* a solve that has taken long can spare this part of that on top */

    /* Better exchanges against more of them. */
    EVEN_MEETINGS = 24,         /* of two routes, among which an exchange chooses */
    EVEN_ROUTES_PER_DRAW = 128, /* a partner is the shortest of some routes drawn at random */
    EVEN_MOST_DRAWS = 16,
    EVEN_NEIGHBOUR_DRAWS = 6, /* among routes that pass the same places, if that one fails */
};

#endif
