/* The batches that the daemon has claimed, each from its claim until it is stored or given up. */
#ifndef HAULPLAN_DAEMON_TASKS_H
#define HAULPLAN_DAEMON_TASKS_H

#include "daemon/skipped.h"
#include "daemon/storage.h"
#include "daemon/worker.h"

typedef enum TaskState {
    TASK_FREE,
    TASK_WAITING, /* for resume_s and a worker */
    TASK_RUNNING,
    TASK_CRASHED,   /* which the database has yet to be told */
    TASK_REFUSED,   /* its result could not be stored, and it has yet to go back in the queue */
    TASK_WITHDRAWN, /* its claim has ended, and its worker has yet to */
} TaskState;

typedef struct Task {
    TaskState state;
    Claim claim;
    Worker worker;
    double began_s, resume_s; /* on clock_seconds() */
    bool blocked;             /* its last worker met a fault that is not the batch's */
    char cause[512];          /* of the crash, as in "ran out of memory", or of the refusal */
} Task;

/* Start it zeroed, with the first three fields set. End it with tasks_drop(). */
typedef struct Tasks {
    const Settings *settings;
    Storage *storage;
    bool once; /* a skipped batch is not tried again */
    Skipped skipped;
    Task slots[BOARD_SLOTS];
    Error obstacle;       /* the last that blocked a task; the daemon reports and clears it */
    int64_t change_count; /* of the database, when the claims were last reviewed */
    bool claims_known;    /* the last review still holds, unless the database has changed */
    bool queue_known;     /* nothing is due before next_due, unless the database has changed */
    Instant next_due;
} Tasks;

/* Collects the workers that have ended. Needs no database. */
void tasks_reap(Tasks *tasks);

/* Stops what was withdrawn, records crashes, recovers lost claims and starts what is due. */
bool tasks_advance(Tasks *tasks, Error *error);

/* Has the next tasks_advance() look at the database afresh. */
void tasks_distrust(Tasks *tasks);

int32_t tasks_running(const Tasks *tasks);
bool tasks_are_blocked(const Tasks *tasks);
/* Whether nothing is claimed and nothing is due. */
bool tasks_are_drained(const Tasks *tasks);

void tasks_stop_workers(Tasks *tasks);
/* Puts all the batches back in the queue. No worker may be running. */
bool tasks_release(Tasks *tasks, Error *error);
/* Kills the workers and forgets the claims. */
void tasks_drop(Tasks *tasks);

#endif
