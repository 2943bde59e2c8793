/* Deletes old batches, a few in each transaction. */
#include "haulplan/store/maintenance.h"

#include "haulplan/base/clock.h"
#include "haulplan/base/sleep.h"
#include "haulplan/store/batches.h"
#include "store/batch_rows.h"
#include "store/own_tables.h"

#include <inttypes.h>
#include <string.h>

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

static void note_kept(Pruning *pruning, const char *what, const Error *refusal) {
    if (pruning->kept_count < PRUNING_KEPT_LISTED) {
        const char *reason = strstr(refusal->text, "FOREIGN KEY")
                                 ? "another table's foreign key refers to it, or to one of its rows"
                                 : refusal->text;
        pruning->kept[pruning->kept_count] = arena_format(&pruning->arena, "%s: %s", what, reason);
    }
    pruning->kept_count++;
}

static void prune_batch(Database *database, Pruning *pruning, int64_t id) {
    Arena arena = {0};
    Error refusal;
    const char *reference = batches_state(database, id, &arena).reference;
    const char *title = reference ? arena_format(&arena, "batch %" PRId64 " (%s)", id, reference)
                                  : arena_format(&arena, "batch %" PRId64, id);
    const char *own_tables = own_tables_find(database, id, &arena);
    database_begin_part(database);
    batch_rows_remove_all(database, id);
    if (!database_end_part(database, &refusal)) {
        note_kept(pruning, title, &refusal);
    } else {
        pruning->deleted++;
        if (own_tables) {
            database_begin_part(database);
            own_tables_remove(database, own_tables);
        }
        if (own_tables && !database_end_part(database, &refusal)) {
            note_kept(pruning, arena_format(&arena, "the fleet and cost table of %s", title),
                      &refusal);
        }
    }
    arena_free(&arena);
}

/* A trigger's RAISE(ROLLBACK) undoes the whole transaction. Its batches are then taken again, one
 * to a transaction, so that only the refused one is kept. */
typedef struct PruneCursor {
    int64_t after;        /* the last id that has been dealt with */
    int64_t singly_until; /* the id that lost a transaction */
} PruneCursor;

static bool prune_some(Database *database, Pruning *pruning, PruneCursor *cursor, Error *error) {
    if (!database_begin_write(database, error)) {
        return false;
    }
    int64_t deleted = pruning->deleted;
    int64_t kept = pruning->kept_count;
    double until_s = clock_seconds() + TRANSACTION_S;
    int64_t first = next_prunable(database, pruning->cutoff, cursor->after);
    int64_t last = cursor->after;
    for (int64_t id = first; id; id = next_prunable(database, pruning->cutoff, id)) {
        prune_batch(database, pruning, last = id);
        if (id <= cursor->singly_until || clock_seconds() >= until_s) {
            break;
        }
    }
    bool done = pruning->dry_run ? database_ok(database, error) : database_commit(database, error);
    database_rollback(database);
    bool refused = !done && database_was_refused(database);
    if (!done) {
        pruning->deleted = deleted;
    }
    if (done || (refused && last == first)) {
        cursor->after = last;
    } else {
        pruning->kept_count = kept;
        cursor->singly_until = last;
    }
    return done || refused;
}

/* An ERP's trigger that raises IGNORE or FAIL after a batch has gone stops ours from running. */
static void remove_orphans(Database *database) {
#define GONE " FROM haulplan_known_batches WHERE batch_id NOT IN (SELECT id FROM batches)"
    Error ignored; /* the next pruning tries again */
    if (database_integer(database, "SELECT count(*)" GONE, 0) &&
        database_begin_write(database, &ignored)) {
        database_run(database, "INSERT INTO haulplan_remove_batch SELECT batch_id" GONE);
        database_commit(database, &ignored);
    }
}

bool maintenance_prune(Database *database, Pruning *pruning, Error *error) {
    database_run(database, "PRAGMA foreign_keys = ON");
    if (!pruning->dry_run) {
        remove_orphans(database);
    }
    PruneCursor cursor = {0};
    double pause_at_s = clock_seconds() + TRANSACTION_S;
    while (next_prunable(database, pruning->cutoff, cursor.after)) {
        if (clock_seconds() >= pause_at_s) {
            sleep_seconds(PAUSE_S);
            pause_at_s = clock_seconds() + TRANSACTION_S;
        }
        if (!prune_some(database, pruning, &cursor, error)) {
            return false;
        }
    }
    return database_ok(database, error);
}

bool maintenance_count_prunable(Database *database, Instant cutoff, int64_t *count, Error *error) {
    *count = database_integer(database, "SELECT count(*)" PRUNABLE, cutoff);
    return database_ok(database, error);
}
