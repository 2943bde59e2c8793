/* Microsoft's compound file, the container of an .xls workbook. */
#ifndef HAULPLAN_FORMATS_READ_COMPOUND_FILE_H
#define HAULPLAN_FORMATS_READ_COMPOUND_FILE_H

#include <stdint.h>

typedef struct ByteRun {
    uint8_t *bytes;
    int64_t length;
} ByteRun;

/* The little-endian number of `width` bytes at `at`; 0 past the end. */
uint32_t byte_run_number(ByteRun run, int64_t at, int32_t width);

/* A copy of the stream with that ASCII name, for the caller to free. Its bytes are NULL if the file
 * has none. A damaged file gives a stream that is cut short. */
ByteRun compound_file_stream(ByteRun file, const char *name);

#endif
