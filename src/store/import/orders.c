/* Moves staged orders into their batch. */
#include "store/import/staging.h"

#include <inttypes.h>
#include <string.h>

void check_orders(Staging *staging, Remarks *faults) {
    if (!staging_has(staging, "reference")) {
        return;
    }
    Statement *rows = statement_open(
        staging->database,
        staging_sql(staging,
                    "SELECT max(line), reference, min(line) FROM @ WHERE reference IS NOT NULL "
                    "GROUP BY reference HAVING count(*) > 1 ORDER BY 1 LIMIT %d",
                    REMARKS_KEPT + 1));
    while (statement_next(rows)) {
        remarks_add(faults,
                    "row %" PRId64 ": reference is '%s', as in row %" PRId64
                    ", but each order needs its own, or none",
                    column_integer(rows, 0), excerpt_of(column_text(rows, 1)).text,
                    column_integer(rows, 2));
    }
    statement_close(rows);
}

static void check_new_references(Staging *staging, int64_t batch_id, Remarks *faults) {
    Statement *rows = statement_open(
        staging->database, staging_sql(staging,
                                       "SELECT line, s.reference FROM @ s CROSS JOIN orders o "
                                       "ON o.batch_id = ? AND o.reference = s.reference LIMIT %d",
                                       REMARKS_KEPT + 1));
    bind_integer(rows, batch_id);
    while (statement_next(rows)) {
        remarks_add(faults,
                    "row %" PRId64 ": reference is '%s', but the batch already has that order",
                    column_integer(rows, 0), excerpt_of(column_text(rows, 1)).text);
    }
    statement_close(rows);
}

static void insert_orders(Staging *staging, int64_t batch_id) {
    const char *columns = "batch_id";
    const char *values = "?";
    for (const RecordField *field = record_fields(RECORD_ORDERS); field->name; field++) {
        if (staging_has(staging, field->name)) {
            /* A trigger would mend the NULL too, but with a second write of the row. */
            bool is_priority = strcmp(field->name, "priority") == 0;
            columns = staging_join(staging, columns, ", ", field->name);
            values = staging_join(staging, values, ", ",
                                  is_priority ? "coalesce(priority, 0)" : field->name);
        }
    }
    database_run_for(staging->database,
                     staging_sql(staging, "INSERT INTO orders (%s) SELECT %s FROM @ ORDER BY rowid",
                                 columns, values),
                     batch_id);
}

/* New orders get new ids, so the baseline follows its orders by their references. */
static void replace_orders(Staging *staging, int64_t batch_id, Remarks *notes) {
    Database *database = staging->database;
    database_run_for(database,
                     staging_sql(staging,
                                 "CREATE TEMP TABLE @_old AS SELECT id, reference FROM orders "
                                 "WHERE id IN (SELECT order_id FROM baseline_loads "
                                 "             WHERE batch_id = ?1) AND batch_id = ?1"),
                     batch_id);
    database_run_for(database, "DELETE FROM orders WHERE batch_id = ?", batch_id);
    insert_orders(staging, batch_id);
    int64_t followed = database_run_for(
        database,
        staging_sql(staging, "UPDATE baseline_loads AS b SET order_id = o.id FROM @_old AS old "
                             "JOIN orders o ON o.batch_id = ?1 AND o.reference = old.reference "
                             "WHERE b.batch_id = ?1 AND b.order_id = old.id"),
        batch_id);
    int64_t lost =
        database_integer(database, "SELECT count(*) FROM baseline_loads WHERE batch_id = ?",
                         batch_id) -
        followed;
    if (lost > 0) {
        remarks_add(notes, "the baseline now has %" PRId64 " load%s of no order; import it again",
                    lost, plural_s(lost));
    }
}

ImportCounts apply_orders(Staging *staging, ImportTarget *target, Remarks *notes, Remarks *faults) {
    int64_t stored = database_integer(
        staging->database, "SELECT count(*) FROM orders WHERE batch_id = ?", target->batch_id);
    bool replaces = stored > 0 && target->mode == IMPORT_REPLACE;
    ImportCounts counts = {.added = staging->count, .removed = replaces ? stored : 0};
    if (target_has_room(target, stored, "order", faults) && stored > 0 && !replaces &&
        staging_has(staging, "reference")) {
        check_new_references(staging, target->batch_id, faults);
    }
    if (faults->count > 0 || target->dry_run) {
        return counts;
    }
    if (replaces) {
        replace_orders(staging, target->batch_id, notes);
    } else {
        insert_orders(staging, target->batch_id);
    }
    return counts;
}
