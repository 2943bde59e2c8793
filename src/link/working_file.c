/* Makes and removes the copies in which batches are planned. */
#include "link/working_file.h"

#include "haulplan/base/memory.h"
#include "haulplan/store/database_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define CACHE_KIB "65536"

enum { MOST_COPIES = 4 * MAX_WORKERS, LONGEST_SUFFIX = 16 };

static void remove_side_files(const char *path) {
    const char *const suffixes[] = {"-journal", "-wal", "-shm", "-daemon"};
    for (int32_t i = 0; i < ARRAY_LENGTH(suffixes); i++) {
        char name[SETTING_TEXT_SIZE + LONGEST_SUFFIX];
        snprintf(name, sizeof name, "%s%s", path, suffixes[i]);
        unlink(name);
    }
}

/* False, with errno set, if it cannot be had; EWOULDBLOCK means that it is in use. */
static bool lock_copy(const char *file, int32_t number, int flags, WorkingCopy *copy) {
    int length = snprintf(copy->path, sizeof copy->path, "%s-link-%d", file, number);
    if (length >= (int)sizeof copy->path) {
        errno = ENAMETOOLONG;
        return false;
    }
    copy->descriptor = open(copy->path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | flags, S_IRUSR | S_IWUSR);
    if (copy->descriptor < 0) {
        return false;
    }
    /* Its last owner may have removed it between the opening and the lock. */
    struct stat status;
    if (flock(copy->descriptor, LOCK_EX | LOCK_NB) == 0 && fstat(copy->descriptor, &status) == 0 &&
        status.st_nlink > 0) {
        return true;
    }
    close(copy->descriptor);
    errno = EWOULDBLOCK;
    return false;
}

bool working_copy_reserve(const char *file, WorkingCopy *copy, Error *error) {
    for (int32_t number = 1; !lock_copy(file, number, O_CREAT, copy); number++) {
        if (errno != EWOULDBLOCK || number == MOST_COPIES) {
            return FAIL(error, ERROR_SYSTEM, "cannot make the working file %s: %s", copy->path,
                        strerror(errno));
        }
    }
    return true;
}

void working_copy_remove(WorkingCopy *copy) {
    remove_side_files(copy->path);
    unlink(copy->path);
    close(copy->descriptor);
}

static bool write_pattern(const char *path, const WorkingPattern *pattern) {
    FILE *file = fopen(path, "wbe");
    if (!file) {
        return false;
    }
    bool written = fwrite(pattern->bytes, 1, pattern->size, file) == pattern->size;
    return fclose(file) == 0 && written;
}

Database *working_copy_open(const char *path, const WorkingPattern *pattern, Error *error) {
    remove_side_files(path);
    if (!write_pattern(path, pattern)) {
        error_set(error, ERROR_SYSTEM, "cannot write the working file %s: %s", path,
                  strerror(errno));
        return NULL;
    }
    Database *database = database_open(path, DATABASE_WRITE, 0, error);
    if (database) {
        /* Nothing in a copy outlives its link. Rows come in no key's order, hence the cache. */
        database_run(database, "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; "
                               "PRAGMA cache_size = -" CACHE_KIB);
    }
    return database;
}

bool working_pattern_read(Database *database, WorkingPattern *pattern, Error *error) {
    const char *file = database_path(database);
    if (database_integer(database, "SELECT count(*) FROM batches", 0) > 0) {
        return FAIL(error, ERROR_INPUT,
                    "%s holds batches, so it is not a link's working file; give --db a new file",
                    file);
    }
    if (!database_ok(database, error)) {
        return false;
    }
    sqlite3_int64 size = 0;
    pattern->bytes = sqlite3_serialize(database_handle(database), "main", &size, 0);
    pattern->size = (size_t)size;
    for (int32_t number = 1; number <= MOST_COPIES; number++) {
        WorkingCopy copy;
        if (lock_copy(file, number, 0, &copy)) {
            working_copy_remove(&copy);
        }
    }
    return pattern->bytes || FAIL(error, ERROR_SYSTEM, "cannot read the working file %s", file);
}

void working_pattern_free(WorkingPattern *pattern) {
    sqlite3_free(pattern->bytes);
    *pattern = (WorkingPattern){0};
}
