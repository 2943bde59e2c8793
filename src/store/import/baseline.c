/* Moves a staged baseline, or locks, into its batch: finds each row's order, and each vehicle's
 * sequence. */
#include "store/import/staging.h"

#include <inttypes.h>

/* A spreadsheet may have rewritten a reference as a number: 007 as 7, 1.50 as 1.5, or a long one as
 * 1.23457E+11. */
#define SAME_NUMBER                                                                                \
    "reference || s.order_reference NOT GLOB '*[^0-9.,eE+]*' AND "                                 \
    "abs(reference - replace(s.order_reference, ',', '.')) <= "                                    \
    "(s.order_reference LIKE '%%e+%%') * 0.005 * reference"

/* The reference decides, since ids differ between databases. The id serves where there is none, or
 * where its order has that reference in another spelling. */
#define FIND_ORDERS                                                                                \
    "CREATE TEMP TABLE @_found AS SELECT s.rowid AS position, s.*, coalesce("                      \
    "  (SELECT id FROM orders WHERE id = s.order_id AND batch_id = ?1 AND "                        \
    "     (s.order_reference IS NULL OR trim(reference) = s.order_reference OR " SAME_NUMBER       \
    ")), "                                                                                         \
    "  (SELECT id FROM orders WHERE batch_id = ?1 AND reference = s.order_reference), "            \
    "  (SELECT id FROM orders WHERE batch_id = ?1 AND "                                            \
    "     reference = replace(s.order_reference, char(160), ' '))) AS found "                      \
    "FROM @ s"

/* For each vehicle: the first row whose seq goes backwards, and whether seq orders all its rows. */
#define JUDGE_VEHICLES                                                                             \
    "CREATE TEMP TABLE @_routes (key PRIMARY KEY, vehicle, backwards, numbered, stored DEFAULT "   \
    "0);"                                                                                          \
    "INSERT INTO @_routes (key, vehicle, backwards, numbered) "                                    \
    "SELECT key, min(vehicle), min(CASE WHEN seq < highest THEN line END), "                       \
    "       count(DISTINCT seq) = count(*) "                                                       \
    "FROM (SELECT *, max(seq) OVER (PARTITION BY key ORDER BY rowid) AS highest FROM @) "          \
    "GROUP BY key"

#define COUNT_STORED                                                                               \
    "UPDATE @_routes AS r SET stored = b.last FROM "                                               \
    "(SELECT import_key(vehicle) AS key, max(CAST(seq AS INTEGER)) AS last FROM %s "               \
    " WHERE batch_id = ? GROUP BY 1) AS b WHERE b.key = r.key"

#define INSERT_LOADS                                                                               \
    "INSERT INTO %s (batch_id, vehicle, seq, order_id, load_no) "                                  \
    "SELECT ?, r.vehicle, r.stored + row_number() OVER (PARTITION BY r.key "                       \
    "  ORDER BY CASE WHEN r.backwards THEN f.seq END, f.position), f.found, f.load_no "            \
    "FROM @_found f JOIN @_routes r ON r.key = f.key"

static void check_orders_found(Staging *staging, Remarks *notes, Remarks *faults) {
    Statement *rows =
        statement_open(staging->database, staging_sql(staging,
                                                      "SELECT line, order_reference, order_id FROM "
                                                      "@_found WHERE found IS NULL LIMIT %d",
                                                      REMARKS_KEPT + 1));
    while (statement_next(rows)) {
        int64_t line = column_integer(rows, 0);
        bool by_id = column_is_null(rows, 1);
        if (by_id && column_is_null(rows, 2)) {
            remarks_add(faults, "row %" PRId64 ": it needs an order_reference or an order_id",
                        line);
        } else {
            remarks_add(
                faults, "row %" PRId64 ": %s is '%s', but the batch has no such order%s", line,
                by_id ? "order_id" : "order_reference",
                excerpt_of(column_text(rows, by_id ? 2 : 1)).text,
                by_id || column_is_null(rows, 2) ? "" : "; to go by order_id, --ignore the column");
        }
    }
    statement_close(rows);
    int64_t line = database_integer(
        staging->database,
        staging_sql(staging, "SELECT min(line) FROM @_found WHERE found <> order_id"), 0);
    if (line > 0) {
        remarks_add(
            notes, "went by order_reference where order_id disagrees, first in row %" PRId64, line);
    }
}

static void check_sequences(Staging *staging, Remarks *notes, Remarks *faults) {
    Statement *rows = statement_open(
        staging->database, staging_sql(staging, "SELECT backwards, vehicle, numbered FROM @_routes "
                                                "WHERE backwards ORDER BY 1"));
    bool noted = false;
    while (statement_next(rows)) {
        if (!column_integer(rows, 2)) {
            remarks_add(faults,
                        "row %" PRId64 ": the seq of vehicle '%s' goes back, and also has repeats "
                        "or blanks; renumber it, or give --row-order to go by the rows",
                        column_integer(rows, 0), excerpt_of(column_text(rows, 1)).text);
        } else if (!noted) {
            remarks_add(notes,
                        "went by seq where the rows are in another order, first in row %" PRId64
                        "; give --row-order to go by the rows",
                        column_integer(rows, 0));
            noted = true;
        }
    }
    statement_close(rows);
}

/* Only a vehicle's loads can be locked. */
static void drop_carriers(Staging *staging, int64_t batch_id) {
    int64_t dropped = database_run_for(
        staging->database,
        staging_sql(staging,
                    "DELETE FROM @ WHERE key = import_key('carrier') AND key NOT IN (SELECT "
                    "import_key(code) "
                    "FROM vehicles WHERE fleet = (SELECT fleet FROM batches WHERE id = ?))"),
        batch_id);
    staging->count -= dropped;
    if (dropped > 0) {
        remarks_add(&staging->remarks->notes,
                    "did not lock %" PRId64 " load%s that the file gives to a carrier", dropped,
                    plural_s(dropped));
    }
}

ImportCounts apply_baseline(Staging *staging, ImportTarget *target) {
    Remarks *notes = &staging->remarks->notes;
    Remarks *faults = &staging->remarks->faults;
    Database *database = staging->database;
    int64_t batch_id = target->batch_id;
    const char *table = keyed_table(staging->kind).table;
    bool are_locks = staging->kind == RECORD_LOCKS;
    if (are_locks) {
        drop_carriers(staging, batch_id);
    }
    int64_t stored = database_integer(
        database, staging_sql(staging, "SELECT count(*) FROM %s WHERE batch_id = ?", table),
        batch_id);
    bool replaces = are_locks ? target->mode != IMPORT_APPEND : target->mode == IMPORT_REPLACE;
    ImportCounts counts = {.added = staging->count, .removed = replaces ? stored : 0};
    if (!are_locks && !target_has_room(target, stored, "baseline load", faults)) {
        return counts;
    }
    if (target->row_order) {
        database_run(database, staging_sql(staging, "UPDATE @ SET seq = NULL"));
    }
    database_run_for(database, staging_sql(staging, FIND_ORDERS), batch_id);
    database_run(database, staging_sql(staging, JUDGE_VEHICLES));
    check_orders_found(staging, notes, faults);
    check_sequences(staging, notes, faults);
    if (faults->count == 0 && !target->dry_run) {
        database_run_for(database,
                         replaces ? staging_sql(staging, "DELETE FROM %s WHERE batch_id = ?", table)
                                  : staging_sql(staging, COUNT_STORED, table),
                         batch_id);
        database_run_for(database, staging_sql(staging, INSERT_LOADS, table), batch_id);
    }
    return counts;
}
