/* Goals 1 and 2 by columns: serves more, or proves that no plan can. */
#ifndef HAULPLAN_SOLVE_COLUMNS_SERVICE_H
#define HAULPLAN_SOLVE_COLUMNS_SERVICE_H

#include "solve/columns/context.h"

/* Settles rank after rank, and then the number of vehicles at work, until one resists or the
 * context's allowance ends. Lists of routes may hold up to `most_routes`. */
void settle_service(ColumnContext *context, int32_t most_routes);

#endif
