/* The columns of a list that no field takes. One that could change the plan stops the import. */
#ifndef HAULPLAN_FORMATS_READ_SPARE_COLUMNS_H
#define HAULPLAN_FORMATS_READ_SPARE_COLUMNS_H

#include "formats/read/layout.h"

typedef struct SpareColumns {
    const Layout *layout;
    RecordKind kind;
    const TableOptions *options;
    struct SpareColumn *columns;
    int32_t count;
    ExtraCell *cells; /* of the last row */
    int64_t cut_cells;
    Arena arena;
} SpareColumns;

SpareColumns spare_columns_begin(const Layout *layout, RecordKind kind,
                                 const TableOptions *options);

/* Looks at the row's cells, and gives an order those that are to be kept beside it. */
void spare_columns_take_row(SpareColumns *spare, const SheetRow *row, Record *record);

/* Lists them, and adds a fault for each that must be understood or ignored by name. */
void spare_columns_judge(const SpareColumns *spare, TableRemarks *remarks);

/* What becomes of the column, as in "is left out"; NULL if a field takes it. */
const char *spare_column_words(const SpareColumns *spare, int32_t column);

void spare_columns_free(SpareColumns *spare);

#endif
