/* The daemon's side of `batches`: what is due, and who may store its plan.
 *
 * Failures are sticky, as in database.h. The functions that write need a write transaction. A
 * change of status that an ERP's trigger ignores or undoes is a refusal. */
#ifndef HAULPLAN_STORE_QUEUE_H
#define HAULPLAN_STORE_QUEUE_H

#include "haulplan/model/units.h"
#include "haulplan/store/database.h"

typedef struct QueueHead {
    int64_t batch_id; /* 0 if nothing is due */
    double priority;
    Instant next_due; /* if nothing is due, the earliest not_before to come; else FOREVER */
} QueueHead;

typedef struct QueueFilter {
    bool (*skips)(const void *context, int64_t batch_id);
    const void *context;
} QueueFilter;

/* The ready batch of the highest priority, then the lowest id, whose not_before has come. One whose
 * not_before cannot be read is due, so that planning it reports the fault. */
QueueHead queue_head(Database *database, const char *default_zone, Instant now, QueueFilter filter);

enum { CLAIM_REFERENCE_SIZE = 256 };

/* The right to store one batch's plan. Any edit of the batch ends it. */
typedef struct Claim {
    int64_t batch_id;
    int64_t token; /* batches.claim; random, so that none comes back after a restore */
    double priority;
    Instant at;
    int32_t attempt;                      /* from 1 */
    char reference[CLAIM_REFERENCE_SIZE]; /* made safe for logs; empty if it has none */
} Claim;

/* Makes the batch `solving`. The claim's batch_id is 0 if a trigger took it out of the queue. */
Claim queue_claim(Database *database, int64_t batch_id, Instant now);

/* Names a batch for the log, without claiming it. */
Claim queue_describe(Database *database, int64_t batch_id);
/* Says in `error` why a batch is not being planned. The next claim clears it. */
void queue_explain_wait(Database *database, int64_t batch_id, const char *text);

typedef enum ClaimState {
    CLAIM_HELD,
    CLAIM_FULFILLED, /* its result is stored */
    CLAIM_EDITED,
    CLAIM_CANCELLED,
    CLAIM_DELETED,
} ClaimState;

ClaimState queue_claim_state(Database *database, const Claim *claim);

/* For a claim that is held: counts one more attempt, or ends it with a final status. */
void queue_count_attempt(Database *database, const Claim *claim);
void queue_finish(Database *database, const Claim *claim, const char *status, const char *error,
                  Instant now);

/* Puts the batch back in the queue, if the claim is held. The attempt under way does not count. */
void queue_release(Database *database, const Claim *claim);

/* The claims of all batches that are `solving`. The caller frees them. */
Claim *queue_claims(Database *database, int32_t *count);

#endif
