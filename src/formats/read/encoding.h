/* Finds out how a text file is encoded, and reads it as UTF-8. */
#ifndef HAULPLAN_FORMATS_READ_ENCODING_H
#define HAULPLAN_FORMATS_READ_ENCODING_H

#include "haulplan/model/remarks.h"

#include "haulplan/base/error.h"

/* A longer line is refused. */
enum { LINE_BYTES_MAX = 4 * 1024 * 1024 };

typedef struct TextFile {
    int file;
    const char *encoding; /* as iconv names it */
    int64_t start;        /* the byte after any byte-order mark */
    bool verified;        /* known to be valid UTF-8 throughout */
} TextFile;

/* A byte-order mark decides, then `declared`, which may be NULL, then the bytes. A guess is added
 * to the notes. */
bool text_file_open(TextFile *text, int file, const char *declared, Remarks *notes, Error *error);

/* Takes whole characters, and returns false to stop the reading. */
typedef bool TextConsumer(void *context, const char *utf8, size_t length);

/* False only if the file cannot be read or decoded. */
bool text_file_read(const TextFile *text, TextConsumer *consume, void *context, Error *error);

#endif
