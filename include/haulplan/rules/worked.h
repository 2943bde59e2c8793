/* What steps that are already timed mean for a driver's hours and pay. */
#ifndef HAULPLAN_RULES_WORKED_H
#define HAULPLAN_RULES_WORKED_H

#include "haulplan/model/problem.h"
#include "haulplan/model/result.h"

static inline bool step_is_work(const RouteStep *step) { return step->kind <= STEP_UNLOAD; }

/* Makes the vehicle available from `until`, with the hours that it has used and the pause that it
 * has begun by then, after the steps. */
void spec_after_steps(VehicleSpec *spec, const RouteStep *steps, int32_t count, Instant until);

/* The paid time in the part of one shift's steps that lies inside `span`. The rule may be NULL. */
Seconds paid_time(const HoursRule *hours, const RouteStep *steps, int32_t count, Window span);

/* The kind of step for so long without work. The rule may be NULL. */
StepKind idle_step_kind(const HoursRule *hours, Seconds length);

#endif
