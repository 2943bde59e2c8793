/* Solves a flow whose arcs from tails to heads are too many to hold: it starts with none, and
 * prices in each tail's best few until no arc would help. */
#ifndef HAULPLAN_SOLVE_FLOW_TRANSPORT_H
#define HAULPLAN_SOLVE_FLOW_TRANSPORT_H

#include "solve/flow/simplex.h"

enum { MOST_OFFERS = 4 };

/* In a row of costs, for an arc that does not exist. */
#define NO_COST BEYOND_POTENTIALS

typedef struct Offer {
    int32_t head;
    Weight cost;
} Offer;

/* A search for the heads at which one tail's cost minus the head's potential is below a limit. It
 * must offer some if there are any, and should offer the lowest. */
typedef struct Quote {
    const Weight *potentials; /* by head */
    Weight limit;
    Offer offers[MOST_OFFERS];
    int32_t offer_count;
    Work work;
} Quote;

/* The simplex's nodes are the tails, then the heads, then any others. */
typedef struct Pricer {
    int32_t tail_count;
    void *context;
    void (*begin_round)(void *context, const Weight *head_potentials); /* may be NULL */
    void (*quote)(void *context, int32_t tail, Quote *quote);
    int32_t first_arc; /* arcs from this number on are offers, which may be dropped again */
} Pricer;

/* False if the budget ended before the flow was optimal. */
bool transport_solve(Simplex *simplex, const Pricer *pricer, Budget *budget);

/* Quotes from a row of costs, with the processor's vector instructions where it has them. */
void quote_row(const Weight *costs, int32_t head_count, Quote *quote);
/* What quote_row() does on any other processor; the offers are the same. */
void quote_row_portably(const Weight *costs, int32_t head_count, Quote *quote);

#endif
