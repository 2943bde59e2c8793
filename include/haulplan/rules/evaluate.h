/* The evaluator: the last word on whether a route or a plan is valid, and on what it costs. Safe to
 * call from several threads. */
#ifndef HAULPLAN_RULES_EVALUATE_H
#define HAULPLAN_RULES_EVALUATE_H

#include "haulplan/model/plan.h"
#include "haulplan/model/result.h"

/* `count` must be positive.
 *
 * Without `details` it is quick: the times are those of the route's shortest run, and a fault in a
 * load's times may be named as its pickup window. With room in `details` for each stop, the route
 * is timed as it will be driven, and each fault is traced to its rule and its stop. */
RouteResult evaluate_route(const Problem *problem, VehicleId vehicle, const ClassId *stops,
                           int32_t count, StopResult *details);

/* Evaluates each route quickly. */
PlanResult evaluate_plan(const Problem *problem, const Plan *plan);
/* Evaluates each route as it will be driven. */
PlanResult evaluate_plan_in_detail(const Problem *problem, const Plan *plan);

#endif
