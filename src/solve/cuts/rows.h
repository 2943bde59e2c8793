/* Constraints on arcs, and the pool that remembers them.
 *
 * A block is every arc from a set of tails to a set of heads. Cuts, branches and the size of the
 * fleet all limit the trucks in one block; a zero-half cut counts half of the blocks that an arc is
 * in, rounded down. So any arc's coefficient is known, whether or not the LP holds the arc. */
#ifndef HAULPLAN_SOLVE_CUTS_ROWS_H
#define HAULPLAN_SOLVE_CUTS_ROWS_H

#include "solve/cuts/support.h"

/* One bit for each block of a row. */
typedef uint32_t BlockSet;
enum { ROW_MOST_BLOCKS = 32 };

typedef struct ArcRow {
    BlockSet *at_tail, *at_head; /* the blocks that each terminal is in */
    bool halved;                 /* a zero-half cut; any other row has one block */
    int32_t least, most;         /* limits that every plan keeps */
    int32_t lower, upper;        /* limits at the present node of the tree */

    /* Set by the pool. */
    uint64_t hash;
    bool is_cut;  /* `least` or `most` says more than the terminals' trucks do */
    int32_t pins; /* the pool keeps it while anything points to it */

    /* Set by the relaxation. */
    bool in_lp;
    int8_t *discount;     /* by tail: how often the LP takes its row off this one, for sparsity */
    int64_t discounted;   /* the trucks that this takes off the limits */
    int32_t slack_solves; /* in a row, up to now */
} ArcRow;

static inline int32_t row_coefficient(const ArcRow *row, int32_t tail, int32_t head) {
    BlockSet shared = row->at_tail[tail] & row->at_head[head];
    if (!row->halved) {
        return (int32_t)shared;
    }
    return shared & (shared - 1) ? __builtin_popcount(shared) / 2 : 0;
}

/* It takes this much work for each arc of the support. */
enum { SUPPORT_ARC_WORK = 2 };
double arc_row_activity(const ArcRow *row, const ArcSupport *support);

/* A row with empty blocks and no limits, to fill and give to the pool. */
ArcRow *arc_row_new(const MoveGraph *graph);

/* A zeroed pool is empty. */
typedef struct ArcRowPool {
    ArcRow **rows; /* oldest first */
    int32_t count, capacity;
} ArcRowPool;

/* Takes the row, and returns the pool's row with the same meaning, which may be an older one or be
 * written on the complements of the sets. */
ArcRow *arc_row_pool_intern(ArcRowPool *pool, const MoveGraph *graph, ArcRow *row);

/* Forgets old rows if there are too many. False if too many are still in use. */
bool arc_row_pool_trim(ArcRowPool *pool, const MoveGraph *graph);

void arc_row_pool_free(ArcRowPool *pool);

#endif
