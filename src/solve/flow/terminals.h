/* The nodes of a batch's flow: one for each place in each role that it plays. */
#ifndef HAULPLAN_SOLVE_FLOW_TERMINALS_H
#define HAULPLAN_SOLVE_FLOW_TERMINALS_H

#include "solve/flow/moves.h"

typedef struct Terminal {
    PlaceId place;  /* NONE for the end of routes that stop at their last delivery */
    int32_t trucks; /* that leave a tail or reach a head, with every load and vehicle counted */
    int32_t end;    /* of a start: its vehicles' head */
    Weight fee;     /* of a start: for using one of its vehicles */
} Terminal;

typedef struct Terminals {
    Layout layout;
    Terminal *tails, *heads;
    int32_t *pickup_at, *end_at; /* by place: a head, or NONE */
    int32_t open_end;            /* a head, or NONE */
} Terminals;

Terminals terminals_of(const Problem *problem);
void terminals_free(Terminals *terminals);

/* Of one truck's move, with a start's fee; WEIGHT_MAX if it cannot be driven. */
Weight terminals_move_weight(const Terminals *terminals, const Problem *problem, int32_t tail,
                             int32_t head);

#endif
