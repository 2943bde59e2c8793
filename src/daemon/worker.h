/* A process that does one job, as the daemon sees it. */
#ifndef HAULPLAN_DAEMON_WORKER_H
#define HAULPLAN_DAEMON_WORKER_H

#include "daemon/worker_page.h"

/* A zeroed one is not running. */
typedef struct Worker {
    pid_t pid;
    WorkerPage *page;
    double kill_at_s; /* once it has been asked to stop; else 0 */
} Worker;

bool worker_start(Worker *worker, const Job *job, Error *error);

/* Asks it to stop. If it has not within a moment, worker_poll() kills it. */
void worker_stop(Worker *worker);

/* True, once, when it has ended. A crash's report says how, as in "ran out of memory". */
bool worker_poll(Worker *worker, JobReport *report);

/* Ends it now, if it is running, and drops its report. */
void worker_kill(Worker *worker);

#endif
