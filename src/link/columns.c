/* Lists and finds columns. */
#include "link/columns.h"

#include "store/schema/schema_sql.h"

#include <string.h>

const char *columns_list(const SchemaTable *table, ColumnTest *test, const char *prefix,
                         Arena *arena) {
    const char *list = "";
    FOR_EACH_COLUMN(column, table) {
        if (!test || test(column)) {
            list =
                sql_join(arena, list, ", ", arena_format(arena, "%s\"%s\"", prefix, column->name));
        }
    }
    return list;
}

const char *columns_key(const SchemaTable *table, Arena *arena) {
    const char *list = "";
    for (const char *const *name = table->key; name && *name; name++) {
        list = sql_join(arena, list, ", ", arena_format(arena, "\"%s\"", *name));
    }
    return list;
}

const SchemaColumn *columns_find(const SchemaTable *table, const char *name) {
    FOR_EACH_COLUMN(column, table) {
        if (strcmp(column->name, name) == 0) {
            return column;
        }
    }
    return NULL;
}
