/* Finds the header among a sheet's first rows, and what each column holds. */
#ifndef HAULPLAN_FORMATS_READ_LAYOUT_H
#define HAULPLAN_FORMATS_READ_LAYOUT_H

#include "formats/read/column_profile.h"
#include "formats/read/headings.h"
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

/* Where a field's values come from. */
typedef struct FieldSource {
    int32_t column; /* or NO_COLUMN, as are the next two */
    int32_t clock;  /* a second column, with the time of day for the first one's date */
    int32_t rival;  /* another column with as good a claim */
    Likeness likeness;
    int32_t score;
    const Measure *measure; /* that the heading names, or NULL */
} FieldSource;

typedef struct Layout {
    LayoutShape shape;
    const SheetRow *header; /* in the Head; with LAYOUT_NONE, the likeliest row or NULL */
    int32_t score;          /* the better of two layouts of one shape has more */
    bool exported;          /* it is a plan as `show` writes it */
    bool guessed;           /* a required field has no usual heading */
    FieldSet fields;
    FieldSource sources[RECORD_FIELDS_MAX];

    /* Of a matrix. */
    int32_t label_column, value_field;
    bool transposed, assumed_money;
} Layout;

Layout layout_find(Head *head, RecordKind kind, const TableOptions *options);

/* For a list, with its rows from `body` on as evidence; and for a matrix. */
Layout layout_of_header(const SheetRow *header, const SheetRow *body, const SheetRow *end,
                        RecordKind kind, const TableOptions *options);
Layout layout_find_matrix(Head *head, const TableOptions *options);
Layout layout_empty(void);

bool layout_is_better(const Layout *a, const Layout *b);

/* The field that takes the column, or -1. */
int32_t layout_field_at(const Layout *layout, int32_t column);

/* Whether the mapping names that column. A heading that is spelt exactly as the mapping's shuts
 * out those that are only alike, and @C names the third column. */
bool mapping_names(const ColumnMapping *mapping, const SheetRow *header, int32_t column);
bool headings_are_alike(const char *a, const char *b);

bool options_ignore(const TableOptions *options, const SheetRow *header, int32_t column);

/* What a matrix's cell says instead of a figure. */
typedef enum LegMark { LEG_MARK_NONE, LEG_MARK_NOT_GIVEN, LEG_MARK_CROSSED_OUT } LegMark;

LegMark leg_mark(const SheetCell *cell);

/* False, with what to do about it, if the layout cannot be used. It marks the mappings used. */
bool layout_check(const Layout *layout, RecordKind kind, const TableOptions *options, Error *error);

/* Says which headings were taken for what, and adds a fault for two that could be one field. */
void layout_describe(const Layout *layout, RecordKind kind, const TableOptions *options,
                     TableRemarks *remarks);

#endif
