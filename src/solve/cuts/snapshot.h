/* A basis of the relaxation that outlives changes to the LP's rows and columns, so that a node
 * which waited in the tree can start where its parent ended. */
#ifndef HAULPLAN_SOLVE_CUTS_SNAPSHOT_H
#define HAULPLAN_SOLVE_CUTS_SNAPSHOT_H

#include "solve/cuts/relaxation.h"

typedef struct Snapshot Snapshot;

/* It pins the rows that bind. */
Snapshot *snapshot_take(Relaxation *relaxation);
void snapshot_restore(const Snapshot *snapshot, Relaxation *relaxation);
/* Takes NULL too. */
void snapshot_free(Snapshot *snapshot);

#endif
