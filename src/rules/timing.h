/* Puts clock times on the activities of a route that the walk has accepted. */
#ifndef HAULPLAN_RULES_TIMING_H
#define HAULPLAN_RULES_TIMING_H

#include "rules/state.h"

typedef struct TimedActivity {
    Activity activity;
    Instant start;
    bool departs;            /* it begins the route, or a shift */
    const HoursLimit *pause; /* that the time before it is part of, or NULL */
    Window bounds;           /* on its start, with the preferences met so far */
    Instant latest;          /* working space */
} TimedActivity;

/* Activity `to` starts at least `least` after `from` does. A limit on elapsed time is a negative
 * lag that points back. */
typedef struct TimeLag {
    int32_t from, to;
    Seconds least;
    bool is_rule; /* and not a preference */
} TimeLag;

/* A route's activities in order. */
typedef struct Timeline {
    TimedActivity *items;
    int32_t count;
    TimeLag *lags; /* besides those between neighbours; by the later of their two activities */
    int32_t lag_count, lag_capacity;
} Timeline;

/* Each activity as early as the limits allow, up to the log's entry `last`. It has no items if
 * the limits cannot all be kept. */
Timeline timeline_at_earliest(const WalkLog *log, int32_t last);
void timeline_free(Timeline *timeline);

/* Moves the activities to the times that a dispatcher would choose. First the route keeps up to
 * `margin` in hand before each deadline. Then it waits empty rather than loaded. Then it waits as
 * little, and ends as early, as it can. */
void timeline_settle(Timeline *timeline, Seconds margin);

/* Sets each activity's `latest` to when it could start at the latest, with those before it as they
 * are and every pause and period kept. FOREVER if nothing limits it. */
void timeline_find_latest(Timeline *timeline);

void timeline_read_bookings(const Timeline *timeline, Booking *bookings);

static inline Instant activity_end(const TimedActivity *item) {
    return item->start + item->activity.duration;
}

#endif
