/* Backups and pruning, both safe while the daemon and its clients work. */
#ifndef HAULPLAN_STORE_MAINTENANCE_H
#define HAULPLAN_STORE_MAINTENANCE_H

#include "haulplan/model/units.h"
#include "haulplan/store/database.h"

enum { SECONDS_PER_DAY = 24 * 3600, MAX_PRUNE_DAYS = 36500 };

/* Copies one snapshot to a file that stands alone. The file appears whole or not at all. */
bool maintenance_backup(Database *database, const char *path, bool may_replace, Error *error);

/* Deletes the batches that became done, partial, failed or cancelled at or before `cutoff`, with
 * their orders and results, and any fleet and cost table of their own. It pauses to let other
 * writers in. `deleted` is right even on failure. */
bool maintenance_prune(Database *database, Instant cutoff, int64_t *deleted, Error *error);
bool maintenance_count_prunable(Database *database, Instant cutoff, int64_t *count, Error *error);

#endif
