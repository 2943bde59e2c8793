/* A k-d tree of the heads that have coordinates. Each box knows its highest potential, so a search
 * for attractive heads passes over the boxes that are too far away to hold one. */
#ifndef HAULPLAN_SOLVE_GRAPH_HEAD_TREE_H
#define HAULPLAN_SOLVE_GRAPH_HEAD_TREE_H

#include "solve/graph/move_graph.h"

typedef struct HeadPoint {
    double at[3]; /* a unit vector */
    Weight potential;
    int32_t head;
} HeadPoint;

typedef struct HeadBox {
    double low[3], high[3];
    Weight highest;       /* potential */
    int32_t first, count; /* of its points */
} HeadBox;

/* A zeroed tree is empty. */
typedef struct HeadTree {
    HeadPoint *points;
    HeadBox *boxes; /* box 1 is the root, and box b splits into 2b and 2b + 1 */
    int32_t first_leaf;

    /* A leg that coordinates give weighs at least its angle times this, less the slack. */
    double weight_per_radian;
    Weight slack;
} HeadTree;

typedef struct HeadSearch {
    const double *from;  /* a unit vector */
    bool weightless;     /* count every leg as free */
    const Weight *limit; /* on a leg's weight minus its head's potential; visits may lower it */
    void (*visit)(void *context, int32_t head);
    void *context;
} HeadSearch;

/* It is empty if coordinates give no leg that can be driven. */
HeadTree head_tree_of(const Terminals *terminals, const Problem *problem);
void head_tree_free(HeadTree *tree);

void head_tree_set_potentials(HeadTree *tree, const Weight *potentials);

/* Visits each head that a leg by coordinates may bring below the limit. Returns the work done. */
Work head_tree_search(const HeadTree *tree, const HeadSearch *search);

#endif
