/* The tuning constants of branch and cut. No bound's validity depends on them. */
#ifndef HAULPLAN_SOLVE_CUTS_TUNING_H
#define HAULPLAN_SOLVE_CUTS_TUNING_H

#include "haulplan/solve/budget.h"

/* Sizes. Each trades memory or time for batches that can be proven. */
enum {
    CUTS_MOST_CELLS = 6 << 20,     /* of the matrix; beyond it there is no LP */
    AGGREGATE_READS_PER_CELL = 16, /* comparisons nearly always end at once; this caps the rest */
    CUT_TREE_MOST_NODES = 1 << 21,
    SAVED_BASIS_LINES = 4 << 20, /* open nodes times terminals; beyond it no basis is saved */
    ROW_POOL_BYTES = 128 << 20,
    ROW_POOL_LOOSE_ROWS = 1500,  /* outside the LP; they are searched at every node */
    ZERO_HALF_MOST_LINES = 5000, /* terminals and arcs in use; the elimination is cubic */
    NO_GOOD_MOST_ARCS = 400,     /* branching an integral point away takes a child for each */
    INTEGRAL_WALKS = 10,         /* random tries to read such a point as a plan */
    PATH_SEARCH_LOADS = 300,     /* up to which an exhaustive search follows */
};
#define PATH_SEARCH_WORK (5 * WORK_PER_MS)

/* The LP. More arcs and cuts make each solve slower, and need fewer solves and nodes. */
enum {
    CANDIDATES_PER_TAIL = 7, /* arcs that it starts from, and that local search tries */
    CANDIDATES_PER_HEAD = 4,
    ENTERING_PER_TAIL = 3, /* arcs from one round of pricing */
    ENTERING_PER_HEAD = 2,
    POOL_CUTS_PER_ROUND = 50,
    DEPOT_CUTS_PER_ROUND = 100,
    ZERO_HALF_CUTS_PER_ROUND = 25,
    CUT_AGE_LIMIT = 8,          /* solves in a row for which a cut may be slack and stay */
    CUT_ROUNDS_PER_PRICING = 4, /* at the root */
    CUT_STALLS_AT_ROOT = 12,    /* rounds in a row that close less than LEAST_PROGRESS of the gap */
    CUT_STALLS_AT_NODE = 1,
};
#define LEAST_PROGRESS 0.01
#define LEAST_VIOLATION 0.01     /* a cut that is violated by less is not worth another solve */
#define ZERO_HALF_MOST_SLACK 0.6 /* of a row that may enter a sum */
#define ZERO_HALF_MOST_LOSS                                                                        \
    0.8 /* of a sum; its cut is violated by half of what this leaves of 1                          \
         */

/* Branching. More strong branching makes each node dearer and the tree smaller. */
enum {
    STRONG_AT_ROOT = 10, /* candidates that are tried */
    STRONG_LOST_PER_LEVEL = 2,
    STRONG_AT_LEAST = 4,
    STRONG_PIVOTS = 40,
    RELIABLE_TRIALS = 2, /* after which a pseudocost is trusted instead */
    PSEUDOCOST_SLOTS = 1 << 14,
};
#define LEAST_SUM_FRACTION 0.05 /* a sum that is nearer to a whole number would split badly */
#define DIVE_SHARE                                                                                 \
    0.3 /* of the gap, within which a dive goes on: warm starts against the bound                  \
         */

/* The heuristics. More effort gives better plans early, and takes time from the bound. */
enum {
    HEURISTIC_PARTS = 4,             /* they get one part of the work in so many */
    HEURISTIC_TURN_PARTS = 16,       /* and each turn one part of the work so far */
    TURNS_PER_POLISH = 3,            /* the other turns round the LP's point */
    FIRST_POLISH_WORK_PER_CELL = 10, /* before the first LP; it matters where that takes long */
    COMPLETION_PARTS = 4, /* without an LP, one part goes to a plan that carries everything */
    ROUNDED_PATIENCE = 3, /* vain kicks for each item */
    POLISH_PATIENCE = 30,
    PATCH_PAIRS_PER_MOVE = 8,
};
#define POLISH_ROUND (200 * WORK_PER_MS) /* after which gains are reported and strings cut anew */
#define ROUNDING_NOISE 0.25              /* variety against nearness to the LP's point */

/* Local search. A wider neighbourhood gives better local optima, and fewer of them. */
enum {
    K_OPT_MOST_ARCS = 5,
    K_OPT_MENDS = 30, /* items that are tried for a second pair */
    KICK_REACH = 30,  /* along a route */
    KICK_TRIES = 20,
    TOUR_OPENINGS_PER_TAIL = 2, /* cuts between strings, beside the first use of each arc */
    TOUR_SEEN_PER_NODE = 16,    /* slots for remembering those first uses */
    TOUR_IDLE_PER_START = 2,    /* idle vehicles that take part */
    TOUR_ITEMS_PER_HEAD = 3,    /* among an item's neighbours */
    TOUR_NEIGHBOURS = 12,
};
static const int32_t K_OPT_BREADTH[K_OPT_MOST_ARCS] = {0, 12, 5, 2, 1}; /* by depth */

/* Yielding to search and columns. Doing so sooner leaves them more time, and loses proofs. */
enum {
    YIELD_TRIAL_PARTS = 10,       /* it keeps one part of its budget in so many */
    YIELD_SHORT_ROUTE_LOADS = 15, /* below it, columns bound routes to many ends better */
};
#define YIELD_LONGEST_TRIAL (2 * WORK_PER_SECOND)
#define YIELD_WIDE_GAP 0.02 /* of the cost of the empty moves */

#endif
