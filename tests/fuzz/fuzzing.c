/* Files in memory, and the rules that every record must keep. */
#include "fuzzing.h"

#include "haulplan/formats/table_reader.h"
#include "haulplan/model/code.h"
#include "haulplan/model/timestamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_TEXT_BYTES = 100, MAX_RECORDS = 200 };

void require(bool condition) {
    if (!condition) {
        abort();
    }
}

int file_of(const void *bytes, size_t size) {
    int file = memfd_create("input", 0);
    require(write(file, bytes, size) == (ssize_t)size);
    return file;
}

static void check_fields(void *context, FieldSet fields) {
    for (const RecordField *field = record_fields(*(RecordKind *)context); field->name; field++) {
        require(field->need != NEED_REQUIRED || (fields & 1U));
        fields >>= 1;
    }
}

static void check_record(void *context, const Record *record) {
    const RecordField *fields = record_fields(*(RecordKind *)context);
    for (int32_t i = 0; fields[i].name; i++) {
        Value value = record->values[i];
        if (fields[i].role != ROLE_COLUMN || strcmp(fields[i].name, "hold_reason") == 0) {
            continue;
        }
        Instant instant = 0;
        require(!isinf(value.number) && (value.text || fields[i].need != NEED_REQUIRED));
        if (value.text && fields[i].type == VALUE_TIMESTAMP) {
            require(timestamp_parse(value.text, NULL, TIMESTAMP_FROM, &instant));
        } else if (value.text) {
            size_t length = strlen(value.text);
            require(length <= MAX_TEXT_BYTES && text_characters(value.text, length) > 0 &&
                    !text_is_blank(value.text, length));
        }
    }
}

void read_as_table(int file, uint8_t choice) {
    RecordKind kind = (RecordKind)(choice % RECORD_KIND_COUNT);
    int variant = choice / RECORD_KIND_COUNT;
    ColumnMapping mappings[] = {{"origin", "a", false}, {NULL, "b", false}};
    TableOptions options = {.decimal = (Reading)(variant % 3 - 1),
                            .dates = (Reading)(variant % 3 - 1),
                            .encoding = variant % 7 == 6 ? "SHIFT_JIS" : NULL,
                            .matrix = variant % 8 == 7 ? "minutes" : NULL,
                            .mappings = mappings,
                            .mapping_count = variant % 2 ? ARRAY_LENGTH(mappings) : 0,
                            .day = variant % 5 == 4 ? "2030-03-04" : NULL,
                            .is_load_list = kind == RECORD_ORDERS && variant % 4 == 3,
                            .bad_rows =
                                kind == RECORD_ORDERS ? (BadRows)(variant % 3) : BAD_ROWS_REFUSE,
                            .locates = variant % 4 >= 2,
                            .max_text_bytes = MAX_TEXT_BYTES,
                            .max_records = MAX_RECORDS};
    TableListener listener = {.context = &kind, .begin = check_fields, .record = check_record};
    TableRemarks remarks = {0};
    Error error = {0};
    require(table_read(file, kind, &options, &listener, &remarks, &error) || *error.text);
    table_remarks_free(&remarks);
}
