/* Keeps each terminal's best arcs by insertion. */
#include "solve/cuts/candidates.h"

#include "solve/cuts/tuning.h"
#include "solve/graph/head_tree.h"

#include <math.h>
#include <stdlib.h>

enum { CANDIDATE_OFFER_WORK = 4 };

/* Scales 64 random bits to about a thousandth of a unit of cost. */
#define TIE_BREAK 0x1p-74

static CandidateArc *no_picks(int32_t count) {
    CandidateArc *picks = NEW_ARRAY(CandidateArc, count);
    for (int32_t i = 0; i < count; i++) {
        picks[i] = (CandidateArc){INFINITY, NONE};
    }
    return picks;
}

CandidateList candidate_list_begin(const MoveGraph *graph, int32_t per_tail, int32_t per_head) {
    return (CandidateList){graph, per_tail, per_head, no_picks(graph->tail_count * per_tail),
                           no_picks(graph->head_count * per_head)};
}

static void insert(CandidateArc *picks, int32_t count, CandidateArc pick) {
    if (pick.key >= picks[count - 1].key) {
        return;
    }
    for (int32_t i = 0; i < count; i++) {
        if (picks[i].other == pick.other) {
            return;
        }
    }
    int32_t at = count - 1;
    for (; at > 0 && pick.key < picks[at - 1].key; at--) {
        picks[at] = picks[at - 1];
    }
    picks[at] = pick;
}

void candidate_list_offer(CandidateList *list, int32_t tail, int32_t head, double key) {
    CandidateArc *at_tail = &list->at_tail[tail * list->per_tail];
    CandidateArc *at_head = &list->at_head[head * list->per_head];
    if (key < at_tail[list->per_tail - 1].key || key < at_head[list->per_head - 1].key) {
        key += (double)random_mix((uint64_t)tail << 32 | (uint64_t)head) * TIE_BREAK;
        insert(at_tail, list->per_tail, (CandidateArc){key, head});
        insert(at_head, list->per_head, (CandidateArc){key, tail});
    }
}

ArcSet candidate_list_finish(CandidateList *list) {
    const MoveGraph *graph = list->graph;
    int32_t head_picks = graph->head_count * list->per_head;
    int32_t *tail_of_pick = NEW_ARRAY(int32_t, head_picks);
    for (int32_t i = 0; i < head_picks; i++) {
        tail_of_pick[i] = list->at_head[i].other;
    }
    Buckets picked = buckets_of(tail_of_pick, head_picks, graph->tail_count);
    ArcSet arcs = {NEW_ARRAY(int32_t, graph->tail_count + 1),
                   NEW_ARRAY(int32_t, graph->tail_count * list->per_tail + head_picks)};
    int32_t *taken_until = NEW_ARRAY(int32_t, graph->head_count); /* the tail after its taker */
    for (int32_t tail = 0, count = 0; tail < graph->tail_count; tail++) {
        for (int32_t i = 0; i < list->per_tail + buckets_size(&picked, tail); i++) {
            int32_t head =
                i < list->per_tail
                    ? list->at_tail[tail * list->per_tail + i].other
                    : picked.items[picked.first[tail] + i - list->per_tail] / list->per_head;
            if (head != NONE && taken_until[head] <= tail) {
                taken_until[head] = tail + 1;
                arcs.items[count++] = head;
            }
        }
        arcs.first[tail + 1] = count;
    }
    free(taken_until);
    buckets_free(&picked);
    free(tail_of_pick);
    free(list->at_tail);
    free(list->at_head);
    return arcs;
}

static void offer(CandidateList *list, int32_t tail, int32_t head, Budget *budget) {
    Weight cost = graph_cost(list->graph, tail, head);
    budget->done += graph_cost_work(list->graph) + CANDIDATE_OFFER_WORK;
    if (cost != NO_ARC) {
        candidate_list_offer(list, tail, head, (double)cost);
    }
}

/* One tail's search for heads. */
typedef struct CandidateQuery {
    CandidateList *list;
    Budget *budget;
    int32_t tail;
    Weight limit; /* on the legs that could still make the tail's picks */
} CandidateQuery;

static void visit(void *context, int32_t head, const Leg *leg) {
    (void)leg;
    CandidateQuery *query = context;
    offer(query->list, query->tail, head, query->budget);
    double worst = query->list->at_tail[(query->tail + 1) * CANDIDATES_PER_TAIL - 1].key;
    query->limit =
        (Weight)fmin(worst, (double)NO_ARC) - query->list->graph->tails[query->tail].fixed_cost;
}

static void offer_without_matrix(CandidateList *list, Budget *budget) {
    const MoveGraph *graph = list->graph;
    HeadTree tree = head_tree_of(graph);
    for (int32_t tail = 0; tail < graph->tail_count && budget_spend(budget, CANDIDATE_OFFER_WORK);
         tail++) {
        CandidateQuery query = {list, budget, tail, NO_ARC};
        HeadSearch search = {graph->tails[tail].place, false, &query.limit, visit, &query};
        budget_spend(budget, head_tree_search(&tree, &search));
        if (graph_is_start(graph, tail)) {
            offer(list, tail, graph->tails[tail].end, budget);
        }
    }
    head_tree_free(&tree);
}

ArcSet candidates_by_cost(const MoveGraph *graph, Budget *budget) {
    CandidateList list = candidate_list_begin(graph, CANDIDATES_PER_TAIL, CANDIDATES_PER_HEAD);
    for (int32_t tail = 0; graph->matrix && tail < graph->tail_count && budget_spend(budget, 0);
         tail++) {
        for (int32_t head = 0; head < graph->head_count; head++) {
            offer(&list, tail, head, budget);
        }
    }
    if (!graph->matrix) {
        offer_without_matrix(&list, budget);
    }
    return candidate_list_finish(&list);
}
