/* SQLite's statements for the tables that schema.h describes. All text lives in the arena. */
#ifndef HAULPLAN_STORE_SCHEMA_SCHEMA_SQL_H
#define HAULPLAN_STORE_SCHEMA_SCHEMA_SQL_H

#include "haulplan/store/schema.h"

/* Creates the tables and appends the columns that came with `format`, which is 2 or later. */
const char *schema_additions_sql(int format, Arena *arena);

/* Creates all the triggers of the present format, from the templates in sql/triggers. */
const char *schema_triggers_sql(Arena *arena);

/* "SELECT ... FROM table", with each column at its position in input_columns.h. The batch_id and
 * the scope come as NULL, since the caller has chosen them. */
const char *schema_select_sql(const SchemaTable *table, Arena *arena);

/* Appends `item` to a list, which may be empty. */
const char *sql_join(Arena *arena, const char *list, const char *separator, const char *item);

#endif
