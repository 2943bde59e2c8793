/* A spell in which the daemon cannot do its work. Each cause is logged once, and so is the end. */
#ifndef HAULPLAN_DAEMON_TROUBLE_H
#define HAULPLAN_DAEMON_TROUBLE_H

#include "haulplan/daemon/board.h"

enum { TROUBLE_MAX_CAUSES = 8 };

/* A zeroed one means that all is well. */
typedef struct Trouble {
    Error causes[TROUBLE_MAX_CAUSES]; /* those logged in this spell */
    int32_t cause_count;
    Error latest;          /* of kind ERROR_NONE if there is no trouble */
    double locked_since_s; /* 0 unless the last attempt met a lock */
} Trouble;

/* A lock is trouble only when it lasts. */
void trouble_report(Trouble *trouble, const Error *error, const Board *board);
void trouble_clear(Trouble *trouble, const Board *board);

#endif
