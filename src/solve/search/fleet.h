/* A plan being worked on: its tours, its idle vehicles and the loads that it leaves out. */
#ifndef HAULPLAN_SOLVE_SEARCH_FLEET_H
#define HAULPLAN_SOLVE_SEARCH_FLEET_H

#include "haulplan/base/random.h"
#include "haulplan/model/plan.h"
#include "solve/search/confirm.h"

/* How a plan does on goals 1 to 3. */
typedef struct Score {
    int32_t *left_by_rank; /* loads left out */
    int32_t left;          /* their sum */
    int32_t unrouted;      /* those, and the loads that go to carriers */
    int32_t used;          /* vehicles at work */
    int32_t deserted;      /* trucks under way that have no work; the plan is unusable with any */
    Weight weight;         /* carriers included */
} Score;

typedef struct Fleet {
    const Instance *instance;
    Tour *tours;    /* some may be empty */
    Seconds *rooms; /* each tour's, side by side for a quick scan */
    int32_t tour_count, tour_capacity, room_capacity;
    int32_t first_empty; /* no tour before it is empty */
    int32_t max_used;    /* no more vehicles are put to work */
    int32_t *idle;       /* vehicles, by type */
    int32_t *left;       /* loads, by class */
    Score score;
    ClassId *chain; /* room for the stops of one insertion */
    int32_t chain_capacity;
    Confirmer *confirmer; /* NULL if segments are exact */
    Work work;            /* done and not yet charged to a budget */
} Fleet;

/* A place for one more load: a gap, or with `tour` NONE an idle vehicle of `type`. */
typedef struct Insertion {
    Weight added; /* INT64_MAX while none has been found */
    int32_t tour, at;
    TypeId type;
} Insertion;

#define NO_INSERTION ((Insertion){INT64_MAX, NONE, 0, NONE})

/* A zeroed Score may be copied to; free its left_by_rank. */
void score_copy(Score *copy, const Score *score, const Instance *instance);
/* These are negative if `a` is better: on goals 1 and 2, and on goals 1 to 3. */
int score_compare_service(const Score *a, const Score *b, const Instance *instance);
int score_compare(const Score *a, const Score *b, const Instance *instance);

void fleet_init(Fleet *fleet, const Instance *instance);
void fleet_free(Fleet *fleet);

/* The work not yet charged. */
static inline Work fleet_work(Fleet *fleet) {
    return fleet->work += fleet->confirmer ? confirmer_take_work(fleet->confirmer) : 0;
}

/* Charges the work done. True if it may go on. */
static inline bool fleet_charge(Fleet *fleet, Budget *budget) {
    Work work = fleet_work(fleet);
    fleet->work = 0;
    return budget_spend(budget, work);
}

static inline bool fleet_may_open(const Fleet *fleet, TypeId type) {
    return fleet->idle[type] > 0 && fleet->score.used < fleet->max_used;
}

/* The index of an empty tour, now of this type. Pointers to tours may go stale. */
int32_t fleet_spare_tour(Fleet *fleet, TypeId type);
/* The walk may find the tour unsound afterwards. */
void fleet_splice(Fleet *fleet, int32_t tour, Splice splice);
/* For a splice that segments allow. False, with the tour as it was, if the walk refuses it. */
bool fleet_try_splice(Fleet *fleet, int32_t tour, Splice splice);
/* Frees a tour's bays ahead of a splice. */
void fleet_release(Fleet *fleet, int32_t tour);

/* For a splice that segments allow: the tour's weight after it, or UNKNOWN. The bays of the `other`
 * tour, which may be NONE, count as free. Needs a confirmer. */
Weight fleet_confirm(Fleet *fleet, int32_t tour, int32_t other, Splice splice);

static inline bool fleet_allows(Fleet *fleet, int32_t tour, Splice splice) {
    return !fleet->confirmer || fleet_confirm(fleet, tour, NONE, splice) != UNKNOWN;
}

/* Swaps a tour with one kept elsewhere. */
void fleet_swap_tour(Fleet *fleet, int32_t tour, Tour *other);

/* Replaces the tours with the valid part of a plan, unless the budget is interrupted. */
void fleet_adopt(Fleet *fleet, const Plan *plan, Budget *budget);
/* Lists the tours, with each one's type in place of a vehicle. */
void fleet_list(Fleet *fleet, Plan *list);
/* Lists the tours as a plan of the problem. */
void fleet_write_plan(Fleet *fleet, Plan *plan);

/* These improve on `best` if they can. The first
 * two are only for a tour that has room. */
void fleet_try_gap(Fleet *fleet, ClassId load, int32_t tour, int32_t at, Insertion *best);
void fleet_try_tour(Fleet *fleet, ClassId load, int32_t tour, Insertion *best);
void fleet_try_tours(Fleet *fleet, ClassId load, Insertion *best);
void fleet_try_idle(Fleet *fleet, ClassId load, TypeId type, Insertion *best);

/* Inserts a load with those that follow it. The splice is good until the next call. */
Splice fleet_insertion(Fleet *fleet, ClassId load, int32_t at);

/* What it saves to take a load, with those that follow it, from a carrier. INT64_MAX if none would
 * serve it. */
Weight weigh_outside(const Instance *instance, ClassId load);

/* The weight of a route with just this load and those that follow it, or UNKNOWN. */
Weight weigh_alone(const Instance *instance, TypeId type, ClassId load);

#endif
