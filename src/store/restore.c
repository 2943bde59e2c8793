/* Puts a backup in the database's place.
 *
 * The backup is first copied beside the database, where it is checked and upgraded; the backup
 * itself is only read. A database that SQLite can open is then overwritten in one transaction,
 * which is safe for the programs that have it open. One that it cannot open is swapped for the
 * copy, which is safe only when nothing has it open. */
#include "haulplan/store/maintenance.h"

#include "haulplan/store/database_file.h"
#include "haulplan/store/schema.h"
#include "store/database_copy.h"
#include "store/schema/schema_sql.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

typedef struct Restorer {
    Restoration *task;
    Arena *arena;
    const char *path;  /* of the database, with symbolic links resolved */
    DatabaseCopy copy; /* of the backup */
} Restorer;

static bool check_backup_file(const Restorer *restorer, Error *error) {
    const char *backup = restorer->task->backup;
    struct stat file;
    if (stat(backup, &file) != 0) {
        return FAIL(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM,
                    "cannot read the backup %s: %s", backup, strerror(errno));
    }
    if (!S_ISREG(file.st_mode)) {
        return FAIL(error, ERROR_INPUT, "%s is not a regular file; name the backup's file", backup);
    }
    return !path_belongs_to_database(backup, restorer->path, restorer->arena) ||
           FAIL(error, ERROR_INPUT, "%s is the database itself, or one of its files", backup);
}

/* The store's own words suit the live database: they advise `init`, or restoring a backup. */
static bool copy_backup(Restorer *restorer, Error *error) {
    const char *backup = restorer->task->backup;
    Database *source = database_connect(backup, DATABASE_AS_IT_IS, restorer->task->busy_timeout_ms);
    bool copied =
        database_ok(source, error) &&
        database_copy_begin(&restorer->copy, source, restorer->path, restorer->arena, error);
    if (!copied && database_was_damaged(source)) {
        error_set(error, ERROR_INPUT, "%s is damaged, or is not a SQLite database", backup);
    }
    database_close(source);
    return copied;
}

static bool upgrade_copy(Restorer *restorer, Error *error) {
    const char *backup = restorer->task->backup;
    Database *database = database_open(restorer->copy.file, DATABASE_WRITE, 0, error);
    if (!database && error->kind == ERROR_NOT_FOUND) {
        return FAIL(error, ERROR_INPUT, "%s has no haulplan tables", backup);
    }
    for (const SchemaTable *table = schema_tables; database && table->name; table++) {
        statement_close(statement_open(database, schema_select_sql(table, restorer->arena)));
    }
    bool usable = database && database_ok(database, error);
    database_close(database);
    const char *name = usable ? NULL : strstr(error->text, restorer->copy.file);
    if (name) {
        error_set(error, error->kind, "%.*s%s%s", (int)(name - error->text), error->text, backup,
                  name + strlen(restorer->copy.file));
    }
    return usable;
}

/* An unused name beside the database. */
static const char *name_to_keep(const Restorer *restorer) {
    char stamp[sizeof "20300304T080000Z"];
    struct tm now;
    strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", gmtime_r(&(time_t){time(NULL)}, &now));
    const char *first = arena_format(restorer->arena, "%s.replaced-%s", restorer->path, stamp);
    const char *name = first;
    for (int number = 2; file_id(name).inode; number++) {
        name = arena_format(restorer->arena, "%s-%d", first, number);
    }
    return name;
}

/* The copy is not checked: damage may be the reason for the restore. */
static bool keep_contents(Restorer *restorer, Database *live, Error *error) {
    DatabaseCopy kept;
    const char *name = name_to_keep(restorer);
    bool written = database_copy_begin(&kept, live, name, restorer->arena, error);
    if (written) {
        database_copy_protect(&kept, restorer->path);
        written = database_copy_publish(&kept, restorer->arena, error);
    }
    database_copy_end(&kept);
    restorer->task->kept = written ? name : NULL;
    return written;
}

/* A database in WAL mode cannot change its page size, so the copy does. */
static void match_page_size(Database *source, Database *live, Arena *arena) {
    int64_t size = database_integer(live, "PRAGMA page_size", 0);
    if (size != database_integer(source, "PRAGMA page_size", 0)) {
        database_run(source, arena_format(arena, "PRAGMA page_size = %" PRId64 "; VACUUM", size));
    }
}

/* No commit may slip in between keeping the old contents and writing the new. In WAL mode the write
 * lock is taken first, and a second connection reads. With the rollback journal that lock would
 * keep it out, so one connection does both and never lets go. */
