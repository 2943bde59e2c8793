/* The searches of a solve: one for the calling thread, and one on each other thread.
 *
 * The other threads work in slices of a fixed amount of work, and meet the calling thread between
 * slices, when it has counted that much work itself. Plans pass between threads only at meetings,
 * so the speed of a thread never changes a result. Call everything here from one thread. */
#ifndef HAULPLAN_SOLVE_COLUMNS_CREW_H
#define HAULPLAN_SOLVE_COLUMNS_CREW_H

#include "solve/search/search.h"

typedef struct Crew Crew;

/* Every search begins from `draft`, which is as for search_adopt() and must outlive the crew. */
Crew *crew_create(const Instance *instance, Solution *solution, Budget *budget, const Plan *draft);
/* Waits for the other threads, and offers their best plans. */
void crew_free(Crew *crew);

/* Holds a meeting if one is due. False once the budget has ended or the solution is proven. */
bool crew_keep_pace(Crew *crew);

/* Runs one cooling on the calling thread, from `start`, or from where its last one ended if that
 * is NULL. Returns as crew_keep_pace(). */
bool crew_search(Crew *crew, const Plan *start, Heat heat, Work length);

/* Whether the calling thread's search has stalled. */
bool crew_has_stalled(const Crew *crew);

/* A length for the next cooling: a share of the work that is still expected, but never so little
 * that it is useless when the machine has outrun that. */
Work cooling_length(const Budget *budget, double share);

#endif
