/* Writes an .xlsx file through libxlsxwriter, a sheet at a time and a row at a time. Rows go to
 * temporary files, so memory does not grow with them. */
#ifndef HAULPLAN_FORMATS_WORKBOOK_BOOK_H
#define HAULPLAN_FORMATS_WORKBOOK_BOOK_H

#include "haulplan/base/error.h"

#include <stdint.h>
#include <stdio.h>

/* What a sheet holds under its headings. */
enum { BOOK_MOST_ROWS = 1048575 };

typedef enum BookStyle {
    BOOK_NUMBER,
    BOOK_MONEY,
    BOOK_TENTHS,
    BOOK_PERCENT,
    BOOK_MOMENT,
    BOOK_TEXT,
    BOOK_SENTENCE, /* text that runs on over its neighbours, and so widens no column */
    BOOK_TITLE,    /* the same, but large */
    BOOK_HEADING,
    BOOK_STYLE_COUNT,
} BookStyle;

typedef struct Book Book;

/* NULL on failure. */
Book *book_open(Error *error);
/* Sends the file to `stream`, and frees the book. False if anything since book_open() failed. */
bool book_close(Book *book, FILE *stream, Error *error);

/* Ends the sheet before it. A sheet that is a list has headings in its first row, which is frozen
 * and has filters. */
void book_sheet(Book *book, const char *name, bool is_list);

/* Each fills the next cell of the row. NULL and NAN leave it empty. Text is never a formula. */
void book_text(Book *book, const char *text, BookStyle style);
void book_number(Book *book, double value, BookStyle style);
/* A spreadsheet's dates have no offset, so the cell has the timestamp's local time. */
void book_moment(Book *book, const char *stamp);

void book_end_row(Book *book);

#endif
