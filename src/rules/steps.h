/* Turns a timed route into its stops' times, its shifts and its steps. */
#ifndef HAULPLAN_RULES_STEPS_H
#define HAULPLAN_RULES_STEPS_H

#include "rules/timing.h"

/* `hours` names the pauses, and may be NULL. */
void read_timeline(const Timeline *timeline, const HoursRule *hours, RouteDetails *details);

/* After the longest pause that it makes, or else the `pause` that it is part of, or NULL. */
StepKind name_idle_time(const HoursRule *hours, const HoursLimit *pause, Seconds length);

#endif
