/* Solves a flow whose arcs from tails to heads are too many to hold: it starts with none, and
 * prices in each tail's best few until no arc would help. */
#ifndef HAULPLAN_SOLVE_FLOW_TRANSPORT_H
#define HAULPLAN_SOLVE_FLOW_TRANSPORT_H

#include "solve/flow/simplex.h"

enum { PRICED_PER_TAIL = 4 };

/* In a row of costs, for an arc that does not exist. */
#define NO_COST BEYOND_POTENTIALS

typedef struct PricedArc {
    int32_t head;
    Weight cost;
} PricedArc;

/* A search for the heads at which one tail's cost minus the head's potential is below a limit. It
 * must offer some if there are any, and should offer the lowest. */
typedef struct TailPricing {
    const Weight *potentials; /* by head */
    Weight limit;
    PricedArc arcs[PRICED_PER_TAIL];
    int32_t arc_count;
    Work work;
} TailPricing;

/* The simplex's nodes are the tails, then the heads, then any others. */
typedef struct TransportPricer {
    int32_t tail_count;
    void *context;
    void (*begin_round)(void *context, const Weight *head_potentials); /* may be NULL */
    void (*price)(void *context, int32_t tail, TailPricing *priced);
    int32_t first_arc; /* arcs from this number on were priced in, and may be dropped again */
} TransportPricer;

/* False if the budget ended before the flow was optimal. */
bool transport_solve(Simplex *simplex, const TransportPricer *pricer, Budget *budget);

/* Prices a tail from a row of costs, with the processor's vector instructions where it has them. */
void price_row(const Weight *costs, int32_t head_count, TailPricing *priced);
/* What price_row() does on any other processor; the arcs are the same. */
void price_row_portably(const Weight *costs, int32_t head_count, TailPricing *priced);

#endif
