/* Compares words as people do, whatever their case and accents. */
#ifndef HAULPLAN_MODEL_WORDING_H
#define HAULPLAN_MODEL_WORDING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Lower case without accents; every sign becomes spaces. The caller frees it. */
char *text_fold(const char *text);

/* Whether the word, in any ASCII case, is in a list that has a space before and after each. */
bool word_is_listed(const char *word, size_t length, const char *words);

/* Whether `part` stands between commas in the text, as "tx" does in "Dallas, TX". */
bool text_has_part(const char *text, const char *part);

/* The number of bytes to add, drop, change or swap to make one of the other; `most` + 1 if that is
 * more than `most`. */
int32_t text_edits(const char *a, const char *b, int32_t most);

#endif
