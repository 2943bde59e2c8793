/* Lists of a described table's columns, for statements in both databases. */
#ifndef HAULPLAN_LINK_COLUMNS_H
#define HAULPLAN_LINK_COLUMNS_H

#include "haulplan/store/schema.h"

#define FOR_EACH_TABLE(table)                                                                      \
    for (const SchemaTable *(table) = schema_tables; (table)->name; (table)++)
#define FOR_EACH_COLUMN(column, table)                                                             \
    for (const SchemaColumn *(column) = (table)->columns; (column)->name; (column)++)

typedef bool ColumnTest(const SchemaColumn *column);

/* The names that pass `test`, or all if it is NULL, each in double quotes after `prefix`. They need
 * the quotes since PostgreSQL reserves words such as `symmetric`. */
const char *columns_list(const SchemaTable *table, ColumnTest *test, const char *prefix,
                         Arena *arena);

/* The key's names in order, likewise quoted; empty if the table has none. */
const char *columns_key(const SchemaTable *table, Arena *arena);

/* NULL if the table has none of that name. */
const SchemaColumn *columns_find(const SchemaTable *table, const char *name);

static inline bool column_is_text(const SchemaColumn *column) {
    return column->kind == KIND_TEXT || column->kind == KIND_CODE || column->kind == KIND_CHOICE;
}

static inline bool table_is_input(const SchemaTable *table) {
    return table->role != TABLE_RESULT && table->role != TABLE_DAEMON;
}

#endif
