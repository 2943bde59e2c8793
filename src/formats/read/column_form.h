/* Decides from all of a column's cells how it writes numbers or dates, then reads each cell. */
#ifndef HAULPLAN_FORMATS_READ_COLUMN_FORM_H
#define HAULPLAN_FORMATS_READ_COLUMN_FORM_H

#include "formats/read/date_text.h"
#include "formats/read/number_text.h"
#include "formats/read/sheet_row.h"
#include "haulplan/formats/table_reader.h"

typedef struct CellPlace {
    int64_t row;
    int32_t column;
} CellPlace;

typedef struct ColumnForm {
    const RecordField *field;
    double scale; /* of a figure that has no unit of its own */
    int32_t max_text_bytes;
    bool exported; /* its text may be guarded as `show --format csv` guards it */

    int64_t votes[2];     /* by Reading: the cells that can be read only that way */
    CellPlace open_place; /* of the first cell that has two values; row 0 if none has */
    Excerpt open_text;
    Reading reading;

    char unit[UNIT_BYTES]; /* the first currency or unit of quantity that a cell names */
    char *text;            /* holds the last value, if it is not the cell's own text */
} ColumnForm;

/* Whether its cells must be surveyed before they are read. */
bool column_form_varies(const ColumnForm *form);
void column_form_survey(ColumnForm *form, const SheetCell *cell, CellPlace place);
/* Adds a fault if neither the cells nor the options settle it. */
void column_form_decide(ColumnForm *form, const TableOptions *options, Remarks *faults);

/* As in ", with a decimal comma"; "" if it makes no difference. */
const char *column_form_words(const ColumnForm *form);

/* Adds a fault if the cell breaks the field's rule. The value lasts as long as the cell does, and
 * until the next call. */
Value column_form_read(ColumnForm *form, const SheetCell *cell, CellPlace place, Remarks *faults);

void column_form_free(ColumnForm *form);

#endif
