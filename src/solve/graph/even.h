/* Evens out routes by exchanges that cost nothing. */
#ifndef HAULPLAN_SOLVE_GRAPH_EVEN_H
#define HAULPLAN_SOLVE_GRAPH_EVEN_H

#include "haulplan/solve/solution.h"

typedef enum EvenMeasure { EVEN_LOADS, EVEN_MINUTES } EvenMeasure;

/* Shortens the longest route, without regard to limits. False, with the plan unchanged, if it finds
 * no way. A leg without minutes counts as none. */
bool even_plan(const Problem *problem, EvenMeasure measure, Budget *budget, Plan *plan);

/* Offers a plan that was made without regard to limits. If a route is too long for one, it evens
 * the plan out and offers it again. Returns the faults that remain. */
Faults offer_evened(Solution *solution, Budget *budget, Plan *plan);

#endif
