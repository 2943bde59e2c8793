/* zlib reads plain files as well as packed ones. */
#include "formats/places/data_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>
#include <zlib.h>

enum { BUFFER_BYTES = 64 * 1024 };

typedef struct DataStream {
    gzFile file;
    zip_t *archive;
    zip_file_t *member;
} DataStream;

const char *data_file_find(const char *name, Arena *arena) {
    const char *folders = getenv("XDG_DATA_DIRS");
    for (folders = folders && *folders ? folders : "/usr/local/share:/usr/share"; *folders;) {
        size_t length = strcspn(folders, ":");
        const char *path = arena_format(arena, "%.*s/%s", (int)length, folders, name);
        if (access(path, R_OK) == 0) {
            return path;
        }
        folders += length + (folders[length] == ':');
    }
    return NULL;
}

/* GeoNames packs a readme beside the table, which is the larger. */
static zip_file_t *open_largest(zip_t *archive) {
    zip_stat_t largest = {0};
    for (int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        zip_stat_t status;
        if (zip_stat_index(archive, (zip_uint64_t)i, 0, &status) == 0 &&
            status.size > largest.size && strcasecmp(status.name, "readme.txt") != 0) {
            largest = status;
        }
    }
    return zip_fopen_index(archive, largest.index, 0);
}

static int64_t read_bytes(const DataStream *stream, char *buffer, size_t size) {
    return stream->member ? zip_fread(stream->member, buffer, size)
                          : gzread(stream->file, buffer, (unsigned)size);
}

static bool read_lines(const DataStream *stream, LineVisitor *visit, void *context) {
    char buffer[BUFFER_BYTES + 1];
    size_t used = 0;
    bool overlong = false;
    for (int64_t count = 1; count > 0;) {
        count = read_bytes(stream, buffer + used, BUFFER_BYTES - used);
        if (count < 0) {
            return false;
        }
        used += (size_t)count;
        if (count == 0) {
            buffer[used++] = '\n';
        }
        char *line = buffer;
        for (char *end = NULL; (end = memchr(line, '\n', used - (size_t)(line - buffer)));
             line = end + 1) {
            end[end > line && end[-1] == '\r' ? -1 : 0] = '\0';
            if (!overlong && *line && *line != '#') {
                visit(context, line);
            }
            overlong = false;
        }
        used -= (size_t)(line - buffer);
        overlong |= used == BUFFER_BYTES;
        used %= BUFFER_BYTES;
        memmove(buffer, line, used);
    }
    return true;
}

bool data_file_read(const char *path, LineVisitor *visit, void *context, Error *error) {
    DataStream stream = {.archive = zip_open(path, ZIP_RDONLY, NULL)};
    if (stream.archive) {
        stream.member = open_largest(stream.archive);
    } else if (!(stream.file = gzopen(path, "rbe"))) {
        return FAIL(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM,
                    "%s: cannot open it: %s", path, strerror(errno));
    }
    bool read = (stream.member || stream.file) && read_lines(&stream, visit, context);
    if (stream.member) {
        zip_fclose(stream.member);
    }
    if (stream.archive) {
        zip_discard(stream.archive);
    } else {
        read &= gzclose(stream.file) == Z_OK;
    }
    return read || FAIL(error, ERROR_INPUT, "%s: it is damaged, cut short or no file", path);
}

int32_t data_line_split(char *line, char **cells, int32_t most) {
    int32_t count = 0;
    while (line && count < most) {
        cells[count++] = strsep(&line, "\t");
    }
    return count;
}
