/* Finds the header among a sheet's first rows, and what each column holds. */
#ifndef HAULPLAN_FORMATS_READ_LAYOUT_H
#define HAULPLAN_FORMATS_READ_LAYOUT_H

#include "formats/read/sheet_row.h"
#include "haulplan/formats/table_reader.h"

enum { HEAD_ROWS = 40, NO_COLUMN = -1 };

/* A copy of the first rows that are not blank. A zeroed one is empty. */
typedef struct Head {
    SheetRow rows[HEAD_ROWS];
    int32_t count;
    const char *sheet_name; /* NULL for text */
    Arena arena;
} Head;

/* A RowVisitor whose context is a Head. */
bool head_take_row(void *head, const SheetRow *row);

typedef enum LayoutShape {
    LAYOUT_NONE,
    LAYOUT_MATRIX, /* origins down one column, and destinations along the header */
    LAYOUT_LIST,   /* a record a row */
} LayoutShape;

typedef struct Layout {
    LayoutShape shape;
    const SheetRow *header; /* in the Head; with LAYOUT_NONE, the likeliest row or NULL */
    int32_t score;          /* the better of two layouts of one shape has more */
    FieldSet fields;
    int32_t columns[RECORD_FIELDS_MAX]; /* by field, or NO_COLUMN */
    int32_t rivals[RECORD_FIELDS_MAX];  /* another column with as good a claim, or NO_COLUMN */
    double scales[RECORD_FIELDS_MAX];   /* from the unit in a heading */

    /* Of a matrix. */
    int32_t label_column, value_field;
    bool transposed;
} Layout;

Layout layout_find(Head *head, RecordKind kind, const TableOptions *options);

/* The same for the two shapes alone. */
Layout layout_find_list(const Head *head, RecordKind kind, const TableOptions *options);
Layout layout_find_matrix(Head *head, const TableOptions *options);
Layout layout_empty(void);

bool layout_is_better(const Layout *a, const Layout *b);

/* Whether the text is the heading that the mapping names. */
bool mapping_names(const ColumnMapping *mapping, const char *text);

bool options_ignore(const TableOptions *options, const char *heading);

/* Whether a cell of a matrix says that there is no such leg. */
bool marks_no_leg(const SheetCell *cell);

/* False, with what to do about it, if the layout cannot be used. It marks the mappings used. */
bool layout_check(const Layout *layout, RecordKind kind, const TableOptions *options, Error *error);

void layout_describe(const Layout *layout, RecordKind kind, TableRemarks *remarks);

#endif
