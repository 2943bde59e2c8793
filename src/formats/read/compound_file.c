/* Follows a compound file's chains of sectors. */
#include "formats/read/compound_file.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>

/* Where the header and a directory entry keep their fields. */
enum { SECTOR_SHIFT = 30, DIRECTORY_START = 48, MINI_TABLE_START = 60, MORE_TABLES_START = 68 };
enum { FIRST_TABLES = 76, HEADER_BYTES = 512, ENTRY_BYTES = 128, ENTRY_START = 116 };
enum { ENTRY_LENGTH = 120, MINI_SECTOR_BYTES = 64, MINI_STREAM_BYTES_MAX = 4095, LINK_BYTES = 4 };

/* Sectors of one size, and the table that links each to the next. */
typedef struct SectorPool {
    ByteRun sectors, links;
    int64_t sector_bytes;
} SectorPool;

uint32_t byte_run_number(ByteRun run, int64_t at, int32_t width) {
    uint32_t number = 0;
    for (int32_t i = width - 1; i >= 0 && at >= 0 && at + width <= run.length; i--) {
        number = number << 8 | run.bytes[at + i];
    }
    return number;
}

/* `stream` has room for as much as the pool holds, which also ends a chain that loops. */
static bool append_sector(const SectorPool *pool, int64_t sector, ByteRun *stream) {
    int64_t start = sector * pool->sector_bytes;
    int64_t count = min64(pool->sector_bytes, pool->sectors.length - start);
    if (count <= 0 || stream->length + count > pool->sectors.length) {
        return false;
    }
    memcpy(stream->bytes + stream->length, pool->sectors.bytes + start, (size_t)count);
    stream->length += count;
    return true;
}

static ByteRun empty_stream(const SectorPool *pool) {
    return (ByteRun){NEW_ARRAY(uint8_t, pool->sectors.length), 0};
}

static ByteRun follow_chain(const SectorPool *pool, int64_t sector) {
    ByteRun stream = empty_stream(pool);
    while (append_sector(pool, sector, &stream)) {
        sector = byte_run_number(pool->links, sector * LINK_BYTES, LINK_BYTES);
    }
    return stream;
}

/* The header lists the first sectors of the table, and a chain of its own lists the rest. */
static ByteRun read_links(ByteRun file, const SectorPool *pool) {
    ByteRun links = empty_stream(pool);
    int64_t at = FIRST_TABLES;
    int64_t end = HEADER_BYTES;
    int64_t next = byte_run_number(file, MORE_TABLES_START, LINK_BYTES);
    while (at < file.length && append_sector(pool, byte_run_number(file, at, LINK_BYTES), &links)) {
        at += LINK_BYTES;
        if (at == end) {
            at = (next + 1) * pool->sector_bytes;
            end = at + pool->sector_bytes - LINK_BYTES;
            next = byte_run_number(file, end, LINK_BYTES);
        }
    }
    return links;
}

static int64_t find_entry(ByteRun directory, const char *name) {
    for (int64_t entry = 0; entry + ENTRY_BYTES <= directory.length; entry += ENTRY_BYTES) {
        int64_t i = 0;
        while (name[i] && byte_run_number(directory, entry + 2 * i, 2) == (uint8_t)name[i]) {
            i++;
        }
        if (!name[i] && byte_run_number(directory, entry + 2 * i, 2) == 0) {
            return entry;
        }
    }
    return -1;
}

/* Small streams lie in small sectors, inside the stream of the directory's first entry. */
static ByteRun read_small(ByteRun file, const SectorPool *pool, ByteRun directory, int64_t start) {
    SectorPool mini = {follow_chain(pool, byte_run_number(directory, ENTRY_START, LINK_BYTES)),
                       follow_chain(pool, byte_run_number(file, MINI_TABLE_START, LINK_BYTES)),
                       MINI_SECTOR_BYTES};
    ByteRun stream = follow_chain(&mini, start);
    free(mini.sectors.bytes);
    free(mini.links.bytes);
    return stream;
}

ByteRun compound_file_stream(ByteRun file, const char *name) {
    uint32_t shift = byte_run_number(file, SECTOR_SHIFT, 2);
    if ((shift != 9 && shift != 12) || file.length <= 1 << shift) {
        return (ByteRun){0};
    }
    SectorPool pool = {.sectors = {file.bytes + (1 << shift), file.length - (1 << shift)},
                       .sector_bytes = 1 << shift};
    pool.links = read_links(file, &pool);
    ByteRun directory = follow_chain(&pool, byte_run_number(file, DIRECTORY_START, LINK_BYTES));
    int64_t entry = find_entry(directory, name);
    ByteRun stream = {0};
    if (entry >= 0) {
        int64_t start = byte_run_number(directory, entry + ENTRY_START, LINK_BYTES);
        int64_t length = byte_run_number(directory, entry + ENTRY_LENGTH, LINK_BYTES);
        stream = length > MINI_STREAM_BYTES_MAX ? follow_chain(&pool, start)
                                                : read_small(file, &pool, directory, start);
        stream.length = min64(stream.length, length);
    }
    free(directory.bytes);
    free(pool.links.bytes);
    return stream;
}
