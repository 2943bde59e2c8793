/* How a cooling of the whole plan is spent: on which parts, for how long, and how hot. */
#ifndef HAULPLAN_SOLVE_SEARCH_SCHEDULE_H
#define HAULPLAN_SOLVE_SEARCH_SCHEDULE_H

#include "solve/search/anneal.h"
#include "solve/search/search.h"

typedef struct Schedule {
    Heat heat;
    Work length;
    Work done; /* counted by the caller */
    int32_t steps;
} Schedule;

/* The annealing of one part. */
typedef struct Step {
    int32_t size; /* about so many loads; 0 for the whole plan */
    Cooling cooling;
} Step;

/* The work beyond which a longer cooling is worth less than another one. */
Work schedule_longest(const Instance *instance);

Schedule schedule_begin(const Instance *instance, Heat heat, Work length);

/* `prepared` says that the whole plan's neighbours are already ranked. */
Step schedule_next(Schedule *schedule, const Fleet *fleet, bool prepared);

#endif
