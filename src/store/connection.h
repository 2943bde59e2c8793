/* The inside of a connection, for the files behind database.h. */
#ifndef HAULPLAN_STORE_CONNECTION_H
#define HAULPLAN_STORE_CONNECTION_H

#include "haulplan/base/error.h"

#include <sqlite3.h>

struct Database {
    sqlite3 *handle;
    char *path; /* as the user gave it */
    int format_found;
    bool in_transaction; /* as the caller sees it; SQLite may have rolled back after a failure */
    Error failure;       /* the first that has not been reported */
    int failure_code;    /* SQLite's primary code for it; this lasts until the next transaction */
};

static inline bool database_has_failed(const struct Database *database) {
    return database->failure.kind != ERROR_NONE;
}

#endif
