/* Shortest augmenting paths with prices on rows and columns (Tomizawa, 1971). */
#include "solve/classic/assignment.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"
#include "solve/graph/buckets.h"

#include <assert.h>
#include <stdlib.h>

enum { HUNGARIAN_CELL_WORK = 2, HUNGARIAN_ROW_WORK = 100 };

#define UNREACHED INT64_MAX

AssignmentMatrix matrix_new(int32_t rows, int32_t columns, int32_t row_keys, int32_t column_keys) {
    return (AssignmentMatrix){.rows = rows,
                              .columns = columns,
                              .row_key = NEW_ARRAY(int32_t, rows),
                              .column_key = NEW_ARRAY(int32_t, columns),
                              .column_keys = column_keys,
                              .table = NEW_ARRAY(Weight, (int64_t)row_keys * column_keys)};
}

void matrix_free(AssignmentMatrix *matrix) {
    free(matrix->row_key);
    free(matrix->column_key);
    free(matrix->table);
    free(matrix->banned);
    free(matrix->reserved);
}

LinearAssignment assignment_new(const AssignmentMatrix *matrix) {
    return (LinearAssignment){no_indexes(matrix->rows), no_indexes(matrix->columns),
                              NEW_ARRAY(Weight, matrix->rows), NEW_ARRAY(Weight, matrix->columns),
                              0};
}

LinearAssignment assignment_copy(const LinearAssignment *assignment,
                                 const AssignmentMatrix *matrix) {
    return (LinearAssignment){COPY_ARRAY(assignment->column_of, matrix->rows),
                              COPY_ARRAY(assignment->row_of, matrix->columns),
                              COPY_ARRAY(assignment->row_dual, matrix->rows),
                              COPY_ARRAY(assignment->column_dual, matrix->columns),
                              assignment->bound};
}

void assignment_free(LinearAssignment *assignment) {
    free(assignment->column_of);
    free(assignment->row_of);
    free(assignment->row_dual);
    free(assignment->column_dual);
}

void assignment_release(LinearAssignment *assignment, int32_t row) {
    assignment->row_of[assignment->column_of[row]] = NONE;
    assignment->column_of[row] = NONE;
}

/* Dijkstra's search from one row. Columns before `open` in `order` are still to be settled. */
typedef struct AugmentingSearch {
    Weight *distance;
    int32_t *reached_from;
    int32_t *order;
    int32_t open, count;
} AugmentingSearch;

/* Relaxes the row's arcs, and returns the position of the nearest open column, or NONE. Among
 * equals a free column wins, which ends most searches early when weights repeat. */
static int32_t scan_row(const LinearAssignment *assignment, const AssignmentMatrix *matrix,
                        AugmentingSearch *search, int32_t row, Weight distance) {
    const Weight *weights = matrix->table + (int64_t)matrix->row_key[row] * matrix->column_keys;
    const bool *banned = matrix->banned ? matrix->banned + (int64_t)row * matrix->columns : NULL;
    Weight base = distance - assignment->row_dual[row];
    Weight least = UNREACHED;
    int32_t nearest = NONE;
    for (int32_t at = 0; at < search->open; at++) {
        int32_t column = search->order[at];
        Weight through =
            base + weights[matrix->column_key[column]] - assignment->column_dual[column];
        if (through < search->distance[column] && !(banned && banned[column])) {
            search->distance[column] = through;
            search->reached_from[column] = row;
        }
        Weight known = search->distance[column];
        if (known < least || (known == least && assignment->row_of[column] == NONE)) {
            least = known;
            nearest = at;
        }
    }
    return least == UNREACHED ? NONE : nearest;
}

static void take_path(LinearAssignment *assignment, const AugmentingSearch *search, int32_t start,
                      int32_t end) {
    Weight length = search->distance[end];
    assert(length != UNREACHED && assignment->row_of[end] == NONE);
    assignment->bound += length;
    assignment->row_dual[start] += length;
    for (int32_t at = search->open + 1; at < search->count; at++) {
        int32_t column = search->order[at];
        assignment->row_dual[assignment->row_of[column]] += length - search->distance[column];
        assignment->column_dual[column] -= length - search->distance[column];
    }
    for (int32_t column = end; column != NONE;) {
        int32_t row = search->reached_from[column];
        int32_t given_up = assignment->column_of[row];
        assignment->column_of[row] = column;
        assignment->row_of[column] = row;
        column = given_up;
    }
}

static bool augment(LinearAssignment *assignment, const AssignmentMatrix *matrix,
                    AugmentingSearch *search, int32_t start, Weight ceiling, Budget *budget) {
    search->count = 0;
    for (int32_t column = 0; column < matrix->columns; column++) {
        search->distance[column] = UNREACHED;
        if (!matrix->reserved || !matrix->reserved[column]) {
            search->order[search->count++] = column;
        }
    }
    search->open = search->count;
    Weight distance = 0;
    for (int32_t row = start;
         budget_spend(budget, HUNGARIAN_ROW_WORK + search->open * HUNGARIAN_CELL_WORK);) {
        int32_t at = scan_row(assignment, matrix, search, row, distance);
        if (at == NONE) {
            return false;
        }
        int32_t column = search->order[at];
        search->order[at] = search->order[--search->open];
        search->order[search->open] = column;
        distance = search->distance[column];
        if (assignment->bound + distance >= ceiling) {
            return false;
        }
        row = assignment->row_of[column];
        if (row == NONE) {
            take_path(assignment, search, start, column);
            return true;
        }
    }
    return false;
}

bool assignment_complete(LinearAssignment *assignment, const AssignmentMatrix *matrix,
                         Weight ceiling, Budget *budget) {
    AugmentingSearch search = {.distance = NEW_ARRAY(Weight, matrix->columns),
                               .reached_from = NEW_ARRAY(int32_t, matrix->columns),
                               .order = NEW_ARRAY(int32_t, matrix->columns)};
    bool complete = true;
    for (int32_t row = 0; complete && row < matrix->rows; row++) {
        complete = assignment->column_of[row] != NONE ||
                   augment(assignment, matrix, &search, row, ceiling, budget);
    }
    free(search.distance);
    free(search.reached_from);
    free(search.order);
    return complete;
}

int32_t *assign_rows(const AssignmentMatrix *matrix, Budget *budget) {
    LinearAssignment assignment = assignment_new(matrix);
    assignment_complete(&assignment, matrix, UNREACHED, budget);
    int32_t *column_of = COPY_ARRAY(assignment.column_of, matrix->rows);
    for (int32_t row = 0; row < matrix->rows; row++) {
        if (column_of[row] != NONE) {
            continue;
        }
        Weight least = UNREACHED;
        for (int32_t column = 0; column < matrix->columns; column++) {
            if (assignment.row_of[column] == NONE && matrix_at(matrix, row, column) < least) {
                least = matrix_at(matrix, row, column);
                column_of[row] = column;
            }
        }
        assignment.row_of[column_of[row]] = row;
    }
    assignment_free(&assignment);
    return column_of;
}
