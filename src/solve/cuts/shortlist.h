/* Picks a sparse set of arcs: the few with the least keys at each tail and at each head. */
#ifndef HAULPLAN_SOLVE_CUTS_SHORTLIST_H
#define HAULPLAN_SOLVE_CUTS_SHORTLIST_H

#include "solve/cuts/graph.h"

/* The heads of tail t are heads[first[t]] up to heads[first[t + 1]]. */
typedef struct ArcSet {
    int32_t *first, *heads;
} ArcSet;

void arc_set_free(ArcSet *arcs);

typedef struct Pick {
    double key;
    int32_t other; /* the arc's other terminal, or NONE */
} Pick;

typedef struct Shortlist {
    const Graph *graph;
    int32_t per_tail, per_head;
    Pick *at_tail, *at_head; /* each terminal's picks, best first */
} Shortlist;

Shortlist shortlist_begin(const Graph *graph, int32_t per_tail, int32_t per_head);
/* Keys are in units of cost. Ties are broken at random, so that no terminal gathers them all.
 * An arc may be offered twice. */
void shortlist_offer(Shortlist *list, int32_t tail, int32_t head, double key);
/* Frees the list. Each tail's own picks come first, best first. */
ArcSet shortlist_finish(Shortlist *list);

#endif
