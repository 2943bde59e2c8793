/* The entry point of the processes that the daemon starts. */
#ifndef HAULPLAN_DAEMON_WORKER_PROCESS_H
#define HAULPLAN_DAEMON_WORKER_PROCESS_H

#include <stdbool.h>

/* Workers are this same program, run with this as its only argument. */
#define DAEMON_WORKER_COMMAND "daemon-worker"

/* Does the job that the parent process has handed over. False if there is none. */
bool daemon_work(void);

#endif
