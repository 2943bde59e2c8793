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

static bool goes_first(QueueHead a, QueueHead b) {
    return a.priority != b.priority ? a.priority > b.priority : a.batch_id < b.batch_id;
}

/* SQLite sorts a priority that is text above every number, but it counts as the number that it
 * starts with, or 0. So the search goes on until the first due batch that has a true number. */
QueueHead queue_head(Database *database, const char *default_zone, Instant now,
                     QueueFilter filter) {
    QueueHead head = {0};
    Instant next_due = FOREVER;
    ZoneCache cache = {0};
    Statement *ready = statement_open(
        database, "SELECT id, coalesce(priority + 0, 0), not_before, "
                  "coalesce(nullif(trim(time_zone), ''), ?), "
                  "priority >= '' FROM batches WHERE status = 'ready' ORDER BY priority DESC, id");
    bind_text(ready, default_zone);
    for (bool found = false; !found && statement_next(ready);) {
        QueueHead next = {column_integer(ready, 0), column_real(ready, 1), FOREVER};
        if (filter.skips(filter.context, next.batch_id)) {
            continue;
        }
        const char *not_before = column_text(ready, 2);
        Instant due = not_before ? due_at(&cache, not_before, column_text(ready, 3)) : -FOREVER;
        if (due <= now) {
            head = !head.batch_id || goes_first(next, head) ? next : head;
            found = !column_integer(ready, 4);
        } else {
            next_due = min64(next_due, due);
        }
    }
    head.next_due = head.batch_id ? FOREVER : next_due;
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

static bool has_status(Database *database, int64_t batch_id, const char *status) {
    Statement *row = statement_open(database, "SELECT 1 FROM batches WHERE id = ? AND status = ?");
    bind_integer(row, batch_id);
    bind_text(row, status);
    bool found = statement_next(row);
    statement_close(row);
    return found;
}

/* An ERP's trigger may edit the batch as it is claimed, which puts it back in the queue. One that
 * does so only once does no harm. */
static void mark_solving(Database *database, int64_t batch_id, Instant now) {
    enum { MOST_TRIES = 3 };
    /* The token has 31 bits, since some ODBC drivers cut integers to that. */
    Statement *update = statement_open(
        database, "UPDATE batches SET status = 'solving', claim = (random() & 0x3FFFFFFF) + 1, "
                  "attempts = CASE status WHEN 'ready' THEN attempts + 1 ELSE 1 END, "
                  "started_at = ?, finished_at = NULL, error = NULL WHERE id = ?");
    TimestampText stamp = timestamp_format_utc(now);
    int tries = 0;
    do {
        bind_text(update, stamp.text);
        bind_integer(update, batch_id);
        statement_change(update, 1, "the change of status to 'solving'");
        if (tries++ == MOST_TRIES) {
            database_note_ignored(database, "the change of status to 'solving'");
        }
    } while (has_status(database, batch_id, "ready"));
    statement_close(update);
}

Claim queue_claim(Database *database, int64_t batch_id, Instant now) {
    mark_solving(database, batch_id, now);
    Statement *row = statement_open(database, "SELECT " CLAIM_COLUMNS
                                              " FROM batches WHERE id = ? AND status = 'solving'");
    bind_integer(row, batch_id);
    Claim claim = statement_next(row) ? claim_of_row(row) : (Claim){0};
    statement_close(row);
    claim.at = now;
    return claim;
}

Claim queue_describe(Database *database, int64_t batch_id) {
    Statement *row = statement_open(database, "SELECT " CLAIM_COLUMNS " FROM batches WHERE id = ?");
    bind_integer(row, batch_id);
    Claim claim = statement_next(row) ? claim_of_row(row) : (Claim){.batch_id = batch_id};
    statement_close(row);
    return claim;
}

void queue_explain_wait(Database *database, int64_t batch_id, const char *text) {
    Statement *update =
        statement_open(database, "UPDATE batches SET error = ?1 WHERE id = ?2 AND status IN "
                                 "('ready', 'solving') AND error IS NOT ?1");
    bind_text(update, text);
    bind_integer(update, batch_id);
    statement_run(update);
    statement_close(update);
}

ClaimState queue_claim_state(Database *database, const Claim *claim) {
    Statement *row = statement_open(
        database, "SELECT CAST(claim AS INTEGER) = ?, status = 'solving', status = 'cancelled', "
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
    if (has_status(database, claim->batch_id, "solving")) {
        database_note_ignored(database, "the batch's final status");
    }
}

void queue_release(Database *database, const Claim *claim) {
    if (queue_claim_state(database, claim) != CLAIM_HELD) {
        return;
    }
    database_run_for(database, "UPDATE batches SET status = 'ready' WHERE id = ?", claim->batch_id);
    if (has_status(database, claim->batch_id, "solving")) {
        database_note_ignored(database, "the change of status to 'ready'");
    }

    /* Going back to `ready` has reset the count, but earlier crashes still stand. */
    if (claim->attempt > 1) {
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
