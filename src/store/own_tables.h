/* The fleet and the cost table that a batch gets when it must not touch those of others. They share
 * one name, batch-ID or else batch-ID-N, by which they are known again. */
#ifndef HAULPLAN_STORE_OWN_TABLES_H
#define HAULPLAN_STORE_OWN_TABLES_H

#include "haulplan/base/memory.h"
#include "haulplan/store/database.h"

/* A name that no other batch uses, and that is either unused or this batch's already. */
const char *own_tables_choose(Database *database, int64_t batch_id, Arena *arena);

/* NULL unless the batch has its own, and no other batch has come to use them. */
const char *own_tables_find(Database *database, int64_t batch_id, Arena *arena);

void own_tables_remove(Database *database, const char *name);

#endif
