/* Gives the classic method's loads and cycles to vehicles. */
#ifndef HAULPLAN_SOLVE_CLASSIC_ROUTES_H
#define HAULPLAN_SOLVE_CLASSIC_ROUTES_H

#include "haulplan/model/outcome.h"
#include "solve/classic/cover.h"
#include "solve/graph/move_graph.h"

/* The loads and vehicles that have no route yet. */
typedef struct ClassicDispatch {
    const Problem *problem;
    Weight missing; /* of a leg that cannot be driven; above any plan without one */
    ClassId *loads;
    int32_t load_count;
    VehicleId *vehicles;
    int32_t vehicle_count;
} ClassicDispatch;

static inline Weight dispatch_leg(const ClassicDispatch *dispatch, PlaceId from, PlaceId to) {
    Weight weight = move_leg_between(dispatch->problem, from, to).weight;
    return weight == UNKNOWN ? dispatch->missing : weight;
}

/* Adds the cheapest `count` routes of one load each to the plan, and takes their loads and vehicles
 * out of the dispatch. */
void dispatch_single_loads(ClassicDispatch *dispatch, int32_t count, Plan *plan, Budget *budget);

typedef enum CycleOpening {
    OPEN_AT_DEAREST_ARC,    /* Method 1 */
    OPEN_AT_NEAREST_PICKUP, /* Method 2 */
} CycleOpening;

/* Adds a route for each cycle of a cover of the dispatch's loads. */
void dispatch_cycles(const ClassicDispatch *dispatch, const CycleCover *cover, CycleOpening opening,
                     Plan *plan, Budget *budget);

#endif
