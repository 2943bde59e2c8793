/* Filling an Error. */
#include "haulplan/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(Error *error, ErrorKind kind, const char *format, ...) {
    /* Formatted aside, so that a caller can add context to the error's own text. */
    char text[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof text) {
        size_t end = sizeof text - sizeof "...";
        while (end > 0 && (text[end] & 0xC0) == 0x80) {
            end--; /* never cut a UTF-8 character in two */
        }
        memcpy(text + end, "...", sizeof "...");
    }
    error->kind = kind;
    memcpy(error->text, text, strlen(text) + 1);
}
