/* A few hundred loads of a plan, cut out as an instance of their own.
 *
 * The annealing only ever sees a part, so its tables stay small however large the batch is. In a
 * part each load is a class of its own. A small batch is one part. Out of a long tour a part takes
 * a stretch, for which it has a truck "under way". */
#ifndef HAULPLAN_SOLVE_SEARCH_SUBPROBLEM_H
#define HAULPLAN_SOLVE_SEARCH_SUBPROBLEM_H

#include "solve/search/fleet.h"

/* What the part holds of one of the whole plan's tours. */
typedef struct TourPiece {
    int32_t tour, at, count;
    TypeId vehicle; /* in the part */
} TourPiece;

/* A zeroed Subproblem is empty. */
typedef struct Subproblem {
    Instance instance; /* its classes are sorted by rank, then by class */
    TourPiece *pieces;
    int32_t piece_count, piece_capacity;
    int32_t type_capacity;
    bool is_all;
} Subproblem;

/* Takes the whole plan. The instance is made only the first time. */
void subproblem_take_all(Subproblem *part, Fleet *whole);
/* Takes tours, left-out loads and idle vehicles that are near a random load: about `size` loads. */
void subproblem_take_some(Subproblem *part, Fleet *whole, int32_t size, Random *random);
void subproblem_free(Subproblem *part);

/* The part's share of the whole plan, as fleet_list() would give it. */
void subproblem_read(const Subproblem *part, const Fleet *whole, Plan *list);
/* Replaces that share. It may be called again. */
void subproblem_write(Subproblem *part, Fleet *whole, const Plan *list);

/* Books the bays of the tours outside the part, in a new fleet for it. */
void subproblem_hold_other_bays(const Subproblem *part, const Fleet *whole, Fleet *own);

#endif
