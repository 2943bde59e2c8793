/* Two tapes, of texts and of where each ends, each behind a small cache of pages. */
#include "formats/read/string_store.h"

#include "formats/read/sheet_row.h"
#include "haulplan/formats/input_file.h"
#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PAGE_BYTES = 4096, CACHED_PAGES = 64 };

/* Bytes that are only appended. The last, unfinished page is never in the file. */
typedef struct Tape {
    int file; /* -1 until a page is full */
    int64_t length;
    char last[PAGE_BYTES];
    int64_t cached[CACHED_PAGES]; /* each slot's page number plus one */
    char pages[CACHED_PAGES][PAGE_BYTES];
} Tape;

struct StringStore {
    Tape texts, ends;
    char found[CELL_BYTES_MAX];
};

static bool tape_append(Tape *tape, const void *bytes, int64_t length, Error *error) {
    for (int64_t done = 0; done < length;) {
        int64_t used = tape->length % PAGE_BYTES;
        int64_t count = min64(length - done, PAGE_BYTES - used);
        memcpy(tape->last + used, (const char *)bytes + done, (size_t)count);
        done += count;
        tape->length += count;
        if (used + count < PAGE_BYTES) {
            break;
        }
        if (tape->file < 0) {
            tape->file = scratch_file_open(error);
        }
        if (tape->file < 0) {
            return false;
        }
        if (write(tape->file, tape->last, PAGE_BYTES) != PAGE_BYTES) {
            return FAIL(error, ERROR_SYSTEM, "there is no room for its text in %s; set TMPDIR",
                        scratch_folder());
        }
    }
    return true;
}

static const char *tape_page(Tape *tape, int64_t page) {
    if (page == tape->length / PAGE_BYTES) {
        return tape->last;
    }
    int64_t slot = page % CACHED_PAGES;
    if (tape->cached[slot] != page + 1) {
        bool whole =
            pread(tape->file, tape->pages[slot], PAGE_BYTES, page * PAGE_BYTES) == PAGE_BYTES;
        tape->cached[slot] = whole ? page + 1 : 0;
    }
    return tape->cached[slot] ? tape->pages[slot] : NULL;
}

static bool tape_read(Tape *tape, int64_t at, void *bytes, int64_t length) {
    for (int64_t done = 0; done < length;) {
        const char *page = tape_page(tape, (at + done) / PAGE_BYTES);
        if (!page) {
            return false;
        }
        int64_t start = (at + done) % PAGE_BYTES;
        int64_t count = min64(length - done, PAGE_BYTES - start);
        memcpy((char *)bytes + done, page + start, (size_t)count);
        done += count;
    }
    return true;
}

StringStore *string_store_new(void) {
    StringStore *store = NEW_ARRAY(StringStore, 1);
    store->texts.file = store->ends.file = -1;
    store->ends.length = sizeof(int64_t); /* a zero, where the first string starts */
    return store;
}

void string_store_free(StringStore *store) {
    if (store->texts.file >= 0) {
        close(store->texts.file);
    }
    if (store->ends.file >= 0) {
        close(store->ends.file);
    }
    free(store);
}

bool string_store_add(StringStore *store, const char *text, int32_t length, Error *error) {
    return tape_append(&store->texts, text, length, error) &&
           tape_append(&store->ends, &store->texts.length, sizeof(int64_t), error);
}

const char *string_store_get(StringStore *store, int64_t index, int32_t *length) {
    int64_t span[2] = {0};
    int64_t width = sizeof *span;
    if (index < 0 || index >= store->ends.length / width - 1 ||
        !tape_read(&store->ends, index * width, span, sizeof span)) {
        return NULL;
    }
    *length = (int32_t)(span[1] - span[0]);
    return tape_read(&store->texts, span[0], store->found, *length) ? store->found : NULL;
}
