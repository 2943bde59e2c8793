/* Chooses, from the description alone, the rows that a batch may read. Too many do no harm. */
#include "link/snapshot.h"

#include "link/columns.h"
#include "link/copy.h"
#include "store/schema/schema_sql.h"

#include <inttypes.h>
#include <sqlite3.h>

/* The planner takes a blank name for `default`. This lumps in all names with no ASCII in them. */
#define SCOPE_GROUP "CASE WHEN name ~ '[!-~]' THEN name ELSE 'default' END"

static const char *of_batch(const SchemaTable *table, int64_t batch_id, Arena *arena) {
    if (table->role == TABLE_BATCHES) {
        return arena_format(arena, "id = %" PRId64, batch_id);
    }
    if (!schema_belongs_to_batch(table)) {
        return "true";
    }
    bool may_be_shared = !columns_find(table, "batch_id")->required;
    return arena_format(arena, "(batch_id = %" PRId64 "%s)", batch_id,
                        may_be_shared ? " OR batch_id IS NULL" : "");
}

/* The rows whose scope is among those that the query `wanted` names. The recursion steps through
 * the key's index from one name to the next, so other fleets and cost tables are not read. */
static const char *in_scopes(const SchemaTable *table, const char *wanted, Arena *arena) {
    const char *scope = schema_scope_column(table)->name;
    const char *least = arena_format(arena, "SELECT min(%s) FROM haulplan.%s", scope, table->name);
    return arena_format(arena,
                        "%s = ANY (ARRAY(WITH RECURSIVE used (name) AS (%s UNION ALL "
                        "SELECT (%s WHERE %s > used.name) FROM used WHERE name IS NOT NULL) "
                        "SELECT name FROM used WHERE " SCOPE_GROUP " IN (SELECT " SCOPE_GROUP
                        " FROM (%s) AS wanted (name) WHERE name IS NOT NULL)))",
                        scope, least, least, scope, wanted);
}

static const char *named_by_batch(const char *scope, int64_t batch_id, Arena *arena) {
    return arena_format(arena, "SELECT %s FROM haulplan.batches WHERE id = %" PRId64, scope,
                        batch_id);
}

/* A column of the scope's name in any other input, such as a vehicle's own cost_table, names more.
 */
static const char *scopes_named(const char *scope, int64_t batch_id, Arena *arena) {
    const char *query = "";
    FOR_EACH_TABLE(table) {
        const SchemaColumn *column = columns_find(table, scope);
        if (!column || column->is_scope || !table_is_input(table)) {
            continue;
        }
        const SchemaColumn *own = schema_scope_column(table);
        const char *rows = own ? in_scopes(table, named_by_batch(own->name, batch_id, arena), arena)
                               : of_batch(table, batch_id, arena);
        query = sql_join(
            arena, query, " UNION ",
            arena_format(arena, "SELECT %s FROM haulplan.%s WHERE %s", scope, table->name, rows));
    }
    return query;
}

static const char *choice_of_rows(const SchemaTable *table, int64_t batch_id,
                                  const InputLimits *limits, Arena *arena) {
    const SchemaColumn *scope = schema_scope_column(table);
    const char *rows = scope ? in_scopes(table, scopes_named(scope->name, batch_id, arena), arena)
                             : of_batch(table, batch_id, arena);
    /* One order past the limit is enough to have the batch refused. */
    return table->role == TABLE_ORDERS ? arena_format(arena, "WHERE %s LIMIT %" PRId64, rows,
                                                      (int64_t)limits->max_loads + 1)
                                       : arena_format(arena, "WHERE %s", rows);
}

/* Planning again starts from the stored plan. */
static bool reads_stored_plan(Server *server, int64_t batch_id) {
    return columns_find(schema_table("batches"), "replan_at") &&
           server_run(server,
                      "SELECT FROM haulplan.batches WHERE id = %" PRId64
                      " AND replan_at IS NOT NULL",
                      batch_id) > 0;
}

void snapshot_copy(Server *server, int64_t batch_id, const InputLimits *limits,
                   Database *database) {
    /* The rows have passed PostgreSQL's triggers. Here they would look like edits. */
    sqlite3_db_config(database_handle(database), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    bool with_results = reads_stored_plan(server, batch_id);
    Arena *arena = &server->arena;
    FOR_EACH_TABLE(table) {
        database_run(database, arena_format(arena, "DELETE FROM %s", table->name));
        if (table_is_input(table) || (with_results && table->role == TABLE_RESULT)) {
            copy_from_server(server, table, choice_of_rows(table, batch_id, limits, arena),
                             database);
        }
    }
    sqlite3_db_config(database_handle(database), SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, NULL);
}
