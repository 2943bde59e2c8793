/* Karp's patching, in rounds: each subtour takes its cheapest exchange with any other component.
 * Taking one truck off a move splits no component, since the move lies on a cycle. */
#include "solve/graph/truck_flow.h"

#include "solve/graph/union_find.h"

#include <assert.h>
#include <stdlib.h>

enum { PATCH_PAIR_WORK = 30 };

typedef struct PatchExchange {
    Weight extra;
    int32_t stranded, other; /* moves; `stranded` is NONE if there is no exchange */
} PatchExchange;

/* Nodes are the tails, then the heads, then one for the fleet. */
typedef struct Patcher {
    TruckFlow *flow;
    PatchOptions options;
    int32_t fleet;
    int32_t *parents; /* a union-find forest, in which `fleet` is always a root */
    int32_t spare;    /* vehicles that may still be put to work */
    Random random;

    /* Of the present round. */
    int32_t *component;  /* by move; NONE if no truck can be taken from it */
    Weight *cost;        /* by move */
    PatchExchange *best; /* by component */
} Patcher;

static void find_components(Patcher *patcher) {
    const TruckFlow *flow = patcher->flow;
    const MoveGraph *graph = flow->graph;
    for (int32_t start = graph->delivery_count; start < graph->tail_count; start++) {
        union_find_join(patcher->parents, start, patcher->fleet);
    }
    for (ClassId c = 0; c < flow->graph->problem->class_count; c++) {
        if (truck_flow_carried(flow, c) > 0) {
            union_find_join(patcher->parents, graph->delivery_of[c],
                            graph->tail_count + graph->pickup_of[c]);
        }
    }
    for (int32_t m = 0; m < flow->moves.count; m++) {
        EmptyMove move = flow->moves.items[m];
        if (move.trucks > 0) {
            union_find_join(patcher->parents, move.tail, graph->tail_count + move.head);
        }
        if (graph_is_start(graph, move.tail) && !graph_is_idle(graph, move.tail, move.head)) {
            patcher->spare -= move.trucks;
        }
    }
}

static bool has_truck(const Patcher *patcher, EmptyMove move) {
    return move.trucks > 0 &&
           (patcher->spare > 0 || !graph_is_idle(patcher->flow->graph, move.tail, move.head));
}

static bool is_stranded(const Patcher *patcher, int32_t move) {
    return patcher->component[move] != NONE && patcher->component[move] != patcher->fleet;
}

/* Returns the number of moves that no vehicle reaches. */
static int32_t label_moves(Patcher *patcher) {
    const EmptyMoves *moves = &patcher->flow->moves;
    patcher->component = memory_resize(patcher->component, (size_t)moves->count, sizeof(int32_t));
    patcher->cost = memory_resize(patcher->cost, (size_t)moves->count, sizeof(Weight));
    int32_t stranded = 0;
    for (int32_t m = 0; m < moves->count; m++) {
        EmptyMove move = moves->items[m];
        patcher->component[m] =
            has_truck(patcher, move) ? union_find_root(patcher->parents, move.tail) : NONE;
        patcher->cost[m] = graph_cost(patcher->flow->graph, move.tail, move.head);
        stranded += is_stranded(patcher, m);
    }
    for (int32_t node = 0; node < patcher->fleet; node++) {
        patcher->best[node] = (PatchExchange){INT64_MAX, NONE, NONE};
    }
    return stranded;
}

static void consider(Patcher *patcher, int32_t stranded, int32_t other) {
    if (patcher->component[other] == NONE ||
        patcher->component[other] == patcher->component[stranded]) {
        return;
    }
    const EmptyMove *moves = patcher->flow->moves.items;
    const MoveGraph *graph = patcher->flow->graph;
    Weight out = graph_cost(graph, moves[stranded].tail, moves[other].head);
    Weight in = graph_cost(graph, moves[other].tail, moves[stranded].head);
    Weight extra = out + in - patcher->cost[stranded] - patcher->cost[other];
    PatchExchange *best = &patcher->best[patcher->component[stranded]];
    bool allowed = max64(out, in) < NO_ARC || patcher->options.may_use_missing_arcs;
    if (allowed && extra < best->extra) {
        *best = (PatchExchange){extra, stranded, other};
    }
}

