/* Keeps count of a cover's cycles, and applies the thesis's two heuristics. */
#include "solve/classic/cover.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { COVER_PAIR_WORK = 5 };

static int32_t name_cycle(CycleCover *cover, int32_t name) {
    int32_t length = 0;
    int32_t load = name;
    do {
        cover->cycle[load] = name;
        load = cover->next[load];
        length++;
    } while (load != name);
    cover->length[name] = length;
    return length;
}

void cover_set(CycleCover *cover, const int32_t *next) {
    int32_t count = cover->matrix->rows;
    memcpy(cover->next, next, (size_t)count * sizeof *next);
    memset(cover->cycle, NONE, (size_t)count * sizeof *cover->cycle);
    cover->cycles = 0;
    cover->weight = 0;
    for (int32_t load = 0; load < count; load++) {
        cover->weight += matrix_at(cover->matrix, load, next[load]);
        if (cover->cycle[load] == NONE) {
            name_cycle(cover, load);
            cover->cycles++;
        }
    }
}

CycleCover cover_new(const AssignmentMatrix *matrix, const int32_t *next) {
    CycleCover cover = {.matrix = matrix,
                        .next = NEW_ARRAY(int32_t, matrix->rows),
                        .cycle = NEW_ARRAY(int32_t, matrix->rows),
                        .length = NEW_ARRAY(int32_t, matrix->rows)};
    cover_set(&cover, next);
    return cover;
}

void cover_free(CycleCover *cover) {
    free(cover->next);
    free(cover->cycle);
    free(cover->length);
}

int32_t cover_exchange(CycleCover *cover, int32_t a, int32_t b) {
    assert(cover_can_exchange(cover, a, b));
    bool splits = cover->cycle[a] == cover->cycle[b];
    cover->weight += cover_exchange_weight(cover, a, b);
    cover->cycles += splits ? 1 : -1;
    int32_t after_a = cover->next[a];
    cover->next[a] = cover->next[b];
    cover->next[b] = after_a;
    return name_cycle(cover, a) + (splits ? name_cycle(cover, b) : 0);
}

int32_t cover_dearest_arc(const CycleCover *cover, int32_t load) {
    int32_t dearest = load;
    for (int32_t at = cover->next[load]; at != load; at = cover->next[at]) {
        if (matrix_at(cover->matrix, at, cover->next[at]) >
            matrix_at(cover->matrix, dearest, cover->next[dearest])) {
            dearest = at;
        }
    }
    return dearest;
}

static void join(CycleCover *cover, int32_t a, int32_t b) {
    cover_exchange(cover, cover_dearest_arc(cover, a), cover_dearest_arc(cover, b));
}

void cover_join_until(CycleCover *cover, int32_t cycles) {
    for (int32_t load = 1; cover->cycles > cycles; load++) {
        if (cover->cycle[load] != cover->cycle[0]) {
            join(cover, 0, load);
        }
    }
}

/* The most cycles that splitting can lead to, as each needs two loads. */
static int32_t most_cycles(const CycleCover *cover) {
    int32_t most = 0;
    for (int32_t load = 0; load < cover->matrix->rows; load++) {
        most += cover->cycle[load] == load ? cover->length[load] / 2 : 0;
    }
    return most;
}

/* Each odd cycle wastes a load, which the thesis's rule cannot recover once they are all triangles.
 */
static void join_odd_cycles(CycleCover *cover, int32_t cycles) {
    int32_t waiting = NONE;
    for (int32_t load = 0, most = most_cycles(cover); most < cycles; load++) {
        if (cover->length[cover->cycle[load]] % 2 == 0) {
            continue;
        }
        if (waiting == NONE) {
            waiting = load;
        } else if (cover->cycle[waiting] != cover->cycle[load]) {
            join(cover, waiting, load);
            waiting = NONE;
            most++;
        }
    }
}

static void split_once(CycleCover *cover, bool may_waste, Weight bound, Budget *budget) {
    Weight least = INT64_MAX;
    int32_t best_a = NONE;
    int32_t best_b = NONE;
    for (int32_t a = 0; a < cover->matrix->rows; a++) {
        int32_t length = cover->length[cover->cycle[a]];
        int32_t b = cover->next[a];
        for (int32_t part = 2; part <= length / 2; part++) {
            b = cover->next[b];
            Weight weight = cover_exchange_weight(cover, a, b);
            if (weight < least && (may_waste || part % 2 == 0 || length % 2 == 1)) {
                least = weight;
                best_a = a;
                best_b = b;
            }
        }
        bool out_of_time = !budget_spend(budget, length * COVER_PAIR_WORK / 2);
        if (best_a != NONE && (out_of_time || cover->weight + least == bound)) {
            break;
        }
    }
    cover_exchange(cover, best_a, best_b);
}

void cover_split_until(CycleCover *cover, int32_t cycles, Weight bound, Budget *budget) {
    join_odd_cycles(cover, cycles);
    while (cover->cycles < cycles) {
        split_once(cover, most_cycles(cover) > cycles, bound, budget);
    }
}
