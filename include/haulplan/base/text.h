/* Makes users' text safe to show on a terminal or in a log.
 *
 * Control characters (C0, DEL, C1), line and paragraph separators, bidirectional controls and bytes
 * that are not UTF-8 become visible escapes such as \n, \x1b and \u202e. The rest is unchanged, so
 * the result is always one line of valid UTF-8. NULL is taken as empty. */
#ifndef HAULPLAN_BASE_TEXT_H
#define HAULPLAN_BASE_TEXT_H

#include "haulplan/base/memory.h"

#include <stdio.h>

char *text_safe(Arena *arena, const char *text);

/* Allocates nothing. Text too long for `size`, at least 16, ends in "...". Returns `buffer`. */
char *text_safe_into(char *buffer, size_t size, const char *text);

void text_print_safe(FILE *stream, const char *text);

/* Joins words that end with NULL, as in "text, csv or json". */
const char *text_choices(Arena *arena, const char *const *words);

#endif
