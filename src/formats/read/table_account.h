/* The state of reading one file, and the account that is given of it. */
#ifndef HAULPLAN_FORMATS_READ_TABLE_ACCOUNT_H
#define HAULPLAN_FORMATS_READ_TABLE_ACCOUNT_H

#include "formats/read/column_form.h"
#include "formats/read/row_screen.h"
#include "formats/read/row_shape.h"
#include "formats/read/spare_columns.h"

/* A field's own column has the form of its index, and its column of clock times this much later. */
enum { CLOCK_FORMS = RECORD_FIELDS_MAX, FORM_COUNT = 2 * RECORD_FIELDS_MAX };

/* The fields that change what becomes of a row; -1 for one that the kind lacks. */
typedef struct SteeringFields {
    int32_t status, cancelled, available, load_count, hold_reason, closed, unit, carrier,
        out_of_service;
} SteeringFields;

typedef struct TableReader {
    Sheet sheet;
    RecordKind kind;
    const TableOptions *options;
    const TableListener *listener;
    TableRemarks *remarks;
    ColumnForm forms[FORM_COUNT];
    int32_t field_count;
    SteeringFields steering;
    RowScreen screen;
    RowShape shape;
    SpareColumns spare;

    bool surveying;
    int64_t rows, records;
    RowDraft draft;
    Remarks row_faults;
    Remarks passed_over; /* bad cells that only help, and so were taken for blank */
    RowTally cancelled, off_road, without_loads, multiplied;
} TableReader;

/* Once the rows are read: adds to the reader's remarks what each column was taken for, and what
 * became of the rows that made no plain record. */
void table_account_write(TableReader *reader);

#endif
