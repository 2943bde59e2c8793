/* Opens a file as rows. A text file can be split by several separators, and a workbook has several
 * sheets; the one chosen is the one that has the wanted header. */
#ifndef HAULPLAN_FORMATS_READ_SHEET_H
#define HAULPLAN_FORMATS_READ_SHEET_H

#include "formats/read/encoding.h"
#include "formats/read/layout.h"
#include "formats/read/workbook.h"

typedef struct Sheet {
    Workbook *workbook; /* NULL for text */
    Worksheet *worksheet;
    TextFile text;
    char separator;
    Head *head;
    Layout layout;
} Sheet;

/* Close the sheet even if this fails. */
bool sheet_open(Sheet *sheet, int file, RecordKind kind, const TableOptions *options,
                TableRemarks *remarks, Error *error);
void sheet_close(Sheet *sheet);

/* Reads from the first row, each time that it is called. */
bool sheet_read(const Sheet *sheet, RowVisitor *visit, void *context, Error *error);

#endif
