/* Headings for the orders' own columns, in a table that has columns of haulplan's before them. */
#ifndef HAULPLAN_FORMATS_OWN_HEADINGS_H
#define HAULPLAN_FORMATS_OWN_HEADINGS_H

#include "haulplan/base/memory.h"
#include "haulplan/model/stored_plan.h"

/* The plan's own_names, where one that is taken, as "Vehicle" is by `vehicle`, becomes "Vehicle
 * (order)". So a program that finds columns by name never reads the wrong one. */
const char *const *own_headings(Arena *arena, const StoredPlan *plan, const Field *before);

#endif
