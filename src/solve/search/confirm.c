/* Translates tours into the problem's terms for the walk, and its findings back. */
#include "solve/search/confirm.h"

#include "solve/search/tuning.h"

#include <stdlib.h>
#include <string.h>

enum { STOP_WORK = 3, BOOKING_WORK = 110 };

Confirmer *confirmer_new(const Instance *instance) {
    const Problem *problem = instance->problem;
    if (!problem->needs_walk) {
        return NULL;
    }
    WalkWidth width = problem->load_count <= MOST_LOADS_WALKED_WIDELY ? WALK_MIDDLING : WALK_NARROW;
    Confirmer *confirmer = NEW_ARRAY(Confirmer, 1);
    *confirmer = (Confirmer){instance, route_walker_new(problem, width),
                             .bays = problem->needs_bookings ? bay_calendar_new(problem) : NULL};
    confirmer->walker.walk.bays = confirmer->bays;
    return confirmer;
}

void confirmer_free(Confirmer *confirmer) {
    if (confirmer) {
        route_walker_free(&confirmer->walker);
        bay_calendar_free(confirmer->bays);
        free(confirmer->stops);
        free(confirmer);
    }
}

Work confirmer_take_work(Confirmer *confirmer) {
    Work work = confirmer->walker.walk.work;
    confirmer->walker.walk.work = 0;
    return work;
}

/* Returns the number of stops after the splice. */
static int32_t list_stops(Confirmer *confirmer, const Tour *tour, Splice splice) {
    int32_t count = tour->count - splice.removed + splice.added;
    RESERVE(confirmer->stops, confirmer->stop_capacity, count);
    for (int32_t i = 0; i < count; i++) {
        int32_t beyond = i - splice.at - splice.added;
        ClassId stop = i < splice.at ? tour->gaps[i].next
                       : beyond < 0  ? splice.stops[i - splice.at]
                                     : tour->gaps[splice.at + splice.removed + beyond].next;
        confirmer->stops[i] = confirmer->instance->classes[stop].class_id;
    }
    confirmer->walker.walk.work += (Work)count * STOP_WORK;
    return count;
}

Weight confirm_splice(Confirmer *confirmer, const Tour *tour, Holders holders, Splice splice) {
    int32_t count = list_stops(confirmer, tour, splice);
    confirmer->walker.walk.overlooked = holders;
    return count == 0
               ? 0
               : route_walker_weigh(&confirmer->walker, confirmer->instance->types[tour->type].type,
                                    confirmer->stops, count);
}

void confirmer_hold(Confirmer *confirmer, const Instance *instance, const Tour *tour,
                    int32_t holder, bool holds) {
    for (int32_t i = 0; tour->booked && i < tour->count; i++) {
        (holds ? bays_book : bays_release)(confirmer->bays, holder,
                                           instance->classes[tour->gaps[i].next].class_id,
                                           tour->bookings[i]);
        confirmer->walker.walk.work += BOOKING_WORK;
    }
}

static Weight walk_tour(Confirmer *confirmer, Tour *tour, Splice splice) {
    RouteWalker *walker = &confirmer->walker;
    TypeId type = confirmer->instance->types[tour->type].type;
    int32_t count = list_stops(confirmer, tour, (Splice){0});
    walker->walk.overlooked = NO_HOLDERS;
    if (!confirmer->bays) {
        return (splice.likely_valid ? route_walker_weigh_surely
                                    : route_walker_weigh)(walker, type, confirmer->stops, count);
    }
    RESERVE(tour->bookings, tour->booking_capacity, count);
    if (splice.bookings) {
        memcpy(tour->bookings, splice.bookings, (size_t)count * sizeof(Booking));
        return route_walker_weigh_booked(walker, type, confirmer->stops, count, tour->bookings);
    }
    return route_walker_book(walker, type, confirmer->stops, count, tour->bookings);
}

void confirm_tour(Confirmer *confirmer, Tour *tour, int32_t holder, Splice splice) {
    tour->booked = tour->unsound = false;
    tour->delay = 0;
    if (tour->count == 0) {
        return;
    }
    tour_forget_delays(tour, confirmer->instance);
    Weight weight = tour_holds_at(tour, confirmer->instance, splice.at)
                        ? walk_tour(confirmer, tour, splice)
                        : UNKNOWN;
    tour->unsound = weight == UNKNOWN;
    if (tour->unsound) {
        return;
    }
    tour->weight = weight;
    tour->booked = confirmer->bays != NULL;
    confirmer_hold(confirmer, confirmer->instance, tour, holder, true);
    for (int32_t i = 0; i < tour->count; i++) {
        tour_note_delay(tour, i, route_walker_done_at(&confirmer->walker, i));
    }
    tour_measure_room(tour, confirmer->instance);
}
