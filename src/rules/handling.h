/* Loads or unloads, inside the order's window, the site's hours and a free bay. */
#ifndef HAULPLAN_RULES_HANDLING_H
#define HAULPLAN_RULES_HANDLING_H

#include "rules/activity.h"

/* Adds to `next` the states after ACTIVITY_LOAD or ACTIVITY_UNLOAD. */
void handle_load(Walk *walk, const WalkState *state, ActivityKind kind, const LoadClass *load,
                 WalkStates *next);

/* The first starts, from `time` on, at which the site is open for so long. Empty if there are none.
 */
Window site_next_open(const Problem *problem, PlaceId place, Instant time, Seconds duration);

/* The window, cut down to its first and last start at which the site is open for so long. */
Window site_hull(const Problem *problem, PlaceId place, Window window, Seconds duration);

#endif
