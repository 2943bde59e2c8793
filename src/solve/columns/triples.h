/* Subset-row cuts on three classes (Jepsen, Petersen, Spoorendonk and Pisinger, 2008): when the
 * classes have an odd number of loads between them, at most half, rounded down, pair up on routes.
 */
#ifndef HAULPLAN_SOLVE_COLUMNS_TRIPLES_H
#define HAULPLAN_SOLVE_COLUMNS_TRIPLES_H

#include "solve/columns/master.h"

typedef struct Triple {
    ClassId classes[3]; /* NONE pads a cut on one class */
    int32_t pairs;      /* that the routes may hold between them */
} Triple;

/* The number of pairs that a route holds. */
static inline int32_t triple_pairs(const Triple *triple, Column column) {
    int32_t loads = 0;
    for (int32_t i = 0; i < column.count; i++) {
        ClassId c = column.stops[i];
        loads += c == triple->classes[0] || c == triple->classes[1] || c == triple->classes[2];
    }
    return loads / 2;
}

/* Writes up to `most` cuts that the master's solution breaks, and returns how many. */
int32_t find_broken_triples(const Master *master, Triple *triples, int32_t most, Budget *budget);

#endif
