/* Remembers, for each column, the merge that covers it and the value that the merge shows. */
#include "formats/read/merges.h"

#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>

typedef struct OpenMerge {
    MergeRange range;
    SheetCell shown; /* kept in the merge's first column alone */
    char *text;      /* owns the shown cell's text */
} OpenMerge;

void merge_list_add(MergeList *list, int64_t top, int64_t bottom, int64_t left, int64_t right) {
    if (top >= 1 && top <= bottom && bottom < INT32_MAX && left >= 0 && left <= right &&
        right < COLUMNS_MAX) {
        RESERVE(list->ranges, list->capacity, list->count + 1);
        list->ranges[list->count++] =
            (MergeRange){(int32_t)top, (int32_t)bottom, (int32_t)left, (int32_t)right};
    }
}

static int compare_tops(const void *left, const void *right) {
    return compare64(((const MergeRange *)left)->top, ((const MergeRange *)right)->top);
}

void merge_list_sort(MergeList *list) {
    if (list->count > 0) {
        qsort(list->ranges, (size_t)list->count, sizeof *list->ranges, compare_tops);
    }
}

static bool begin_merge(MergeFilter *filter, MergeRange range, const SheetRow *row) {
    RESERVE(filter->columns, filter->capacity, range.right + 1);
    for (; filter->width <= range.right; filter->width++) {
        filter->columns[filter->width] = (OpenMerge){0};
    }
    for (int32_t column = range.left; column <= range.right; column++) {
        if (filter->columns[column].range.bottom >= range.top) {
            return FAIL(filter->error, ERROR_INPUT,
                        "the workbook is damaged: merged cells overlap in row %d", range.top);
        }
        filter->columns[column].range = range;
    }
    OpenMerge *first = &filter->columns[range.left];
    /* A first row that was never visited is blank. */
    first->shown = *sheet_row_cell(row, range.top == row->number ? range.left : row->count);
    free(first->text);
    first->text = COPY_ARRAY(first->shown.text, first->shown.length + 1);
    first->shown.text = first->text;
    filter->last_row = max64(filter->last_row, range.bottom);
    return true;
}

static SheetCell shown_cell(const MergeFilter *filter, const SheetRow *row, int32_t column) {
    if (column >= filter->width || filter->columns[column].range.bottom < row->number) {
        return *sheet_row_cell(row, column);
    }
    MergeRange range = filter->columns[column].range;
    SheetCell cell = filter->columns[range.left].shown;
    cell.source = column > range.left       ? CELL_MERGED_ACROSS
                  : row->number > range.top ? CELL_MERGED_DOWN
                                            : CELL_OWN;
    return cell;
}

bool merge_filter_take_row(void *context, const SheetRow *row) {
    MergeFilter *filter = context;
    const MergeList *list = filter->list;
    while (filter->next < list->count && list->ranges[filter->next].top <= row->number) {
        MergeRange range = list->ranges[filter->next++];
        if (range.bottom >= row->number && !begin_merge(filter, range, row)) {
            filter->failed = true;
            return false;
        }
    }
    if (row->number > filter->last_row) {
        return filter->visit(filter->context, row);
    }
    int32_t width = max32(row->count, filter->width);
    int32_t values = 0;
    for (int32_t column = 0; column < width; column++) {
        SheetCell cell = shown_cell(filter, row, column);
        values += cell.length > 0 && cell.source != CELL_MERGED_ACROSS;
    }
    filter->row.number = row->number;
    filter->row.hidden = row->hidden;
    for (int32_t column = 0; column < width && !filter->failed; column++) {
        SheetCell cell = shown_cell(filter, row, column);
        /* A row's only value is a title or a banner, however wide it is drawn. */
        cell.length = values == 1 && cell.source == CELL_MERGED_ACROSS ? 0 : cell.length;
        filter->failed = !sheet_row_add(&filter->row, cell, filter->error);
    }
    return !filter->failed && sheet_row_end(&filter->row, filter->visit, filter->context);
}

bool merge_filter_end(MergeFilter *filter) {
    for (int32_t column = 0; column < filter->width; column++) {
        free(filter->columns[column].text);
    }
    free(filter->columns);
    sheet_row_free(&filter->row);
    return !filter->failed;
}
