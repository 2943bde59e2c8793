/* Finds rows that every plan keeps and the relaxation's point breaks. Each function adds them to
 * the LP and returns how many it added. */
#ifndef HAULPLAN_SOLVE_CUTS_SEPARATE_H
#define HAULPLAN_SOLVE_CUTS_SEPARATE_H

#include "solve/cuts/relaxation.h"

/* A row that is broken by less is not worth another solve. */
#define LEAST_VIOLATION 0.01

/* Rows that were found before. */
int32_t separate_from_pool(Relaxation *relaxation);

/* A truck must enter every set of regions. It finds such a cut if there is one. */
int32_t separate_reach(Relaxation *relaxation);

/* Where ends differ, each vehicle needs a path to its own. It may miss a cut that takes several. */
int32_t separate_homes(Relaxation *relaxation);

/* Half the sum of tight rows, rounded down: combs, odd cycles and their kin. */
int32_t separate_parity(Relaxation *relaxation);

/* Takes a new row, and adds it if the point breaks it. Returns 1 if so, else 0. */
int32_t separate_offer(Relaxation *relaxation, Row *row);

#endif
