/* All the work on one claimed batch: fetching it, having it planned, and delivering the result. */
#ifndef HAULPLAN_LINK_ERRAND_H
#define HAULPLAN_LINK_ERRAND_H

#include "daemon/job.h"
#include "link/working_file.h"

typedef struct Errand {
    const char *conninfo;
    const WorkingPattern *pattern;
    Settings settings; /* its `database` is the reserved working copy */
    Claim claim;
} Errand;

/* Waits for as long as the server is away or others hold its locks. The report is never
 * JOB_CRASHED: a batch whose workers keep crashing is finished as `failed`. */
JobReport errand_run(const Errand *errand);

#endif
