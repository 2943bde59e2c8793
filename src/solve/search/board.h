/* The annealing's plan for a part. It knows where each load is, and can take back a trial. */
#ifndef HAULPLAN_SOLVE_SEARCH_BOARD_H
#define HAULPLAN_SOLVE_SEARCH_BOARD_H

#include "solve/search/fleet.h"
#include "solve/search/neighbours.h"

typedef struct Seat {
    int32_t tour; /* NONE while the load is left out */
    int32_t at;
} Seat;

/* A tour as it was before the trial. */
typedef struct Saved {
    Tour tour;
    int32_t index;
    int32_t broken_at; /* the gap at which a removal has made the present tour invalid, or NONE */
} Saved;

/* A charge for the time that a tour takes, higher the more time it has to spare. It gathers scraps
 * of spare time into a few tours, where they make room for another load. */
typedef struct Packing {
    double rate;   /* weight for a second of a tour with much to spare; 0: no charge */
    double knee;   /* spare seconds around which the charge fades */
    Weight margin; /* the most that an exchange is expected to gain by it */
} Packing;

typedef struct Board {
    const Instance *part;
    Fleet fleet;
    Neighbours neighbours;
    Random random;
    Packing packing;
    Seat *seats;           /* by load */
    int32_t *tour_of_type; /* the one changed last; it may since have been emptied or reused */
    ClassId *left_out;     /* as before the trial */
    int32_t left_out_count;
    ClassId *scratch[2]; /* each has room for every load */

    /* The trial. */
    Standing before;
    Saved *saved;
    int32_t saved_count;
    int32_t *saved_as; /* by tour: its index in `saved`, or NONE */
    ClassId *pending;  /* the loads that it tries to place */
    int32_t pending_count;
    int32_t recalled; /* so many of them are the last of `left_out` */
} Board;

void board_init(Board *board, const Instance *part, uint64_t seed);
void board_free(Board *board);

/* Replaces the plan with a valid one, as fleet_list() gives it. */
void board_load(Board *board, const Plan *list);

/* Outside a trial, it may only move loads from one place to another. */
void board_splice(Board *board, int32_t tour, Splice splice);

/* A tour's weight with the charge for packing. */
Weight board_burden(const Board *board, TypeId type, Effort effort);

static inline Weight board_tour_burden(const Board *board, const Tour *tour) {
    return board->packing.rate > 0 ? board_burden(board, tour->type, tour_effort(tour))
                                   : tour->weight;
}

void trial_begin(Board *board);
/* Makes a left-out load pending: `left_out[index]`, which must not have been recalled yet. */
void trial_recall(Board *board, int32_t index);
/* Call it before a tour is changed. */
Saved *trial_save(Board *board, int32_t tour);
/* Removes stops, which become pending. */
void trial_remove(Board *board, int32_t tour, int32_t at, int32_t count);
void trial_keep(Board *board);
void trial_undo(Board *board);

static inline bool board_is_seated(const Board *board, ClassId load) {
    return load != NONE && board->seats[load].tour != NONE;
}

static inline bool board_chance(Board *board, double probability) {
    return random_unit(&board->random) < probability;
}

#endif
