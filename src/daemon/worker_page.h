/* The memory that the daemon shares with a worker. The worker finds it at WORKER_DESCRIPTOR. */
#ifndef HAULPLAN_DAEMON_WORKER_PAGE_H
#define HAULPLAN_DAEMON_WORKER_PAGE_H

#include "daemon/job.h"

typedef struct WorkerPage {
    pid_t daemon;
    Job job;
    JobReport report;
} WorkerPage;

enum { WORKER_DESCRIPTOR = 3 };

#endif
