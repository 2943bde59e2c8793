/* The words, in English and Portuguese, that name fields, units and sheets. */
#ifndef HAULPLAN_FORMATS_READ_HEADINGS_H
#define HAULPLAN_FORMATS_READ_HEADINGS_H

#include "haulplan/model/records.h"

enum { HEADING_BYTES = 128 };

/* A heading without its case, accents, spacing, punctuation and little words. */
typedef struct Heading {
    char key[HEADING_BYTES]; /* "" if it is too long to be one */
    int32_t last_word;       /* where that starts in the key; it may be a unit */
} Heading;

Heading heading_of(const char *text);

/* Whether it is among `words`, which are keys, each with a space before and after it. */
bool heading_is_among(const Heading *heading, const char *words);

typedef enum Likeness { LIKENESS_NONE, LIKENESS_LOOSE, LIKENESS_SYNONYM, LIKENESS_EXACT } Likeness;

Likeness heading_likeness(const Heading *heading, RecordKind kind, int32_t field);

/* Whether a sheet of this name would hold that kind of record. */
bool heading_names_kind(const Heading *heading, RecordKind kind);

/* As in "Total" or "Total geral". */
bool heading_is_total(const char *text);

/* One name for all the spellings of a unit, as "t" for "Tonnes"; NULL if the word is none. */
const char *quantity_unit(const char *word);

/* What a figure in `unit` is multiplied by to be stored; 0 if the type has no such unit. */
double unit_scale(ValueType type, const char *unit);

#endif
