/* Copies one batch's inputs from PostgreSQL into a working file. */
#ifndef HAULPLAN_LINK_SNAPSHOT_H
#define HAULPLAN_LINK_SNAPSHOT_H

#include "haulplan/model/input_limits.h"
#include "haulplan/store/database.h"
#include "link/server.h"

/* Replaces all the rows of `database`. Call it in a REPEATABLE READ transaction on the server, and
 * a write transaction on the database. A failure stays on the side that had it. */
void snapshot_copy(Server *server, int64_t batch_id, const InputLimits *limits, Database *database);

#endif
