/* The linear relaxation: a sparse LP that stands for the one with every arc and every row. */
#ifndef HAULPLAN_SOLVE_CUTS_ARC_LP_H
#define HAULPLAN_SOLVE_CUTS_ARC_LP_H

#include "solve/cuts/pricing.h"
#include "solve/lp.h"

typedef struct LpArc {
    int32_t tail, head;
} LpArc;

typedef struct ArcLp {
    const MoveGraph *graph;
    Budget *budget;
    Lp *lp;       /* a row for each node, then `rows` */
    double scale; /* the LP's cost of one unit */
    ArcPricing pricing;
    ArcRowPool pool;
    ArcRow *fleet_row; /* counts the idle vehicles */
    ArcRow **rows;
    int32_t row_count, row_capacity;
    LpArc *columns;
    int32_t column_count, column_capacity;
    int32_t *indexes; /* of the line being added */
    double *values;
    int32_t index_capacity, value_capacity;

    /* From the last solve. */
    ArcSupport support;
    double objective; /* an estimate, not a proof */
    ArcDuals duals;   /* from the last pricing */
    Weight bound;     /* proven by them, for plans within the rows' limits and on unfixed arcs */
} ArcLp;

typedef enum ArcLpStatus {
    ARC_LP_SOLVED,
    ARC_LP_CUT_OFF, /* proven: no plan within the rows' limits costs less than the cutoff */
    ARC_LP_FAILED   /* the budget ended, or the LP is in numerical trouble */
} ArcLpStatus;

/* `cutoff` sets the scale of the LP's costs. */
void arc_lp_init(ArcLp *relaxation, const MoveGraph *graph, FleetRange fleet, Weight cutoff,
                 Budget *budget);
void arc_lp_free(ArcLp *relaxation);

/* These pass over an arc that the LP has or that is fixed at zero. */
void arc_lp_add_arcs(ArcLp *relaxation, const ArcSet *arcs);
void arc_lp_add_plan(ArcLp *relaxation, const Plan *plan);

/* Puts a row of the pool in the LP. False if it was there. */
bool arc_lp_add_row(ArcLp *relaxation, ArcRow *row);

/* Removes rows that neither bind nor belong to the present node, if they are not cuts or have been
 * slack for some time. */
void arc_lp_drop_slack_rows(ArcLp *relaxation);

/* Solves on the LP's arcs, and prices the others only to prove a cutoff. */
ArcLpStatus arc_lp_solve(ArcLp *relaxation, Weight cutoff);

/* After a solve: brings in arcs until none would help, and sets `duals` and `bound`. */
ArcLpStatus arc_lp_price(ArcLp *relaxation, Weight cutoff);

/* For strong branching: estimates the objective if a row of the LP had other limits; INFINITY if it
 * seems infeasible. The basis is kept. */
double arc_lp_strong_branch(ArcLp *relaxation, ArcRow *row, int32_t lower, int32_t upper,
                            int32_t most_pivots);

/* After pricing the root: fixes arcs at zero by their reduced costs, and takes them from the LP. */
void arc_lp_fix_arcs(ArcLp *relaxation, Weight cutoff);

#endif
