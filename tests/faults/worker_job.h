/* Lets a preloaded library learn which batch its process is about to plan. */
#ifndef HAULPLAN_TESTS_FAULTS_WORKER_JOB_H
#define HAULPLAN_TESTS_FAULTS_WORKER_JOB_H

#include "daemon/worker.h"

#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NULL outside a worker. Call it before main(), which closes the descriptor. */
static inline const char *worker_batch_reference(void) {
    static WorkerPage page;
    bool read = syscall(SYS_pread64, WORKER_DESCRIPTOR, &page, sizeof page, 0) == sizeof page;
    return read && page.daemon == getppid() ? page.job.claim.reference : NULL;
}

static inline bool starts_with(const char *text, const char *prefix) {
    return text && strncmp(text, prefix, strlen(prefix)) == 0;
}

#endif
