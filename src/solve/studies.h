/* What is worked out beside the plan. Each adds its findings and messages to the outcome. */
#ifndef HAULPLAN_SOLVE_STUDIES_H
#define HAULPLAN_SOLVE_STUDIES_H

#include "haulplan/model/outcome.h"
#include "haulplan/solve/solution.h"

/* Plans for each fleet size. `own` is the batch's own solution to the screened problem, and takes
 * any better plan that turns up. */
void sweep_fleet(const Problem *whole, Solution *own, Budget *budget, Outcome *outcome);

/* Says what `as_needed` would cost, if `all` was only the default and is clearly dearer. */
void warn_of_dear_vehicle_use(const Solution *own, Budget *budget, Outcome *outcome);

/* The rest take the whole problem, and need outcome->plan. */

/* The batch's plan may have improved since its own size was swept. */
void refresh_own_fleet_option(const Problem *problem, Outcome *outcome);
/* `cut_short`: time ran out before every left-out load had been tried on every route. */
void explain_left_out(const Problem *problem, bool cut_short, Outcome *outcome);
void warn_of_uneven_work(const Problem *problem, Outcome *outcome);
void warn_of_stranded_vehicles(const Problem *problem, Outcome *outcome);
void price_baseline(const Problem *problem, Outcome *outcome);
/* The same for a problem that is cut as the baseline needs, and not as the plan is. */
void price_baseline_of_other_cut(const Problem *problem, bool same_service, Outcome *outcome);

/* The index of the order with this id, or NONE. */
int32_t find_order(const Problem *problem, int64_t id);

/* An order's reference, or "#" and its id, for messages. */
const char *order_label(const Order *order, Arena *arena);

#endif
