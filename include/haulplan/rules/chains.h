/* Loads that follow each other directly, on one vehicle and, unless the later one may open a
 * shift, in one shift. */
#ifndef HAULPLAN_RULES_CHAINS_H
#define HAULPLAN_RULES_CHAINS_H

#include "haulplan/model/problem.h"

/* `previous` is NONE at the start of a route or a shift, and `next` is NONE at its end. */
static inline bool may_follow(const Problem *problem, ClassId previous, ClassId next) {
    return (previous == NONE || problem->classes[previous].follower == NONE ||
            problem->classes[previous].follower == next) &&
           (next == NONE || problem->classes[next].leader == NONE ||
            problem->classes[next].leader == previous);
}

/* Lists the whole chain that a class is in, which may be just itself, and returns its length. The
 * array grows as needed. */
int32_t list_chain(const Problem *problem, ClassId class_id, ClassId **chain, int32_t *capacity);

/* Sets each class's leader and follower. A chain keeps its carriers' prices only if every link has
 * one. */
void link_chains(Problem *problem);

#endif
