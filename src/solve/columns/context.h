/* What the steps of column generation share during one solve. */
#ifndef HAULPLAN_SOLVE_COLUMNS_CONTEXT_H
#define HAULPLAN_SOLVE_COLUMNS_CONTEXT_H

#include "haulplan/base/random.h"
#include "haulplan/solve/solution.h"
#include "solve/columns/master.h"

/* The local search that runs beside the columns. Each call is false once the solve should end. */
typedef struct SearchHooks {
    void *threads;
    bool (*sync)(void *threads);                     /* lets the other threads share their plans */
    bool (*polish)(void *threads, const Plan *plan); /* completes and improves a plan */
} SearchHooks;

typedef struct ColumnContext {
    const Instance *instance;
    Solution *solution;
    Budget *budget;
    SearchHooks search;
    Random random;
    Weight step; /* every route's weight is a multiple of it */
    MasterCosts costs;
    MasterDuals duals;     /* the best guess so far at the batch's dual values */
    int32_t settled_ranks; /* no plan serves more of the first so many ranks than the solution's */
    Work exact_work;       /* spent on exact pricing so far */
    Work until;            /* on the budget's count: when the present step must end */
} ColumnContext;

/* Takes its scale and its first duals from the solution's plan. */
void context_init(ColumnContext *context, const Instance *instance, Solution *solution,
                  Budget *budget, SearchHooks search);
void context_free(ColumnContext *context);

/* Gives the next step so much work. */
void context_allow(ColumnContext *context, Work work);
/* Keeps pace with the other threads. False once the step must end. */
bool context_goes_on(ColumnContext *context);

/* Offers the routes as a plan. `bookings` is for each stop, or NULL. */
void context_offer(ColumnContext *context, const Pool *routes, const Booking *bookings);
/* The same, and lets the search complete and polish it. False once the solve should end. */
bool context_polish(ColumnContext *context, const Pool *routes, const Booking *bookings);

/* By rank: the loads that the solution's plan leaves out. The caller frees the array. */
int32_t *context_count_left_out(const ColumnContext *context);

#endif
