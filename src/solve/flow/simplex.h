/* A primal network simplex for min-cost flow, in 64-bit integers. Arcs may be added between runs,
 * and each run goes on from the last basis.
 *
 * The costs along any simple path must sum to less than WEIGHT_MAX in magnitude. */
#ifndef HAULPLAN_SOLVE_FLOW_SIMPLEX_H
#define HAULPLAN_SOLVE_FLOW_SIMPLEX_H

#include "haulplan/solve/budget.h"

/* A capacity above the sum of all supplies. */
enum { UNCAPPED = 1 << 30 };

/* No two potentials differ by this much, and it can be added to any. */
#define BEYOND_POTENTIALS ((Weight)1 << 62)

typedef struct Simplex Simplex;

typedef struct ArcFlow {
    int32_t from, to, flow;
} ArcFlow;

/* A demand is a negative supply. They must sum to zero. */
Simplex *simplex_new(int32_t node_count, const int32_t *supplies);
void simplex_free(Simplex *simplex);

/* Arcs are numbered from 0 as they are added. The nodes differ, and the capacity is positive. */
int32_t simplex_add_arc(Simplex *simplex, int32_t from, int32_t to, Weight cost, int32_t capacity);
int32_t simplex_node_count(const Simplex *simplex);
int32_t simplex_arc_count(const Simplex *simplex);

/* Pivots towards the flow that meets as much demand as it can, at the least cost. True if it is
 * reached within so many pivots and within the budget. */
bool simplex_run(Simplex *simplex, int64_t most_pivots, Budget *budget);

/* Drops the less promising of the unused arcs from number `first` on, of which there must be some,
 * and renumbers the rest. */
void simplex_prune(Simplex *simplex, int32_t first);

/* Whether every supply and demand is met. */
bool simplex_is_feasible(const Simplex *simplex);

/* By node. A further arc would help if cost + potentials[from] - potentials[to] is negative. */
const Weight *simplex_potentials(const Simplex *simplex);

/* By arc. The caller frees the array. */
ArcFlow *simplex_flows(const Simplex *simplex);

/* Takes some supply from one node and gives it to another, keeping the basis. Every call on one
 * simplex must name the same two nodes. */
void simplex_move_supply(Simplex *simplex, int32_t from, int32_t to, int32_t amount);

/* After a run that ended feasible: holds each arc whose flow cannot change without a loss, and
 * gives the others new costs, so that the next run chooses among the optima of this one. */
void simplex_next_objective(Simplex *simplex, const Weight *costs);

#endif
