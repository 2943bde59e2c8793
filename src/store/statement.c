/* Prepared statements: binding, stepping and reading columns. */
#include "haulplan/store/database.h"

#include "haulplan/base/memory.h"
#include "store/connection.h"

#include <math.h>
#include <stdlib.h>

struct Statement {
    Database *database;
    sqlite3_stmt *handle; /* NULL if it could not be prepared */
    int bound;            /* parameters since the last reset */
};

Statement *statement_open(Database *database, const char *sql) {
    Statement *statement = NEW_ARRAY(Statement, 1);
    statement->database = database;
    if (!database_has_failed(database)) {
        database_note(database,
                      sqlite3_prepare_v2(database->handle, sql, -1, &statement->handle, NULL));
    }
    return statement;
}

void statement_close(Statement *statement) {
    if (statement) {
        sqlite3_finalize(statement->handle);
        free(statement);
    }
}

static void note_binding(Statement *statement, int result) {
    if (result != SQLITE_OK) {
        database_note(statement->database, result);
    }
}

void bind_integer(Statement *statement, int64_t value) {
    note_binding(statement, sqlite3_bind_int64(statement->handle, ++statement->bound, value));
}

void bind_real(Statement *statement, double value) {
    note_binding(statement, sqlite3_bind_double(statement->handle, ++statement->bound, value));
}

void bind_text(Statement *statement, const char *text) {
    note_binding(statement,
                 sqlite3_bind_text(statement->handle, ++statement->bound, text, -1, SQLITE_STATIC));
}

void bind_null(Statement *statement) {
    note_binding(statement, sqlite3_bind_null(statement->handle, ++statement->bound));
}

void bind_cell(Statement *statement, Cell cell) {
    switch (cell.type) {
    case CELL_NULL:
        bind_null(statement);
        break;
    case CELL_INTEGER:
        bind_integer(statement, cell.integer);
        break;
    case CELL_REAL:
        bind_real(statement, cell.real);
        break;
    case CELL_TEXT:
        note_binding(statement, sqlite3_bind_text(statement->handle, ++statement->bound, cell.bytes,
                                                  cell.length, SQLITE_STATIC));
        break;
    case CELL_BLOB:
        note_binding(statement, sqlite3_bind_blob(statement->handle, ++statement->bound, cell.bytes,
                                                  cell.length, SQLITE_STATIC));
        break;
    }
}

void statement_reset(Statement *statement) {
    sqlite3_reset(statement->handle);
    statement->bound = 0;
}

bool statement_next(Statement *statement) {
    if (!database_has_failed(statement->database)) {
        int result = sqlite3_step(statement->handle);
        if (result == SQLITE_ROW) {
            return true;
        }
        /* A write that could be prepared fails so only when a trigger stumbles on its values. */
        bool stumbled = result == SQLITE_ERROR && !sqlite3_stmt_readonly(statement->handle);
        database_note(statement->database, stumbled ? SQLITE_CONSTRAINT : result);
    }
    statement_reset(statement);
    return false;
}

int64_t statement_run(Statement *statement) {
    while (statement_next(statement)) {
    }
    Database *database = statement->database;
    return database_has_failed(database) ? 0 : sqlite3_changes(database->handle);
}

void statement_change(Statement *statement, int64_t rows, const char *what) {
    if (statement_run(statement) != rows) {
        database_note_ignored(statement->database, what);
    }
}

static Statement *open_for(Database *database, const char *sql, int64_t id) {
    Statement *statement = statement_open(database, sql);
    if (sqlite3_bind_parameter_count(statement->handle) > 0) {
        bind_integer(statement, id);
    }
    return statement;
}

int64_t database_run_for(Database *database, const char *sql, int64_t id) {
    Statement *statement = open_for(database, sql, id);
    int64_t changed = statement_run(statement);
    statement_close(statement);
    return changed;
}

/* Closes the statement. */
static int64_t first_integer(Statement *statement) {
    int64_t value = 0;
    if (statement_next(statement)) {
        value = column_integer(statement, 0);
        /* An UPDATE with RETURNING commits only here. */
        database_note(statement->database, sqlite3_reset(statement->handle));
    }
    statement_close(statement);
    return value;
}

int64_t database_integer(Database *database, const char *sql, int64_t id) {
    return first_integer(open_for(database, sql, id));
}

int64_t query_with_text(Database *database, const char *sql, const char *text) {
    Statement *statement = statement_open(database, sql);
    if (sqlite3_bind_parameter_count(statement->handle) > 0) {
        bind_text(statement, text);
    }
    return first_integer(statement);
}

/* SQLite gives NULL for text when it cannot allocate. */
static const char *allocated(const void *text) {
    if (!text) {
        memory_exhausted();
    }
    return text;
}

int64_t column_integer(Statement *statement, int column) {
    return sqlite3_column_int64(statement->handle, column);
}

bool column_is_null(Statement *statement, int column) {
    return sqlite3_column_type(statement->handle, column) == SQLITE_NULL;
}

double column_real(Statement *statement, int column) {
    return column_is_null(statement, column) ? NAN
                                             : sqlite3_column_double(statement->handle, column);
}

const char *column_text(Statement *statement, int column) {
    return column_is_null(statement, column)
               ? NULL
               : allocated(sqlite3_column_text(statement->handle, column));
}

const char *column_name(Statement *statement, int column) {
    return allocated(sqlite3_column_name(statement->handle, column));
}

int column_count(Statement *statement) { return sqlite3_column_count(statement->handle); }

/* One call into the statement instead of three. That is safe on a connection with one thread. */
Cell column_cell(Statement *statement, int column) {
    sqlite3_value *value = sqlite3_column_value(statement->handle, column);
    switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER:
        return (Cell){.type = CELL_INTEGER, .integer = sqlite3_value_int64(value)};
    case SQLITE_FLOAT:
        return (Cell){.type = CELL_REAL, .real = sqlite3_value_double(value)};
    case SQLITE_TEXT: {
        const char *text = allocated(sqlite3_value_text(value));
        return (Cell){.type = CELL_TEXT, .length = sqlite3_value_bytes(value), .bytes = text};
    }
    case SQLITE_BLOB: {
        int length = sqlite3_value_bytes(value);
        const char *bytes = length > 0 ? allocated(sqlite3_value_blob(value)) : "";
        return (Cell){.type = CELL_BLOB, .length = length, .bytes = bytes};
    }
    default:
        return (Cell){.type = CELL_NULL};
    }
}
