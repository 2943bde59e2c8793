/* Makes, checks and publishes a copy of a database, for backups and restores. */
#include "store/database_copy.h"

#include "haulplan/store/database_file.h"
#include "store/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, Error *error) {
    return FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

/* Its messages name `name`, since the temporary file will be gone when they are read. */
static Database *connect_as(const DatabaseCopy *copy, const char *name) {
    Database *database = database_connect(copy->file, DATABASE_WRITE, 0);
    free(database->path);
    database->path = COPY_ARRAY(name, strlen(name) + 1);
    return database;
}

static bool copy_pages(const DatabaseCopy *copy, Database *source, Error *error) {
    Database *target = connect_as(copy, copy->path);
    database_run(target, "PRAGMA journal_mode = MEMORY");
    bool copied = database_ok(target, error) && database_begin_read(source, error);
    if (copied) {
        /* Reading first takes the snapshot, so that later failures are the copy's. */
        database_schema_version(source);
        copied = database_ok(source, error);
    }
    if (copied) {
        sqlite3_backup *backup =
            sqlite3_backup_init(target->handle, "main", source->handle, "main");
        database_note(target,
                      backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(target->handle));
        database_note(target, sqlite3_backup_finish(backup));
        copied = database_ok(target, error);
    }
    database_rollback(source);
    database_close(target);
    return copied;
}

static bool leave_wal_mode(const DatabaseCopy *copy, const char *name, Error *error) {
    Database *database = connect_as(copy, name);
    bool left = database_use_wal(database, false, error);
    database_close(database);
    return left;
}

bool database_copy_begin(DatabaseCopy *copy, Database *source, const char *path, Arena *arena,
                         Error *error) {
    char *file = arena_format(arena, "%s.part-XXXXXX", path);
    *copy = (DatabaseCopy){.path = path, .descriptor = mkostemp(file, O_CLOEXEC)};
    if (copy->descriptor < 0) {
        return cannot_write(path, error);
    }
    copy->file = file;
    return copy_pages(copy, source, error) && leave_wal_mode(copy, database_path(source), error);
}

static int compare_as_equal(void *context, int a_length, const void *a, int b_length,
                            const void *b) {
    (void)context, (void)a_length, (void)a, (void)b_length, (void)b;
    return 0;
}

static void stand_in_for_collation(void *context, sqlite3 *handle, int encoding, const char *name) {
    sqlite3_create_collation(handle, name, encoding, context, compare_as_equal);
}

static bool passes(Database *database, const char *pragma, Error *error) {
    Statement *check = statement_open(database, pragma);
    const char *finding = statement_next(check) ? column_text(check, 0) : "ok";
    const char *last_line = strrchr(finding, '\n');
    bool sound =
        strcmp(finding, "ok") == 0 || FAIL(error, ERROR_INPUT, "%s is damaged (%s)", database->path,
                                           last_line ? last_line + 1 : finding);
    statement_close(check);
    if (database_ok(database, error)) {
        return sound;
    }
    return database_was_damaged(database) &&
           FAIL(error, ERROR_INPUT, "%s is damaged (some of its pages cannot be read)",
                database->path);
}

bool database_copy_check(const DatabaseCopy *copy, const char *name, Error *error) {
    Database *database = connect_as(copy, name);
    /* A row that breaks an ERP's CHECK is no damage. */
    database_run(database, "PRAGMA ignore_check_constraints = ON");
    bool sound = passes(database, "PRAGMA integrity_check(1)", error);
    if (!sound && database->failure_code == SQLITE_ERROR) {
        /* An ERP's index needs the ERP's own function or collation, so only pages can be checked.
         */
        sqlite3_collation_needed(database->handle, NULL, stand_in_for_collation);
        sound = passes(database, "PRAGMA quick_check(1)", error);
    }
    database_close(database);
    return sound;
}

void database_copy_protect(const DatabaseCopy *copy, const char *model) {
    struct stat source;
    struct stat own;
    if (stat(model, &source) != 0 || fstat(copy->descriptor, &own) != 0) {
        return;
    }
    mode_t mask = umask(0);
    umask(mask);
    mode_t shared =
        S_IROTH | (source.st_gid == own.st_gid || source.st_mode & S_IROTH ? S_IRGRP : 0);
    fchmod(copy->descriptor, S_IRUSR | S_IWUSR | (source.st_mode & shared & ~mask));
}

bool database_copy_publish(DatabaseCopy *copy, Arena *arena, Error *error) {
    if (fsync(copy->descriptor) != 0 || rename(copy->file, copy->path) != 0) {
        return cannot_write(copy->path, error);
    }
    copy->file = NULL;
    int folder = open(dirname(arena_text(arena, copy->path)), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return true;
}

void database_copy_end(DatabaseCopy *copy) {
    if (copy->path && copy->descriptor >= 0) {
        close(copy->descriptor);
    }
    if (copy->file) {
        unlink(copy->file);
    }
    *copy = (DatabaseCopy){0};
}

bool path_belongs_to_database(const char *path, const char *database, Arena *arena) {
    char folder[PATH_MAX];
    const char *full = realpath(dirname(arena_text(arena, path)), folder)
                           ? arena_format(arena, "%s/%s", folder, basename(arena_text(arena, path)))
                           : path;
    const char *const suffixes[] = {"", "-wal", "-shm", "-journal", "-daemon"};
    for (int32_t i = 0; i < ARRAY_LENGTH(suffixes); i++) {
        const char *own = arena_format(arena, "%s%s", database, suffixes[i]);
        if (strcmp(own, full) == 0 ||
            (file_id(path).inode && file_id_equal(file_id(path), file_id(own)))) {
            return true;
        }
    }
    return false;
}
