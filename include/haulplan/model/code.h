/* Codes of places, vehicles and equipment. Two match if they differ only in letter case, outer
 * spaces or Unicode composition. */
#ifndef HAULPLAN_MODEL_CODE_H
#define HAULPLAN_MODEL_CODE_H

#include "haulplan/base/memory.h"

#include <stdbool.h>

/* The form that matching codes share; empty for a blank code. NULL if the bytes are not UTF-8 or
 * hold a NUL. The caller frees it. */
char *code_key(const char *text, size_t length);

/* Orders text as people count: T2 comes before T10. It is 0 only for equal text. */
int code_compare(const char *a, const char *b);

/* The number of characters, or -1 if the bytes are not UTF-8 or hold a NUL. */
int64_t text_characters(const char *text, size_t length);

/* Whether valid text has nothing but spaces. */
bool text_is_blank(const char *text, size_t length);

/* Numbers codes from 0 as they are added; matching codes share a number. It remembers each
 * spelling, so meeting one again costs a single look-up. A zeroed set is empty. */
typedef struct CodeSet {
    const char **keys; /* by number */
    int32_t count, key_capacity;
    struct Spelling *slots;
    uint32_t slot_count, slots_used;
    Arena texts;
} CodeSet;

/* Both give -1 for text that is blank or has no key, and code_set_find() for a code not added. */
int32_t code_set_add(CodeSet *set, const char *text, size_t length);
int32_t code_set_find(CodeSet *set, const char *text, size_t length);
void code_set_free(CodeSet *set);

#endif
