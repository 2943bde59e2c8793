/* Chooses how to split a node of the tree: by the trucks on an arc, between two regions, or within
 * a set that a cut has marked out. */
#ifndef HAULPLAN_SOLVE_CUTS_BRANCHING_H
#define HAULPLAN_SOLVE_CUTS_BRANCHING_H

#include "solve/cuts/relaxation.h"

typedef enum Side { SIDE_DOWN, SIDE_UP, SIDES } Side;

/* What rounding a quantity either way has done to the objective. */
typedef struct History {
    uint64_t key;
    double rise[SIDES]; /* summed, for each unit of the quantity */
    int32_t trials[SIDES];
} History;

typedef struct Brancher {
    History *histories; /* by key; a clash forgets the older */
    History overall;
} Brancher;

typedef struct Branch {
    Row *row;
    uint64_t key;
    double value;           /* of the row, at the point; not whole */
    double estimate[SIDES]; /* of each child's objective */
} Branch;

void brancher_init(Brancher *brancher);
void brancher_free(Brancher *brancher);

/* The relaxation's point must not be whole. */
Branch brancher_choose(Brancher *brancher, Relaxation *relaxation, int32_t depth, Weight cutoff);

/* Notes how far a child's objective rose above its parent's. */
void brancher_learn(Brancher *brancher, uint64_t key, double value, Side side, double rise);

/* The pool's row for one arc. */
Row *branching_arc_row(Relaxation *relaxation, int32_t tail, int32_t head);

#endif
