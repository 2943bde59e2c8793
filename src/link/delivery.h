/* Copies a finished batch from its working file to PostgreSQL. Both of these belong in one
 * transaction on the server, and a failure stays on the side that had it. */
#ifndef HAULPLAN_LINK_DELIVERY_H
#define HAULPLAN_LINK_DELIVERY_H

#include "haulplan/store/database.h"
#include "link/server.h"

/* Replaces the batch's rows in every result table. */
void delivery_send_results(Database *database, int64_t batch_id, Server *server);

/* Sets the final status and the other columns that the planner writes in input tables, and tells
 * those who listen. The batch's row must be locked. */
void delivery_send_status(Database *database, int64_t batch_id, Server *server);

#endif
