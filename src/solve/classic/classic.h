/* The method of T. D. Barros's thesis (UTFPR, 2014). */
#ifndef HAULPLAN_SOLVE_CLASSIC_H
#define HAULPLAN_SOLVE_CLASSIC_H

#include "haulplan/base/error.h"
#include "haulplan/model/outcome.h"
#include "haulplan/solve/solution.h"

/* False, with the field named, if the whole problem has a limit that the method cannot keep. */
bool classic_accepts(const Problem *problem, Error *error);

/* Fills the stages and offers the cheaper variant to the solution, whose problem is as stages.h
 * describes. False, with the reason, if the method finds no plan. */
bool classic_solve(Solution *solution, Budget *budget, ClassicStages *stages, Error *error);

#endif
