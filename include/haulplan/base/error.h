/* How a function says why it failed: it returns false and fills an Error. */
#ifndef HAULPLAN_BASE_ERROR_H
#define HAULPLAN_BASE_ERROR_H

#include <stdbool.h>

typedef enum ErrorKind {
    ERROR_NONE,
    ERROR_INPUT,     /* the data or the request is at fault; trying again cannot help */
    ERROR_NOT_FOUND, /* the named batch or file does not exist */
    ERROR_BUSY,      /* another process holds a lock */
    ERROR_SYSTEM,    /* a file, the disk or the database is at fault; it may be mended */
    ERROR_INTERNAL,  /* a fault in haulplan itself */
} ErrorKind;

typedef struct Error {
    ErrorKind kind;
    char text[1024]; /* for a person; may quote users' text, so escape it on output */
} Error;

void error_set(Error *error, ErrorKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fills the error and is false, so that a function can `return FAIL(error, ...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

#endif
