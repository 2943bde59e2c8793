/* A workbook's shared strings, kept in scratch files so that memory does not grow with them. */
#ifndef HAULPLAN_FORMATS_READ_STRING_STORE_H
#define HAULPLAN_FORMATS_READ_STRING_STORE_H

#include "haulplan/base/error.h"

#include <stdint.h>

typedef struct StringStore StringStore;

StringStore *string_store_new(void);
void string_store_free(StringStore *store);

/* A string has at most CELL_BYTES_MAX bytes. */
bool string_store_add(StringStore *store, const char *text, int32_t length, Error *error);

/* NULL if there is no such string. The text has no closing NUL, and lasts until the next call. */
const char *string_store_get(StringStore *store, int64_t index, int32_t *length);

#endif
