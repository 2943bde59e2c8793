/* A flow of whole trucks on the graph of empty moves, and the way from it to a plan. */
#ifndef HAULPLAN_SOLVE_GRAPH_TRUCK_FLOW_H
#define HAULPLAN_SOLVE_GRAPH_TRUCK_FLOW_H

#include "haulplan/base/random.h"
#include "haulplan/solve/budget.h"
#include "solve/graph/move_graph.h"

typedef struct EmptyMove {
    int32_t tail, head, trucks;
} EmptyMove;

/* A zeroed list is empty. The owner frees `items`. An arc may occur more than once. */
typedef struct EmptyMoves {
    EmptyMove *items;
    int32_t count, capacity;
} EmptyMoves;

static inline void moves_add(EmptyMoves *moves, int32_t tail, int32_t head, int32_t trucks) {
    RESERVE(moves->items, moves->capacity, moves->count + 1);
    moves->items[moves->count++] = (EmptyMove){tail, head, trucks};
}

/* As many trucks leave each pickup and delivery as arrive there. A subtour is a connected component
 * of the flow that holds no start, so that no vehicle reaches it. */
typedef struct TruckFlow {
    const MoveGraph *graph;
    const int32_t *carried; /* by class; NULL: every load */
    EmptyMoves moves;
} TruckFlow;

static inline int32_t truck_flow_carried(const TruckFlow *flow, ClassId class_id) {
    return flow->carried ? flow->carried[class_id] : flow->graph->problem->classes[class_id].count;
}

/* A move for each leg of the plan and each idle vehicle, and a subtour for each class of which the
 * plan leaves loads out. */
TruckFlow truck_flow_of_plan(const MoveGraph *graph, const Plan *plan);

typedef struct PatchOptions {
    int32_t max_vehicles;         /* idle ones that the flow lists are put to work up to this */
    int64_t pairs_per_round;      /* of moves; a round that has more tries a sample */
    const EmptyMoves *candidates; /* arcs that are tried beside such a sample */
    bool may_use_missing_arcs;    /* for a local search to remove later */
} PatchOptions;

/* Joins the subtours to the rest, by the cheapest exchanges of two moves' heads. Some may remain,
 * where arcs are missing or the budget ends. */
void truck_flow_patch(TruckFlow *flow, PatchOptions options, Budget *budget);

/* Replaces `plan` by Euler trails of similar length, leaving out the subtours. It takes time in
 * proportion to the loads, whatever the budget.
 *
 * A trail may lead a vehicle to another's end, which repair_ends() then mends. False if that took
 * other moves than the flow's: the plan may then weigh more, or need a missing leg. */
bool truck_flow_to_plan(const TruckFlow *flow, Random *random, Budget *budget, Plan *plan);

/* The same with no other moves than the flow's, by a search that may take exponential time and
 * recurses twice for each load. False, with the plan unchanged, if the budget ends or no trails
 * lead every vehicle to its own end. */
bool truck_flow_to_plan_exactly(const TruckFlow *flow, Random *random, Budget *budget, Plan *plan);

#endif
