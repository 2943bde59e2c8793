/* Takes batches from the queue, and puts them back or finishes them. */
#include "haulplan/store/queue.h"

#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"

#include <string.h>

/* Text that is too long, or a priority that is no number, is reported when the batch is planned. */
#define CLAIM_COLUMNS "id, claim, priority + 0, attempts, substr(reference, 1, 256)"

/* Keeps the last zone open, since batches mostly share one. */
typedef struct ZoneCache {
    const char *name;
    TimeZone *zone;
    Arena arena;
} ZoneCache;

static Instant due_at(ZoneCache *cache, const char *not_before, const char *zone_name) {
    if (!cache->name || strcmp(cache->name, zone_name) != 0) {
        time_zone_close(cache->zone);
        cache->zone = time_zone_open(zone_name);
        cache->name = arena_text(&cache->arena, zone_name);
    }
    Instant due = 0;
    bool readable = cache->zone && timestamp_parse(not_before, cache->zone, TIMESTAMP_FROM, &due);
    return readable ? due : -FOREVER;
}

QueueHead queue_head(Database *database, const char *default_zone, Instant now) {
    QueueHead head = {.next_due = FOREVER};
    ZoneCache cache = {0};
    Statement *ready = statement_open(
        database, "SELECT id, priority + 0, not_before, coalesce(nullif(trim(time_zone), ''), ?) "
                  "FROM batches WHERE status = 'ready' ORDER BY priority DESC, id");
    bind_text(ready, default_zone);
    while (!head.batch_id && statement_next(ready)) {
        const char *not_before = column_text(ready, 2);
        Instant due = not_before ? due_at(&cache, not_before, column_text(ready, 3)) : -FOREVER;
        if (due <= now) {
            head = (QueueHead){column_integer(ready, 0), column_real(ready, 1), FOREVER};
        } else {
            head.next_due = min64(head.next_due, due);
        }
    }
    statement_close(ready);
    time_zone_close(cache.zone);
    arena_free(&cache.arena);
    return head;
}

static Claim claim_of_row(Statement *row) {
    Claim claim = {.batch_id = column_integer(row, 0),
                   .token = column_integer(row, 1),
                   .priority = column_real(row, 2),
                   .attempt = (int32_t)min64(max64(column_integer(row, 3), 1), INT16_MAX)};
    text_safe_into(claim.reference, sizeof claim.reference, column_text(row, 4));
    return claim;
}

Claim queue_claim(Database *database, int64_t batch_id, Instant now) {
    /* The token has 31 bits, since some ODBC drivers cut integers to that. */
    Statement *update = statement_open(
        database, "UPDATE batches SET status = 'solving', claim = (random() & 0x3FFFFFFF) + 1, "
                  "attempts = CASE status WHEN 'ready' THEN attempts + 1 ELSE 1 END, "
                  "started_at = ?, finished_at = NULL, error = NULL WHERE id = ?");
    TimestampText stamp = timestamp_format_utc(now);
    bind_text(update, stamp.text);
    bind_integer(update, batch_id);
    statement_run(update);
    statement_close(update);

    Statement *row = statement_open(database, "SELECT " CLAIM_COLUMNS " FROM batches WHERE id = ?");
    bind_integer(row, batch_id);
    Claim claim = statement_next(row) ? claim_of_row(row) : (Claim){0};
    statement_close(row);
    claim.at = now;
    return claim;
}

ClaimState queue_claim_state(Database *database, const Claim *claim) {
    Statement *row = statement_open(
        database, "SELECT claim + 0 = ?, status = 'solving', status = 'cancelled', "
                  "status IN ('done', 'partial', 'failed', 'stale') FROM batches WHERE id = ?");
    bind_integer(row, claim->token);
    bind_integer(row, claim->batch_id);
    ClaimState state = CLAIM_DELETED;
    if (statement_next(row)) {
        bool same_token = column_integer(row, 0);
        state = same_token && column_integer(row, 1)   ? CLAIM_HELD
                : same_token && column_integer(row, 3) ? CLAIM_FULFILLED
                : column_integer(row, 2)               ? CLAIM_CANCELLED
                                                       : CLAIM_EDITED;
    }
    statement_close(row);
    return state;
}

void queue_count_attempt(Database *database, const Claim *claim) {
    database_run_for(database, "UPDATE batches SET attempts = attempts + 1 WHERE id = ?",
                     claim->batch_id);
}

void queue_finish(Database *database, const Claim *claim, const char *status, const char *error,
                  Instant now) {
    Statement *update = statement_open(
        database,
        "UPDATE batches SET status = ?, error = nullif(?, ''), finished_at = ? WHERE id = ?");
    TimestampText stamp = timestamp_format_utc(now);
    bind_text(update, status);
    bind_text(update, error);
    bind_text(update, stamp.text);
    bind_integer(update, claim->batch_id);
    statement_run(update);
    statement_close(update);
}

void queue_release(Database *database, const Claim *claim) {
    Statement *requeue =
        statement_open(database, "UPDATE batches SET status = 'ready' WHERE id = ? "
                                 "AND status = 'solving' AND CAST(claim AS INTEGER) = ?");
    bind_integer(requeue, claim->batch_id);
    bind_integer(requeue, claim->token);
    bool released = statement_run(requeue) > 0;
    statement_close(requeue);

    /* Going back to `ready` has reset the count, but earlier crashes still stand. */
    if (released && claim->attempt > 1) {
        Statement *count = statement_open(database, "UPDATE batches SET attempts = ? WHERE id = ?");
        bind_integer(count, claim->attempt - 1);
        bind_integer(count, claim->batch_id);
        statement_run(count);
        statement_close(count);
    }
}

Claim *queue_claims(Database *database, int32_t *count) {
    Claim *claims = NULL;
    int32_t capacity = 0;
    *count = 0;
    Statement *rows =
        statement_open(database, "SELECT " CLAIM_COLUMNS " FROM batches WHERE status = 'solving'");
    while (statement_next(rows)) {
        RESERVE(claims, capacity, *count + 1);
        claims[(*count)++] = claim_of_row(rows);
    }
    statement_close(rows);
    return claims;
}
