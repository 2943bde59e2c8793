/* The relaxation of the whole batch: its bound, and the plans that come straight from it. */
#ifndef HAULPLAN_SOLVE_COLUMNS_SURVEY_H
#define HAULPLAN_SOLVE_COLUMNS_SURVEY_H

#include "solve/columns/route_lp.h"

/* The plans with a range of fleet sizes. Fixed costs make it pay to rule out a fractional fleet. */
typedef struct Side {
    int32_t fewest, most;
    Proof proof;
    Weight bound;
    bool solved; /* its own relaxation */
} Side;

typedef struct Survey {
    Workshop *shop;
    RouteLp *root; /* for the plans whose service is at least what the solution's was */
    Pool library;  /* routes of small reduced weight at the workshop's prices */
    Side sides[2];
    int32_t side_count;
    int32_t fleet;  /* the fewest routes that a dive should aim at */
    int32_t dives;  /* made so far */
    bool tractable; /* as a linear program, which refining and closing need */
} Survey;

/* Works within the workshop's allowance, reports its bound and leaves its prices in the workshop.
 * False, with nothing to free, if the batch is too large or no bound was reached. */
bool survey_init(Survey *survey, Workshop *shop);
void survey_free(Survey *survey);

/* Raises the bound by solving each side on its own, to the end. */
void survey_refine(Survey *survey);
bool survey_can_refine(const Survey *survey);

/* Dives for a whole plan, and polishes it. */
void survey_dive(Survey *survey);
/* Tries to prove the solution's weight, or better it, with lists of up to `most_routes`. False if
 * the allowance ran out first. */
bool survey_close(Survey *survey, int32_t most_routes);

#endif
