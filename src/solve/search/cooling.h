/* How a cooling of the whole plan is spent: on which parts, for how long, and how hot. */
#ifndef HAULPLAN_SOLVE_SEARCH_COOLING_H
#define HAULPLAN_SOLVE_SEARCH_COOLING_H

#include "solve/search/anneal.h"
#include "solve/search/heat.h"

typedef struct CoolingSchedule {
    Heat heat;
    Work length;
    Work done; /* counted by the caller */
    int32_t steps;
} CoolingSchedule;

/* The annealing of one part. */
typedef struct CoolingStep {
    int32_t size; /* about so many loads; 0 for the whole plan */
    Cooling cooling;
} CoolingStep;

/* The work beyond which a longer cooling is worth less than another one. */
Work schedule_longest(const Instance *instance);

CoolingSchedule schedule_begin(const Instance *instance, Heat heat, Work length);

/* `prepared` says that the whole plan's neighbours are already ranked. */
CoolingStep schedule_next(CoolingSchedule *schedule, const Fleet *fleet, bool prepared);

#endif
