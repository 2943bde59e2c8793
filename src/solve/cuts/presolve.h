/* A batch as a transportation problem.
 *
 * Empty trucks leave from tails (deliveries, then vehicles' starts) and arrive at heads (pickups,
 * then routes' ends). A vehicle that stays idle takes the free arc from its start to its own end,
 * so every supply and demand is met exactly. Loaded lanes lead from pickups back to deliveries. */
#ifndef HAULPLAN_SOLVE_CUTS_PRESOLVE_H
#define HAULPLAN_SOLVE_CUTS_PRESOLVE_H

#include "solve/graph/move_graph.h"

/* The cost of an arc that cannot be driven. Ten of them can be added up. */
#define NO_ARC WEIGHT_MAX

/* For exact sums that may pass 64 bits. */
typedef __int128 WideWeight;

/* The component of every start and end. */
enum { DEPOT_COMPONENT = 0 };

typedef struct Graph {
    const Problem *problem;
    Terminals by_place;      /* as the flow has them; the rest is after merging twins */
    Terminal *tails, *heads; /* each has the place of one of its twins */
    int32_t tail_count, delivery_count;
    int32_t head_count, pickup_count;
    int32_t *tail_component, *head_component; /* pickups and deliveries that lanes join share one */
    int32_t component_count;
    int32_t *pickup_of, *delivery_of; /* by class */
    int32_t *start_of;                /* by vehicle */

    Weight *matrix; /* costs by tail and head; NULL if there would be too many */
    Weight dearest; /* the largest magnitude of a cost in the matrix */

    /* A plan whose arcs cost c weighs base + unit * c. A cost may be negative. */
    Weight base, unit;
} Graph;

/* How many vehicles a plan may put to work. */
typedef struct FleetRange {
    int32_t least, most;
} FleetRange;

/* False if the budget ended first. Free the graph either way. */
bool cuts_graph_build(Graph *graph, const Problem *problem, Budget *budget);
void cuts_graph_free(Graph *graph);

/* An arc's cost from the network, for a graph without a matrix. */
Weight graph_look_up(const Graph *graph, int32_t tail, int32_t head);

static inline Weight graph_cost(const Graph *graph, int32_t tail, int32_t head) {
    return graph->matrix ? graph->matrix[(int64_t)tail * graph->head_count + head]
                         : graph_look_up(graph, tail, head);
}

/* The Work of one graph_cost(). */
enum { MATRIX_COST_WORK = 3 };
Work graph_cost_work(const Graph *graph);

static inline bool graph_is_start(const Graph *graph, int32_t tail) {
    return tail >= graph->delivery_count;
}

static inline bool graph_is_end(const Graph *graph, int32_t head) {
    return head >= graph->pickup_count;
}

static inline bool graph_is_idle(const Graph *graph, int32_t tail, int32_t head) {
    return graph_is_start(graph, tail) && graph_is_end(graph, head);
}

static inline bool graph_has_many_ends(const Graph *graph) {
    return graph->head_count - graph->pickup_count > 1;
}

/* The most trucks that an arc could carry. */
static inline int32_t graph_capacity(const Graph *graph, int32_t tail, int32_t head) {
    return min32(graph->tails[tail].trucks, graph->heads[head].trucks);
}

/* Where tails and heads are numbered together, as nodes, the tails come first. */
static inline int32_t graph_node_count(const Graph *graph) {
    return graph->tail_count + graph->head_count;
}

static inline int32_t graph_head_node(const Graph *graph, int32_t head) {
    return graph->tail_count + head;
}

static inline const Terminal *graph_terminal(const Graph *graph, int32_t node) {
    return node < graph->tail_count ? &graph->tails[node] : &graph->heads[node - graph->tail_count];
}

static inline int32_t graph_component(const Graph *graph, int32_t node) {
    return node < graph->tail_count ? graph->tail_component[node]
                                    : graph->head_component[node - graph->tail_count];
}

/* NO_ARC if the plan needs an arc that cannot be driven. */
Weight graph_plan_cost(const Graph *graph, const Plan *plan);

#endif
