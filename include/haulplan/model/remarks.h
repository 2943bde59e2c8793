/* Lines for the person who runs an import: what is wrong with a file, or how it was read. */
#ifndef HAULPLAN_MODEL_REMARKS_H
#define HAULPLAN_MODEL_REMARKS_H

#include "haulplan/base/memory.h"
#include "haulplan/model/measures.h"

enum { REMARKS_KEPT = 50 };

/* Counts every line and keeps the first REMARKS_KEPT, or all. A zeroed list is empty. */
typedef struct Remarks {
    const char **lines; /* they quote users' text, so escape them on output */
    int32_t kept, capacity;
    int64_t count;
    bool keeps_all;
    Arena arena;
} Remarks;

void remarks_add(Remarks *remarks, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Leaves it empty. */
void remarks_free(Remarks *remarks);

/* What becomes of a row with a bad cell. */
typedef enum BadRows {
    BAD_ROWS_REFUSE, /* it is a fault of the file */
    BAD_ROWS_SKIP,   /* it is left out, and listed */
    BAD_ROWS_HOLD,   /* it becomes an order whose hold_reason says what is wrong */
} BadRows;

/* What reading one file found, beside its records. */
typedef struct TableRemarks {
    Remarks details;  /* all that was understood, column by column */
    Remarks notes;    /* what a person should always be told */
    Remarks faults;   /* bad cells and open questions; with any, the records must not be used */
    Remarks bad_rows; /* what is wrong with the rows that were skipped or held */
    Remarks left_out; /* the headings of the columns that have no part in the plan */

    const char *headings[RECORD_FIELDS_MAX]; /* by field; they live in the details' arena */
    FieldSet by_words;                       /* the fields whose headings were no usual ones */
    const Measure *quantity_unit;            /* of quantities, load sizes and capacities, or NULL */
    bool distance_has_unit;
    bool assumed_money; /* it is a matrix that does not say what it holds */
} TableRemarks;

void table_remarks_free(TableRemarks *remarks);

/* The start of a user's text, short enough to quote in a sentence and safe for a terminal. */
typedef struct Excerpt {
    char text[64];
} Excerpt;

Excerpt excerpt_of(const char *text);

/* A list for a sentence, cut short if it is long. A zeroed one is empty. */
typedef struct ShortList {
    char text[1400];
    int64_t count;
} ShortList;

void short_list_add(ShortList *listing, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The ending of a regular English noun. */
static inline const char *plural_s(int64_t count) { return count == 1 ? "" : "s"; }

#endif
