/* Times a route by the walk, and traces each fault in its times to a rule. */
#ifndef HAULPLAN_RULES_SCHEDULE_H
#define HAULPLAN_RULES_SCHEDULE_H

#include "haulplan/rules/route_query.h"

/* Fills in the times, the shifts and the faults in them. `details` has room for the stops.
 *
 * Unless `thorough`, the times are the earliest, and a route that breaks a rule gets none. If it
 * is, such a route is timed as early as possible, so that its times show by how much it misses. */
void schedule_route(const Problem *problem, const RouteQuery *query, bool thorough,
                    RouteResult *route, RouteDetails *details);

#endif
