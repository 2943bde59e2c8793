/* Names, finds and removes a batch's own fleet and cost table. */
#include "store/own_tables.h"

#include "haulplan/store/schema.h"

#include <inttypes.h>

static bool is_free(Database *database, int64_t batch_id, const char *name) {
    Statement *row = statement_open(
        database,
        "SELECT NOT EXISTS (SELECT 1 FROM batches WHERE id <> ?1 AND ?2 IN (fleet, cost_table)) "
        "AND (EXISTS (SELECT 1 FROM batches WHERE id = ?1 AND fleet = ?2 AND cost_table = ?2) "
        "  OR NOT EXISTS (SELECT 1 FROM vehicles WHERE fleet = ?2 "
        "                 UNION ALL SELECT 1 FROM costs WHERE cost_table = ?2 "
        "                 UNION ALL SELECT 1 FROM cost_tables WHERE name = ?2))");
    bind_integer(row, batch_id);
    bind_text(row, name);
    bool available = !statement_next(row) || column_integer(row, 0);
    statement_close(row);
    return available;
}

const char *own_tables_choose(Database *database, int64_t batch_id, Arena *arena) {
    const char *name = arena_format(arena, "batch-%" PRId64, batch_id);
    for (int32_t attempt = 2; !is_free(database, batch_id, name); attempt++) {
        name = arena_format(arena, "batch-%" PRId64 "-%d", batch_id, attempt);
    }
    return name;
}

const char *own_tables_find(Database *database, int64_t batch_id, Arena *arena) {
    Statement *row = statement_open(
        database,
        "SELECT fleet FROM batches WHERE id = ? AND fleet = cost_table "
        "AND (fleet = 'batch-' || id OR rtrim(fleet, '0123456789') = 'batch-' || id || '-')");
    bind_integer(row, batch_id);
    const char *name = statement_next(row) ? arena_text(arena, column_text(row, 0)) : NULL;
    statement_close(row);
    return name && is_free(database, batch_id, name) ? name : NULL;
}

/* The name, and those that an import made from it for vehicles with rates of their own. */
static void remove_named(Database *database, const char *table, const char *column,
                         const char *name, Arena *arena) {
    query_with_text(
        database,
        arena_format(arena, "DELETE FROM %s WHERE %s = ?1 OR %s > ?1 || '/' AND %s < ?1 || '0'",
                     table, column, column, column),
        name);
}

void own_tables_remove(Database *database, const char *name) {
    Arena arena = {0};
    for (const SchemaTable *table = schema_tables; table->name; table++) {
        const SchemaColumn *scope = schema_scope_column(table);
        if (scope) {
            remove_named(database, table->name, scope->name, name, &arena);
        }
    }
    remove_named(database, "ignored_columns", "scope", name, &arena);
    remove_named(database, "cost_tables", "name", name, &arena);
    arena_free(&arena);
}
