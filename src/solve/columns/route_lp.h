/* Column generation: the linear relaxation of a demand, over all routes. */
#ifndef HAULPLAN_SOLVE_COLUMNS_ROUTE_LP_H
#define HAULPLAN_SOLVE_COLUMNS_ROUTE_LP_H

#include "solve/columns/context.h"
#include "solve/columns/pricer.h"

typedef struct RouteLp {
    ColumnContext *context;
    const MasterCosts *costs;
    Demand demand;
    Master master;
    Pricer pricer;
    DualBound proof; /* the best since the demand last changed */
} RouteLp;

/* It has its own copy of the demand. NULL if the demand is too large or the budget ends. */
RouteLp *route_lp_create(ColumnContext *context, const Demand *demand, const MasterCosts *costs);
/* Sets up the master, with the best of `seeds` at the guessed duals that the demand admits. */
void route_lp_start(RouteLp *relaxation, const MasterDuals *guess, const Pool *seeds);
/* Whether the master is small enough to be solved within the context's allowance. */
bool route_lp_is_tractable(const RouteLp *relaxation);
/* Takes in that its demand has changed; it must not have more loads or vehicles than at first. */
void route_lp_update(RouteLp *relaxation);
void route_lp_free(RouteLp *relaxation);

/* Prices once, as pricer_run() does, within the context's allowance. Exact pricing adds to the
 * proof. */
bool route_lp_price(RouteLp *relaxation, const MasterDuals *duals, PricingMode mode, Pool *found);

/* How far to take a relaxation. */
typedef struct LpGoal {
    PricingMode mode;
    double cutoff;    /* a proven bound above this is enough */
    double precision; /* a round that gains less is the last; 0 to go on until no route is found */
} LpGoal;

/* False if it was stopped, by the context or by trouble. If true, the master is solved. */
bool route_lp_solve(RouteLp *relaxation, LpGoal aim);

/* The number of routes in the master's solution. */
double route_lp_fleet(const RouteLp *relaxation);

#endif
