/* The stages that solve_batch() runs in turn. Each offers plans and proofs to the solution, and
 * returns when it has nothing more to add or the budget ends.
 *
 * A stage's problem has at least one load, max_vehicles of at least 1, and only classes that some
 * vehicle may carry, whose loaded leg can be driven and whose windows agree. It may still be
 * impossible to serve them all. Stages read classes and types, never Problem.loads or orders. */
#ifndef HAULPLAN_SOLVE_STAGES_H
#define HAULPLAN_SOLVE_STAGES_H

#include "haulplan/model/outcome.h"
#include "haulplan/solve/solution.h"

/* Min-cost flow between places, patched and split into routes. It ignores windows, shifts,
 * max_loads and who may carry what, so its bound holds under them but its plan may break them.
 * Leaves that plan in `draft`, which is empty if it found none, and returns the draft's faults. */
Faults flow_solve(Solution *solution, Budget *budget, Plan *draft);

/* The same flow between classes of loads, with only the moves that can arrive in time. It does
 * nothing if no window closes, or if the batch is too large for the budget. */
void flow_solve_in_time(Solution *solution, Budget *budget);

/* Branch and cut on the flow between places, with connectivity and end locations made exact. It
 * gives up when the relaxation's best plan breaks a limit. */
void cuts_solve(Solution *solution, Budget *budget);

/* Dynamic programming under every limit. It proves goals 1 to 3, or does nothing if the batch is
 * too large for it. */
void exact_solve(Solution *solution, Budget *budget);

/* The search alone, under every rule. With `first_plan_only`, it does not anneal. */
void search_solve(Solution *solution, Budget *budget, const Plan *draft, bool first_plan_only);

/* Search and column generation together. `draft` is a hint that may be empty or invalid.
 */
void routing_solve(Solution *solution, Budget *budget, const Plan *draft);

/* Shortens the longest route by exchanges that keep the weight, the service and every limit. */
void even_out(Solution *solution, Budget *budget);

#endif
