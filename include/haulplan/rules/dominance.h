/* Compares the states of a walk. */
#ifndef HAULPLAN_RULES_DOMINANCE_H
#define HAULPLAN_RULES_DOMINANCE_H

#include "haulplan/rules/walk_state.h"

/* The most by which a route can come to weigh more from `a` than from `b`; FOREVER unless all that
 * can follow `b` can follow `a`. Both must be at one place. */
Weight walk_handicap(Walk *walk, const WalkState *a, const WalkState *b);

static inline bool walk_dominates(Walk *walk, const WalkState *a, const WalkState *b) {
    return a->ready <= b->ready && walk_handicap(walk, a, b) <= 0;
}

/* `ready`, plus a share of each pause for the hours that are used up. It ranks states roughly. */
Instant walk_effective_time(const Walk *walk, const WalkState *state);

/* The least time since the route, or its last shift, began. */
Seconds walk_duration(const WalkState *state);

/* Makes the set hold just this state. */
void walk_states_reset(WalkStates *states, WalkState state);
/* The lightest, then the most comfortable, the earliest and the shortest; NULL if there is none. */
const WalkState *walk_states_best(const WalkStates *states);

#endif
