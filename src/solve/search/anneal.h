/* Simulated annealing of one part, with spells in which it presses for fewer left-out loads or for
 * one vehicle less. */
#ifndef HAULPLAN_SOLVE_SEARCH_ANNEAL_H
#define HAULPLAN_SOLVE_SEARCH_ANNEAL_H

#include "solve/search/pressure.h"

/* Temperatures are multiples of Neighbours.scale. */
typedef struct Cooling {
    double first, last;
    Work length;
} Cooling;

/* A plan, as fleet_list() gives it, with its standing. */
typedef struct Snapshot {
    Plan list;
    Standing standing;
} Snapshot;

typedef enum Spell {
    SPELL_NONE,
    SPELL_PACK,     /* save time, to make room for left-out loads */
    SPELL_SERVE,    /* the same, even if other loads are left out meanwhile */
    SPELL_SHRINK,   /* as SPELL_SERVE, after a tour was taken away */
    SPELL_PROBATION /* lower the weight of the smaller fleet, to see whether it pays */
} Spell;

typedef struct Annealer {
    Board board;
    Cooling cooling;
    Work done;
    double temperature;
    Snapshot best;      /* of this cooling */
    int64_t best_count; /* changes whenever `best` does */

    Work next_note; /* before then, a plan that only weighs less is not copied to `best` */

    Spell spell;
    Work spell_ends;   /* or, between spells, when the next is due */
    Snapshot fallback; /* the plan to go back to if the spell fails */
    Pressure pressure;
    int32_t pressed_rank; /* loads of higher priority than this stay served */
} Annealer;

void annealer_init(Annealer *annealer, const Instance *part, uint64_t seed);
void annealer_free(Annealer *annealer);

void annealer_begin(Annealer *annealer, const Plan *list, Cooling cooling);

/* Goes on until `done` reaches the cooling's length, or the budget ends. */
void annealer_run(Annealer *annealer, Budget *budget);

#endif
