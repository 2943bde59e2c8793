/* Finds rows that every plan keeps and the relaxation's point breaks. Each function adds them to
 * the LP and returns how many it added. */
#ifndef HAULPLAN_SOLVE_CUTS_SEPARATE_H
#define HAULPLAN_SOLVE_CUTS_SEPARATE_H

#include "solve/cuts/arc_lp.h"

/* Rows that were found before. */
int32_t separate_from_pool(ArcLp *relaxation);

/* Subtour cuts: a truck must enter every set of components. It finds such a cut if there is one. */
int32_t separate_subtours(ArcLp *relaxation);

/* Depot cuts: where ends differ, each vehicle needs a path to its own. */
int32_t separate_depots(ArcLp *relaxation);

/* Half the sum of tight rows, rounded down: combs, odd cycles and their kin. */
int32_t separate_zero_half(ArcLp *relaxation);

/* Takes a new row, and adds it if the point breaks it. Returns 1 if so, else 0. */
int32_t separate_offer(ArcLp *relaxation, ArcRow *row);

#endif