static bool overwrite(Restorer *restorer, Database *live, bool keeps, Error *error) {
    Database *source = database_connect(restorer->copy.file, DATABASE_WRITE, 0);
    bool wal = database_is_wal(live);
    if (wal) {
        match_page_size(source, live, restorer->arena);
    } else {
        database_run(live, "BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; COMMIT");
    }
    bool done = database_ok(live, error) && database_ok(source, error) &&
                (wal || !keeps || keep_contents(restorer, live, error));
    sqlite3 *handle = database_handle(live);
    sqlite3_backup *pages =
        done ? sqlite3_backup_init(handle, "main", database_handle(source), "main") : NULL;
    if (done) {
        database_note(live, pages ? sqlite3_backup_step(pages, 0) : sqlite3_errcode(handle));
        done = database_ok(live, error);
    }
    if (done && wal && keeps) {
        Database *reader =
            database_connect(restorer->path, DATABASE_AS_IT_IS, restorer->task->busy_timeout_ms);
        done = database_ok(reader, error) && keep_contents(restorer, reader, error);
        database_close(reader);
    }
    if (done) {
        database_note(live, sqlite3_backup_step(pages, -1));
        done = database_ok(live, error);
    }
    sqlite3_backup_finish(pages);
    database_close(source);
    if (!done && restorer->task->kept) {
        unlink(restorer->task->kept);
        restorer->task->kept = NULL;
    }
    return done;
}

/* They belong to the old file, and SQLite would play them into the new one. */
static bool move_side_files(const char *from, const char *to, Arena *arena) {
    const char *const suffixes[] = {"-wal", "-shm", "-journal"};
    bool moved = true;
    for (int32_t i = 0; moved && i < ARRAY_LENGTH(suffixes); i++) {
        moved = rename(arena_format(arena, "%s%s", from, suffixes[i]),
                       arena_format(arena, "%s%s", to, suffixes[i])) == 0 ||
                errno == ENOENT;
    }
    return moved;
}

static bool cannot_move(const Restorer *restorer, Error *error) {
    return FAIL(error, ERROR_SYSTEM, "cannot move %s aside: %s", restorer->path, strerror(errno));
}

static bool swap_locked_file(Restorer *restorer, int old_file, Error *error) {
    Database *copy = database_connect(restorer->copy.file, DATABASE_WRITE, 0);
    bool ready = database_use_wal(copy, restorer->task->wal, error);
    database_close(copy);
    if (!ready) {
        return false;
    }
    struct stat old;
    int descriptor = restorer->copy.descriptor;
    if (fstat(old_file, &old) == 0) {
        /* Only root may give a file away, but its owner may choose the group. */
        bool same_group = fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                          fchown(descriptor, (uid_t)-1, old.st_gid) == 0;
        fchmod(descriptor, old.st_mode & (same_group ? ACCESSPERMS : S_IRWXU | S_IRWXO));
    }
    const char *kept = name_to_keep(restorer);
    if (rename(restorer->path, kept) != 0) {
        return cannot_move(restorer, error);
    }
    if ((move_side_files(restorer->path, kept, restorer->arena) || cannot_move(restorer, error)) &&
        database_copy_publish(&restorer->copy, restorer->arena, error)) {
        restorer->task->kept = kept;
        return true;
    }
    move_side_files(kept, restorer->path, restorer->arena);
    rename(kept, restorer->path);
    return false;
}

static bool swap_file(Restorer *restorer, Error *error) {
    int old_file = open(restorer->path, O_RDWR | O_CLOEXEC);
    if (old_file < 0) {
        return cannot_move(restorer, error);
    }
    bool unused = !restorer->task->daemon_is_running &&
                  fcntl(old_file, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0;
    bool swapped =
        unused ? swap_locked_file(restorer, old_file, error)
               : FAIL(error, ERROR_BUSY,
                      "the database %s is too damaged to be overwritten while it is in use; "
                      "stop the daemon and every program that has it open, and restore again",
                      restorer->path);
    close(old_file);
    return swapped;
}

static bool replace_existing(Restorer *restorer, Error *error) {
    Database *live =
        database_connect(restorer->path, DATABASE_WRITE, restorer->task->busy_timeout_ms);
    bool done = database_ok(live, error) && overwrite(restorer, live, true, error);
    bool unreadable = !done && database_was_damaged(live);
    database_keep_wal_files(live);
    /* The log of a file that is to be moved aside must stay as it is. */
    sqlite3_db_config(database_handle(live), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, unreadable, NULL);
    database_close(live);
    return unreadable ? swap_file(restorer, error) : done;
}

static bool replace_missing(Restorer *restorer, Error *error) {
    if (!move_side_files(restorer->path, name_to_keep(restorer), restorer->arena)) {
        return cannot_move(restorer, error);
    }
    const Restoration *task = restorer->task;
    Database *live = database_file_create(restorer->path, task->wal, task->busy_timeout_ms, error);
    bool done = live && overwrite(restorer, live, false, error);
    database_close(live);
    return done;
}

bool maintenance_restore(Restoration *restoration, Error *error) {
    char real[PATH_MAX];
    bool exists = realpath(restoration->database, real) != NULL;
    Restorer restorer = {.task = restoration,
                         .arena = &restoration->arena,
                         .path = exists ? real : restoration->database};
    bool restored =
        check_backup_file(&restorer, error) && copy_backup(&restorer, error) &&
        database_copy_check(&restorer.copy, restoration->backup, error) &&
        upgrade_copy(&restorer, error) &&
        (exists ? replace_existing(&restorer, error) : replace_missing(&restorer, error));
    database_copy_end(&restorer.copy);
    return restored;
}
