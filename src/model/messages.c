/* A growing list of messages. */
#include "haulplan/model/messages.h"

#include <stdlib.h>

void messages_add(Messages *messages, Severity severity, const char *code, const char *source_table,
                  const char *source_key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(&messages->texts, format, arguments);
    va_end(arguments);
    RESERVE(messages->items, messages->capacity, messages->count + 1);
    messages->items[messages->count++] =
        (Message){severity, code, source_table, arena_text(&messages->texts, source_key), text};
}

void messages_free(Messages *messages) {
    free(messages->items);
    arena_free(&messages->texts);
    *messages = (Messages){0};
}
