/* What `status`, `submit` and `cancel` share: the state of the daemon and of a batch, in words. */
#ifndef HAULPLAN_CLI_FOLLOWING_H
#define HAULPLAN_CLI_FOLLOWING_H

#include "haulplan/daemon/board.h"

typedef enum DaemonHealth {
    DAEMON_ABSENT,
    DAEMON_STARTING, /* it has yet to write its first heartbeat */
    DAEMON_BLOCKED,  /* running, but unable to plan */
    DAEMON_WELL,
} DaemonHealth;

typedef struct DaemonState {
    DaemonHealth health;
    const char *text; /* as in "running as process 412"; safe for a terminal */
} DaemonState;

DaemonState daemon_state(Database *database, Arena *arena);

/* As in "Batch 42 (night-0412)". */
const char *batch_title(const BatchState *batch, Arena *arena);

/* The batch's summary, with its progress if it is being solved. `phase` may be NULL. */
const char *batch_condition(Database *database, const BatchState *batch, const char **phase,
                            Arena *arena);

/* Prints at most `limit` of the batch's messages, and returns how many there are. */
int64_t batch_print_messages(Database *database, int64_t batch_id, int64_t limit);

#endif
