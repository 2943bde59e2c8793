/* Whole headings, and the words that name units and sheets. */
#ifndef HAULPLAN_FORMATS_READ_HEADINGS_H
#define HAULPLAN_FORMATS_READ_HEADINGS_H

#include "formats/read/vocabulary.h"
#include "haulplan/model/records.h"
#include "haulplan/model/wording.h"

/* A heading without its case, accents, spacing, punctuation and little words. */
typedef struct Heading {
    char key[HEADING_BYTES]; /* "" if it is too long to be one */
    int32_t last_word;       /* where that starts in the key; it may be a unit */
} Heading;

Heading heading_of(const char *text);

/* Whether it is among `words`, which are keys, each with a space before and after it. */
bool heading_is_among(const Heading *heading, const char *words);

typedef enum Likeness {
    LIKENESS_NONE,
    LIKENESS_BY_WORDS, /* one of the field's phrases */
    LIKENESS_LOOSE,
    LIKENESS_SYNONYM,
    LIKENESS_EXACT,
    LIKENESS_MAPPED, /* the user said so */
} Likeness;

/* By the heading as a whole. */
Likeness heading_likeness(const Heading *heading, const RecordField *field);

/* Whether a sheet of this name would hold that kind of record. */
bool heading_names_kind(const Heading *heading, RecordKind kind);

/* As in "Total", "Total geral" or "Total: 12 loads". */
bool heading_is_total(const char *text);

#endif
