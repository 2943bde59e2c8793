/* Finds units among words. */
#include "formats/read/units_text.h"

#include "formats/read/number_text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* The last one counts, as in "Min. time (h)". A single letter is a unit only at the end. */
const Measure *heading_measure(const Meaning *heading, ValueType type) {
    const Measure *found = NULL;
    for (const char *at = heading->words; *at;) {
        int length = (int)strcspn(at, " ");
        char word[MEANING_BYTES];
        snprintf(word, sizeof word, "%.*s", length, at);
        at += length + 1;
        const Measure *measure = length > 1 || !*at ? measure_named(type, word) : NULL;
        found = measure ? measure : found;
    }
    return found;
}

bool unit_fits(ValueType type, const char *word) {
    if (type != VALUE_MONEY) {
        return measure_named(type, word) != NULL;
    }
    char capitals[UNIT_BYTES] = "";
    for (int32_t i = 0; i < UNIT_BYTES - 1 && word[i]; i++) {
        capitals[i] = (char)toupper((unsigned char)word[i]);
    }
    /* A heading keeps only these letters of R$ and US$. */
    return unit_is_currency(word) || unit_is_currency(capitals) || strcmp(capitals, "R") == 0 ||
           strcmp(capitals, "US") == 0;
}
