/* Rows from CSV and its kin. */
#ifndef HAULPLAN_FORMATS_READ_DELIMITED_H
#define HAULPLAN_FORMATS_READ_DELIMITED_H

#include "formats/read/encoding.h"
#include "formats/read/sheet_row.h"

/* The separator that Excel's `sep=` line names, or 0 if the file does not open with one. */
char delimited_declared_separator(const TextFile *text);

/* A `sep=` line comes as a row like any other title. */
bool delimited_read(const TextFile *text, char separator, RowVisitor *visit, void *context,
                    Error *error);

#endif
