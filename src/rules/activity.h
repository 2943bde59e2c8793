/* The log of a walk: what a vehicle does, and the limits on when. It holds all that is needed to
 * put clock times on a route, so that timing.c needs to know no rule. */
#ifndef HAULPLAN_RULES_ACTIVITY_H
#define HAULPLAN_RULES_ACTIVITY_H

#include "haulplan/rules/walk.h"

typedef enum ActivityKind {
    ACTIVITY_EMPTY,
    ACTIVITY_LOAD,
    ACTIVITY_LOADED,
    ACTIVITY_UNLOAD,
    ACTIVITY_RETURN,
} ActivityKind;

/* One unbroken piece of work. It may take no time. */
typedef struct Activity {
    ActivityKind kind;
    Seconds duration;
    Window window; /* for its start */

    /* Filled in by the walk. */
    int32_t previous;            /* in the log, or NONE */
    uint8_t started;             /* the stopwatches that start with it */
    Seconds limits[WATCH_COUNT]; /* on each stopwatch at its end, or FOREVER */
} Activity;

/* The activities of all the states of a walk, as a tree. A zeroed log is empty. */
typedef struct ActivityLog {
    Activity *items;
    int32_t count, capacity;
} ActivityLog;

#endif
