/* Removes the rows that belong to a batch. It is a refusal, as in database.h, if an ERP's trigger
 * keeps any of them. */
#ifndef HAULPLAN_STORE_BATCH_ROWS_H
#define HAULPLAN_STORE_BATCH_ROWS_H

#include "haulplan/store/database.h"

void batch_rows_remove_results(Database *database, int64_t batch_id);
/* The batch itself, its input and its results. */
void batch_rows_remove_all(Database *database, int64_t batch_id);

#endif
