/* Covers of the loads by cycles, and the ways to reach a given number of cycles.
 *
 * The matrix is square, and gives the empty weight from one load to the next. No load follows
 * itself, so `cycles` is at most half the number of loads. */
#ifndef HAULPLAN_SOLVE_CLASSIC_COVER_H
#define HAULPLAN_SOLVE_CLASSIC_COVER_H

#include "solve/classic/assignment.h"

typedef struct CycleCover {
    const AssignmentMatrix *matrix;
    int32_t *next;   /* each load's successor */
    int32_t *cycle;  /* each load's cycle, named by one of its loads */
    int32_t *length; /* by that name */
    int32_t cycles;
    Weight weight;
} CycleCover;

CycleCover cover_new(const AssignmentMatrix *matrix, const int32_t *next);
void cover_set(CycleCover *cover, const int32_t *next);
void cover_free(CycleCover *cover);

/* Whether two loads can exchange successors. */
static inline bool cover_can_exchange(const CycleCover *cover, int32_t a, int32_t b) {
    return a != b && cover->next[a] != b && cover->next[b] != a;
}

static inline Weight cover_exchange_weight(const CycleCover *cover, int32_t a, int32_t b) {
    const AssignmentMatrix *matrix = cover->matrix;
    return matrix_at(matrix, a, cover->next[b]) - matrix_at(matrix, a, cover->next[a]) +
           matrix_at(matrix, b, cover->next[a]) - matrix_at(matrix, b, cover->next[b]);
}

/* Splits their cycle, or joins their two. Returns the number of loads that it touched. */
int32_t cover_exchange(CycleCover *cover, int32_t a, int32_t b);

/* The load of this one's cycle that the dearest arc leaves. */
int32_t cover_dearest_arc(const CycleCover *cover, int32_t load);

/* The thesis's Menos_Veiculos: joins cycles at their dearest arcs. */
void cover_join_until(CycleCover *cover, int32_t cycles);

/* The thesis's Mais_Veiculos: applies the cheapest split, or any once the budget has ended. No
 * cover weighs less than `bound`. */
void cover_split_until(CycleCover *cover, int32_t cycles, Weight bound, Budget *budget);

/* These look for a lighter cover than `best` with as many cycles, from the optimal assignment. */

/* Random exchanges, first of those that cost nothing, until the budget ends or the bound is met. */
void cover_improve_by_exchanges(CycleCover *best, const LinearAssignment *optimal, Budget *budget);

/* Branch and bound. True if it has proven that `best` is the lightest. The matrix must ban its
 * diagonal and reserve nothing, and is left so. */
bool cover_improve_by_branching(CycleCover *best, AssignmentMatrix *matrix,
                                const LinearAssignment *optimal, Budget *budget);

#endif
