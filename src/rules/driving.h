/* Drives one leg, with the pauses that the hours rule asks for. */
#ifndef HAULPLAN_RULES_DRIVING_H
#define HAULPLAN_RULES_DRIVING_H

#include "rules/activity.h"

/* Adds to `next` the states on arrival. An unknown time counts as none. */
void drive_leg(Walk *walk, const WalkState *state, ActivityKind kind, Seconds time,
               WalkStates *next);

#endif
