/* The smallest steps of a walk: one piece of work, or one pause. */
#ifndef HAULPLAN_RULES_ACTIVITY_H
#define HAULPLAN_RULES_ACTIVITY_H

#include "rules/state.h"

/* Does the activity as soon as it can. False, with the state spoilt, if that breaks a limit. */
bool activity_perform(Walk *walk, WalkState *state, Activity activity);

/* Lets the present lull grow into the pause of a level, by its stopwatch. */
void activity_pause(Walk *walk, WalkState *state, int32_t id);

/* How long the driver may still drive under one level. */
Seconds driving_room(const Walk *walk, const WalkState *state, int32_t id);

/* Adds a state to a set unless it is dominated. */
void walk_keep(Walk *walk, const WalkState *state, WalkStates *states);

#endif
