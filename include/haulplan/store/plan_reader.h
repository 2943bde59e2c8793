/* Reads a batch's results from one snapshot of the database. */
#ifndef HAULPLAN_STORE_PLAN_READER_H
#define HAULPLAN_STORE_PLAN_READER_H

#include "haulplan/model/stored_plan.h"
#include "haulplan/store/database.h"

/* Begins the snapshot. NULL on failure: ERROR_NOT_FOUND if there is no such batch. */
const StoredPlan *plan_reader_open(Database *database, int64_t batch_id, Error *error);

/* Ends it. False if a read failed, in which case lists ended early. */
bool plan_reader_close(const StoredPlan *plan, Error *error);

#endif
