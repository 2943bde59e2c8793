/* Opens files to import, and copies pipes aside. */
#include "haulplan/formats/input_file.h"

#include "haulplan/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COPY_BYTES = 64 * 1024, FILE_GIB_MAX = 2 };

const char *scratch_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int scratch_file_open(Error *error) {
    Arena arena = {0};
    char *path = arena_format(&arena, "%s/haulplan-XXXXXX", scratch_folder());
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0) {
        error_set(error, ERROR_SYSTEM, "cannot make a scratch file in %s: %s; set TMPDIR",
                  scratch_folder(), strerror(errno));
    } else {
        unlink(path);
    }
    arena_free(&arena);
    return file;
}

static bool check_size(int64_t bytes, Error *error) {
    return bytes <= (int64_t)FILE_GIB_MAX << 30 ||
           FAIL(error, ERROR_INPUT, "the file is larger than the limit of %d GiB", FILE_GIB_MAX);
}

static bool copy_all(int from, int to, Error *error) {
    char buffer[COPY_BYTES];
    int64_t total = 0;
    ssize_t count = 0;
    while ((count = read(from, buffer, sizeof buffer)) > 0) {
        total += count;
        if (!check_size(total, error)) {
            return false;
        }
        if (write(to, buffer, (size_t)count) != count) {
            return FAIL(error, ERROR_SYSTEM, "there is no room for a copy in %s; set TMPDIR",
                        scratch_folder());
        }
    }
    return count == 0 || FAIL(error, ERROR_SYSTEM, "cannot read it: %s", strerror(errno));
}

static int copy_aside(int from, Error *error) {
    int copy = scratch_file_open(error);
    if (copy >= 0 && !copy_all(from, copy, error)) {
        close(copy);
        return -1;
    }
    return copy;
}

int input_file_open(const char *path, Error *error) {
    if (strcmp(path, "-") == 0) {
        return copy_aside(STDIN_FILENO, error);
    }
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        error_set(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "cannot open it: %s",
                  strerror(errno));
        return -1;
    }
    struct stat status = {0};
    fstat(file, &status);
    int usable = -1;
    if (S_ISDIR(status.st_mode)) {
        error_set(error, ERROR_INPUT, "it is a folder, not a file");
    } else if (!S_ISREG(status.st_mode)) {
        usable = copy_aside(file, error);
    } else if (check_size(status.st_size, error)) {
        return file;
    }
    close(file);
    return usable;
}
