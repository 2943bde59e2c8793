/* One row of a spreadsheet, whatever file it came from. */
#ifndef HAULPLAN_FORMATS_READ_SHEET_ROW_H
#define HAULPLAN_FORMATS_READ_SHEET_ROW_H

#include "haulplan/base/error.h"
#include "haulplan/base/memory.h"

/* As much as Excel allows: 32,767 characters in a cell, and the columns A to XFD. */
enum { CELL_BYTES_MAX = 128 * 1024, COLUMNS_MAX = 16384 };

#define UNCALCULATED "a formula that was saved without its result"

/* A text file has only SHEET_TEXT and SHEET_FAULT. */
typedef enum SheetCellType {
    SHEET_TEXT,
    SHEET_NUMBER,
    SHEET_DATE,  /* its text is ISO 8601 */
    SHEET_TIME,  /* a time of day or a duration; its number is in days */
    SHEET_FAULT, /* it holds no value; its text says what it holds */
} SheetCellType;

/* A cell that a merge covers repeats the merge's first cell. */
typedef enum CellSource { CELL_OWN, CELL_MERGED_ACROSS, CELL_MERGED_DOWN } CellSource;

typedef struct SheetCell {
    SheetCellType type;
    int32_t length;   /* of the text, in bytes; 0 for a blank cell */
    const char *text; /* UTF-8 without outer spaces; never NULL */
    double number;
    CellSource source;
} SheetCell;

SheetCell sheet_cell_of(SheetCellType type, const char *text);

typedef struct SheetRow {
    int64_t number; /* from 1, as a spreadsheet shows it */
    SheetCell *cells;
    int32_t count, capacity;
    int32_t filled; /* the cells that are not blank, and are their own */
    bool hidden;
    char *bytes; /* the cells' texts, one after another */
    int32_t bytes_used, bytes_capacity;
} SheetRow;

/* Gets each row that is not blank, and returns false to stop the reading. */
typedef bool RowVisitor(void *context, const SheetRow *row);

/* Copies the cell to the end of the row. False if it passes a limit. */
bool sheet_row_add(SheetRow *row, SheetCell cell, Error *error);
/* Both show the row to the visitor and return its answer; the second then empties the row. */
bool sheet_row_show(SheetRow *row, RowVisitor *visit, void *context);
bool sheet_row_end(SheetRow *row, RowVisitor *visit, void *context);
void sheet_row_free(SheetRow *row);

/* A blank one if the row is shorter. */
const SheetCell *sheet_row_cell(const SheetRow *row, int32_t column);
/* The first cell that is not blank; every row that is visited has one. */
int32_t sheet_row_first(const SheetRow *row);

typedef struct ColumnLetters {
    char text[8];
} ColumnLetters;

/* "A" for column 0. */
ColumnLetters column_letters(int32_t column);

/* Fills the error for the cell that is next in the row, and is false. */
bool sheet_cell_too_long(const SheetRow *row, Error *error);

#endif
