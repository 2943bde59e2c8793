/* Copies a live database to a temporary file, checks that, and only then gives it its name. */
#include "haulplan/store/maintenance.h"

#include "store/database_copy.h"

#include <sqlite3.h>
#include <sys/stat.h>

/* SQLite finds a journal or a log by name alone, and would play an old one into the new copy. */
static bool check_nothing_beside(const char *path, Arena *arena, Error *error) {
    struct stat file;
    const char *journal = arena_format(arena, "%s-journal", path);
    const char *log = arena_format(arena, "%s-wal", path);
    const char *found = stat(log, &file) == 0                           ? log
                        : stat(journal, &file) == 0 && file.st_size > 0 ? journal
                                                                        : NULL;
    return !found || FAIL(error, ERROR_INPUT,
                          "%s shows that a program is using %s, or died while it did, and would "
                          "spoil the backup; choose another name, or remove that file",
                          found, path);
}

static bool check_target(Database *database, const char *path, bool may_replace, Arena *arena,
                         Error *error) {
    if (path_belongs_to_database(path, sqlite3_db_filename(database_handle(database), "main"),
                                 arena)) {
        return FAIL(error, ERROR_INPUT, "%s is the database itself, or one of its files", path);
    }
    struct stat target;
    bool exists = stat(path, &target) == 0;
    if (exists && !S_ISREG(target.st_mode)) {
        return FAIL(error, ERROR_INPUT, "%s is not a regular file; name the backup's file", path);
    }
    return check_nothing_beside(path, arena, error) &&
           (!exists || may_replace ||
            FAIL(error, ERROR_INPUT, "%s exists; give --replace to overwrite it", path));
}

static bool check_copy(const DatabaseCopy *copy, Database *database, Arena *arena, Error *error) {
    const char *name = arena_format(arena, "the database %s", database_path(database));
    return database_copy_check(copy, name, error) ||
           FAIL(error, error->kind, "%s; no backup was written", error->text);
}

bool maintenance_backup(Database *database, const char *path, bool may_replace, Error *error) {
    Arena arena = {0};
    DatabaseCopy copy = {0};
    /* The target is looked at twice, since copying may take minutes. */
    bool written = check_target(database, path, may_replace, &arena, error) &&
                   database_copy_begin(&copy, database, path, &arena, error) &&
                   check_copy(&copy, database, &arena, error) &&
                   check_target(database, path, may_replace, &arena, error);
    if (written) {
        database_copy_protect(&copy, database_path(database));
        written = database_copy_publish(&copy, &arena, error);
    }
    database_copy_end(&copy);
    arena_free(&arena);
    return written;
}
