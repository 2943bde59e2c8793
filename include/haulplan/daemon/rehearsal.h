/* Plans a batch again in the calling process, and stores nothing. */
#ifndef HAULPLAN_DAEMON_REHEARSAL_H
#define HAULPLAN_DAEMON_REHEARSAL_H

#include "haulplan/daemon/settings.h"
#include "haulplan/store/replanning.h"

/* On success it leaves a write transaction open, in which the tables are as a worker would leave
 * them, also if the batch failed. Read them, and roll back at once. No lock is held while it
 * solves.
 */
bool rehearse_replan(Database *database, const Settings *settings, const ReplanRequest *request,
                     Error *error);

#endif
