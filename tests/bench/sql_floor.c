/* sql_floor READY.db PLANNED.db: the seconds that SQLite alone needs to read a batch's input and to
 * insert its results.
 *
 * The result rows are first copied from PLANNED.db into memory, off the clock. Then it opens
 * READY.db, fetches every value of the input tables, inserts the results in key order in one
 * durable transaction, and closes the file. */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char *const INPUTS[] = {"locations", "costs", "vehicles", "orders"};
static const char *const RESULTS[] = {"plans", "routes", "route_loads", "plan_places"};

enum { TABLES = 4, SQL_BYTES = 1024 };

/* One value after another: a byte for its type, then a number or text with its NUL. */
typedef struct Rows {
    char *bytes;
    size_t size;
    int columns;
} Rows;

static void require(sqlite3 *db, int succeeded) {
    if (!succeeded) {
        fprintf(stderr, "sql_floor: %s\n", sqlite3_errmsg(db));
        exit(EXIT_FAILURE);
    }
}

static sqlite3 *open_file(const char *path) {
    sqlite3 *db = NULL;
    int result = sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    require(db, result == SQLITE_OK);
    return db;
}

static void run(sqlite3 *db, const char *sql) {
    require(db, sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK);
}

static sqlite3_stmt *prepare(sqlite3 *db, const char *sql) {
    sqlite3_stmt *statement = NULL;
    require(db, sqlite3_prepare_v2(db, sql, -1, &statement, NULL) == SQLITE_OK);
    return statement;
}

static void fetch(sqlite3_value *value, FILE *copy) {
    int type = sqlite3_value_type(value);
    sqlite3_int64 integer = type == SQLITE_INTEGER ? sqlite3_value_int64(value) : 0;
    double real = type == SQLITE_FLOAT ? sqlite3_value_double(value) : 0;
    const char *text = type == SQLITE_TEXT ? (const char *)sqlite3_value_text(value) : NULL;
    if (!copy) {
        return;
    }
    fputc_unlocked(type, copy);
    if (text) {
        fwrite_unlocked(text, strlen(text) + 1, 1, copy);
    } else if (type == SQLITE_INTEGER) {
        fwrite_unlocked(&integer, sizeof integer, 1, copy);
    } else if (type == SQLITE_FLOAT) {
        fwrite_unlocked(&real, sizeof real, 1, copy);
    }
}

/* Returns the number of columns. `copy` may be NULL. */
static int read_table(sqlite3 *db, const char *table, FILE *copy) {
    char sql[SQL_BYTES];
    snprintf(sql, sizeof sql, "SELECT * FROM %s", table);
    sqlite3_stmt *select = prepare(db, sql);
    int columns = sqlite3_column_count(select);
    while (sqlite3_step(select) == SQLITE_ROW) {
        for (int column = 0; column < columns; column++) {
            fetch(sqlite3_column_value(select, column), copy);
        }
    }
    require(db, sqlite3_finalize(select) == SQLITE_OK);
    return columns;
}

/* Returns where the next value begins. */
static const char *bind_next(sqlite3_stmt *insert, int parameter, const char *at) {
    sqlite3_int64 integer = 0;
    double real = 0;
    switch (*at++) {
    case SQLITE_INTEGER:
        memcpy(&integer, at, sizeof integer);
        sqlite3_bind_int64(insert, parameter, integer);
        return at + sizeof integer;
    case SQLITE_FLOAT:
        memcpy(&real, at, sizeof real);
        sqlite3_bind_double(insert, parameter, real);
        return at + sizeof real;
    case SQLITE_TEXT:
        sqlite3_bind_text(insert, parameter, at, -1, SQLITE_STATIC);
        return at + strlen(at) + 1;
    default:
        sqlite3_bind_null(insert, parameter);
        return at;
    }
}

static void insert_rows(sqlite3 *db, const char *table, Rows rows) {
    char sql[SQL_BYTES];
    char *end = sql + sprintf(sql, "INSERT INTO %s VALUES (", table);
    for (int column = 1; column <= rows.columns; column++) {
        end = stpcpy(end, column < rows.columns ? "?, " : "?)");
    }
    sqlite3_stmt *insert = prepare(db, sql);
    for (const char *at = rows.bytes; at < rows.bytes + rows.size;) {
        for (int column = 1; column <= rows.columns; column++) {
            at = bind_next(insert, column, at);
        }
        require(db, sqlite3_step(insert) == SQLITE_DONE);
        sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: sql_floor READY.db PLANNED.db\n", stderr);
        return EXIT_FAILURE;
    }
    Rows results[TABLES];
    sqlite3 *db = open_file(arguments[2]);
    for (int t = 0; t < TABLES; t++) {
        FILE *copy = open_memstream(&results[t].bytes, &results[t].size);
        require(db, copy != NULL);
        results[t].columns = read_table(db, RESULTS[t], copy);
        require(db, fclose(copy) == 0);
    }
    sqlite3_close(db);

    double began = now();
    db = open_file(arguments[1]);
    run(db, "PRAGMA synchronous = FULL; BEGIN");
    for (int t = 0; t < TABLES; t++) {
        read_table(db, INPUTS[t], NULL);
    }
    run(db, "COMMIT; BEGIN IMMEDIATE");
    for (int t = 0; t < TABLES; t++) {
        insert_rows(db, RESULTS[t], results[t]);
    }
    run(db, "COMMIT");
    sqlite3_close(db);
    printf("%.3f\n", now() - began);
    return EXIT_SUCCESS;
}
