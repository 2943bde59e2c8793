/* What a route or a plan comes to: the rules that it breaks, its costs and its times. */
#ifndef HAULPLAN_MODEL_RESULT_H
#define HAULPLAN_MODEL_RESULT_H

#include "haulplan/model/network.h"

/* A set of broken rules; 0 is valid. */
typedef uint32_t Faults;

enum {
    FAULT_EMPTY_LEG = 1 << 0, /* the leg cannot be driven */
    FAULT_LOADED_LEG = 1 << 1,
    FAULT_RETURN_LEG = 1 << 2,
    FAULT_CAPACITY = 1 << 3,
    FAULT_EQUIPMENT = 1 << 4,
    FAULT_PINNED = 1 << 5,
    FAULT_PICKUP_WINDOW = 1 << 6,
    FAULT_DELIVERY_WINDOW = 1 << 7,
    FAULT_SHIFT_END = 1 << 8,
    FAULT_MAX_MINUTES = 1 << 9,
    FAULT_MAX_LOADS = 1 << 10,
    FAULT_MAX_VEHICLES = 1 << 11,
    FAULT_RIDE = 1 << 12,
    FAULT_CLOSED = 1 << 13,
    FAULT_HOURS = 1 << 14,
    FAULT_BAYS = 1 << 15,
    FAULT_CHAIN = 1 << 16,
    FAULT_MALFORMED = 1 << 17, /* an empty route, a vehicle twice, or more loads than a class has */
};

/* What the lowest fault in the set means, as in "misses its pickup window (pickup_until)". */
const char *fault_text(Faults faults);

/* A value is UNKNOWN, or NAN, if a leg lacks the data for it. */
typedef struct Breakdown {
    Money loaded_cost, positioning_cost, empty_cost, return_cost, vehicle_cost, total_cost;
    Seconds loaded_time, empty_time, handling_time, waiting_time;
    double loaded_km, empty_km;
    Money time_cost, late_cost;
    Money carrier_cost; /* only in a plan's */
} Breakdown;

void breakdown_add(Breakdown *sum, const Breakdown *part);

typedef struct StopResult {
    Faults faults;
    PlaceId empty_from;
    Leg approach;                                     /* from empty_from to the load's origin */
    Instant depart_at, load_at, unload_at, finish_at; /* only if the route is `scheduled` */
    Leg haul;                                         /* from its origin to its destination */
    Money late_cost;
    int32_t shift; /* from 0, among those that the route works */
    Seconds slack; /* how much later it could depart; UNKNOWN if nothing limits that */
} StopResult;

typedef enum StepKind {
    STEP_EMPTY,
    STEP_LOAD,
    STEP_LOADED,
    STEP_UNLOAD,
    STEP_WAIT,
    STEP_BREAK,
    STEP_REST,
    STEP_WEEKLY_REST,
} StepKind;

/* As in `route_steps.kind`. */
const char *step_kind_name(StepKind kind);

/* Only loading and unloading may take no time. */
typedef struct RouteStep {
    StepKind kind;
    int32_t stop; /* NONE on the way home */
    Instant start, end;
} RouteStep;

/* A vehicle without recurring shifts works one. */
typedef struct RouteShift {
    int32_t loads;
    Instant start, end;
    Seconds paid; /* its length, less the rests */
} RouteShift;

/* Only a timed problem's routes have steps and shifts. A zeroed RouteDetails is ready for use. */
typedef struct RouteDetails {
    StopResult *stops;
    RouteStep *steps;
    RouteShift *shifts;
    int32_t step_count, shift_count;
    int32_t stop_capacity, step_capacity, shift_capacity;
} RouteDetails;

void route_details_free(RouteDetails *details);

typedef struct RouteResult {
    Faults faults; /* its own and its stops' */
    Weight weight; /* UNKNOWN if a leg cannot be driven */
    Breakdown breakdown;
    PlaceId end;
    Leg return_leg; /* to `end`, summed over the shifts; zero if it has no end location */
    bool scheduled; /* every leg has minutes */
    Instant start_at, end_at;
} RouteResult;

typedef struct PlanResult {
    Faults faults;
    Weight weight;
    Breakdown breakdown;
    bool scheduled;  /* every route is */
    int64_t longest; /* of the routes: in seconds if `scheduled`, else in loads */
    int32_t carrier_loads;
} PlanResult;

#endif
