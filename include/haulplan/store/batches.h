/* A client's side of `batches`: finding, submitting, cancelling and following them.
 *
 * A function without an Error leaves its failure on the database, as in database.h. */
#ifndef HAULPLAN_STORE_BATCHES_H
#define HAULPLAN_STORE_BATCHES_H

#include "haulplan/base/memory.h"
#include "haulplan/store/database.h"

/* Finds a batch by its reference or, if that is NULL, checks `*id`. ERROR_NOT_FOUND if absent. */
bool batches_find(Database *database, const char *reference, int64_t *id, Error *error);

/* Text lives in the caller's arena, and is NULL where the column is. */
typedef struct BatchState {
    int64_t id; /* 0 if the batch does not exist */
    const char *reference, *status, *priority, *not_before, *started_at, *finished_at, *error;
    int64_t attempts, claim;

    /* Of the stored plan, which may be an earlier one. */
    bool has_plan, optimal, in_minutes;
    int64_t loads, carrier_loads, unassigned_loads, vehicles_used;
    double loads_bound; /* or NAN */
    double objective_value, lower_bound;
    double price_of_moves; /* the part of objective_value that is change_cost */
    const char *currency;
} BatchState;

BatchState batches_state(Database *database, int64_t id, Arena *arena);
bool batch_status_is(const BatchState *batch, const char *status);

/* These fill at most `room` items and return how many. The first lists those being solved, then
 * the queue in its order; the second the last to finish, newest first. */
int32_t batches_pending(Database *database, BatchState *batches, int32_t room, Arena *arena);
int32_t batches_finished(Database *database, BatchState *batches, int32_t room, Arena *arena);

int64_t batches_count(Database *database, const char *status);

/* Calls `visit` for each of the batch's messages, errors first. */
void batches_messages(Database *database, int64_t id, void *context,
                      void (*visit)(void *context, const char *severity, const char *code,
                                    const char *message));

/* Makes it `ready`. A solve under way starts again, and so sees the latest costs and vehicles. */
void batches_submit(Database *database, int64_t id);

/* Does nothing unless it is `draft`, `ready` or `solving`. */
void batches_cancel(Database *database, int64_t id);

#endif
