/* Writes the result tables.
 *
 * Call these inside a write transaction, and set `batches` in the same one. They replace all the
 * batch's earlier results. If the database fails, database_commit() says so. */
#ifndef HAULPLAN_STORE_BATCH_OUTPUT_H
#define HAULPLAN_STORE_BATCH_OUTPUT_H

#include "haulplan/model/outcome.h"
#include "haulplan/store/batch_input.h"

/* What belongs in `batches`. */
typedef struct Verdict {
    const char *status; /* "done", "partial", or "failed" when no load is served */
    char error[1024];   /* empty unless it failed */
} Verdict;

/* Stores what solve_batch() gave, with the messages of both. `now` becomes plans.planned_at. */
Verdict batch_output_write(Database *database, int64_t batch_id, const BatchInput *input,
                           const Outcome *outcome, Instant now);

/* For a batch that was refused or crashed. Stores the messages of `input` and `outcome`, either of
 * which may be NULL, and then `text` as an error with `code`, unless one of them has said it. */
void batch_output_fail(Database *database, int64_t batch_id, const BatchInput *input,
                       const Outcome *outcome, const char *code, const char *text);

#endif
