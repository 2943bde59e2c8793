/* Looks for a good cover by exchanging successors, before any branching. Loads that share a place
 * exchange for nothing, so a cover at the assignment's own weight usually exists. */
#include "solve/classic/cover.h"

#include "haulplan/base/random.h"

#include <math.h>

enum { WORK_PER_TRY = 20, WORK_PER_LOAD = 3, TRIES_PER_ROUND = 200 };

/* How often a free exchange that leads away from the wanted number of cycles is taken. */
#define DETOUR_CHANCE 0.03

/* The annealing's temperatures, as shares of the mean arc. */
#define FIRST_HEAT 0.2
#define LAST_HEAT 0.03

typedef struct Walk {
    Cover cover;
    Cover *best;
    Weight bound;
    Random random;
    Budget *budget;
} Walk;

static int32_t any_load(Walk *walk) {
    return random_below(&walk->random, walk->cover.matrix->rows);
}

static bool goes_on(const Walk *walk, Work work) {
    return walk->best->weight > walk->bound && budget_spend(walk->budget, work);
}

static void exchange(Walk *walk, int32_t a, int32_t b) {
    walk->budget->done += cover_exchange(&walk->cover, a, b) * WORK_PER_LOAD;
}

static void keep_if_best(Walk *walk) {
    if (walk->cover.cycles == walk->best->cycles && walk->cover.weight < walk->best->weight) {
        cover_set(walk->best, walk->cover.next);
    }
}

static void exchange_if_free(Walk *walk, int32_t a, int32_t b, bool may_detour) {
    const Cover *cover = &walk->cover;
    bool helps = cover->cycle[a] == cover->cycle[b] ? cover->cycles < walk->best->cycles
                                                    : cover->cycles > walk->best->cycles;
    if ((helps || may_detour) && cover_can_exchange(cover, a, b) &&
        cover_exchange_weight(cover, a, b) == 0) {
        exchange(walk, a, b);
        keep_if_best(walk);
    }
}

/* Every pair once, then random pairs with detours for a third of the budget. */
static void take_free_exchanges(Walk *walk) {
    for (int32_t a = 0; a < walk->cover.matrix->rows && goes_on(walk, a); a++) {
        for (int32_t b = 0; b < a; b++) {
            exchange_if_free(walk, a, b, false);
        }
    }
    while (walk->budget->done < walk->budget->limit / 3 && goes_on(walk, WORK_PER_TRY)) {
        int32_t a = any_load(walk);
        int32_t b = any_load(walk);
        exchange_if_free(walk, a, b, random_unit(&walk->random) < DETOUR_CHANCE);
    }
}

/* Moves the load after `a` to follow `b`, or swaps the loads after the two. Either is a pair of
 * exchanges that keeps the number of cycles. */
static void try_move(Walk *walk, double heat) {
    const Cover *cover = &walk->cover;
    const Matrix *matrix = cover->matrix;
    int32_t a = any_load(walk);
    int32_t b = any_load(walk);
    if (!cover_can_exchange(cover, a, b)) {
        return;
    }
    int32_t moved = cover->next[a];
    int32_t other = cover->next[b];
    int32_t after = cover->next[moved];
    bool swaps = after == a || random_below(&walk->random, 2);
    Weight rise = cover_exchange_weight(cover, a, b);
    if (swaps) {
        rise += cover_exchange_weight(cover, moved, other);
    } else {
        rise += matrix_at(matrix, a, after) + matrix_at(matrix, moved, other) -
                matrix_at(matrix, a, other) - matrix_at(matrix, moved, after);
    }
    if (rise <= 0 ||
        ((double)rise < 20 * heat && random_unit(&walk->random) < exp(-(double)rise / heat))) {
        exchange(walk, a, b);
        exchange(walk, moved, swaps ? other : a);
        keep_if_best(walk);
    }
}

static void anneal(Walk *walk) {
    const Budget *budget = walk->budget;
    double mean_arc = (double)walk->best->weight / walk->cover.matrix->rows;
    Work first = budget->done;
    cover_set(&walk->cover, walk->best->next);
    while (goes_on(walk, TRIES_PER_ROUND * WORK_PER_TRY)) {
        double progress = (double)(budget->done - first) / (double)(budget->limit - first);
        double heat = mean_arc * FIRST_HEAT * pow(LAST_HEAT / FIRST_HEAT, progress);
        for (int32_t i = 0; i < TRIES_PER_ROUND; i++) {
            try_move(walk, heat);
        }
    }
}

void cover_improve_by_exchanges(Cover *best, const Assignment *optimal, Budget *budget) {
    Walk walk = {.cover = cover_new(best->matrix, optimal->column_of),
                 .best = best,
                 .bound = optimal->bound,
                 .random = {budget->control->seed + (uint64_t)budget->limit},
                 .budget = budget};
    take_free_exchanges(&walk);
    anneal(&walk);
    cover_free(&walk.cover);
}
