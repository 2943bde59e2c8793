/* How far a batch has come, and how it ended, in words. All the text is safe for a terminal. */
#ifndef HAULPLAN_DAEMON_PROGRESS_H
#define HAULPLAN_DAEMON_PROGRESS_H

#include "haulplan/store/batches.h"
#include "haulplan/store/queue.h"

typedef struct Progress {
    int64_t batch_id, token; /* of the claim */
    char phase[32];
    double began_s;           /* on clock_seconds() */
    double time_limit_s;      /* 0 until it is known */
    double best, lower_bound; /* money or minutes; NAN until known */
    int32_t unassigned;       /* by the best plan */
    int32_t in_minutes;       /* a flag */
} Progress;

Progress progress_begin(const Claim *claim, const char *phase);
void progress_enter(Progress *progress, const char *phase);

/* As in "search, 12.3 s of 30 s, best cost 32560.00, bound 32400.00". */
const char *progress_text(const Progress *progress, Arena *arena);

/* As in "done: 50 loads on 4 vehicles, cost 32560.00, proven optimal". */
const char *batch_summary(const BatchState *batch, Arena *arena);

/* Shows progress on stderr: in place on a terminal, else a line now and then. Start it zeroed. */
typedef struct ProgressLine {
    double shown_s; /* 0 if nothing is shown */
    char phase[32], text[256];
} ProgressLine;

void progress_line_show(ProgressLine *line, const char *phase, const char *text);
void progress_line_clear(ProgressLine *line);

#endif
