/* Subset-row cuts on three classes (Jepsen, Petersen, Spoorendonk and Pisinger, 2008): when the
 * classes have an odd number of loads between them, at most half, rounded down, pair up on routes.
 */
#ifndef HAULPLAN_SOLVE_COLUMNS_SUBSET_ROWS_H
#define HAULPLAN_SOLVE_COLUMNS_SUBSET_ROWS_H

#include "solve/columns/master.h"

typedef struct SubsetRow {
    ClassId classes[3]; /* NONE pads a cut on one class */
    int32_t pairs;      /* that the routes may hold between them */
} SubsetRow;

/* The number of pairs that a route holds. */
static inline int32_t subset_row_pairs(const SubsetRow *subset_row, Column column) {
    int32_t loads = 0;
    for (int32_t i = 0; i < column.count; i++) {
        ClassId c = column.stops[i];
        loads += c == subset_row->classes[0] || c == subset_row->classes[1] ||
                 c == subset_row->classes[2];
    }
    return loads / 2;
}

/* Writes up to `most` cuts that the master's solution breaks, and returns how many. */
int32_t find_broken_subset_rows(const Master *master, SubsetRow *subset_rows, int32_t most,
                                Budget *budget);

#endif
