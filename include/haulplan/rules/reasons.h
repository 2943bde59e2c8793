/* Says which rule keeps a load from being served, with the figures. */
#ifndef HAULPLAN_RULES_REASONS_H
#define HAULPLAN_RULES_REASONS_H

#include "haulplan/model/outcome.h"

/* Returns a vehicle that could serve the class's load on its own. If there is none, it returns NONE
 * and fills in the reason and the detail, from the vehicle that comes closest. */
VehicleId explain_lone_load(const Problem *problem, LeftOut *left_out, Arena *arena);

/* Which column an empty leg that cannot be driven lacks. */
const char *missing_empty_column(const Problem *problem, Leg leg);

#endif
