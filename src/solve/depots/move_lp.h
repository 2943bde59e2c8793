/* The linear program in which each type of vehicle has its own copy of the trips.
 *
 * A typed node's share is the use of the moves into it, and also of those out of it. An open trip's
 * shares add up to 1, and the yard's to the number of routes. The program is solved only roughly,
 * by a first-order method, so it guides the search and proves nothing by itself. */
#ifndef HAULPLAN_SOLVE_DEPOTS_MOVE_LP_H
#define HAULPLAN_SOLVE_DEPOTS_MOVE_LP_H

#include "solve/depots/trip_flow.h"

typedef struct NodeValues {
    double share;
    double entry_price, exit_price; /* the duals of its two rows */
} NodeValues;

typedef struct MoveLp {
    const TripGraph *graph;
    TypedMoves moves;   /* the promising ones, by type, tail and head */
    NodeValues *nodes;  /* by typed_node() */
    double *node_price; /* by node: the dual of the sum of its shares */
    double typical;     /* the weight of a move */
    double step_ratio;  /* of dual to primal steps, in Weight */
} MoveLp;

/* Starts from the duals of a solved flow over all moves, without tolls. */
MoveLp move_lp_new(const TripGraph *graph, const TripFlow *flow);
MoveLp move_lp_copy(const MoveLp *lp);
void move_lp_free(MoveLp *lp);

/* Keeps the open trips' moves that are in use, and brings in those with the least reduced weight.
 */
void move_lp_price(MoveLp *lp, const OpenTrips *open, Budget *budget);

/* Takes so many steps with the moves that it has. True if they changed next to nothing. */
bool move_lp_improve(MoveLp *lp, const OpenTrips *open, int32_t steps, Budget *budget);

/* The tolls for trip_flow.h that its duals suggest. The caller frees the array. */
Weight *move_lp_tolls(const MoveLp *lp);

/* 0 for a move that it does not have. */
double move_lp_use(const MoveLp *lp, TypeId type, int32_t tail, int32_t head);

#endif
