/* Walks whole routes, for stages whose segments cannot decide alone. It remembers the last route,
 * so one that begins the same way is walked only from where they part. */
#ifndef HAULPLAN_RULES_ROUTE_WALKER_H
#define HAULPLAN_RULES_ROUTE_WALKER_H

#include "haulplan/rules/walk.h"

typedef struct RouteWalker {
    Walk walk; /* its bays, overlooked and work are the caller's to use */
    struct WalkedStop *stops;
    int32_t known, capacity; /* stops whose states are still good */
    WalkStates begun, ended;
    uint64_t bays_version;
    Holders overlooked;
} RouteWalker;

RouteWalker route_walker_new(const Problem *problem, WalkWidth width);
void route_walker_free(RouteWalker *walker);

/* The weight of a route of one or more stops, or UNKNOWN if no valid timing was found. */
Weight route_walker_weigh(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count);

/* The same, but it widens the walk before it gives up, or where that could find cheaper times. */
Weight route_walker_weigh_surely(RouteWalker *walker, TypeId type, const ClassId *stops,
                                 int32_t count);

/* After a valid route: the earliest that it can be done with a stop. */
Instant route_walker_done_at(const RouteWalker *walker, int32_t stop);

/* Weighs a route whose times are given. */
Weight route_walker_weigh_booked(RouteWalker *walker, TypeId type, const ClassId *stops,
                                 int32_t count, const Booking *bookings);

/* Weighs a route and, if it is valid, gives it the earliest times at that weight. */
Weight route_walker_book(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count,
                         Booking *bookings);

#endif
