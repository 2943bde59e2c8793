/* The linear relaxation: a sparse LP that stands for the one with every arc and every row. */
#ifndef HAULPLAN_SOLVE_CUTS_RELAXATION_H
#define HAULPLAN_SOLVE_CUTS_RELAXATION_H

#include "solve/cuts/pricing.h"
#include "solve/lp.h"

typedef struct Column {
    int32_t tail, head;
} Column;

typedef struct Relaxation {
    const Graph *graph;
    Budget *budget;
    Lp *lp;       /* a row for each node, then `rows` */
    double scale; /* the LP's cost of one unit */
    Pricing pricing;
    RowPool pool;
    Row *fleet_row; /* counts the idle vehicles */
    Row **rows;
    int32_t row_count, row_capacity;
    Column *columns;
    int32_t column_count, column_capacity;
    int32_t *indexes; /* of the line being added */
    double *values;
    int32_t index_capacity, value_capacity;

    /* From the last solve. */
    Support support;
    double objective; /* an estimate, not a proof */
    Duals duals;      /* from the last pricing */
    Weight bound;     /* proven by them, for plans within the rows' limits and on live arcs */
} Relaxation;

typedef enum Relaxed {
    RELAXED_SOLVED,
    RELAXED_CUT_OFF, /* proven: no plan within the rows' limits costs less than the cutoff */
    RELAXED_FAILED   /* the budget ended, or the LP is in numerical trouble */
} Relaxed;

/* `cutoff` sets the scale of the LP's costs. */
void relaxation_init(Relaxation *relaxation, const Graph *graph, FleetRange fleet, Weight cutoff,
                     Budget *budget);
void relaxation_free(Relaxation *relaxation);

/* These pass over an arc that the LP has or that is ruled out. */
void relaxation_add_arcs(Relaxation *relaxation, const ArcSet *arcs);
void relaxation_add_plan(Relaxation *relaxation, const Plan *plan);

/* Puts a row of the pool in the LP. False if it was there. */
bool relaxation_add_row(Relaxation *relaxation, Row *row);

/* Removes rows that neither bind nor belong to the present node, if they are not cuts or have been
 * slack for some time. */
void relaxation_drop_slack_rows(Relaxation *relaxation);

/* Solves on the LP's arcs, and prices the others only to prove a cutoff. */
Relaxed relaxation_solve(Relaxation *relaxation, Weight cutoff);

/* After a solve: brings in arcs until none would help, and sets `duals` and `bound`. */
Relaxed relaxation_price(Relaxation *relaxation, Weight cutoff);

/* Estimates the objective if a row of the LP had other limits; INFINITY if it seems infeasible. The
 * basis is kept. */
double relaxation_probe(Relaxation *relaxation, Row *row, int32_t lower, int32_t upper,
                        int32_t most_pivots);

/* Rules out arcs by the duals of the root, and takes them from the LP. */
void relaxation_rule_out(Relaxation *relaxation, const Duals *root, Weight cutoff);

#endif
