/* The link's SQLite files. FILE has haulplan's tables and no batch, and is never written. Each
 * batch is planned in a copy, FILE-link-N, that lasts as long as its claim. */
#ifndef HAULPLAN_LINK_WORKING_FILE_H
#define HAULPLAN_LINK_WORKING_FILE_H

#include "haulplan/daemon/settings.h"
#include "haulplan/store/database.h"

/* The contents of FILE. */
typedef struct WorkingPattern {
    unsigned char *bytes;
    size_t size;
} WorkingPattern;

/* Refuses a file that holds batches, since that is a daemon's. It also removes the copies that a
 * dead link has left. */
bool working_pattern_read(Database *database, WorkingPattern *pattern, Error *error);
void working_pattern_free(WorkingPattern *pattern);

/* A lock on the descriptor keeps the name from other links that were given the same FILE. */
typedef struct WorkingCopy {
    char path[SETTING_TEXT_SIZE];
    int descriptor;
} WorkingCopy;

/* Makes an empty file. The process must not open it with SQLite, whose locks closing it would drop.
 */
bool working_copy_reserve(const char *file, WorkingCopy *copy, Error *error);
void working_copy_remove(WorkingCopy *copy);

/* Fills a reserved copy, and opens it. NULL on failure. */
Database *working_copy_open(const char *path, const WorkingPattern *pattern, Error *error);

#endif
