/* The nodes of a batch's flow: one for each place in each role that it plays. A flow in time has a
 * pickup and a delivery for each class of loads instead, and only the moves that arrive in time. */
#ifndef HAULPLAN_SOLVE_GRAPH_MOVE_GRAPH_H
#define HAULPLAN_SOLVE_GRAPH_MOVE_GRAPH_H

#include "solve/graph/truck_flow.h"

typedef struct Terminal {
    PlaceId place;     /* NONE for the end of routes that stop at their last delivery */
    int32_t trucks;    /* that leave a tail or reach a head, with every load and vehicle counted */
    int32_t end;       /* of a start: its vehicles' head */
    Weight fixed_cost; /* of a start: for using one of its vehicles */
    Instant at;        /* in time: no truck leaves a tail sooner, or may reach a head later */
} Terminal;

typedef enum FlowKind { FLOW_BETWEEN_PLACES, FLOW_IN_TIME } FlowKind;

typedef struct Terminals {
    FlowKind kind;
    Layout layout;
    Terminal *tails, *heads;
    int32_t *pickup_at, *end_at; /* by place: a head, or NONE; in time, ends only */
    int32_t open_end;            /* a head, or NONE */
} Terminals;

Terminals terminals_of(const Problem *problem, FlowKind kind);
void terminals_free(Terminals *terminals);

/* In time, a class's delivery and pickup have the same number. A load cannot follow itself. */
static inline bool terminals_are_one_load(const Terminals *terminals, int32_t tail, int32_t head) {
    return tail == head && head < terminals->layout.pickup_count &&
           terminals->heads[head].trucks == 1;
}

typedef struct MoveLeg {
    Weight weight; /* UNKNOWN if it cannot be driven */
    Seconds time;
} MoveLeg;

/* The empty leg between two terminals' places. An open end is free to reach. */
MoveLeg terminals_connection(const Problem *problem, PlaceId from, PlaceId to);

/* Of one truck's move, with a start's fee; WEIGHT_MAX if it cannot be made. */
Weight terminals_move_weight(const Terminals *terminals, const Problem *problem, int32_t tail,
                             int32_t head);

#endif
