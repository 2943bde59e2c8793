/* Reads records from a spreadsheet as people save it: CSV, TSV or .xlsx. docs/manual/import.md
 * lists the forms. Memory does not grow with the file. */
#ifndef HAULPLAN_FORMATS_TABLE_READER_H
#define HAULPLAN_FORMATS_TABLE_READER_H

#include "haulplan/base/error.h"
#include "haulplan/model/records.h"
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
    const char *matrix;     /* the field that a matrix of costs holds */
    bool transpose;         /* a matrix has its origins along the top */
    ColumnMapping *mappings;
    int32_t mapping_count;
    int32_t max_text_bytes;
    int64_t max_records;
} TableOptions;

typedef struct TableListener {
    void *context;
    void (*begin)(void *context, FieldSet fields); /* once, before any record */
    void (*record)(void *context, const Record *record);
    void (*progress)(void *context, const char *phase, int64_t row); /* may be NULL */
} TableListener;

typedef struct TableRemarks {
    Remarks details; /* all that was understood, for a dry run */
    Remarks notes;   /* what a person should always be told */
    Remarks faults;  /* bad cells and open questions; with any, the records must not be used */
    const char *units[RECORD_FIELDS_MAX]; /* of each quantity whose cells or heading name one */
} TableRemarks;

/* `file` is from input_file_open(). False if it cannot be read as a table at all. */
bool table_read(int file, RecordKind kind, const TableOptions *options,
                const TableListener *listener, TableRemarks *remarks, Error *error);

void table_remarks_free(TableRemarks *remarks);

#endif
