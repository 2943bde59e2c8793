/* Builds and runs INSERT statements with many rows. */
#include "store/output/inserter.h"

#include "haulplan/base/memory.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

/* Below this many rows, preparing the long statement takes more time than it saves. */
enum { FEW_ROWS = 8 * INSERTER_ROWS };

/* OR FAIL spares SQLite a journal for each statement, but it would also override the conflict
 * clauses inside an ERP's trigger. */
static bool is_ours_alone(Database *database, const char *table) {
    return !query_with_text(database,
                            "SELECT count(*) FROM sqlite_master "
                            "WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE",
                            table);
}

static Statement *prepare(Database *database, int64_t batch_id, const char *table,
                          const char *columns, int32_t rows) {
    Arena arena = {0};
    const char *row = arena_format(&arena, "%" PRId64 ", ?", batch_id);
    for (const char *c = columns; *c; c++) {
        row = *c == ',' ? arena_format(&arena, "%s, ?", row) : row;
    }
    const char *verb = rows > 1 && is_ours_alone(database, table) ? "INSERT OR FAIL" : "INSERT";
    const char *sql =
        arena_format(&arena, "%s INTO %s (batch_id, %s) VALUES (%s)", verb, table, columns, row);
    for (int32_t i = 1; i < rows; i++) {
        sql = arena_format(&arena, "%s, (%s)", sql, row);
    }
    Statement *statement = statement_open(database, sql);
    arena_free(&arena);
    return statement;
}

Inserter inserter_open(Database *database, int64_t batch_id, const char *table, const char *columns,
                       int64_t row_count) {
    Inserter inserter = {
        .many = row_count > FEW_ROWS ? prepare(database, batch_id, table, columns, INSERTER_ROWS)
                                     : NULL,
        .one = row_count != 0 ? prepare(database, batch_id, table, columns, 1) : NULL,
        .rows_left = row_count};
    snprintf(inserter.what, sizeof inserter.what, "a row of %s", table);
    return inserter;
}

static void write_bound_rows(Inserter *inserter) {
    if (inserter->current) {
        statement_change(inserter->current, inserter->current == inserter->many ? INSERTER_ROWS : 1,
                         inserter->what);
    }
}

Statement *inserter_row(Inserter *inserter) {
    assert(inserter->rows_left != 0);
    if (inserter->room == 0) {
        write_bound_rows(inserter);
        bool many = inserter->many && inserter->rows_left >= INSERTER_ROWS;
        inserter->current = many ? inserter->many : inserter->one;
        inserter->room = many ? INSERTER_ROWS : 1;
    }
    inserter->room--;
    inserter->rows_left--;
    return inserter->current;
}

void inserter_close(Inserter *inserter) {
    assert(inserter->rows_left <= 0);
    write_bound_rows(inserter);
    statement_close(inserter->many);
    statement_close(inserter->one);
}
