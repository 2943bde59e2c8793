/* A large neighbourhood: takes some related routes out of the best plan, and solves what they
 * carried anew by columns. */
#ifndef HAULPLAN_SOLVE_COLUMNS_REWORK_H
#define HAULPLAN_SOLVE_COLUMNS_REWORK_H

#include "solve/columns/workshop.h"

/* For each class, the routes of a pool that carry it. */
typedef struct Carriers {
    int32_t *first; /* by class, and one more: its part of `routes` */
    int32_t *routes;
} Carriers;

typedef struct Rework {
    Workshop *shop;
    const Pool *library; /* promising routes, the best first */
    Carriers in_library;
    double loads; /* in the next part; it grows while parts are easy */
} Rework;

void rework_init(Rework *rework, Workshop *shop, const Pool *library);
void rework_free(Rework *rework);

/* Tries one part, and offers the result. It sets the workshop's allowance itself. */
void rework_part(Rework *rework);

#endif
