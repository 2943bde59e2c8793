/* A basis of the relaxation that outlives changes to the LP's rows and columns, so that a node
 * which waited in the tree can start where its parent ended. */
#ifndef HAULPLAN_SOLVE_CUTS_BASIS_H
#define HAULPLAN_SOLVE_CUTS_BASIS_H

#include "solve/cuts/arc_lp.h"

typedef struct SavedBasis SavedBasis;

/* It pins the rows that bind. */
SavedBasis *basis_save(ArcLp *relaxation);
void basis_restore(const SavedBasis *saved, ArcLp *relaxation);
/* Takes NULL too. */
void saved_basis_free(SavedBasis *saved);

#endif
