/* Loads or unloads, inside the order's window, the site's hours and a free bay. */
#ifndef HAULPLAN_RULES_HANDLING_H
#define HAULPLAN_RULES_HANDLING_H

#include "rules/activity.h"

/* Adds to `next` the states after ACTIVITY_LOAD or ACTIVITY_UNLOAD. */
void handle_load(Walk *walk, const WalkState *state, ActivityKind kind, const LoadClass *load,
                 WalkStates *next);

#endif
