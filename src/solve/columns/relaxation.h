/* Column generation: the linear relaxation of a demand, over all routes. */
#ifndef HAULPLAN_SOLVE_COLUMNS_RELAXATION_H
#define HAULPLAN_SOLVE_COLUMNS_RELAXATION_H

#include "solve/columns/pricer.h"
#include "solve/columns/workshop.h"

typedef struct Relaxation {
    Workshop *shop;
    const Tariff *tariff;
    Demand demand;
    Master master;
    Pricer pricer;
    Proof proof; /* the best since the demand last changed */
} Relaxation;

/* It has its own copy of the demand. NULL if the demand is too large or the budget ends. */
Relaxation *relaxation_create(Workshop *shop, const Demand *demand, const Tariff *tariff);
/* Sets up the master, with the best of `seeds` at the guessed prices that the demand admits. */
void relaxation_start(Relaxation *relaxation, const Prices *guess, const Pool *seeds);
/* Whether the master is small enough to be solved within the workshop's allowance. */
bool relaxation_is_tractable(const Relaxation *relaxation);
/* Takes in that its demand has changed; it must not have more loads or vehicles than at first. */
void relaxation_update(Relaxation *relaxation);
void relaxation_free(Relaxation *relaxation);

/* Prices once, as pricer_run() does, within the workshop's allowance. Exact pricing adds to the
 * proof. */
bool relaxation_price(Relaxation *relaxation, const Prices *prices, Rigour rigour, Pool *found);

/* How far to take a relaxation. */
typedef struct Aim {
    Rigour rigour;
    double cutoff;    /* a proven bound above this is enough */
    double precision; /* a round that gains less is the last; 0 to go on until no route is found */
} Aim;

/* False if it was stopped, by the workshop or by trouble. If true, the master is solved. */
bool relaxation_solve(Relaxation *relaxation, Aim aim);

/* The number of routes in the master's solution. */
double relaxation_fleet(const Relaxation *relaxation);

#endif
