/* Finds routes of negative reduced weight for a demand. */
#ifndef HAULPLAN_SOLVE_COLUMNS_PRICER_H
#define HAULPLAN_SOLVE_COLUMNS_PRICER_H

#include "solve/columns/labels.h"

typedef struct Pricer {
    Graph graph;
    Labels labels;
    double *least;      /* by type, after an exact run: no route has a lower reduced weight */
    int32_t next_group; /* where a run that need not see every group begins */
    bool learns;        /* an exact run may still lengthen the labels' memory */
    ClassId *stops;     /* room for one route, */
    int32_t *hauls;     /* and for the same as hauls */
    int32_t stop_capacity, haul_capacity;
    int32_t *uses; /* by haul: in how many of the routes taken from this pass */
} Pricer;

/* False, with nothing to free, if the demand is too large or the budget ends. Neither the pricer
 * nor the demand may move afterwards. */
bool pricer_init(Pricer *pricer, const Demand *demand, Budget *budget);
void pricer_free(Pricer *pricer);

/* Adds to `found` routes whose reduced weight is below -tolerance. An exact run adds one unless
 * none exists; where remembering would cost too much, that one may carry more than the demand has.
 * False if the run is incomplete, because the budget ended or the labels were too many. */
bool pricer_run(Pricer *pricer, const Prices *prices, Rigour rigour, double tolerance, Pool *found,
                Budget *budget);

#endif
