/* The description of the tables agrees with a database that the migrations have made. */
#include "unit.h"

#include "haulplan/store/database.h"
#include "haulplan/store/schema.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool same_text(const char *a, const char *b) { return a && b ? strcmp(a, b) == 0 : a == b; }

static const char *type_of(ColumnKind kind) {
    return kind <= KIND_FLAG ? "INTEGER" : kind <= KIND_MINUTES ? "REAL" : "TEXT";
}

static void check_columns(Database *database, const SchemaTable *table) {
    Statement *rows = statement_open(
        database, "SELECT name, type, \"notnull\" OR pk, dflt_value, CASE WHEN pk AND name = 'id' "
                  "AND ?2 THEN 0 "
                  "ELSE pk OR name IN (SELECT c.name FROM pragma_index_list(?1) i, "
                  "pragma_index_info(i.name) c WHERE i.\"unique\") END FROM pragma_table_info(?1)");
    bind_text(rows, table->name);
    bind_integer(rows, table->columns[0].kind == KIND_ID);
    const SchemaColumn *column = table->columns;
    for (; statement_next(rows) && CHECK(column->name); column++) {
        unit_context("%s.%s", table->name, column->name);
        CHECK(same_text(column_text(rows, 0), column->name));
        CHECK(same_text(column_text(rows, 1), type_of(column->kind)));
        CHECK_EQUAL(column_integer(rows, 2),
                    column->required || column->is_scope || column->kind == KIND_ID);
        CHECK(same_text(column_text(rows, 3), column->fallback));
        CHECK_EQUAL(column_integer(rows, 4), schema_is_key(table, column));
        /* A migration can only append, and the rows that are there need a value. */
        CHECK(schema_column_since(table, column) <= DATABASE_FORMAT);
        CHECK(column->since <= table->since || !column->required || column->fallback);
    }
    CHECK(!column->name);
    statement_close(rows);
}

TEST(every_table_and_column_is_described_as_it_is) {
    char path[] = "/tmp/haulplan-schema-XXXXXX";
    close(mkstemp(path));
    Error error;
    Database *database = database_open(path, DATABASE_CREATE, 0, &error);
    if (CHECK(database)) {
        int64_t count = 0;
        for (const SchemaTable *table = schema_tables; table->name; table++, count++) {
            check_columns(database, table);
        }
        CHECK_EQUAL(database_integer(database,
                                     "SELECT count(*) FROM sqlite_master WHERE type = 'table' "
                                     "AND name NOT LIKE 'haulplan%' AND name NOT LIKE 'sqlite%'",
                                     0),
                    count);
        CHECK(database_ok(database, &error));
    }
    database_close(database);
    unlink(path);
}
