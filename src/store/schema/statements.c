/* Writes the statements that create, extend and read the described tables. */
#include "store/schema/schema_sql.h"

#include "haulplan/base/text.h"

#include <assert.h>
#include <string.h>

const char *sql_join(Arena *arena, const char *list, const char *separator, const char *item) {
    return arena_format(arena, "%s%s%s", list, *list ? separator : "", item);
}

static const char *sqlite_type(ColumnKind kind) {
    switch (kind) {
    case KIND_ID:
    case KIND_INTEGER:
    case KIND_FLAG:
        return "INTEGER";
    case KIND_NUMBER:
    case KIND_MONEY:
    case KIND_MINUTES:
        return "REAL";
    default:
        return "TEXT";
    }
}

static const char *name_list(const char *const *names, const char *quote, Arena *arena) {
    const char *list = "";
    for (; *names; names++) {
        list = sql_join(arena, list, ", ", arena_format(arena, "%s%s%s", quote, *names, quote));
    }
    return list;
}

/* SQLite's error is the constraint's name, so the name states the rule. */
static const char *choice_check(const SchemaColumn *column, Arena *arena) {
    return arena_format(arena, " CONSTRAINT \"%s must be %s\" CHECK (%s IN (%s))", column->name,
                        text_choices(arena, column->choices), column->name,
                        name_list(column->choices, "'", arena));
}

static const char *column_definition(const SchemaColumn *column, Arena *arena) {
    assert(column->kind != KIND_ID && !column->is_reference); /* only format 1 has these */
    const char *nullness = column->is_scope   ? " NOT NULL ON CONFLICT REPLACE"
                           : column->required ? " NOT NULL"
                                              : "";
    return arena_format(arena, "%s %s%s%s%s%s", column->name, sqlite_type(column->kind), nullness,
                        column->fallback ? " DEFAULT " : "",
                        column->fallback ? column->fallback : "",
                        column->choices ? choice_check(column, arena) : "");
}

static const char *create_table(const SchemaTable *table, Arena *arena) {
    const char *body = "";
    for (const SchemaColumn *column = table->columns; column->name; column++) {
        if (schema_column_since(table, column) == table->since) {
            body = sql_join(arena, body, ",\n  ", column_definition(column, arena));
        }
    }
    if (table->key) {
        body =
            arena_format(arena, "%s,\n  PRIMARY KEY (%s)", body, name_list(table->key, "", arena));
    }
    const char *sql = arena_format(arena, "CREATE TABLE %s (\n  %s\n)%s;\n", table->name, body,
                                   table->key ? " WITHOUT ROWID" : "");
    bool key_finds_batch = table->key && strcmp(table->key[0], "batch_id") == 0;
    if (schema_belongs_to_batch(table) && !key_finds_batch) {
        sql = arena_format(arena, "%sCREATE INDEX haulplan_%s_by_batch ON %s (batch_id);\n", sql,
                           table->name, table->name);
    }
    return sql;
}

const char *schema_additions_sql(int format, Arena *arena) {
    const char *sql = "";
    for (const SchemaTable *table = schema_tables; table->name; table++) {
        if (table->since == format) {
            sql = sql_join(arena, sql, "", create_table(table, arena));
            continue;
        }
        for (const SchemaColumn *column = table->columns; column->name; column++) {
            if (schema_column_since(table, column) == format) {
                sql = arena_format(arena, "%sALTER TABLE %s ADD COLUMN %s;\n", sql, table->name,
                                   column_definition(column, arena));
            }
        }
    }
    return sql;
}

const char *schema_select_sql(const SchemaTable *table, Arena *arena) {
    const char *list = "";
    for (const SchemaColumn *column = table->columns; column->name; column++) {
        bool chosen = column->is_scope || strcmp(column->name, "batch_id") == 0;
        list = sql_join(arena, list, ", ", chosen ? "NULL" : column->name);
    }
    return arena_format(arena, "SELECT %s FROM %s", list, table->name);
}
