/* Finds a tail's cheap arcs without a matrix: those within its place, those of its listed legs, and
 * those that coordinates give. For the last there is a k-d tree of the heads. Each box knows its
 * highest potential, so a search passes over the boxes that are too far away to hold a cheap arc.
 */
#ifndef HAULPLAN_SOLVE_GRAPH_HEAD_TREE_H
#define HAULPLAN_SOLVE_GRAPH_HEAD_TREE_H

#include "haulplan/solve/budget.h"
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

typedef struct HeadTree {
    const MoveGraph *graph;
    HeadPoint *points;
    HeadBox *boxes; /* box 1 is the root, and box b splits into 2b and 2b + 1 */
    int32_t first_leaf;

    /* A leg that coordinates give weighs at least its angle times this, less the slack. */
    double weight_per_radian;
    Weight slack;
} HeadTree;

typedef struct HeadSearch {
    PlaceId from;
    bool weightless;     /* count every leg as free */
    const Weight *limit; /* on a leg's weight minus its head's potential; visits may lower it */
    void (*visit)(void *context, int32_t head, const Leg *leg); /* `leg` is NULL unless listed */
    void *context;
} HeadSearch;

/* Its potentials begin at 0. */
HeadTree head_tree_of(const MoveGraph *graph);
void head_tree_free(HeadTree *tree);

void head_tree_set_potentials(HeadTree *tree, const Weight *potentials);

/* Visits each head that may be below the limit, some more than once. Returns the work done. */
Work head_tree_search(const HeadTree *tree, const HeadSearch *search);

#endif
