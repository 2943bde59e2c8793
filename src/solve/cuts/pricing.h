/* Turns the LP's duals into proofs, in exact arithmetic and over every arc.
 *
 * Any duals give a valid Lagrangian bound, so it does not matter how wrong the LP's are. They are
 * rounded to fixed point, and all that follows is sums of 128-bit integers. */
#ifndef HAULPLAN_SOLVE_CUTS_PRICING_H
#define HAULPLAN_SOLVE_CUTS_PRICING_H

#include "solve/cuts/candidates.h"
#include "solve/cuts/rows.h"

/* One unit of cost in fixed point. */
#define PRICE_ONE ((WideWeight)1 << 30)

typedef struct ArcRowDual {
    ArcRow *row;
    WideWeight value;
} ArcRowDual;

typedef struct ArcDuals {
    WideWeight *at_node;
    ArcRowDual *rows; /* those that are not zero */
    int32_t row_count;
    bool farkas;      /* arcs count as free, so a positive bound proves that there is no plan */
    WideWeight bound; /* set by arc_pricing_bound() */
} ArcDuals;

void arc_duals_free(ArcDuals *duals);

/* A dual in fixed point. One that is not a number, or is absurdly large, becomes 0. */
WideWeight price_from_double(const MoveGraph *graph, double value);

/* The least whole cost that a bound allows, kept within NO_ARC either way. */
Weight price_round_up(WideWeight bound);

typedef enum ArcState { ARC_OUTSIDE_LP, ARC_IN_LP, ARC_FIXED_AT_ZERO } ArcState;

typedef struct ArcPricing {
    const MoveGraph *graph;
    Budget *budget;
    ArcSet unfixed;      /* the arcs that a better plan could use */
    uint8_t *state;      /* an ArcState, by tail and head */
    WideWeight *reduced; /* the reduced costs of one tail's unfixed arcs */
} ArcPricing;

/* The graph must have a matrix. */
void arc_pricing_init(ArcPricing *pricing, const MoveGraph *graph, Budget *budget);
void arc_pricing_free(ArcPricing *pricing);

static inline uint8_t *pricing_state(const ArcPricing *pricing, int32_t tail, int32_t head) {
    return &pricing->state[(int64_t)tail * pricing->graph->head_count + head];
}

/* Bounds the plans that use unfixed arcs and keep each row's `lower` and `upper`. Arcs outside the
 * LP whose reduced cost is below `-tolerance` go on the list. False if the budget ended. */
bool arc_pricing_bound(ArcPricing *pricing, ArcDuals *duals, WideWeight tolerance,
                       CandidateList *wanted);

/* Reduced-cost fixing: fixes at zero the arcs that would lift the duals' bound to `cutoff`. */
void arc_pricing_fix(ArcPricing *pricing, const ArcDuals *duals, Weight cutoff);

/* Replaces the arcs by the unfixed ones with the least reduced costs. */
void arc_pricing_rank(ArcPricing *pricing, const ArcDuals *duals, ArcSet *candidates);

#endif
