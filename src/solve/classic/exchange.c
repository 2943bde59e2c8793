/* Looks for a good cover by exchanging successors, before any branching. Loads that share a place
 * exchange for nothing, so a cover at the assignment's own weight usually exists. */
#include "solve/classic/cover.h"

#include "haulplan/base/random.h"
#include "solve/classic/tuning.h"

#include <math.h>

enum { COVER_TRY_WORK = 20, COVER_LOAD_WORK = 3 };

typedef struct CoverSearch {
    CycleCover cover;
    CycleCover *best;
    Weight bound;
    Random random;
    Budget *budget;
} CoverSearch;

static int32_t any_load(CoverSearch *search) {
    return random_below(&search->random, search->cover.matrix->rows);
}

static bool goes_on(const CoverSearch *search, Work work) {
    return search->best->weight > search->bound && budget_spend(search->budget, work);
}

static void exchange(CoverSearch *search, int32_t a, int32_t b) {
    search->budget->done += cover_exchange(&search->cover, a, b) * COVER_LOAD_WORK;
}

static void keep_if_best(CoverSearch *search) {
    if (search->cover.cycles == search->best->cycles &&
        search->cover.weight < search->best->weight) {
        cover_set(search->best, search->cover.next);
    }
}

static void exchange_if_free(CoverSearch *search, int32_t a, int32_t b, bool may_detour) {
    const CycleCover *cover = &search->cover;
    bool helps = cover->cycle[a] == cover->cycle[b] ? cover->cycles < search->best->cycles
                                                    : cover->cycles > search->best->cycles;
    if ((helps || may_detour) && cover_can_exchange(cover, a, b) &&
        cover_exchange_weight(cover, a, b) == 0) {
        exchange(search, a, b);
        keep_if_best(search);
    }
}

/* Every pair once, then random pairs with detours for a third of the budget. */
static void take_free_exchanges(CoverSearch *search) {
    for (int32_t a = 0; a < search->cover.matrix->rows && goes_on(search, a); a++) {
        for (int32_t b = 0; b < a; b++) {
            exchange_if_free(search, a, b, false);
        }
    }
    while (search->budget->done < search->budget->limit / 3 && goes_on(search, COVER_TRY_WORK)) {
        int32_t a = any_load(search);
        int32_t b = any_load(search);
        exchange_if_free(search, a, b, random_unit(&search->random) < COVER_DETOUR_CHANCE);
    }
}

/* Moves the load after `a` to follow `b`, or swaps the loads after the two. Either is a pair of
 * exchanges that keeps the number of cycles. */
static void try_move(CoverSearch *search, double temperature) {
    const CycleCover *cover = &search->cover;
    const AssignmentMatrix *matrix = cover->matrix;
    int32_t a = any_load(search);
    int32_t b = any_load(search);
    if (!cover_can_exchange(cover, a, b)) {
        return;
    }
    int32_t moved = cover->next[a];
    int32_t other = cover->next[b];
    int32_t after = cover->next[moved];
    bool swaps = after == a || random_below(&search->random, 2);
    Weight rise = cover_exchange_weight(cover, a, b);
    if (swaps) {
        rise += cover_exchange_weight(cover, moved, other);
    } else {
        rise += matrix_at(matrix, a, after) + matrix_at(matrix, moved, other) -
                matrix_at(matrix, a, other) - matrix_at(matrix, moved, after);
    }
    if (rise <= 0 || ((double)rise < 20 * temperature &&
                      random_unit(&search->random) < exp(-(double)rise / temperature))) {
        exchange(search, a, b);
        exchange(search, moved, swaps ? other : a);
        keep_if_best(search);
    }
}

static void anneal(CoverSearch *search) {
    const Budget *budget = search->budget;
    double mean_arc = (double)search->best->weight / search->cover.matrix->rows;
    Work first = budget->done;
    cover_set(&search->cover, search->best->next);
    while (goes_on(search, COVER_TRIES_PER_ROUND * COVER_TRY_WORK)) {
        double progress = (double)(budget->done - first) / (double)(budget->limit - first);
        double temperature = mean_arc * COVER_FIRST_TEMPERATURE *
                             pow(COVER_LAST_TEMPERATURE / COVER_FIRST_TEMPERATURE, progress);
        for (int32_t i = 0; i < COVER_TRIES_PER_ROUND; i++) {
            try_move(search, temperature);
        }
    }
}

void cover_improve_by_exchanges(CycleCover *best, const LinearAssignment *optimal, Budget *budget) {
    CoverSearch search = {.cover = cover_new(best->matrix, optimal->column_of),
                          .best = best,
                          .bound = optimal->bound,
                          .random = {budget->control->seed + (uint64_t)budget->limit},
                          .budget = budget};
    take_free_exchanges(&search);
    anneal(&search);
    cover_free(&search.cover);
}
