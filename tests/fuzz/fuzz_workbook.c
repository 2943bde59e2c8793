/* A workbook's XML. A mutated archive seldom passes its checksums, so the input is the parts
 * themselves, with form feeds between them, after a byte that chooses the kind and the options. */
#include "fuzzing.h"

#include "haulplan/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

static const char *const PARTS[] = {"xl/sheet.xml",  "xl/strings.xml",
                                    "xl/styles.xml", "xl/workbook.xml",
                                    "_rels/.rels",   "xl/_rels/workbook.xml.rels"};

static zip_source_t *pack(const uint8_t *data, const uint8_t *end) {
    zip_source_t *packed = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(packed, ZIP_TRUNCATE, NULL);
    zip_source_keep(packed);
    for (int32_t i = 0; i < ARRAY_LENGTH(PARTS); i++) {
        const uint8_t *stop = memchr(data, '\f', (size_t)(end - data));
        size_t length = (size_t)((stop ? stop : end) - data);
        zip_int64_t index =
            zip_file_add(archive, PARTS[i], zip_source_buffer(archive, data, length, 0), 0);
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
        data = stop ? stop + 1 : end;
    }
    require(zip_close(archive) == 0);
    return packed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    zip_source_t *packed = pack(data + 1, data + size);
    zip_stat_t status;
    require(zip_source_stat(packed, &status) == 0 && zip_source_open(packed) == 0);
    char *bytes = NEW_ARRAY(char, status.size);
    require(zip_source_read(packed, bytes, status.size) == (zip_int64_t)status.size);
    int file = file_of(bytes, status.size);
    read_as_table(file, data[0]);
    close(file);
    free(bytes);
    zip_source_close(packed);
    zip_source_free(packed);
    return 0;
}
