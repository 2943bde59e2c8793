/* Sends what the planner wrote. The working file holds one batch, so all its results are that
 * one's.
 */
#include "link/delivery.h"

#include "link/columns.h"
#include "link/copy.h"
#include "store/schema/schema_sql.h"

#include <inttypes.h>
#include <string.h>

void delivery_send_results(Database *database, int64_t batch_id, Server *server) {
    const char *removal = "";
    const char *left = "SELECT WHERE false";
    FOR_EACH_TABLE(table) {
        if (table->role == TABLE_RESULT) {
            removal = arena_format(&server->arena,
                                   "%sDELETE FROM haulplan.%s WHERE batch_id = %" PRId64 ";",
                                   removal, table->name, batch_id);
            left =
                arena_format(&server->arena,
                             "%s OR EXISTS (SELECT FROM haulplan.%s WHERE batch_id = %" PRId64 ")",
                             left, table->name, batch_id);
        }
    }
    if (server_run(server, "%s%s", removal, left) > 0) {
        server_note_ignored(server, "the removal of the earlier results");
    }
    FOR_EACH_TABLE(table) {
        if (table->role == TABLE_RESULT) {
            copy_to_server(database, table, server);
        }
    }
}

/* The server keeps its own count of attempts, and its own clock. */
static bool comes_from_planner(const SchemaTable *table, const SchemaColumn *column) {
    const char *const kept[] = {"attempts", "claim", "started_at", "finished_at"};
    bool is_batch = table->role == TABLE_BATCHES;
    for (int32_t i = 0; is_batch && i < ARRAY_LENGTH(kept); i++) {
        if (strcmp(column->name, kept[i]) == 0) {
            return false;
        }
    }
    return column->by_daemon || (is_batch && strcmp(column->name, "status") == 0);
}

static bool identifies_row(const SchemaTable *table, const SchemaColumn *column) {
    return table->columns[0].kind == KIND_ID ? column->kind == KIND_ID
                                             : schema_is_key(table, column);
}

static void send_row(const SchemaTable *table, Statement *row, Server *server) {
    Arena *arena = &server->arena;
    const char *changes =
        table->role == TABLE_BATCHES ? "finished_at = date_trunc('second', clock_timestamp())" : "";
    const char *identity = "";
    FOR_EACH_COLUMN(column, table) {
        bool is_change = comes_from_planner(table, column);
        if (is_change || identifies_row(table, column)) {
            const char *value =
                copy_literal(server, column_cell(row, (int)(column - table->columns)));
            const char *pair = arena_format(arena, "\"%s\" = %s", column->name, value);
            changes = is_change ? sql_join(arena, changes, ", ", pair) : changes;
            identity = is_change ? identity : sql_join(arena, identity, " AND ", pair);
        }
    }
    server_run(server, "UPDATE haulplan.%s SET %s WHERE %s", table->name, changes, identity);
}

static void send_planners_columns(Database *database, const SchemaTable *table, Server *server) {
    bool has_any = false;
    FOR_EACH_COLUMN(column, table) { has_any |= comes_from_planner(table, column); }
    if (!has_any) {
        return;
    }
    Statement *rows = statement_open(
        database, arena_format(&server->arena, "SELECT %s FROM %s",
                               columns_list(table, NULL, "", &server->arena), table->name));
    while (statement_next(rows)) {
        send_row(table, rows, server);
    }
    statement_close(rows);
}

void delivery_send_status(Database *database, int64_t batch_id, Server *server) {
    FOR_EACH_TABLE(table) {
        if (schema_belongs_to_batch(table)) {
            send_planners_columns(database, table, server);
        }
    }
    send_planners_columns(database, schema_table("batches"), server);
    if (server_run(server,
                   "NOTIFY haulplan, '%" PRId64 "'; SELECT FROM haulplan.batches "
                   "WHERE id = %" PRId64 " AND status = 'solving'",
                   batch_id, batch_id)) {
        server_note_ignored(server, "the batch's final status");
    }
}
