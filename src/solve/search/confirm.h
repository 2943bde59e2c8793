/* Where segments are only optimistic, the walk has the last word on a tour, and books its bays. */
#ifndef HAULPLAN_SOLVE_SEARCH_CONFIRM_H
#define HAULPLAN_SOLVE_SEARCH_CONFIRM_H

#include "haulplan/rules/route_walker.h"
#include "solve/search/tour.h"

typedef struct Confirmer {
    const Instance *instance;
    RouteWalker walker;
    BayCalendar *bays; /* held by the tours' indexes; NULL if no site has few */
    ClassId *stops;    /* a route, in the problem's classes */
    int32_t stop_capacity;
} Confirmer;

/* NULL if segments are exact. */
Confirmer *confirmer_new(const Instance *instance);
void confirmer_free(Confirmer *confirmer);

/* The work done since the last call. */
Work confirmer_take_work(Confirmer *confirmer);

/* The tour's weight after a splice, or UNKNOWN. The bays that `holders` have booked count as free.
 */
Weight confirm_splice(Confirmer *confirmer, const Tour *tour, Holders holders, Splice splice);

/* Walks a tour that has just been spliced and holds no bays. It gets its true weight and times and
 * is booked, or else is marked as unsound. */
void confirm_tour(Confirmer *confirmer, Tour *tour, int32_t holder, Splice splice);

/* Enters a booked tour in the calendar, or takes it out. */
void confirmer_hold(Confirmer *confirmer, const Instance *instance, const Tour *tour,
                    int32_t holder, bool holds);

#endif
