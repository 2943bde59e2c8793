/* The Hungarian method, by shortest augmenting paths, so that a changed problem is repaired one row
 * at a time rather than solved again. */
#ifndef HAULPLAN_SOLVE_CLASSIC_ASSIGNMENT_H
#define HAULPLAN_SOLVE_CLASSIC_ASSIGNMENT_H

#include "haulplan/solve/budget.h"

/* Rows, and columns, that have the same key have the same weights. There are at least as many
 * columns as rows. */
typedef struct AssignmentMatrix {
    int32_t rows, columns;
    int32_t *row_key, *column_key;
    int32_t column_keys;
    Weight *table;  /* by row key, then column key */
    bool *banned;   /* by row, then column; may be NULL */
    bool *reserved; /* by column: it stays with the row that has it; may be NULL */
} AssignmentMatrix;

/* Leaves the keys and the table zeroed, to be filled. */
AssignmentMatrix matrix_new(int32_t rows, int32_t columns, int32_t row_keys, int32_t column_keys);
void matrix_free(AssignmentMatrix *matrix);

static inline Weight matrix_at(const AssignmentMatrix *matrix, int32_t row, int32_t column) {
    return matrix
        ->table[(int64_t)matrix->row_key[row] * matrix->column_keys + matrix->column_key[column]];
}

typedef struct LinearAssignment {
    int32_t *column_of, *row_of; /* or NONE */
    Weight *row_dual, *column_dual;
    Weight bound; /* on any complete assignment; its weight once every row has a column */
} LinearAssignment;

LinearAssignment assignment_new(const AssignmentMatrix *matrix);
LinearAssignment assignment_copy(const LinearAssignment *assignment,
                                 const AssignmentMatrix *matrix);
void assignment_free(LinearAssignment *assignment);

/* Takes a row's column away. Only for a square matrix. */
void assignment_release(LinearAssignment *assignment, int32_t row);

/* Gives each row that lacks one a column, at the least weight. False if that would weigh `ceiling`
 * or more, or the budget ends. */
bool assignment_complete(LinearAssignment *assignment, const AssignmentMatrix *matrix,
                         Weight ceiling, Budget *budget);

/* For each row, its column; if the budget ends, the last rows just take their cheapest free one.
 * Nothing may be banned or reserved. The caller frees the array. */
int32_t *assign_rows(const AssignmentMatrix *matrix, Budget *budget);

#endif
