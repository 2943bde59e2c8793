/* Routes laid out for exchanges that cost nothing, and the exchange between two of them. */
#ifndef HAULPLAN_SOLVE_GRAPH_CROSS_EXCHANGE_H
#define HAULPLAN_SOLVE_GRAPH_CROSS_EXCHANGE_H

#include "haulplan/base/random.h"
#include "haulplan/model/plan.h"
#include "solve/graph/tuning.h"

typedef struct ClassLength {
    PlaceId origin, destination;
    int64_t length; /* of carrying one load */
} ClassLength;

/* A route's points are its start (0), each pickup (2i + 1) and delivery (2i + 2), and its end. */
typedef struct MeasuredRoute {
    VehicleId vehicle;
    int32_t count, stop_capacity, reached_capacity;
    ClassId *stops;
    int64_t *reached; /* by point: the length up to it, without waiting */
    int64_t length;   /* with waiting, where limits are checked */
} MeasuredRoute;

typedef struct RouteEvener {
    const Problem *problem;
    bool by_minutes; /* else by loads */
    bool checked;    /* against the limits */
    Budget budget;
    Random random;
    ClassLength *classes; /* by class */
    MeasuredRoute *routes;
    int32_t route_count, working_count;
    MeasuredRoute drafts[2];
    int64_t goal;      /* no longest route can be shorter */
    int32_t reach;     /* points of two routes in which a sample's worth of meetings is likely */
    int32_t *point_at; /* by node: a point of the shorter route of a step, or NONE */
    int32_t *visitor;  /* by node: a short route that passed it lately, or NONE */
    int32_t *shared;   /* room for the points of the longer route that the shorter passes too */
    int32_t shared_capacity;
} RouteEvener;

static inline int32_t end_point(const MeasuredRoute *route) { return 2 * route->count + 1; }

/* A start counts as a delivery at its place: the same legs lead on from both. */
static inline int32_t node_at(const RouteEvener *evener, const MeasuredRoute *route,
                              int32_t point) {
    if (point == 0) {
        return 2 * evener->problem->vehicles[route->vehicle].spec.start;
    }
    const ClassLength *load = &evener->classes[route->stops[(point - 1) / 2]];
    return point % 2 ? 2 * load->origin + 1 : 2 * load->destination;
}

/* Gives the route room for so many stops, and leaves them and their lengths to be filled. */
void measured_route_reserve(MeasuredRoute *route, VehicleId vehicle, int32_t count);

/* Sets its length. False if it breaks a limit that is checked. */
bool measured_route_measure(RouteEvener *evener, MeasuredRoute *route);

/* Makes an exchange that leaves neither route above the goal or the longer one's length, and the
 * longer as short as a sample allows. False if it finds none. */
bool cross_exchange(RouteEvener *evener, MeasuredRoute *one, MeasuredRoute *other);

#endif
