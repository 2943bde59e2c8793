/* What the walk knows of a vehicle part of the way along its route.
 *
 * A state stands for every way to time a route's start, and not just the earliest. It keeps the
 * first moment at which the vehicle can be free, and a stopwatch for each limit on elapsed time.
 * A stopwatch holds the least time since it was started and the latest that it could have been
 * started. So waiting that could be avoided by leaving or resting later is never held against a
 * route (Goel and Kok, 2012). */
#ifndef HAULPLAN_RULES_WALK_STATE_H
#define HAULPLAN_RULES_WALK_STATE_H

#include "haulplan/model/plan.h"
#include "haulplan/model/result.h"
#include "haulplan/rules/bays.h"

enum {
    WATCH_ROUTE, /* from the departure */
    WATCH_RIDE,  /* from the start of loading */
    WATCH_PAY,   /* from the departure, or from the last unpaid rest */
    WATCH_HOURS, /* and on: from the last pause, for each row of the hours rule */
    WATCH_COUNT = WATCH_HOURS + PAUSE_KIND_COUNT,
};

/* A bit for each stopwatch. */
typedef uint32_t Watches;

typedef struct Stopwatch {
    Seconds least;
    Instant latest;
} Stopwatch;

/* The time since some work ended, which could become part of a pause. */
typedef struct Lull {
    Instant since; /* at the earliest */
    int32_t least; /* that has passed */
    Watches older; /* the stopwatches that were running when it began */
} Lull;

/* Outside src/rules, read only `weight` and `ready`. */
typedef struct WalkState {
    Weight weight;
    Instant ready;
    Instant shift_end;
    Stopwatch watches[WATCH_COUNT];
    Lull lulls[2]; /* since any work, and since driving */
    int32_t driving[PAUSE_KIND_COUNT], work[PAUSE_KIND_COUNT]; /* by row of the hours rule */
    Money late_rate; /* at which the fees grow if the paid stretch begins later than `paid_from` */
    Instant paid_from;
    Seconds paid;       /* in this shift's earlier stretches */
    int64_t discomfort; /* how far the times are from those that a dispatcher would choose */
    int32_t to_drive;   /* of the present leg */
    int32_t loads;      /* in this shift; 0 off duty */
    int32_t shift;      /* its period, or NONE */
    int32_t logged;     /* its last entry in the walk's log, or NONE */
    Watches running;
    bool handled; /* since it last drove */
} WalkState;

/* States of which none dominates another. A zeroed set is empty. */
typedef struct WalkStates {
    WalkState *items;
    int32_t count, capacity;
} WalkStates;

/* How many states a set may hold. A narrow walk also skips choices that rarely help. Whatever a
 * walk accepts is valid, but only one that dropped nothing proves that nothing better exists. */
typedef enum WalkWidth {
    WALK_NARROW = 6,
    WALK_MIDDLING = 24,
    WALK_WIDE = 256,
    WALK_WIDEST = 4096
} WalkWidth;

/* The rules of one vehicle type, and working space. One thread uses it at a time. */
typedef struct Walk {
    const Problem *problem;
    const VehicleSpec *spec;
    TypeId type;
    int32_t width;
    const BayCalendar *bays; /* other vehicles' bookings, or NULL */
    Holders overlooked;      /* in `bays` */
    bool incomplete;         /* set when it drops a state that could have mattered */
    Money hourly_cost;       /* of its vehicles; 0 unless the weight counts it */
    int64_t work;            /* done so far, in the units of budget.h */

    /* Only for src/rules. */
    Faults waived;                      /* rules that it lets a route break */
    bool seeks_comfort;                 /* it tells apart states that differ only in `discomfort` */
    const Booking *booking;             /* fixes the times of the next load, or NULL */
    struct WalkLog *log;                /* or NULL */
    HoursLimit hours[PAUSE_KIND_COUNT]; /* with FOREVER for a limit that cannot bind */

    Seconds unpaid_rest; /* or FOREVER */
    Watches rest_level;  /* the row whose pause is unpaid, if that matters */
    Watches levels;      /* the rows of the hours rule that matter */
    Watches work_levels; /* those of them whose pause ends with any work */
    Watches limited;     /* the stopwatches that matter */
    Seconds limits[WATCH_COUNT];
    WalkStates off_duty, approached, loaded, arrived, en_route;
} Walk;

#endif
