/* Merged cells. Every cell of a merge reads as the value that the merge shows, whatever the file
 * still keeps underneath. */
#ifndef HAULPLAN_FORMATS_READ_MERGES_H
#define HAULPLAN_FORMATS_READ_MERGES_H

#include "formats/read/sheet_row.h"

/* Both ends are included. Rows count from 1 and columns from 0. */
typedef struct MergeRange {
    int32_t top, bottom, left, right;
} MergeRange;

/* A zeroed list is empty. */
typedef struct MergeList {
    MergeRange *ranges;
    int32_t count, capacity;
} MergeList;

/* Ignores a range that no sheet could have. */
void merge_list_add(MergeList *list, int64_t top, int64_t bottom, int64_t left, int64_t right);
void merge_list_sort(MergeList *list);

/* Stands between a sheet's rows and their visitor. Set the first four fields and zero the rest. */
typedef struct MergeFilter {
    const MergeList *list; /* by top row; it may grow as the rows are read */
    RowVisitor *visit;
    void *context;
    Error *error;

    bool failed;
    int32_t next; /* the first range that has not begun */
    struct OpenMerge *columns;
    int32_t width, capacity;
    int64_t last_row; /* that an open merge covers */
    SheetRow row;
} MergeFilter;

/* A RowVisitor whose context is a MergeFilter. */
bool merge_filter_take_row(void *filter, const SheetRow *row);
/* Frees it. False if it stopped the reading with an error. */
bool merge_filter_end(MergeFilter *filter);

#endif
