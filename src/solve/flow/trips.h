/* Routes laid out for exchanges that cost nothing, and the exchange between two of them. */
#ifndef HAULPLAN_SOLVE_FLOW_TRIPS_H
#define HAULPLAN_SOLVE_FLOW_TRIPS_H

#include "haulplan/base/random.h"
#include "solve/flow/even.h"

/* How many of two trips' meetings an exchange chooses among. */
enum { MOST_MEETINGS = 24 };

typedef struct Lane {
    PlaceId origin, destination;
    int64_t length; /* of carrying one load */
} Lane;

/* A route's points are its start (0), each pickup (2i + 1) and delivery (2i + 2), and its end. */
typedef struct Trip {
    VehicleId vehicle;
    int32_t count, stop_capacity, reached_capacity;
    ClassId *stops;
    int64_t *reached; /* by point: the length up to it, without waiting */
    int64_t length;   /* with waiting, where limits are checked */
} Trip;

typedef struct Evener {
    const Problem *problem;
    EvenMeasure measure;
    bool checked; /* against the limits */
    Budget budget;
    Random random;
    Lane *lanes; /* by class */
    Trip *trips;
    int32_t trip_count, working_count;
    Trip drafts[2];
    int64_t goal;      /* no longest route can be shorter */
    int32_t reach;     /* points of two trips in which a sample's worth of meetings is likely */
    int32_t *point_at; /* by node: a point of the shorter trip of a step, or NONE */
    int32_t *visitor;  /* by node: a short trip that passed it lately, or NONE */
    int32_t *shared;   /* room for the points of the longer trip that the shorter passes too */
    int32_t shared_capacity;
} Evener;

static inline int32_t end_point(const Trip *trip) { return 2 * trip->count + 1; }

/* A start counts as a delivery at its place: the same legs lead on from both. */
static inline int32_t node_at(const Evener *evener, const Trip *trip, int32_t point) {
    if (point == 0) {
        return 2 * evener->problem->vehicles[trip->vehicle].spec.start;
    }
    const Lane *lane = &evener->lanes[trip->stops[(point - 1) / 2]];
    return point % 2 ? 2 * lane->origin + 1 : 2 * lane->destination;
}

/* Gives the trip room for so many stops, and leaves them and their lengths to be filled. */
void trip_reserve(Trip *trip, VehicleId vehicle, int32_t count);

/* Sets its length. False if it breaks a limit that is checked. */
bool trip_measure(Evener *evener, Trip *trip);

/* Makes an exchange that leaves neither trip above the goal or the longer one's length, and the
 * longer as short as a sample allows. False if it finds none. */
bool trips_exchange(Evener *evener, Trip *one, Trip *other);

#endif
