/* The best plan of the relaxation so far, and the heuristics that look for a better one. */
#ifndef HAULPLAN_SOLVE_CUTS_INCUMBENT_H
#define HAULPLAN_SOLVE_CUTS_INCUMBENT_H

#include "haulplan/solve/solution.h"
#include "solve/cuts/candidates.h"

typedef struct CutsIncumbent {
    Solution *solution;
    const MoveGraph *graph;
    FleetRange fleet;
    Budget *budget;
    Random random;
    ArcSet candidates; /* the arcs that local search tries, and that the LP starts from */

    Plan plan;         /* carries every load, within the fleet's range; empty until one is found */
    Weight cutoff;     /* its cost; until then, more than any plan costs */
    bool breaks_limit; /* so that the solution refused it */

    Work spent;       /* by the heuristics */
    Work spent_since; /* their last success */
} CutsIncumbent;

/* Starts from the solution's plan, if that will do. */
void incumbent_init(CutsIncumbent *incumbent, Solution *solution, const MoveGraph *graph,
                    FleetRange fleet, Budget *budget);
void incumbent_free(CutsIncumbent *incumbent);

static inline bool incumbent_exists(const CutsIncumbent *incumbent) {
    return incumbent->plan.route_count > 0;
}

/* Whether search and columns would now make better use of the time. */
bool incumbent_yields(const CutsIncumbent *incumbent);

/* Records in the solution that no plan within the fleet's range costs less. */
void incumbent_prove(const CutsIncumbent *incumbent, Weight bound);

/* Offers an integral point. False if it stays undecided whether the point is a plan. */
bool incumbent_take_integral(CutsIncumbent *incumbent, const ArcSupport *point);

/* These spend about `work` on local search, from a point rounded and patched, or from the plan. */
void incumbent_round(CutsIncumbent *incumbent, const ArcSupport *point, Work work);
void incumbent_polish(CutsIncumbent *incumbent, Work work);

/* The same from the solution's plan, with the loads that it leaves out patched in, at first by legs
 * that may be missing. */
void incumbent_complete(CutsIncumbent *incumbent, Work work);

#endif
