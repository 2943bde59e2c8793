/* Copies a live database to a temporary file, and then gives that its name. */
#include "haulplan/store/maintenance.h"

#include "haulplan/base/memory.h"
#include "haulplan/store/database_file.h"
#include "store/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse_to_replace(const char *path, Error *error) {
    return FAIL(error, ERROR_INPUT, "%s exists; give --replace to overwrite it", path);
}

static bool cannot_write(const char *path, Error *error) {
    return FAIL(error, ERROR_SYSTEM, "cannot write the backup %s: %s", path, strerror(errno));
}

static bool check_target(Database *database, const char *path, bool may_replace, Arena *arena,
                         Error *error) {
    struct stat target;
    if (stat(path, &target) != 0) {
        return true;
    }
    const char *const suffixes[] = {"", "-wal", "-shm", "-journal", "-daemon"};
    const char *source = sqlite3_db_filename(database->handle, "main");
    for (int32_t i = 0; i < ARRAY_LENGTH(suffixes); i++) {
        if (file_id_equal(file_id(path),
                          file_id(arena_format(arena, "%s%s", source, suffixes[i])))) {
            return FAIL(error, ERROR_INPUT, "%s is the database itself, or one of its files", path);
        }
    }
    if (!S_ISREG(target.st_mode)) {
        return FAIL(error, ERROR_INPUT, "%s is not a regular file; name the backup's file", path);
    }
    if (file_id(arena_format(arena, "%s-wal", path)).inode) {
        return FAIL(error, ERROR_INPUT,
                    "%s has a -wal file beside it, so it may be in use; choose another name", path);
    }
    return may_replace || refuse_to_replace(path, error);
}

static bool copy_pages(Database *database, const char *file, const char *path, Error *error) {
    Database *copy = database_connect(file, DATABASE_WRITE, 0);
    free(copy->path);
    copy->path = COPY_ARRAY(path, strlen(path) + 1); /* for messages */
    database_run(copy, "PRAGMA journal_mode = MEMORY");

    /* Reading first takes the snapshot, so that later failures are the copy's. */
    bool copied = database_ok(copy, error) && database_begin_read(database, error) &&
                  (database_change_count(database), database_ok(database, error));
    if (copied) {
        sqlite3_backup *backup =
            sqlite3_backup_init(copy->handle, "main", database->handle, "main");
        database_note(copy,
                      backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(copy->handle));
        database_note(copy, sqlite3_backup_finish(backup));
        copied = database_ok(copy, error);
    }
    database_rollback(database);
    database_close(copy);
    return copied;
}

/* In WAL mode it would need files beside it, and so could not be read from a read-only disk. */
static bool leave_wal_mode(const char *file, Error *error) {
    Database *copy = database_connect(file, DATABASE_WRITE, 0);
    bool left = database_use_wal(copy, false, error);
    database_close(copy);
    return left;
}

/* No one may read the copy who may not read the database. */
static mode_t mode_of_copy(const Database *database, int descriptor) {
    struct stat source;
    struct stat copy;
    if (stat(database->path, &source) != 0 || fstat(descriptor, &copy) != 0) {
        return S_IRUSR | S_IWUSR;
    }
    mode_t mask = umask(0);
    umask(mask);
    mode_t shared =
        S_IROTH | (source.st_gid == copy.st_gid || source.st_mode & S_IROTH ? S_IRGRP : 0);
    return S_IRUSR | S_IWUSR | (source.st_mode & shared & ~mask);
}

static bool publish(const char *file, const char *path, bool may_replace, Arena *arena,
                    Error *error) {
    if (!may_replace && file_id(path).inode) {
        return refuse_to_replace(path, error);
    }
    if (rename(file, path) != 0) {
        return cannot_write(path, error);
    }
    int folder = open(dirname(arena_text(arena, path)), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return true;
}

static bool write_backup(Database *database, const char *path, bool may_replace, Arena *arena,
                         Error *error) {
    char *file = arena_format(arena, "%s.part-XXXXXX", path);
    int descriptor = mkostemp(file, O_CLOEXEC);
    if (descriptor < 0) {
        return cannot_write(path, error);
    }
    bool written = copy_pages(database, file, path, error) && leave_wal_mode(file, error);
    if (written) {
        fchmod(descriptor, mode_of_copy(database, descriptor));
        written = (fsync(descriptor) == 0 || cannot_write(path, error)) &&
                  publish(file, path, may_replace, arena, error);
    }
    close(descriptor);
    if (!written) {
        unlink(file);
    }
    return written;
}

bool maintenance_backup(Database *database, const char *path, bool may_replace, Error *error) {
    Arena arena = {0};
    bool written = check_target(database, path, may_replace, &arena, error) &&
                   write_backup(database, path, may_replace, &arena, error);
    arena_free(&arena);
    return written;
}
