/* Minimum cuts in a small network with fractional capacities. */
#ifndef HAULPLAN_SOLVE_GRAPH_MIN_CUT_H
#define HAULPLAN_SOLVE_GRAPH_MIN_CUT_H

#include "haulplan/solve/budget.h"
#include "solve/graph/buckets.h"

typedef struct CapacityArc {
    int32_t from, to;
    double capacity;
} CapacityArc;

/* Arc a has two halves: 2a runs with it, and 2a + 1 against it. */
typedef struct MinCut {
    Budget *budget;
    const CapacityArc *arcs;
    Buckets arriving; /* halves, by the node that they reach */
    int32_t *origin;  /* by half */
    double *room;     /* by half */
    int32_t *used;    /* arcs that may hold flow */
    int32_t used_count, used_capacity;
    int32_t *onward; /* by node: the half that leads towards the sink */

    bool *is_source; /* by node; for the caller to set */

    /* After a flow that fell short: the smallest sink side of a minimum cut. */
    int32_t *side;
    int32_t side_count;
    bool *on_side;
} MinCut;

/* The arcs must outlive the network. */
void min_cut_init(MinCut *cut, int32_t node_count, const CapacityArc *arcs, int32_t arc_count,
                  Budget *budget);
void min_cut_free(MinCut *cut);

/* The greatest flow from the sources to the sink, or `enough` if that is less. */
double min_cut_max_flow(MinCut *cut, int32_t sink, double enough);

#endif
