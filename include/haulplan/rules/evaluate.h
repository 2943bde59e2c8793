/* The evaluator: the last word on whether a route or a plan is valid, and on what it costs. Safe to
 * call from several threads. */
#ifndef HAULPLAN_RULES_EVALUATE_H
#define HAULPLAN_RULES_EVALUATE_H

#include "haulplan/rules/route_query.h"

/* Without `details` it is quick: the times are those of the route's shortest or earliest run, and
 * a fault in its times may be put down to the wrong rule. With them, the route is timed as it will
 * be driven, and each fault is traced to its rule and its stop. The details may be used again. */
RouteResult evaluate_query(const Problem *problem, const RouteQuery *query, RouteDetails *details);

/* The same for a route alone. `details` is NULL, or has room for each stop. */
RouteResult evaluate_route(const Problem *problem, VehicleId vehicle, const ClassId *stops,
                           int32_t count, StopResult *details);

/* Evaluates each route quickly. Where bays are few, only a booked plan can be valid. */
PlanResult evaluate_plan(const Problem *problem, const Plan *plan);
/* Evaluates each route as it will be driven. */
PlanResult evaluate_plan_in_detail(const Problem *problem, const Plan *plan);

#endif
