/* What the words of a heading mean, in English, Portuguese, Spanish and German. */
#ifndef HAULPLAN_FORMATS_READ_VOCABULARY_H
#define HAULPLAN_FORMATS_READ_VOCABULARY_H

#include <stdbool.h>
#include <stdint.h>

enum { HEADING_BYTES = 128, SENSES_MAX = 12, MEANING_BYTES = 256 };

typedef struct Meaning {
    const char *senses[SENSES_MAX]; /* each once; "*" stands for all the unknown words */
    int32_t count;
    char words[MEANING_BYTES]; /* in lower case, compounds split, each followed by a space */
} Meaning;

Meaning meaning_of(const char *heading);

/* `senses` is one, or several with bars between them; it ends at a space, a comma or a ?. */
bool meaning_has(const Meaning *meaning, const char *senses);
void meaning_add(Meaning *meaning, const char *sense);
bool meanings_equal(const Meaning *a, const Meaning *b);

/* The position, from 0, of the first of the phrases (see records.h) that says all that the heading
 * does and no more; -1 if none does. */
int32_t meaning_match(const Meaning *meaning, const char *phrases);

#endif
