/* Text gathered in memory through a stream. */
#ifndef HAULPLAN_FORMATS_TEXT_BUFFER_H
#define HAULPLAN_FORMATS_TEXT_BUFFER_H

#include "haulplan/base/memory.h"

#include <stdio.h>

/* It must not move while it is open. Once it is closed, the caller reads `bytes` and frees them. */
typedef struct TextBuffer {
    FILE *stream;
    char *bytes;
    size_t size;
} TextBuffer;

static inline void text_buffer_open(TextBuffer *buffer) {
    buffer->stream = open_memstream(&buffer->bytes, &buffer->size);
    if (!buffer->stream) {
        memory_exhausted();
    }
}

static inline void text_buffer_close(TextBuffer *buffer) {
    if (fclose(buffer->stream) != 0) {
        memory_exhausted();
    }
}

#endif
