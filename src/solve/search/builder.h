/* Builds a first plan, or completes one, in time that grows about linearly with the loads. */
#ifndef HAULPLAN_SOLVE_SEARCH_BUILDER_H
#define HAULPLAN_SOLVE_SEARCH_BUILDER_H

#include "solve/search/fleet.h"

typedef struct Builder Builder;

/* It looks harder for each next load the more `effort` it may take in all. Going
 * `by_priority` makes a dearer plan, which only pays when not every load fits. */
Builder *builder_create(Fleet *fleet, uint64_t seed, Work effort, bool by_priority);
void builder_free(Builder *builder);

/* True when it has finished. If the budget ends first, the fleet is valid and it can run again. */
bool builder_run(Builder *builder, Budget *budget);

#endif
