/* A few hundred loads of a plan, cut out as an instance of their own.
 *
 * The annealing only ever sees a part, so its tables stay small however large the batch is. In a
 * part each load is a job of its own. A small batch is one part. Out of a long tour a part takes a
 * stretch, for which it has a truck "under way". */
#ifndef HAULPLAN_SOLVE_SEARCH_PART_H
#define HAULPLAN_SOLVE_SEARCH_PART_H

#include "solve/search/fleet.h"

/* What the part holds of one of the whole plan's tours. */
typedef struct Piece {
    int32_t tour, at, count;
    TypeId truck; /* in the part */
} Piece;

/* A zeroed Part is empty. */
typedef struct Part {
    Instance instance; /* its jobs are sorted by rank, then by class */
    Piece *pieces;
    int32_t piece_count, piece_capacity;
    int32_t truck_capacity;
    bool is_all;
} Part;

/* Takes the whole plan. The instance is made only the first time. */
void part_take_all(Part *part, Fleet *whole);
/* Takes tours, left-out loads and idle vehicles that are near a random load: about `size` loads. */
void part_take_some(Part *part, Fleet *whole, int32_t size, Random *random);
void part_free(Part *part);

/* The part's share of the whole plan, as fleet_list() would give it. */
void part_read(const Part *part, const Fleet *whole, Plan *list);
/* Replaces that share. It may be called again. */
void part_write(Part *part, Fleet *whole, const Plan *list);

#endif
