/* Deletes old batches, a few in each transaction. */
#include "haulplan/store/maintenance.h"

#include "haulplan/base/clock.h"
#include "haulplan/base/sleep.h"
#include "store/own_tables.h"

/* The pause outlasts the longest sleep of a client that waits for the lock, which is 0.1 s. */
#define TRANSACTION_S 0.25
#define PAUSE_S 0.15

/* The plus keeps SQLite on the rowid, so that each search goes on from the last. */
#define PRUNABLE                                                                                   \
    " FROM batches WHERE +status IN ('done', 'partial', 'failed', 'cancelled') "                   \
    "AND CAST(strftime('%s', finished_at) AS INTEGER) <= ?"

/* 0 if there is none. */
static int64_t next_prunable(Database *database, Instant cutoff, int64_t after) {
    Statement *row =
        statement_open(database, "SELECT id" PRUNABLE " AND id > ? ORDER BY id LIMIT 1");
    bind_integer(row, cutoff);
    bind_integer(row, after);
    int64_t id = statement_next(row) ? column_integer(row, 0) : 0;
    statement_close(row);
    return id;
}

/* Deletes from `*next` on, and leaves there the id to go on from, or 0. */
static int64_t delete_some(Database *database, Instant cutoff, int64_t *next) {
    Statement *remove = statement_open(database, "DELETE" PRUNABLE " AND id = ?");
    double until_s = clock_seconds() + TRANSACTION_S;
    int64_t count = 0;
    Arena arena = {0};
    do {
        const char *own_tables = own_tables_find(database, *next, &arena);
        bind_integer(remove, cutoff);
        bind_integer(remove, *next);
        int64_t deleted = statement_run(remove);
        if (deleted && own_tables) {
            own_tables_remove(database, own_tables);
        }
        count += deleted;
        *next = next_prunable(database, cutoff, *next);
    } while (*next && clock_seconds() < until_s);
    statement_close(remove);
    arena_free(&arena);
    return count;
}

bool maintenance_prune(Database *database, Instant cutoff, int64_t *deleted, Error *error) {
    *deleted = 0;
    int64_t next = next_prunable(database, cutoff, 0);
    while (next) {
        if (!database_begin_write(database, error)) {
            return false;
        }
        int64_t count = delete_some(database, cutoff, &next);
        if (!database_commit(database, error)) {
            return false;
        }
        *deleted += count;
        if (next) {
            sleep_seconds(PAUSE_S);
        }
    }
    return database_ok(database, error);
}

bool maintenance_count_prunable(Database *database, Instant cutoff, int64_t *count, Error *error) {
    *count = database_integer(database, "SELECT count(*)" PRUNABLE, cutoff);
    return database_ok(database, error);
}
