/* Reads records from a spreadsheet as people save it: CSV, TSV or a workbook. docs/manual/import.md
 * lists the forms. Memory does not grow with the file, except for .xls. */
#ifndef HAULPLAN_FORMATS_TABLE_READER_H
#define HAULPLAN_FORMATS_TABLE_READER_H

#include "haulplan/base/error.h"
#include "haulplan/model/measures.h"
#include "haulplan/model/remarks.h"

/* Numbers and dates can each be written two ways. */
typedef enum Reading {
    READING_UNKNOWN = -1,
    READING_POINT = 0,
    READING_COMMA = 1,
    READING_DAY_FIRST = 0,
    READING_MONTH_FIRST = 1,
} Reading;

typedef struct ColumnMapping {
    const char *field; /* NULL: the column is to be ignored */
    const char *heading;
    bool used; /* set by table_read() if the file has that heading */
} ColumnMapping;

/* NULL and 0 leave a matter to the file. */
typedef struct TableOptions {
    const char *encoding, *sheet;
    char separator;
    Reading decimal, dates; /* these settle what a column's values leave open */
    const char *country;    /* its habits settle what those two and the other columns do not */
    const char *matrix;     /* the field that a matrix of costs holds */
    bool transpose;         /* a matrix has its origins along the top */
    const char *file_name;  /* may say what a matrix holds */
    const Measure *units[VALUE_POSITION + 1]; /* by type, for figures that name none */
    const char *day;                          /* of times that have none, as in 2030-03-04 */
    ColumnMapping *mappings;
    int32_t mapping_count;
    BadRows bad_rows;
    bool is_load_list; /* orders that come without a fleet, so only places and times bind */
    bool locates;      /* places will be looked up, so a postcode beside one is part of it */
    int32_t max_text_bytes;
    int64_t max_records;
} TableOptions;

typedef struct TableListener {
    void *context;
    void (*begin)(void *context, FieldSet fields); /* once, before any record */
    void (*record)(void *context, const Record *record);
    void (*progress)(void *context, const char *phase, int64_t row); /* may be NULL */
} TableListener;

/* `file` is from input_file_open(). False if it cannot be read as a table at all. */
bool table_read(int file, RecordKind kind, const TableOptions *options,
                const TableListener *listener, TableRemarks *remarks, Error *error);

/* Writes a time as people give it, such as 10:00 or 14 Mar 2030, in ISO 8601. A time of day alone
 * is as in "T10:00:00". NULL if it is none, or if its day and month could be swapped. */
const char *typed_time_in_iso(const char *text, Reading dates, Arena *arena);

/* Writes opening hours or shifts, such as Mon-Fri 8-17, in OpenStreetMap's notation. Text that is
 * in it already is given back. NULL, with what the notation expected, if it is neither. */
const char *typed_periods_in_notation(const char *typed, Arena *arena, Error *error);

#endif
