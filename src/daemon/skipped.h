/* The batches that an ERP's trigger keeps the daemon from planning. Each is left alone for a while,
 * so that the queue behind it moves, and is then tried again. */
#ifndef HAULPLAN_DAEMON_SKIPPED_H
#define HAULPLAN_DAEMON_SKIPPED_H

#include <stdbool.h>
#include <stdint.h>

typedef struct SkippedBatch {
    int64_t batch_id;
    char *reason;         /* owned */
    bool waiting;         /* else it may be tried again */
    double earliest_s;    /* on clock_seconds() */
    int64_t change_count; /* of the database, when it was refused */
} SkippedBatch;

/* A zeroed list is empty. */
typedef struct Skipped {
    SkippedBatch *items; /* by batch_id */
    int32_t count, capacity;
} Skipped;

/* `lost_s` is the time that the refused attempt took. True unless the reason is the last one. */
bool skipped_add(Skipped *skipped, int64_t batch_id, const char *reason, double lost_s,
                 int64_t change_count);
/* `context` is the list. */
bool skipped_is_waiting(const void *context, int64_t batch_id);

/* Ends the waits that are over: soon after the database has changed, since that may have lifted the
 * hold, and otherwise after a minute. True if any has ended. */
bool skipped_wake(Skipped *skipped, int64_t change_count);

/* Forgets those that were not refused again after their wait. */
void skipped_forget_woken(Skipped *skipped);
void skipped_free(Skipped *skipped);

#endif
