/* Opens a database, and checks or upgrades the format of haulplan's tables in it.
 *
 * The files sql/migrations/NNNN_*.sql, in name order, lead from format NNNN - 1 to NNNN. The format
 * is kept in a table, because user_version may belong to an ERP that shares the file. */
#include "store/connection.h"

#include "haulplan/base/embedded.h"
#include "haulplan/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MIGRATIONS "sql/migrations/"

/* 0 if haulplan's tables are absent. */
static int64_t read_format(Database *database) {
    bool present = database_integer(database,
                                    "SELECT count(*) FROM pragma_table_info('haulplan_format') "
                                    "WHERE name = 'version'",
                                    0);
    return present ? database_integer(database, "SELECT max(version) FROM haulplan_format", 0) : 0;
}

static bool refuse_format(const Database *database, int64_t format, Error *error) {
    if (format <= 0) {
        return FAIL(error, ERROR_NOT_FOUND, "%s has no haulplan tables; run 'haulplan init'",
                    database->path);
    }
    bool newer = format > DATABASE_FORMAT;
    return FAIL(error, ERROR_INPUT,
                "%s has format %" PRId64 ", which is %s than this program's format %d; %s",
                database->path, format, newer ? "newer" : "older", DATABASE_FORMAT,
                newer ? "upgrade haulplan" : "run 'haulplan init'");
}

bool database_check_format(Database *database, Error *error) {
    int64_t format = read_format(database);
    return database_ok(database, error) &&
           (format == DATABASE_FORMAT || refuse_format(database, format, error));
}

int database_format_found(const Database *database) { return database->format_found; }

static void apply_migrations(Database *database, int64_t from, int64_t to) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (strncmp(file->path, MIGRATIONS, strlen(MIGRATIONS)) == 0) {
            long number = strtol(file->path + strlen(MIGRATIONS), NULL, 10);
            if (number > from && number <= to) {
                database_run(database, file->text);
            }
        }
    }
}

/* Lists the names that the migrations after `format` add and that the database already uses, by
 * trying them on an empty one. NULL if there are none. */
static const char *find_clashes(Database *database, int64_t format, Arena *arena) {
    Database trial = {.path = database->path};
    database_note(&trial, sqlite3_open(":memory:", &trial.handle));
    apply_migrations(&trial, 0, format);
    database_run(&trial, "CREATE TEMP TABLE earlier AS SELECT name FROM main.sqlite_master");
    apply_migrations(&trial, format, DATABASE_FORMAT);
    Statement *added = statement_open(
        &trial, "SELECT name, type = 'trigger' FROM main.sqlite_master "
                "WHERE name NOT LIKE 'sqlite%' AND name NOT IN earlier ORDER BY name");
    Statement *taken =
        statement_open(database, "SELECT type, name FROM sqlite_master "
                                 "WHERE name = ? COLLATE NOCASE AND (type = 'trigger') = ?");
    const char *list = NULL;
    while (statement_next(added)) {
        bind_text(taken, column_text(added, 0));
        bind_integer(taken, column_integer(added, 1));
        while (statement_next(taken)) {
            list = arena_format(arena, "%s%s%s %s", list ? list : "", list ? ", " : "",
                                column_text(taken, 0), column_text(taken, 1));
        }
    }
    statement_close(taken);
    statement_close(added);
    sqlite3_close(trial.handle);
    return list;
}

/* Called with the write lock held, since another process may be migrating too. */
static bool upgrade(Database *database, Error *error) {
    int64_t format = read_format(database);
    if (format > DATABASE_FORMAT) {
        return refuse_format(database, format, error);
    }
    format = format < 0 ? 0 : format;
    database->format_found = (int)format;
    Arena arena = {0};
    bool has_objects = database_integer(database, "SELECT count(*) FROM sqlite_master", 0) > 0;
    const char *clashes = has_objects ? find_clashes(database, format, &arena) : NULL;
    if (clashes) {
        error_set(error, ERROR_INPUT,
                  "%s already uses names that haulplan needs (%s); rename them, or give haulplan "
                  "a file of its own",
                  database->path, clashes);
    } else {
        apply_migrations(database, format, DATABASE_FORMAT);
        database_run(database, "DELETE FROM haulplan_format");
        database_run_for(database, "INSERT INTO haulplan_format VALUES (?)", DATABASE_FORMAT);
    }
    arena_free(&arena);
    return !clashes;
}

static bool settle_format(Database *database, bool may_migrate, Error *error) {
    int64_t format = read_format(database);
    if (!database_ok(database, error)) {
        return false;
    }
    if (format == DATABASE_FORMAT) {
        database->format_found = DATABASE_FORMAT;
        return true;
    }
    if (format > DATABASE_FORMAT || !may_migrate) {
        return refuse_format(database, format, error);
    }
    return database_begin_write(database, error) && upgrade(database, error) &&
           database_commit(database, error);
}

/* Closing the last connection would copy another program's log into the refused file. */
static void leave_log_alone(Database *database) {
    sqlite3_file *log = NULL;
    sqlite3_int64 size = 0;
    sqlite3_file_control(database->handle, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (log && log->pMethods && log->pMethods->xFileSize(log, &size) == SQLITE_OK && size > 0) {
        sqlite3_db_config(database->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    }
}

Database *database_open(const char *path, DatabaseAccess access, int busy_timeout_ms,
                        Error *error) {
    Database *database = database_connect(path, access, busy_timeout_ms);
    if (database_ok(database, error)) {
        bool may_migrate = access == DATABASE_MIGRATE || access == DATABASE_CREATE;
        if (settle_format(database, may_migrate, error)) {
            return database;
        }
        leave_log_alone(database);
    }
    database_close(database);
    return NULL;
}
