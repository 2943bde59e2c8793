/* A header whose columns are being given to fields. */
#ifndef HAULPLAN_FORMATS_READ_MATCHER_H
#define HAULPLAN_FORMATS_READ_MATCHER_H

#include "formats/read/layout.h"

enum { LIKENESS_POINTS = 1000, PHRASE_POINTS = 10, UNKNOWN_WORD_POINTS = 5 };

typedef struct HeaderColumn {
    Meaning meaning;
    ColumnProfile *profile; /* made when it is first needed */
    bool taken;
} HeaderColumn;

typedef struct ColumnClaim {
    int32_t column, field;
    Likeness likeness;
    int32_t score;
} ColumnClaim;

typedef struct Matcher {
    Layout layout;
    RecordKind kind;
    const RecordField *fields;
    const TableOptions *options;
    const SheetRow *body, *end;
    HeaderColumn *columns;
    ColumnClaim *claims;
    int32_t claim_count, claim_capacity;
    Arena arena;
} Matcher;

const ColumnProfile *matcher_profile(Matcher *matcher, int32_t column);

/* Before the claims: says which end of the trip a heading such as "State" or "Time" is about. */
void matcher_lend_ends(Matcher *matcher);

/* After them: moves a column to another field where the other columns show that to be meant. */
void matcher_reassign(Matcher *matcher);

#endif
