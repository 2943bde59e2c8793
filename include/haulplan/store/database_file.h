/* The database as a file that several Unix users share, and that may be moved or replaced. */
#ifndef HAULPLAN_STORE_DATABASE_FILE_H
#define HAULPLAN_STORE_DATABASE_FILE_H

#include "haulplan/store/database.h"

#include <sys/types.h>

/* As database_open(), but -wal and -shm files that are there stay there. Without them a user who
 * may only read cannot open the database. */
Database *database_file_open(const char *path, DatabaseAccess access, int busy_timeout_ms,
                             Error *error);

/* Creates or migrates the database. One that gets its first tables also gets the journal mode, and
 * a new file in a group's shared (setgid) folder is writable by that group. */
Database *database_file_create(const char *path, bool wal, int busy_timeout_ms, Error *error);

/* Tells a file from another of the same name. Zero if there is none. */
typedef struct FileId {
    dev_t device;
    ino_t inode;
} FileId;

FileId file_id(const char *path);

static inline bool file_id_equal(FileId a, FileId b) {
    return a.device == b.device && a.inode == b.inode;
}

/* Of the open database's -wal file. */
FileId database_log_id(Database *database);

/* Closes a database whose file was moved or replaced. SQLite finds a log by name alone, so this
 * empties the log, `log`, into the old file, where it cannot damage the new one. False if a
 * client has opened the new one with that log already. */
bool database_abandon(Database *database, FileId log);

/* These leave a failure on the database, as in database.h. */

bool database_is_wal(Database *database);
/* Differs from the last call's if another connection has committed since. */
int64_t database_change_count(Database *database);
/* Grows whenever a table, an index, a view or a trigger is made, changed or dropped. */
int64_t database_schema_version(Database *database);
/* Lets this connection's commits skip the wait for the disk, where a power cut can then lose them
 * but do no other harm. */
void database_relax_commits(Database *database);

/* Whether SQLite `version`, as in 3040001, can damage a WAL database when a write meets another
 * connection's checkpoint. */
bool sqlite_has_wal_race(int version);
int sqlite_linked_version(void);

#endif
