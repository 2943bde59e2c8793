/* Tells the rows below a header that hold no record, and those whose cells may have shifted. */
#ifndef HAULPLAN_FORMATS_READ_ROW_SCREEN_H
#define HAULPLAN_FORMATS_READ_ROW_SCREEN_H

#include "formats/read/sheet.h"

/* Rows that are worth a note. */
typedef struct RowTally {
    ShortList rows;
    int64_t first_row;
} RowTally;

/* Returns `applies`. */
bool row_tally_add(RowTally *tally, int64_t row, bool applies);
/* As in "skipped 2 rows of totals (rows 5, 9)". */
void row_tally_note(const RowTally *tally, const char *before, const char *after, Remarks *notes);

/* Set the first three fields and zero the rest, for each pass. */
typedef struct RowScreen {
    const Sheet *sheet;
    RecordKind kind;
    const TableOptions *options;
    RowTally totals, repeated_headers, rules, remarks, short_rows, hidden_rows, unheaded, merged;
    /* Rows as wide as the header, those with more blank cells, and those of the latter that may
     * hold a number cut in two. */
    RowTally even_rows, long_rows, split_numbers;
} RowScreen;

/* Whether it is the header or above it, or is totals, the header again, a rule or a remark. */
bool row_screen_skips(RowScreen *screen, const SheetRow *row);
void row_screen_check_width(RowScreen *screen, const SheetRow *row, Remarks *faults);
void row_screen_report(const RowScreen *screen, TableRemarks *remarks);

#endif
