/* What the files behind database.h share. */
#ifndef HAULPLAN_STORE_CONNECTION_H
#define HAULPLAN_STORE_CONNECTION_H

#include "haulplan/store/database.h"

#include <sqlite3.h>

struct Database {
    sqlite3 *handle;
    char *path; /* as the user gave it */
    int format_found;
    bool in_transaction; /* as the caller sees it; SQLite may have rolled back after a failure */
    Error failure;       /* the first that has not been reported */
};

static inline bool database_has_failed(const Database *database) {
    return database->failure.kind != ERROR_NONE;
}

/* Opens a connection without looking at its tables. Never NULL; check it with database_ok(). */
Database *database_connect(const char *path, DatabaseAccess access, int busy_timeout_ms);

#endif
