/* A batch as a transportation problem: the graph of empty moves.
 *
 * Empty trucks leave from tails (deliveries, then vehicles' starts) and arrive at heads (pickups,
 * then routes' ends). Loads lead from pickups back to deliveries. A place has a terminal for each
 * role that it plays, because an empty move is one direct leg. A vehicle that stays idle takes the
 * free arc from its start to its own end, so every supply and demand is met exactly.
 *
 * A graph in time has a pickup and a delivery for each class of loads instead of each place, and
 * only the arcs that can arrive in time. */
#ifndef HAULPLAN_SOLVE_GRAPH_MOVE_GRAPH_H
#define HAULPLAN_SOLVE_GRAPH_MOVE_GRAPH_H

#include "haulplan/model/plan.h"
#include "solve/graph/buckets.h"

/* The cost of an arc that cannot be driven. Ten of them can be added up. */
#define NO_ARC WEIGHT_MAX

/* The vehicles of one start share their place, their end and their fixed cost. */
typedef struct Terminal {
    PlaceId place;     /* NONE for the end of routes that stop at their last delivery */
    int32_t trucks;    /* that leave a tail or reach a head, with every load and vehicle counted */
    int32_t end;       /* of a start: its vehicles' head; else NONE */
    Weight fixed_cost; /* of a start: for using one of its vehicles */
    Instant at;        /* in time: no truck leaves a tail sooner, or may reach a head later */
} Terminal;

typedef enum MoveGraphForm { MOVE_GRAPH_BY_PLACE, MOVE_GRAPH_IN_TIME } MoveGraphForm;

typedef struct MoveGraph {
    const Problem *problem;
    MoveGraphForm form;
    Terminal *tails, *heads;
    int32_t tail_count, delivery_count;
    int32_t head_count, pickup_count;
    int32_t *pickup_of, *delivery_of; /* by class */
    int32_t *start_of;                /* by vehicle */

    /* For finding arcs in the network, so of no use once there is a matrix. */
    int32_t *pickup_at, *end_at; /* by place: a head, or NONE; in time, ends only */
    int32_t open_end;            /* a head, or NONE */

    /* Set by the presolve of branch and cut. */
    Weight *matrix;    /* costs by tail and head; NULL if there would be too many */
    Weight dearest;    /* the largest magnitude of a cost in the matrix */
    Weight base, unit; /* a plan whose arcs cost c, which may be negative, weighs base + unit * c */
    int32_t *tail_component, *head_component; /* pickups and deliveries that loads join share one */
    int32_t component_count;
} MoveGraph;

/* The problem must outlive the graph. */
MoveGraph *move_graph_new(const Problem *problem, MoveGraphForm form);
void move_graph_free(MoveGraph *graph);

typedef struct MoveLeg {
    Weight weight; /* UNKNOWN if it cannot be driven */
    Seconds time;
} MoveLeg;

/* The empty leg between two terminals' places. An open end is free to reach. */
MoveLeg move_leg_between(const Problem *problem, PlaceId from, PlaceId to);

/* An arc's weight by the network, with a start's fixed cost; or NO_ARC. */
Weight move_graph_look_up(const MoveGraph *graph, int32_t tail, int32_t head);

static inline Weight graph_cost(const MoveGraph *graph, int32_t tail, int32_t head) {
    return graph->matrix ? graph->matrix[(int64_t)tail * graph->head_count + head]
                         : move_graph_look_up(graph, tail, head);
}

enum { MATRIX_COST_WORK = 3, LISTED_COST_WORK = 15, NETWORK_COST_WORK = 50 };

/* The Work of one graph_cost(). */
static inline int32_t graph_cost_work(const MoveGraph *graph) {
    if (graph->matrix) {
        return MATRIX_COST_WORK;
    }
    return graph->problem->network.listed_at ? LISTED_COST_WORK : NETWORK_COST_WORK;
}

static inline bool graph_is_start(const MoveGraph *graph, int32_t tail) {
    return tail >= graph->delivery_count;
}

static inline bool graph_is_end(const MoveGraph *graph, int32_t head) {
    return head >= graph->pickup_count;
}

static inline bool graph_is_idle(const MoveGraph *graph, int32_t tail, int32_t head) {
    return graph_is_start(graph, tail) && graph_is_end(graph, head);
}

static inline int32_t graph_end_of(const MoveGraph *graph, VehicleId vehicle) {
    return graph->tails[graph->start_of[vehicle]].end;
}

static inline bool graph_has_many_ends(const MoveGraph *graph) {
    return graph->head_count - graph->pickup_count > 1;
}

/* In time, a class's delivery and pickup have the same number. A load cannot follow itself. */
static inline bool graph_is_one_load(const MoveGraph *graph, int32_t tail, int32_t head) {
    return tail == head && !graph_is_end(graph, head) && graph->heads[head].trucks == 1;
}

/* The most trucks that an arc could carry. */
static inline int32_t graph_capacity(const MoveGraph *graph, int32_t tail, int32_t head) {
    return min32(graph->tails[tail].trucks, graph->heads[head].trucks);
}

/* Where tails and heads are numbered together, as nodes, the tails come first. */
static inline int32_t graph_node_count(const MoveGraph *graph) {
    return graph->tail_count + graph->head_count;
}

static inline int32_t graph_head_node(const MoveGraph *graph, int32_t head) {
    return graph->tail_count + head;
}

static inline const Terminal *graph_terminal(const MoveGraph *graph, int32_t node) {
    return node < graph->tail_count ? &graph->tails[node] : &graph->heads[node - graph->tail_count];
}

#endif
