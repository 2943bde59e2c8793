/* A process that runs one errand, as the link sees it. A long copy then holds up neither the
 * renewal of leases nor other batches. */
#ifndef HAULPLAN_LINK_COURIER_H
#define HAULPLAN_LINK_COURIER_H

#include "link/errand.h"

/* A zeroed one is not running. */
typedef struct Courier {
    pid_t pid;
    JobReport *report; /* in memory that it shares with the link */
    WorkingCopy copy;
} Courier;

/* The errand's `database` is the working file; the courier gets a copy of it. */
bool courier_start(Courier *courier, Errand errand, Error *error);

/* True, once, when it has ended. */
bool courier_poll(Courier *courier, JobReport *report);

/* Ends it and its worker now, if it is running. The server rolls back what it had begun. */
void courier_kill(Courier *courier);

#endif
