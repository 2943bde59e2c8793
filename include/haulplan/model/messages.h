/* Errors and warnings about a batch: the rows of `batch_messages`. */
#ifndef HAULPLAN_MODEL_MESSAGES_H
#define HAULPLAN_MODEL_MESSAGES_H

#include "haulplan/base/memory.h"

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct Message {
    Severity severity;
    const char *code;         /* stable; a string literal */
    const char *source_table; /* a string literal, or NULL */
    const char *source_key;   /* names the row, or NULL */
    const char *text;
} Message;

/* A zeroed list is empty. */
typedef struct Messages {
    Message *items;
    int32_t count, capacity;
    Arena texts;
} Messages;

void messages_add(Messages *messages, Severity severity, const char *code, const char *source_table,
                  const char *source_key, const char *format, ...)
    __attribute__((format(printf, 6, 7)));
void messages_free(Messages *messages);

#endif
