/* Opens a database, and checks or upgrades the format of haulplan's tables in it.
 *
 * The step to format N adds the tables and columns that schema.h describes as new in it, and then
 * runs the files sql/migrations/NNNN_*.sql in name order. Format 1 is those files alone. After the
 * last step the triggers are made anew. The format is kept in a table, because user_version may
 * belong to an ERP that shares the file. */
#include "haulplan/store/database.h"

#include "haulplan/base/embedded.h"
#include "store/connection.h"
#include "store/schema/schema_sql.h"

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
                newer ? "upgrade haulplan" : "run 'haulplan init' as a user who may write to it");
}

bool database_check_format(Database *database, Error *error) {
    int64_t format = read_format(database);
    return database_ok(database, error) &&
           (format == DATABASE_FORMAT || refuse_format(database, format, error));
}

int database_format_found(const Database *database) { return database->format_found; }

static void apply_steps(Database *database, int64_t from, int64_t to, Arena *arena) {
    for (int format = (int)from + 1; format <= to; format++) {
        if (format > 1) {
            database_run(database, schema_additions_sql(format, arena));
        }
        for (const EmbeddedFile *file = embedded_files; file->path; file++) {
            if (strncmp(file->path, MIGRATIONS, strlen(MIGRATIONS)) == 0 &&
                strtol(file->path + strlen(MIGRATIONS), NULL, 10) == format) {
                database_run(database, file->text);
            }
        }
    }
}

static void renew_triggers(Database *database, Arena *arena) {
    const char *drops = "";
    Statement *old = statement_open(
        database, "SELECT printf('DROP TRIGGER IF EXISTS \"%w\";', name) FROM haulplan_triggers");
    while (statement_next(old)) {
        drops = sql_join(arena, drops, " ", column_text(old, 0));
    }
    statement_close(old);
    database_run(database, drops);
    int64_t last_foreign = database_integer(database, "SELECT max(rowid) FROM sqlite_master", 0);
    database_run(database, schema_triggers_sql(arena));
    database_run(database, "DELETE FROM haulplan_triggers");
    database_run_for(database,
                     "INSERT INTO haulplan_triggers SELECT name FROM sqlite_master WHERE rowid > ?",
                     last_foreign);
}

/* Adds to `list` what `taken`, a query with two parameters, gives for each row of `added`. */
static const char *list_taken(const char *list, Statement *added, Statement *taken, Arena *arena) {
    while (statement_next(added)) {
        bind_text(taken, column_text(added, 0));
        bind_text(taken, column_text(added, 1));
        while (statement_next(taken)) {
            list = sql_join(arena, list, ", ", column_text(taken, 0));
        }
    }
    statement_close(taken);
    statement_close(added);
    return list;
}

#define ALL_COLUMNS                                                                                \
    "SELECT t.name AS owner, c.name FROM main.sqlite_master t, pragma_table_info(t.name) c "       \
    "WHERE t.type = 'table'"

/* Lists the names that the steps after `format` add and that the database already uses, by trying
 * them on an empty one. Triggers have names of their own; tables, views and indexes share theirs.
 */
static const char *find_clashes(Database *database, int64_t format, Arena *arena) {
    Database trial = {.path = database->path};
    database_note(&trial, sqlite3_open(":memory:", &trial.handle));
    apply_steps(&trial, 0, format, arena);
    database_run(&trial, "CREATE TEMP TABLE old_names AS SELECT name FROM main.sqlite_master; "
                         "CREATE TEMP TABLE old_columns AS " ALL_COLUMNS);
    apply_steps(&trial, format, DATABASE_FORMAT, arena);
    database_run(&trial,
                 "CREATE TEMP TABLE new_names AS SELECT name, type FROM main.sqlite_master");
    renew_triggers(&trial, arena);
    const char *list = list_taken(
        "",
        statement_open(&trial,
                       "SELECT name, type FROM (SELECT name, type FROM main.sqlite_master "
                       "UNION SELECT name, type FROM new_names) "
                       "WHERE name NOT LIKE 'sqlite%' AND name NOT IN old_names ORDER BY 1"),
        statement_open(database,
                       arena_format(arena,
                                    "SELECT type || ' ' || name FROM sqlite_master WHERE name = ? "
                                    "COLLATE NOCASE AND (type = 'trigger') = (? = 'trigger')%s",
                                    format > 1 ? " AND name NOT IN haulplan_triggers" : "")),
        arena);
    list = list_taken(list,
                      statement_open(&trial, ALL_COLUMNS " AND t.name IN old_names "
                                                         "EXCEPT SELECT * FROM old_columns"),
                      statement_open(database,
                                     "SELECT 'column ' || ?1 || '.' || name "
                                     "FROM pragma_table_xinfo(?1) WHERE name = ?2 COLLATE NOCASE"),
                      arena);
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
    if (format == DATABASE_FORMAT) {
        return true;
    }
    Arena arena = {0};
    bool has_objects = database_integer(database, "SELECT count(*) FROM sqlite_master", 0) > 0;
    const char *clashes = has_objects ? find_clashes(database, format, &arena) : "";
    bool clashing = *clashes;
    if (clashing) {
        error_set(error, ERROR_INPUT,
                  "%s already uses names that haulplan needs (%s); rename them, or give haulplan "
                  "a file of its own",
                  database->path, clashes);
    } else {
        apply_steps(database, format, DATABASE_FORMAT, &arena);
        renew_triggers(database, &arena);
        database_run(database, "DELETE FROM haulplan_format");
        database_run_for(database, "INSERT INTO haulplan_format VALUES (?)", DATABASE_FORMAT);
    }
    arena_free(&arena);
    return !clashing;
}

static bool settle_format(Database *database, DatabaseAccess access, Error *error) {
    int64_t format = read_format(database);
    if (!database_ok(database, error)) {
        return false;
    }
    if (format > DATABASE_FORMAT || (format <= 0 && access != DATABASE_CREATE)) {
        return refuse_format(database, format, error);
    }
    if (format == DATABASE_FORMAT || access == DATABASE_AS_IT_IS) {
        database->format_found = (int)format;
        return true;
    }
    if (sqlite3_db_readonly(database->handle, "main")) {
        return refuse_format(database, format, error);
    }
    database_run(database, "PRAGMA query_only = OFF");
    bool upgraded = database_begin_write(database, error) && upgrade(database, error) &&
                    database_commit(database, error);
    if (upgraded && access == DATABASE_READ) {
        database_run(database, "PRAGMA query_only = ON");
    }
    return upgraded;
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
        if (settle_format(database, access, error)) {
            return database;
        }
        leave_log_alone(database);
    }
    database_close(database);
    return NULL;
}
