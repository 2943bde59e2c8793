/* A copy of a database in the making: a temporary file that gets its name only when it is good. */
#ifndef HAULPLAN_STORE_DATABASE_COPY_H
#define HAULPLAN_STORE_DATABASE_COPY_H

#include "haulplan/base/memory.h"
#include "haulplan/store/database.h"

typedef struct DatabaseCopy {
    const char *file; /* the temporary name; NULL once it has another */
    const char *path; /* the name that it is meant for */
    int descriptor;
} DatabaseCopy;

/* Copies one snapshot of `source`, page by page, to a new file beside `path`. The copy uses the
 * rollback journal, and so needs no other file. End it with database_copy_end() either way. */
bool database_copy_begin(DatabaseCopy *copy, Database *source, const char *path, Arena *arena,
                         Error *error);

/* Reads every page, and checks each index against its table. `name` is the file to blame. */
bool database_copy_check(const DatabaseCopy *copy, const char *name, Error *error);

/* Lets no one read the copy who may not read the file `model`. */
void database_copy_protect(const DatabaseCopy *copy, const char *model);

/* Writes it through to the disk and gives it its name, in place of any file that has it. */
bool database_copy_publish(DatabaseCopy *copy, Arena *arena, Error *error);

/* Removes it, unless it was published. */
void database_copy_end(DatabaseCopy *copy);

/* Whether `path` names the database in the file `database`, or one of the files beside it. */
bool path_belongs_to_database(const char *path, const char *database, Arena *arena);

#endif
