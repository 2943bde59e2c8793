/* Candidate lists: a sparse set of arcs, the few with the least keys at each tail and at each head.
 */
#ifndef HAULPLAN_SOLVE_CUTS_CANDIDATES_H
#define HAULPLAN_SOLVE_CUTS_CANDIDATES_H

#include "solve/cuts/support.h"

/* Its items are heads, and their keys are tails. */
typedef Buckets ArcSet;

typedef struct CandidateArc {
    double key;
    int32_t other; /* the arc's other terminal, or NONE */
} CandidateArc;

typedef struct CandidateList {
    const MoveGraph *graph;
    int32_t per_tail, per_head;
    CandidateArc *at_tail, *at_head; /* each terminal's picks, best first */
} CandidateList;

CandidateList candidate_list_begin(const MoveGraph *graph, int32_t per_tail, int32_t per_head);
/* Keys are in units of cost. Ties are broken at random, so that no terminal gathers them all.
 * An arc may be offered twice. */
void candidate_list_offer(CandidateList *list, int32_t tail, int32_t head, double key);
/* Frees the list. Each tail's own picks come first, best first. */
ArcSet candidate_list_finish(CandidateList *list);

/* The cheapest arcs. Without a matrix it looks only at listed legs and at the nearest places. */
ArcSet candidates_by_cost(const MoveGraph *graph, Budget *budget);

#endif
