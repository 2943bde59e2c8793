/* Tables for a terminal, aligned by display width, in memory that does not grow with the rows. */
#ifndef HAULPLAN_FORMATS_TEXT_TABLE_H
#define HAULPLAN_FORMATS_TEXT_TABLE_H

#include <stdio.h>

typedef enum Alignment { ALIGN_LEFT, ALIGN_RIGHT } Alignment;

typedef struct TextColumn {
    const char *title; /* a table whose titles are all "" has no heading */
    Alignment alignment;
} TextColumn;

typedef struct TextTable TextTable;

/* Gives the table its rows. It is called twice, to measure and to print, and must not differ. */
typedef void TextTableRows(TextTable *table, const void *context);

/* Prints a blank line and the table, or nothing if it has no rows. `columns` ends with {0}. A
 * column with no text in any row is left out. */
void text_table_print(FILE *stream, const TextColumn *columns, TextTableRows *rows,
                      const void *context);

/* One cell for each column; NULL is empty. The text is made safe for a terminal. */
void text_table_row(TextTable *table, const char *const *cells);
void text_table_gap(TextTable *table);

#endif
