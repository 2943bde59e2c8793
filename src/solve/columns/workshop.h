/* What the steps of column generation share during one solve. */
#ifndef HAULPLAN_SOLVE_COLUMNS_WORKSHOP_H
#define HAULPLAN_SOLVE_COLUMNS_WORKSHOP_H

#include "haulplan/base/random.h"
#include "solve/columns/crew.h"
#include "solve/columns/master.h"

typedef struct Workshop {
    const Instance *instance;
    Solution *solution;
    Budget *budget;
    Crew *crew;
    Random random;
    Weight step; /* every route's weight is a multiple of it */
    Tariff tariff;
    Prices prices;         /* the best guess so far at the batch's dual values */
    int32_t settled_ranks; /* no plan serves more of the first so many ranks than the solution's */
    Work exact_work;       /* spent on exact pricing so far */
    Work until;            /* on the budget's count: when the present step must end */
} Workshop;

/* Takes its scale and its first prices from the solution's plan. */
void workshop_init(Workshop *shop, const Instance *instance, Solution *solution, Budget *budget,
                   Crew *crew);
void workshop_free(Workshop *shop);

/* Gives the next step so much work. */
void workshop_allow(Workshop *shop, Work work);
/* Keeps pace with the other threads. False once the step must end. */
bool workshop_goes_on(Workshop *shop);

/* Offers the routes as a plan. */
void workshop_offer(Workshop *shop, const Pool *routes);
/* The same, and lets the search complete and polish it. Returns as crew_keep_pace(). */
bool workshop_polish(Workshop *shop, const Pool *routes);

/* By rank: the loads that the solution's plan leaves out. The caller frees the array. */
int32_t *workshop_count_left_out(const Workshop *shop);

#endif
