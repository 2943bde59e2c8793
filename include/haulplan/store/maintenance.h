/* Backing up, restoring and pruning, all safe while the daemon and its clients work. */
#ifndef HAULPLAN_STORE_MAINTENANCE_H
#define HAULPLAN_STORE_MAINTENANCE_H

#include "haulplan/base/memory.h"
#include "haulplan/model/units.h"
#include "haulplan/store/database.h"

enum { SECONDS_PER_DAY = 24 * 3600, MAX_PRUNE_DAYS = 36500 };

/* Copies one snapshot to a file that stands alone. The file appears whole and checked, or not at
 * all. */
bool maintenance_backup(Database *database, const char *path, bool may_replace, Error *error);

typedef struct Restoration {
    const char *database, *backup; /* paths */
    bool wal;                      /* the journal mode, should the database need a new file */
    bool daemon_is_running;
    int busy_timeout_ms;

    const char *kept; /* where the replaced database now is; NULL if there was none */
    Arena arena;      /* for the caller to free */
} Restoration;

/* Checks the backup and puts it in the database's place. On failure the database is as it was. */
bool maintenance_restore(Restoration *restoration, Error *error);

enum { PRUNING_KEPT_LISTED = 20 };

typedef struct Pruning {
    Instant cutoff;
    bool dry_run; /* try each deletion, and undo it */

    /* These are right even on failure. */
    int64_t deleted, kept_count;
    const char *kept[PRUNING_KEPT_LISTED]; /* the first ones, as in "batch 7 (monday): REASON" */
    Arena arena;                           /* for the caller to free */
} Pruning;

/* Deletes the batches that became done, partial, failed or cancelled at or before the cutoff, with
 * their orders and results, and any fleet and cost table of their own. It keeps what an ERP's
 * foreign key or trigger holds on to, and pauses to let other writers in. */
bool maintenance_prune(Database *database, Pruning *pruning, Error *error);
/* Needs no write permission, and so cannot tell which would be kept. */
bool maintenance_count_prunable(Database *database, Instant cutoff, int64_t *count, Error *error);

#endif
