/* A plan as the result tables hold it, and what else planning again starts from.
 *
 * Such a plan stands alone: its loads may belong to orders that have gone, and its routes to
 * vehicles that have left the fleet. All its arrays and text live in an arena. */
#ifndef HAULPLAN_MODEL_DAY_PLAN_H
#define HAULPLAN_MODEL_DAY_PLAN_H

#include "haulplan/model/problem.h"
#include "haulplan/model/result.h"

/* In place of a vehicle. */
enum { WITH_CARRIER = NONE - 1 };

typedef enum LoadMark { MARK_NONE, MARK_DONE, MARK_LOCKED, MARK_MOVED, MARK_NEW } LoadMark;

/* As in `route_loads.mark`; NULL for MARK_NONE. */
const char *load_mark_name(LoadMark mark);

/* A load on a route, with a carrier, or left out. */
typedef struct DayLoad {
    int64_t order_id;
    const char *reference, *cargo; /* may be NULL */
    int32_t order;                 /* in Problem.orders; NONE if it is gone or rejected */
    int32_t number;
    double quantity; /* or NAN */
    PlaceId origin, destination;
    VehicleId vehicle; /* in Replan.vehicles, or WITH_CARRIER; NONE if it is left out */
    bool timed;
    StopResult stop;
    Seconds handling;
    Seconds lateness; /* UNKNOWN without a due time */
    Money carrier_cost;
    LoadMark mark;
    const Order *as_ordered; /* its windows and priority when it was planned; NULL if unknown */
} DayLoad;

/* From a departure to the end of the way home. A shift has one, unless its vehicle goes out again.
 */
typedef struct Outing {
    int32_t loads;
    Instant start, end;
    PlaceId end_place;
    Leg home;
    bool resumed; /* it is in the same shift as the one before */
} Outing;

typedef struct DayRoute {
    DayLoad *loads;
    RouteStep *steps; /* none unless it is scheduled */
    Outing *outings;
    int32_t load_count, step_count, outing_count;
    bool scheduled;
    Money vehicle_cost, time_cost;
} DayRoute;

Breakdown day_route_breakdown(const DayRoute *route);

/* A row of `vehicle_reports`, or what a plan made of one. */
typedef struct VehicleReport {
    bool given;
    bool said_out_of_service;           /* when it was taken in */
    int32_t loads_done, ways_home_done; /* or NONE */
    PlaceId location;                   /* or NONE */
    Instant free_at;                    /* or -FOREVER */
    const char *reported_as, *digest;   /* tell this writing of the row from others; may be NULL */
} VehicleReport;

#define NO_REPORT                                                                                  \
    ((VehicleReport){                                                                              \
        .loads_done = NONE, .ways_home_done = NONE, .location = NONE, .free_at = -FOREVER})

typedef struct LockedLoad {
    int64_t seq, order_id;
    int64_t number; /* 0 if not given */
} LockedLoad;

typedef struct DayVehicle {
    const char *code;
    DayRoute stored;
    VehicleReport report; /* one that no plan has taken in yet */
    VehicleReport taken;  /* the last one that a plan has */
    bool out_of_service;
    bool has_report_row, has_bad_report;
    LockedLoad *locks; /* by seq */
    int32_t lock_count;
} DayVehicle;

typedef struct Replan {
    Instant at;           /* no further load departs sooner; -FOREVER without replan_at */
    Weight change_weight; /* of each moved load */
    DayVehicle *vehicles; /* the problem's, in its order; then others that some row names */
    int32_t vehicle_count;

    bool has_stored_plan; /* and a replan_at; else the rest is empty */
    bool no_news;         /* no input has changed since that plan */
    DayLoad *unrouted;    /* its loads with carriers, and those left out */
    int32_t unrouted_count;
    Money stored_cost;
    Arena arena;
} Replan;

/* Frees the struct too. Takes NULL. */
void replan_free(Replan *replan);

typedef enum ChangeKind { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_MOVED, CHANGE_RETIMED } ChangeKind;

/* As in `plan_changes.change`. */
const char *change_kind_name(ChangeKind kind);

typedef struct PlanChange {
    ChangeKind kind;
    const DayLoad *before, *after; /* one may be NULL */
} PlanChange;

/* What planning again gives, beside the figures and messages of its Outcome. */
typedef struct DayPlan {
    DayRoute *routes;       /* beside Replan.vehicles; some have no load */
    VehicleReport *reports; /* likewise, as they are now taken in */
    DayLoad *sold;          /* to carriers */
    RejectedLoad *left_out;
    PlanChange *changes;
    int32_t sold_count, left_out_count, change_count;
    int32_t loads, vehicles_used, moved_loads;
} DayPlan;

#endif
