/* Finds the empty moves that would lower a flow's cost. Its memory follows the cost rows and the
 * places: it keeps a matrix only of a table that is nearly full. */
#ifndef HAULPLAN_SOLVE_FLOW_PRICING_H
#define HAULPLAN_SOLVE_FLOW_PRICING_H

#include "solve/flow/timetable.h"
#include "solve/flow/transport.h"
#include "solve/graph/head_tree.h"

typedef struct FlowPricing {
    const MoveGraph *graph;
    Weight *matrix;  /* a row of heads for each tail's place, without fixed costs; or NULL */
    int32_t *row_of; /* by tail */
    HeadTree tree;
    Timetable timetable; /* of a flow in time, which has no matrix and no tree */

    /* For choosing among the optima of earlier objectives. */
    const int32_t *levels; /* by node, tails first: a move must stay within one; or NULL */
    bool weightless;       /* every move that can be driven is free */
} FlowPricing;

/* The graph must outlive it. */
FlowPricing flow_pricing_of(const MoveGraph *graph, Budget *budget);
void flow_pricing_free(FlowPricing *pricing);

TransportPricer flow_pricing_pricer(FlowPricing *pricing, int32_t first_arc);

#endif
