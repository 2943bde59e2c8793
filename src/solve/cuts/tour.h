/* A plan in the form that local search changes: each route a chain of items.
 *
 * An item is a route's start, its end, or a string of loads that stay together. Where a plan
 * repeats an empty move many times it is opened at only a few of them, so a million loads make a
 * small tour. */
#ifndef HAULPLAN_SOLVE_CUTS_TOUR_H
#define HAULPLAN_SOLVE_CUTS_TOUR_H

#include "haulplan/base/random.h"
#include "solve/cuts/candidates.h"
#include "solve/cuts/tuning.h"

typedef struct TourItem {
    int32_t tail, head; /* at which a truck leaves and reaches it; NONE where it does not */
    int32_t next, previous;
    int32_t route, position;
    Weight link; /* the cost of going to `next` */
} TourItem;

typedef struct TourNeighbour {
    int32_t item;
    Weight cost;
} TourNeighbour;

/* Strings come first among the items, then each route's start, then each route's end. */
typedef struct LinkedTour {
    const MoveGraph *graph;
    const ArcSet *candidates;
    Budget *budget;
    FleetRange fleet;

    TourItem *items;
    int32_t string_count, route_count;
    int32_t working;     /* routes with a load */
    VehicleId *vehicles; /* by route */
    ClassId *stops;
    int32_t *first_stop; /* by string, and one more */

    TourNeighbour *neighbours; /* cheapest first */
    int32_t *first_neighbour;  /* by string and start, and one more */
} LinkedTour;

/* New successors for a few items, shared out from among their present ones. A route always keeps
 * its own end: one that is led to another's stops there. */
typedef struct KOptMove {
    int32_t count;
    int32_t from[K_OPT_MOST_ARCS], to[K_OPT_MOST_ARCS];
} KOptMove;

void linked_tour_init(LinkedTour *tour, const MoveGraph *graph, const ArcSet *candidates,
                      FleetRange fleet, const Plan *draft, Random *random, Budget *budget);
void linked_tour_free(LinkedTour *tour);
void linked_tour_to_plan(const LinkedTour *tour, Plan *plan);

static inline int32_t tour_start(const LinkedTour *tour, int32_t route) {
    return tour->string_count + route;
}

static inline int32_t tour_end(const LinkedTour *tour, int32_t route) {
    return tour->string_count + tour->route_count + route;
}

static inline bool tour_is_end(const LinkedTour *tour, int32_t item) {
    return item >= tour_end(tour, 0);
}

static inline Weight tour_cost(const LinkedTour *tour, int32_t from, int32_t to) {
    if (from >= tour->string_count && to >= tour->string_count) {
        return 0;
    }
    int32_t tail = tour->items[from].tail;
    int32_t head = tour->items[to].head;
    tour->budget->done += graph_cost_work(tour->graph);
    return graph_cost(tour->graph, tail, head);
}

static inline void tour_link(LinkedTour *tour, int32_t from, int32_t to) {
    tour->items[from].next = to;
    tour->items[to].previous = from;
    tour->items[from].link = tour_cost(tour, from, to);
}

/* False if the move would leave a subtour, or too few or too many vehicles at work. */
bool k_opt_gain(const LinkedTour *tour, const KOptMove *move, Weight *gain);
/* Makes a move that k_opt_gain() allows, and returns the one that undoes it. */
KOptMove k_opt_apply(LinkedTour *tour, const KOptMove *move);

/* Descends to a local optimum, then kicks the tour and descends again, and ends on the best.
 * It stops after `work` on kicks, or once `patience` kicks for each item have gained nothing. */
void linked_tour_improve(LinkedTour *tour, Work work, int32_t patience, Random *random);

#endif
