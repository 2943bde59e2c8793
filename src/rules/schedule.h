/* Times a route stop by stop, and traces each fault in its times to a rule. */
#ifndef HAULPLAN_RULES_SCHEDULE_H
#define HAULPLAN_RULES_SCHEDULE_H

#include "haulplan/model/plan.h"
#include "haulplan/model/result.h"

/* Adds the times, and their faults, to a route and its stops that are already priced. A route that
 * breaks a rule is timed as early as possible, so that its times show by how much. */
void schedule_route(const Problem *problem, TypeId type, const ClassId *stops, int32_t count,
                    RouteResult *route, StopResult *details);

#endif
