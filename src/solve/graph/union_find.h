/* Disjoint sets of the numbers from 0 up. Each set is named by its highest member. */
#ifndef HAULPLAN_SOLVE_GRAPH_UNION_FIND_H
#define HAULPLAN_SOLVE_GRAPH_UNION_FIND_H

#include "haulplan/base/memory.h"
#include "haulplan/model/units.h"

/* The parent of each number, which begins in a set of its own. The caller frees the array. */
static inline int32_t *union_find_new(int32_t count) {
    int32_t *parents = NEW_ARRAY(int32_t, count);
    for (int32_t i = 0; i < count; i++) {
        parents[i] = i;
    }
    return parents;
}

static inline int32_t union_find_root(int32_t *parents, int32_t member) {
    while (parents[member] != member) {
        member = parents[member] = parents[parents[member]];
    }
    return member;
}

static inline void union_find_join(int32_t *parents, int32_t a, int32_t b) {
    a = union_find_root(parents, a);
    b = union_find_root(parents, b);
    parents[min32(a, b)] = max32(a, b);
}

#endif
