/* Lines for the person who runs an import: what is wrong with a file, or how it was read. */
#ifndef HAULPLAN_MODEL_REMARKS_H
#define HAULPLAN_MODEL_REMARKS_H

#include "haulplan/base/memory.h"

enum { REMARKS_KEPT = 50 };

/* Counts every line and keeps the first few. A zeroed list is empty. */
typedef struct Remarks {
    const char *lines[REMARKS_KEPT]; /* they quote users' text, so escape them on output */
    int64_t count;
    Arena arena;
} Remarks;

void remarks_add(Remarks *remarks, const char *format, ...) __attribute__((format(printf, 2, 3)));
void remarks_free(Remarks *remarks);

/* The start of a user's text, short enough to quote in a sentence and safe for a terminal. */
typedef struct Excerpt {
    char text[64];
} Excerpt;

Excerpt excerpt_of(const char *text);

/* The ending of a regular English noun. */
static inline const char *plural_s(int64_t count) { return count == 1 ? "" : "s"; }

#endif
