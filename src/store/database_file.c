/* Permissions, the files beside the database, and what to do when it is replaced. */
#include "haulplan/store/database_file.h"

#include "haulplan/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Path {
    char text[PATH_MAX + sizeof "-wal"];
} Path;

static Path beside(const char *file, const char *suffix) {
    Path path;
    snprintf(path.text, sizeof path.text, "%s%s", file, suffix);
    return path;
}

/* With symbolic links resolved. */
static const char *real_name(Database *database) {
    return sqlite3_db_filename(database_handle(database), "main");
}

FileId file_id(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 ? (FileId){file.st_dev, file.st_ino} : (FileId){0};
}

Database *database_file_open(const char *path, DatabaseAccess access, int busy_timeout_ms,
                             Error *error) {
    char real[PATH_MAX];
    bool has_log = realpath(path, real) && file_id(beside(real, "-wal").text).inode;
    Database *database = database_open(path, access, busy_timeout_ms, error);
    if (database && has_log) {
        database_keep_wal_files(database);
    }
    return database;
}

static bool is_in_shared_folder(const char *path) {
    const mode_t shared = S_ISGID | S_IWGRP;
    Path copy = beside(path, "");
    struct stat folder;
    return stat(dirname(copy.text), &folder) == 0 && (folder.st_mode & shared) == shared;
}

/* SQLite would never make it writable by the group, whatever the umask or the folder's ACL. */
static bool create_if_missing(const char *path, bool shared, Error *error) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0664);
    if (descriptor < 0) {
        return errno == EEXIST ||
               FAIL(error, ERROR_SYSTEM, "cannot create the database %s: %s", path,
                    errno == ENOENT ? "its folder does not exist" : strerror(errno));
    }
    struct stat file;
    if (shared && fstat(descriptor, &file) == 0) {
        fchmod(descriptor, (file.st_mode & ACCESSPERMS) | S_IRGRP | S_IWGRP);
    }
    close(descriptor);
    return true;
}

Database *database_file_create(const char *path, bool wal, int busy_timeout_ms, Error *error) {
    bool shared = is_in_shared_folder(path);
    if (!create_if_missing(path, shared, error)) {
        return NULL;
    }
    Database *database = database_file_open(path, DATABASE_CREATE, busy_timeout_ms, error);
    if (!database) {
        return NULL;
    }
    if (database_format_found(database) == 0) {
        /* If another program is in the way, the daemon sets the mode when it starts. */
        Error ignored;
        database_use_wal(database, wal, &ignored);
    }
    if (shared) {
        database_keep_wal_files(database);
    }
    /* A read creates the log's files. */
    if (!database_check_format(database, error)) {
        database_close(database);
        return NULL;
    }
    return database;
}

FileId database_log_id(Database *database) {
    return file_id(beside(real_name(database), "-wal").text);
}

bool database_abandon(Database *database, FileId log) {
    sqlite3 *handle = database_handle(database);
    const char *name = real_name(database);
    int moved = false;
    sqlite3_file_control(handle, "main", SQLITE_FCNTL_HAS_MOVED, &moved);

    /* The lock keeps clients out of the new file meanwhile. If one is in it already, the log now
     * holds its commits, and must stay. */
    int successor = moved ? open(name, O_RDWR | O_CLOEXEC) : -1;
    bool in_use =
        successor >= 0 && fcntl(successor, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) != 0;
    bool log_remains = moved && log.inode && file_id_equal(log, database_log_id(database));
    if (log_remains && !in_use) {
        sqlite3_wal_checkpoint_v2(handle, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
        if (file_id(name).inode) {
            /* Clients that still have the old file open must not share a log with the new. */
            unlink(beside(name, "-wal").text);
            unlink(beside(name, "-shm").text);
        }
    }
    database_close(database);
    if (successor >= 0) {
        close(successor);
    }
    return !(log_remains && in_use);
}

bool database_is_wal(Database *database) {
    return database_integer(database, "SELECT journal_mode = 'wal' FROM pragma_journal_mode", 0);
}

int64_t database_change_count(Database *database) {
    return database_integer(database, "PRAGMA data_version", 0);
}

int64_t database_schema_version(Database *database) {
    return database_integer(database, "PRAGMA schema_version", 0);
}

void database_relax_commits(Database *database) {
    if (database_is_wal(database)) {
        database_run(database, "PRAGMA synchronous = NORMAL");
    }
}

bool sqlite_has_wal_race(int version) {
    bool backported =
        (version >= 3044006 && version < 3045000) || (version >= 3050007 && version < 3051000);
    return version < 3051003 && !backported;
}

int sqlite_linked_version(void) { return sqlite3_libversion_number(); }
