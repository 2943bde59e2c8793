/* Puts clock times on the activities of a route that the walk has accepted. */
#ifndef HAULPLAN_RULES_TIMING_H
#define HAULPLAN_RULES_TIMING_H

#include "rules/activity.h"

/* A route's activities in order. The caller frees both arrays. */
typedef struct Timeline {
    Activity *activities;
    Instant *starts;
    int32_t count;
} Timeline;

/* Each activity as early as the limits allow, up to the log's entry `last`. */
Timeline timeline_at_earliest(const ActivityLog *log, int32_t last);

/* Moves the activities to the times that a dispatcher would choose. First the route keeps up to
 * `margin` in hand before each deadline. Then it waits empty rather than loaded. Then it waits as
 * little, and ends as early, as it can. */
void timeline_settle(Timeline *timeline, Seconds margin);

#endif
