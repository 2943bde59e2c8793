/* Chooses how to split a node of the tree: by the trucks that take an arc, that stay idle, or that
 * move within a set that a cut has marked out. */
#ifndef HAULPLAN_SOLVE_CUTS_BRANCHING_H
#define HAULPLAN_SOLVE_CUTS_BRANCHING_H

#include "solve/cuts/arc_lp.h"

typedef enum BranchSide { BRANCH_SIDE_DOWN, BRANCH_SIDE_UP, BRANCH_SIDES } BranchSide;

/* What rounding a quantity either way has done to the objective. */
typedef struct ArcPseudocost {
    uint64_t key;
    double rise[BRANCH_SIDES]; /* summed, for each unit of the quantity */
    int32_t trials[BRANCH_SIDES];
} ArcPseudocost;

typedef struct ArcBrancher {
    ArcPseudocost *pseudocosts; /* by key; a clash forgets the older */
    ArcPseudocost overall;
} ArcBrancher;

typedef struct ArcBranch {
    ArcRow *row;
    uint64_t key;
    double value;                  /* of the row, at the point; fractional */
    double estimate[BRANCH_SIDES]; /* of each child's objective */
} ArcBranch;

void brancher_init(ArcBrancher *brancher);
void brancher_free(ArcBrancher *brancher);

/* The relaxation's point must be fractional. */
ArcBranch brancher_choose(ArcBrancher *brancher, ArcLp *relaxation, int32_t depth, Weight cutoff);

/* Notes how far a child's objective rose above its parent's. */
void brancher_learn(ArcBrancher *brancher, uint64_t key, double value, BranchSide side,
                    double rise);

/* The pool's row for one arc. */
ArcRow *branching_arc_row(ArcLp *relaxation, int32_t tail, int32_t head);

#endif
