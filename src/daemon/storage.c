/* Opens the daemon's connection, and checks on each tick that the file is still fit for use. */
#include "daemon/storage.h"

#include "daemon/log.h"
#include "haulplan/base/sleep.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/vfs.h>
#include <unistd.h>

/* The longest that the event loop waits for a lock. It then tries again on its next tick. */
enum { LOOP_LOCK_WAIT_MS = 100 };

/* SQLite does not wait for a writer when it changes the journal mode. */
enum { JOURNAL_MODE_TRIES = 5 };
#define JOURNAL_MODE_PAUSE_S 0.03

enum { NEARLY_FULL_BYTES = 1024 * 1024 };

/* Each tick would notice a replaced file, but by then a client may have opened it with the old
 * file's log. The alarm makes that all but impossible. */
Storage storage_begin(void) { return (Storage){.alarm = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)}; }

void storage_silence_alarm(const Storage *storage) {
    struct inotify_event event;
    while (read(storage->alarm, &event, sizeof event) > 0) {
    }
}

bool storage_is_lost(const Storage *storage, const Settings *settings) {
    return storage->database && !file_id_equal(storage->file, file_id(settings->database));
}

void storage_abandon(Storage *storage, const Settings *settings) {
    bool clean = database_abandon(storage->database, storage->log);
    storage->database = NULL;
    storage->warned_of_mode = false;
    if (file_id(settings->database).inode) {
        log_event(about_daemon(LOG_WARNING, "database_replaced"),
                  "the database %s was replaced by another file; going on with the new one. "
                  "Programs that had the old one open must open it again%s",
                  settings->database,
                  clean ? ""
                        : ". One opened the new file with the old one's log, which can damage it: "
                          "run PRAGMA integrity_check");
    }
}

/* Asked first, since opening a read-only database leaves read-only files beside it. */
static bool check_writable(const char *path, Error *error) {
    if (faccessat(AT_FDCWD, path, R_OK | W_OK, AT_EACCESS) == 0) {
        return true;
    }
    if (errno == ENOENT) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "the database %s is missing; put it back, or create it with 'haulplan init'",
                    path);
    }
    if (errno == EROFS) {
        return FAIL(error, ERROR_SYSTEM, "the database %s is on a read-only file system", path);
    }
    if (errno == EACCES || errno == EPERM) {
        return FAIL(error, ERROR_SYSTEM,
                    "the database %s is read-only or out of reach for user %u; check the "
                    "permissions of the file and its folder",
                    path, (unsigned)geteuid());
    }
    return FAIL(error, ERROR_SYSTEM, "cannot open the database %s: %s", path, strerror(errno));
}

static bool is_on_network_share(const char *path) {
    struct statfs disk;
    if (statfs(path, &disk) != 0) {
        return false;
    }
    uint32_t type = (uint32_t)disk.f_type;
    return type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC;
}

static void give_notices(Database *database, const char *path) {
    int version = sqlite_linked_version();
    if (database_is_wal(database) && sqlite_has_wal_race(version)) {
        log_event(about_daemon(LOG_WARNING, "sqlite_wal_race"),
                  "SQLite %d.%d.%d has a rare race that can damage a WAL database when several "
                  "programs write to it. Unless your distribution has patched it, use SQLite "
                  "3.51.3 or later (or 3.44.6, 3.50.7) in every one of them, or set journal_mode "
                  "= \"delete\"; and keep backups",
                  version / 1000000, version / 1000 % 1000, version % 1000);
    }
    if (is_on_network_share(path)) {
        log_event(about_daemon(LOG_WARNING, "network_share"),
                  "the database %s is on a network share, where SQLite's locks are not reliable; "
                  "move it to a local disk",
                  path);
    }
}

static bool take_board(Storage *storage, const char *path, Error *error) {
    bool taken = board_take(&storage->board, path, error);
    storage->has_rival = !taken && error->kind == ERROR_BUSY;
    return taken;
}

static bool set_journal_mode(Storage *storage, const Settings *settings, Error *error) {
    for (int tries = 0; tries < JOURNAL_MODE_TRIES; tries++) {
        if (database_use_wal(storage->database, settings_want_wal(settings), error)) {
            return true;
        }
        sleep_seconds(JOURNAL_MODE_PAUSE_S);
    }
    if (error->kind == ERROR_BUSY && !storage->warned_of_mode) {
        log_event(about_daemon(LOG_WARNING, "journal_mode_unchanged"),
                  "cannot change the journal mode to %s while other programs are using %s; stop "
                  "them and restart the daemon",
                  settings->journal_mode, settings->database);
        storage->warned_of_mode = true;
    }
    return error->kind == ERROR_BUSY;
}

static bool prepare(Storage *storage, const Settings *settings, Error *error) {
    Database *database = storage->database;
    if (!set_journal_mode(storage, settings, error)) {
        return false;
    }
    database_keep_wal_files(database);
    /* This connection writes no orders and no plans: whatever it loses is done again. */
    database_relax_commits(database);
    if (!database_check_format(database, error)) {
        return false;
    }
    storage->log = database_log_id(database);
    if (!storage->has_connected) {
        give_notices(database, settings->database);
        storage->has_connected = true;
    }
    return database_ok(database, error);
}

static void disconnect(Storage *storage) {
    database_close(storage->database);
    storage->database = NULL;
}

bool storage_check(Storage *storage, const Settings *settings, Error *error) {
    const char *path = settings->database;
    if (!check_writable(path, error)) {
        return false;
    }
    if (storage->database) {
        return take_board(storage, path, error);
    }
    inotify_add_watch(storage->alarm, path, IN_MOVE_SELF | IN_ATTRIB);
    storage->file = file_id(path);
    storage->database = database_file_open(path, DATABASE_WRITE, LOOP_LOCK_WAIT_MS, error);
    bool connected =
        storage->database && take_board(storage, path, error) && prepare(storage, settings, error);
    if (!connected) {
        disconnect(storage);
    }
    return connected;
}

void storage_reset(Storage *storage, const Settings *settings) {
    /* A connection could not be made again on a full disk or to a read-only file, and as long as
     * this one is open, others can still read. */
    struct statfs disk;
    Error ignored;
    if (!storage_is_lost(storage, settings) && check_writable(settings->database, &ignored) &&
        statfs(settings->database, &disk) == 0 &&
        disk.f_bavail * (uint64_t)disk.f_bsize > NEARLY_FULL_BYTES) {
        disconnect(storage);
    }
}

void storage_close(Storage *storage) {
    disconnect(storage);
    board_close(&storage->board);
    if (storage->alarm >= 0) {
        close(storage->alarm);
    }
}
