/* Turns a timed route into its stops' times, its shifts and its steps. */
#ifndef HAULPLAN_RULES_STEPS_H
#define HAULPLAN_RULES_STEPS_H

#include "rules/timing.h"

/* `hours` names the pauses, and may be NULL. */
void read_timeline(const Timeline *timeline, const HoursRule *hours, RouteDetails *details);

#endif
