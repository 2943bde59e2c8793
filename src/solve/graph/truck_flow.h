/* From counts of moves to a plan.
 *
 * Empty trucks leave from tails (deliveries, then vehicles' starts) and arrive at heads (pickups,
 * then routes' ends). Loads lead from pickups back to deliveries. A place has a node for each role,
 * because an empty move is one direct leg. */
#ifndef HAULPLAN_SOLVE_GRAPH_TRUCK_FLOW_H
#define HAULPLAN_SOLVE_GRAPH_TRUCK_FLOW_H

#include "haulplan/model/plan.h"
#include "haulplan/solve/budget.h"

/* The vehicles of one start share their place, their end and their fixed cost. */
typedef struct Layout {
    int32_t tail_count, delivery_count;
    int32_t head_count, pickup_count;
    int32_t *pickup_of, *delivery_of; /* by class */
    int32_t *start_of, *end_of;       /* by vehicle: its tail and its head */
} Layout;

/* A move from a start to an end stands for idle vehicles. */
typedef struct EmptyMove {
    int32_t tail, head, trucks;
} EmptyMove;

static inline bool move_is_idle(const Layout *layout, EmptyMove move) {
    return move.tail >= layout->delivery_count && move.head >= layout->pickup_count;
}

/* A zeroed list is empty. The owner frees `items`. A pair of nodes may occur more than once. */
typedef struct EmptyMoves {
    EmptyMove *items;
    int32_t count, capacity;
} EmptyMoves;

static inline void moves_add(EmptyMoves *moves, int32_t tail, int32_t head, int32_t trucks) {
    RESERVE(moves->items, moves->capacity, moves->count + 1);
    moves->items[moves->count++] = (EmptyMove){tail, head, trucks};
}

/* How many trucks make each move. As many leave each pickup and delivery as arrive there. */
typedef struct TruckFlow {
    const Problem *problem;
    Layout layout;
    const int32_t *carried; /* by class; NULL: every load */
    EmptyMoves moves;
} TruckFlow;

static inline int32_t truck_flow_carried(const TruckFlow *flow, ClassId class_id) {
    return flow->carried ? flow->carried[class_id] : flow->problem->classes[class_id].count;
}

typedef struct MoveCosts {
    const void *context;
    /* WEIGHT_MAX if the move cannot be driven. */
    Weight (*cost)(const void *context, int32_t tail, int32_t head);
    const EmptyMoves
        *candidates; /* tried first when there are too many pairs to try all; may be NULL */
} MoveCosts;

/* Joins the parts that no vehicle reaches to the rest, by the cheapest exchanges of two moves'
 * heads. Idle vehicles that are listed may be put to work, up to max_vehicles. True if every load
 * is then reached. */
bool truck_flow_patch(TruckFlow *flow, MoveCosts costs, Budget *budget);

/* Replaces `plan` by Euler trails of similar length, leaving out the parts that no vehicle reaches.
 * It takes time in proportion to the loads, whatever the budget.
 *
 * A trail may lead a vehicle to another's end. Such routes then exchange their last parts, for
 * nothing where they meet, and else as cheaply as can be found: the plan may weigh more than the
 * traffic, or need a missing leg. */
void truck_flow_to_plan(const TruckFlow *flow, Budget *budget, Plan *plan);

#endif