/* Tries each exchange that would create a candidate arc. */
static void consider_candidates(Patcher *patcher, Budget *budget) {
    const EmptyMoves *moves = &patcher->flow->moves;
    int32_t tail_count = patcher->flow->graph->tail_count;
    int32_t *first = no_indexes(patcher->fleet);
    int32_t *next_out = NEW_ARRAY(int32_t, moves->count);
    int32_t *next_in = NEW_ARRAY(int32_t, moves->count);
    for (int32_t m = 0; m < moves->count; m++) {
        if (patcher->component[m] != NONE) {
            next_out[m] = first[moves->items[m].tail];
            next_in[m] = first[tail_count + moves->items[m].head];
            first[moves->items[m].tail] = first[tail_count + moves->items[m].head] = m;
        }
    }
    const EmptyMoves *candidates = patcher->options.candidates;
    for (int32_t i = 0; i < candidates->count; i++) {
        EmptyMove wanted = candidates->items[i];
        if (union_find_root(patcher->parents, wanted.tail) ==
            union_find_root(patcher->parents, tail_count + wanted.head)) {
            continue;
        }
        for (int32_t out = first[wanted.tail]; out != NONE; out = next_out[out]) {
            for (int32_t in = first[tail_count + wanted.head];
                 in != NONE && budget_spend(budget, 2 * (Work)PATCH_PAIR_WORK); in = next_in[in]) {
                if (is_stranded(patcher, out)) {
                    consider(patcher, out, in);
                }
                if (is_stranded(patcher, in)) {
                    consider(patcher, in, out);
                }
            }
        }
    }
    free(first);
    free(next_out);
    free(next_in);
}

static void consider_pairs(Patcher *patcher, int32_t stride, Budget *budget) {
    int32_t count = patcher->flow->moves.count;
    for (int32_t m = 0; m < count; m++) {
        if (is_stranded(patcher, m) &&
            budget_spend(budget, (Work)count / stride * PATCH_PAIR_WORK)) {
            for (int32_t other = random_below(&patcher->random, stride); other < count;
                 other += stride) {
                consider(patcher, m, other);
            }
        }
    }
}

static int compare_exchanges(const void *left, const void *right) {
    const PatchExchange *a = left;
    const PatchExchange *b = right;
    return a->extra != b->extra ? compare64(a->extra, b->extra)
                                : compare64(a->stranded, b->stranded);
}

/* False if there was none to make. */
static bool make_exchanges(Patcher *patcher) {
    EmptyMoves *moves = &patcher->flow->moves;
    int32_t count = 0;
    for (int32_t node = 0; node < patcher->fleet; node++) {
        if (patcher->best[node].stranded != NONE) {
            patcher->best[count++] = patcher->best[node];
        }
    }
    qsort(patcher->best, (size_t)count, sizeof *patcher->best, compare_exchanges);
    for (int32_t i = 0; i < count; i++) {
        PatchExchange exchange = patcher->best[i];
        EmptyMove a = moves->items[exchange.stranded];
        EmptyMove b = moves->items[exchange.other];
        if (has_truck(patcher, a) && has_truck(patcher, b) &&
            union_find_root(patcher->parents, a.tail) !=
                union_find_root(patcher->parents, b.tail)) {
            moves->items[exchange.stranded].trucks--;
            moves->items[exchange.other].trucks--;
            moves_add(moves, a.tail, b.head, 1);
            moves_add(moves, b.tail, a.head, 1);
            patcher->spare -= graph_is_idle(patcher->flow->graph, b.tail, b.head);
            union_find_join(patcher->parents, a.tail, b.tail);
        }
    }
    return count > 0;
}

void truck_flow_patch(TruckFlow *flow, PatchOptions options, Budget *budget) {
    assert(options.pairs_per_round > 0);
    int32_t fleet = graph_node_count(flow->graph);
    Patcher patcher = {.flow = flow,
                       .options = options,
                       .fleet = fleet,
                       .parents = union_find_new(fleet + 1),
                       .spare = options.max_vehicles,
                       .best = NEW_ARRAY(PatchExchange, fleet)};
    find_components(&patcher);
    int64_t pairs = options.pairs_per_round;
    int64_t stranded = label_moves(&patcher);
    while (stranded > 0 && budget_spend(budget, (Work)fleet * PATCH_PAIR_WORK)) {
        int32_t stride = (int32_t)(1 + stranded * flow->moves.count / pairs);
        if (stride > 1) {
            consider_candidates(&patcher, budget);
        }
        consider_pairs(&patcher, stride, budget);
        if (!make_exchanges(&patcher)) {
            if (stride == 1) {
                break;
            }
            pairs *= 4;
        }
        stranded = label_moves(&patcher);
    }
    free(patcher.parents);
    free(patcher.component);
    free(patcher.cost);
    free(patcher.best);
}
