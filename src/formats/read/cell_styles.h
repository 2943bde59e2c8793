/* What a workbook's number formats say about a cell: only they tell a date from a number. */
#ifndef HAULPLAN_FORMATS_READ_CELL_STYLES_H
#define HAULPLAN_FORMATS_READ_CELL_STYLES_H

#include "formats/read/sheet_row.h"
#include "formats/read/xml_part.h"

typedef struct CellStyle {
    bool shows_date, shows_time;
    int8_t padded_digits; /* 3 for the format 000, which shows 7 as 007 */
} CellStyle;

typedef struct CellStyles {
    CellStyle *styles;
    int32_t count, capacity;
    bool from_1904; /* days count from 1904 and not from 1900 */
} CellStyles;

bool cell_styles_read(CellStyles *styles, zip_t *archive, const char *path, Error *error);

/* The style of each of the 65,536 format ids, before a workbook defines its own. Free it. */
CellStyle *cell_styles_built_in(void);
CellStyle cell_style_of_format(const char *format);

typedef struct CellText {
    char text[48];
} CellText;

/* A plain style if there is none of that index. */
CellStyle cell_styles_get(const CellStyles *styles, int64_t index);

/* The cell for a number, or for an ISO 8601 date, time or duration, as the style shows it. Its text
 * is kept in `buffer`, or is the text given. */
SheetCell cell_of_number(double number, CellStyle style, bool from_1904, CellText *buffer);
SheetCell cell_of_iso_text(const char *text, CellStyle style, CellText *buffer);

#endif
