/* Finds routes of negative reduced weight for a demand. */
#ifndef HAULPLAN_SOLVE_COLUMNS_PRICER_H
#define HAULPLAN_SOLVE_COLUMNS_PRICER_H

#include "solve/columns/walk_labels.h"

typedef struct Pricer {
    PricingGraph graph;
    Labels labels;
    WalkPass *walk_pass; /* NULL if segments are exact */
    double *least;       /* by type, after an exact run: no route has a lower reduced weight */
    int32_t next_group;  /* where a run that need not see every group begins */
    double phase;        /* in [0, 1): where the next heuristic slice lies */
    int32_t slices;      /* in a max_duration, for exact passes; 0 while they manage without */
    Work allowance;
    bool fine;        /* heuristic passes by the walk are, since a coarse run found nothing */
    bool learns;      /* an exact run may still lengthen the labels' memory */
    ClassId *stops;   /* room for one route, */
    int32_t *classes; /* and for the same as classes */
    int32_t stop_capacity, class_capacity;
    PricedRoute *ranked; /* room for a pass's closures */
    int32_t *uses;       /* by class: in how many of the routes taken from this pass */
} Pricer;

/* False, with nothing to free, if the demand is too large or the budget ends. The allowance is
 * about the work that all its runs may take. Neither the pricer
 * nor the demand may move afterwards. */
bool pricer_init(Pricer *pricer, const Demand *demand, Work allowance, Budget *budget);
void pricer_free(Pricer *pricer);

/* Whether pricer_sharpen() would make `least` tighter, at the cost of slower exact runs. */
bool pricer_is_coarse(const Pricer *pricer);
void pricer_sharpen(Pricer *pricer);

/* Adds to `found` routes whose reduced weight is below -tolerance. An exact run also sets `least`.
 * Where being strict would cost too much, a route may carry more than the demand has, and `least`
 * may be a little low. False if the run is incomplete: the budget ended, or the labels were too
 * many. */
bool pricer_run(Pricer *pricer, const MasterDuals *duals, PricingMode mode, double tolerance,
                Pool *found, Budget *budget);

#endif
