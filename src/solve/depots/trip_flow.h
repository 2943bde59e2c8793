/* Chains trips by a min-cost flow in which a vehicle may change its type at any trip.
 *
 * A move pays the toll of its type at its tail, and earns that at its head. Along a true route the
 * tolls cancel, so whatever they are, the flow over all moves bounds every plan. */
#ifndef HAULPLAN_SOLVE_DEPOTS_TRIP_FLOW_H
#define HAULPLAN_SOLVE_DEPOTS_TRIP_FLOW_H

#include "solve/depots/trips.h"

typedef struct TripFlow {
    bool solved;   /* it serves every open trip, at the least weight; else the rest is unset */
    Weight weight; /* of the moves and the vehicles */
    int32_t *next; /* by open trip: a trip, or the yard */
    Weight *entry_price, *exit_price; /* by trip: the duals of entering it and of leaving it */
} TripFlow;

/* Over all moves, with every trip open. `tolls` is by typed_node(). `likely` may be NULL; a start
 * from those moves only saves time. */
TripFlow trip_flow_over_all(const TripGraph *graph, const OpenTrips *open, const Weight *tolls,
                            const TypedMoves *likely, Budget *budget);

/* Over these moves, each made cheaper by `bonus` times its use. */
TripFlow trip_flow_over(const TripGraph *graph, const OpenTrips *open, const Weight *tolls,
                        const TypedMoves *moves, double bonus, Budget *budget);

void trip_flow_free(TripFlow *flow);

/* Routes for some of the trips. */
typedef struct TripRoutes {
    int32_t *next;  /* by trip: a trip, or the yard */
    int32_t *first; /* by route */
    TypeId *type;   /* by route; NONE if no vehicle is left that can drive it */
    int32_t count;
} TripRoutes;

TripRoutes trip_routes_new(const TripGraph *graph);
void trip_routes_free(TripRoutes *routes);
/* Appends a route of `source`. */
void trip_routes_take(TripRoutes *routes, const TripGraph *graph, const TripRoutes *source,
                      int32_t route);
/* `stops` has room for every trip. Returns their number. */
int32_t trip_routes_stops(const TripRoutes *routes, const TripGraph *graph, int32_t route,
                          ClassId *stops);

/* Gives the chains of a solved flow to the vehicles that are left, as cheaply as can be. */
TripRoutes trip_routes_of_flow(const TripGraph *graph, const OpenTrips *open, const TripFlow *flow,
                               Budget *budget);

#endif
