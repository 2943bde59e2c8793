/* Finds, submits, cancels and describes batches. */
#include "haulplan/store/batches.h"

#include <inttypes.h>
#include <string.h>

/* Text that a client wrote is cut to what a person would read. */
#define SELECT_STATE                                                                               \
    "SELECT b.id, substr(b.reference, 1, 1000), b.status, substr(b.priority, 1, 40), "             \
    "substr(b.not_before, 1, 40), b.started_at, b.finished_at, b.error, b.attempts, b.claim, "     \
    "p.batch_id IS NOT NULL, p.quality = 'optimal', p.objective = 'time', p.loads, "               \
    "p.unassigned_loads, p.vehicles_used, p.objective_value, p.lower_bound, p.currency, "          \
    "p.carrier_loads, p.loads_bound, p.change_cost * p.moved_loads "                               \
    "FROM batches b LEFT JOIN plans p ON p.batch_id = b.id "

bool batches_find(Database *database, const char *reference, int64_t *id, Error *error) {
    Statement *row =
        statement_open(database, reference ? "SELECT id FROM batches WHERE reference = ?"
                                           : "SELECT id FROM batches WHERE id = ?");
    if (reference) {
        bind_text(row, reference);
    } else {
        bind_integer(row, *id);
    }
    bool found = statement_next(row);
    if (found) {
        *id = column_integer(row, 0);
    }
    statement_close(row);
    if (!database_ok(database, error)) {
        return false;
    }
    if (!found && !reference) {
        return FAIL(error, ERROR_NOT_FOUND, "no batch has the id %" PRId64, *id);
    }
    bool looks_like_id = !found && *reference && !reference[strspn(reference, "0123456789")];
    return found || FAIL(error, ERROR_NOT_FOUND, "no batch has the reference '%s'%s", reference,
                         looks_like_id ? "; to name one by its id, use --id" : "");
}

static BatchState state_of_row(Statement *row, Arena *arena) {
    return (BatchState){.id = column_integer(row, 0),
                        .reference = arena_text(arena, column_text(row, 1)),
                        .status = arena_text(arena, column_text(row, 2)),
                        .priority = arena_text(arena, column_text(row, 3)),
                        .not_before = arena_text(arena, column_text(row, 4)),
                        .started_at = arena_text(arena, column_text(row, 5)),
                        .finished_at = arena_text(arena, column_text(row, 6)),
                        .error = arena_text(arena, column_text(row, 7)),
                        .attempts = column_integer(row, 8),
                        .claim = column_integer(row, 9),
                        .has_plan = column_integer(row, 10),
                        .optimal = column_integer(row, 11),
                        .in_minutes = column_integer(row, 12),
                        .loads = column_integer(row, 13),
                        .unassigned_loads = column_integer(row, 14),
                        .vehicles_used = column_integer(row, 15),
                        .objective_value = column_real(row, 16),
                        .lower_bound = column_real(row, 17),
                        .currency = arena_text(arena, column_text(row, 18)),
                        .carrier_loads = column_integer(row, 19),
                        .loads_bound = column_real(row, 20),
                        .price_of_moves = column_real(row, 21)};
}

/* `sql` takes one parameter, and gives no more rows than `batches` has room for. */
static int32_t select_states(Database *database, const char *sql, int64_t parameter,
                             BatchState *batches, Arena *arena) {
    Statement *rows = statement_open(database, sql);
    bind_integer(rows, parameter);
    int32_t count = 0;
    while (statement_next(rows)) {
        batches[count++] = state_of_row(rows, arena);
    }
    statement_close(rows);
    return count;
}

BatchState batches_state(Database *database, int64_t id, Arena *arena) {
    BatchState batch = {0};
    select_states(database, SELECT_STATE "WHERE b.id = ?", id, &batch, arena);
    return batch;
}

bool batch_status_is(const BatchState *batch, const char *status) {
    return batch->status && strcmp(batch->status, status) == 0;
}

int32_t batches_pending(Database *database, BatchState *batches, int32_t room, Arena *arena) {
    return select_states(database,
                         SELECT_STATE "WHERE b.status IN ('solving', 'ready') "
                                      "ORDER BY b.status DESC, b.priority + 0 DESC, b.id LIMIT ?",
                         room, batches, arena);
}

int32_t batches_finished(Database *database, BatchState *batches, int32_t room, Arena *arena) {
    return select_states(database,
                         SELECT_STATE "WHERE b.status NOT IN ('draft', 'solving', 'ready') "
                                      "ORDER BY b.finished_at DESC, b.id DESC LIMIT ?",
                         room, batches, arena);
}

int64_t batches_count(Database *database, const char *status) {
    Statement *row = statement_open(database, "SELECT count(*) FROM batches WHERE status = ?");
    bind_text(row, status);
    int64_t count = statement_next(row) ? column_integer(row, 0) : 0;
    statement_close(row);
    return count;
}

void batches_messages(Database *database, int64_t id, void *context,
                      void (*visit)(void *context, const char *severity, const char *code,
                                    const char *message)) {
    Statement *rows =
        statement_open(database, "SELECT severity, code, message FROM batch_messages "
                                 "WHERE batch_id = ? ORDER BY severity <> 'error', rowid");
    bind_integer(rows, id);
    while (statement_next(rows)) {
        visit(context, column_text(rows, 0), column_text(rows, 1), column_text(rows, 2));
    }
    statement_close(rows);
}

static void set_status(Database *database, int64_t id, const char *status) {
    Statement *update = statement_open(database, "UPDATE batches SET status = ? WHERE id = ?");
    bind_text(update, status);
    bind_integer(update, id);
    statement_change(update, 1, "the change of the batch's status");
    statement_close(update);
}

void batches_submit(Database *database, int64_t id) { set_status(database, id, "ready"); }

void batches_cancel(Database *database, int64_t id) {
    if (database_integer(database,
                         "SELECT status IN ('draft', 'ready', 'solving') FROM batches WHERE id = ?",
                         id)) {
        set_status(database, id, "cancelled");
    }
}
