/* Turns the LP's duals into proofs, in exact arithmetic and over every arc.
 *
 * Any duals give a valid Lagrangian bound, so it does not matter how wrong the LP's are. They are
 * rounded to fixed point, and all that follows is sums of 128-bit integers. */
#ifndef HAULPLAN_SOLVE_CUTS_PRICING_H
#define HAULPLAN_SOLVE_CUTS_PRICING_H

#include "solve/cuts/rows.h"
#include "solve/cuts/shortlist.h"

/* One unit of cost in fixed point. */
#define PRICE_ONE ((Wide)1 << 30)

typedef struct RowDual {
    Row *row;
    Wide value;
} RowDual;

typedef struct Duals {
    Wide *at_node;
    RowDual *rows; /* those that are not zero */
    int32_t row_count;
    bool costless; /* arcs count as free, so a positive bound proves that there is no plan */
    Wide bound;    /* set by pricing_bound() */
} Duals;

void duals_free(Duals *duals);

/* A dual in fixed point. One that is not a number, or is absurdly large, becomes 0. */
Wide price_from_double(const Graph *graph, double value);

/* The least whole cost that a bound allows, kept within NO_ARC either way. */
Weight price_round_up(Wide bound);

typedef enum ArcState { ARC_OUTSIDE, ARC_IN_LP, ARC_RULED_OUT } ArcState;

typedef struct Pricing {
    const Graph *graph;
    Budget *budget;
    ArcSet live;    /* the arcs that a better plan could use */
    uint8_t *state; /* an ArcState, by tail and head */
    Wide *reduced;  /* the reduced costs of one tail's live arcs */
} Pricing;

/* The graph must have a matrix. */
void pricing_init(Pricing *pricing, const Graph *graph, Budget *budget);
void pricing_free(Pricing *pricing);

static inline uint8_t *pricing_state(const Pricing *pricing, int32_t tail, int32_t head) {
    return &pricing->state[(int64_t)tail * pricing->graph->head_count + head];
}

/* Bounds the plans that use live arcs and keep each row's `lower` and `upper`. Arcs outside the LP
 * whose reduced cost is below `-tolerance` go on the shortlist. False if the budget ended. */
bool pricing_bound(Pricing *pricing, Duals *duals, Wide tolerance, Shortlist *wanted);

/* Rules out the arcs that lift the duals' bound to `cutoff`. */
void pricing_rule_out(Pricing *pricing, const Duals *duals, Weight cutoff);

/* Offers every live arc, with its reduced cost as the key. */
void pricing_rank(Pricing *pricing, const Duals *duals, Shortlist *list);

#endif
