/* Joins the parts of a traffic in rounds: each part that no vehicle reaches takes its cheapest
 * exchange with any other. Taking one truck off a move splits no part, since it lies on a cycle. */
#include "solve/graph/truck_flow.h"

#include "haulplan/base/random.h"

#include <stdlib.h>
#include <string.h>

/* A round that has more pairs of moves than this samples them. */
enum { PAIRS_PER_ROUND = 1 << 20, PAIR_WORK = 30 };

typedef struct PatchExchange {
    Weight extra;
    int32_t stranded, other; /* moves; `stranded` is NONE if there is no exchange */
} PatchExchange;

/* Nodes are the tails, then the heads, then one for the fleet. */
typedef struct Patcher {
    TruckFlow *flow;
    MoveCosts costs;
    int32_t fleet;
    int32_t *joined_to; /* a union-find forest, in which `fleet` is always a root */
    int32_t spare;      /* vehicles that may still be put to work */
    Random random;

    /* Of the present round. */
    int32_t *component;  /* by move; NONE if no truck can be taken from it */
    Weight *cost;        /* by move */
    PatchExchange *best; /* by part */
} Patcher;

static int32_t component_of(Patcher *patcher, int32_t node) {
    int32_t *up = patcher->joined_to;
    while (up[node] != node) {
        up[node] = up[up[node]];
        node = up[node];
    }
    return node;
}

static void join(Patcher *patcher, int32_t a, int32_t b) {
    a = component_of(patcher, a);
    b = component_of(patcher, b);
    patcher->joined_to[min32(a, b)] = max32(a, b);
}

static void find_components(Patcher *patcher) {
    const TruckFlow *flow = patcher->flow;
    const Layout *layout = &flow->layout;
    for (int32_t node = 0; node <= patcher->fleet; node++) {
        bool start = node >= layout->delivery_count && node < layout->tail_count;
        patcher->joined_to[node] = start ? patcher->fleet : node;
    }
    for (ClassId c = 0; c < flow->problem->class_count; c++) {
        if (truck_flow_carried(flow, c) > 0) {
            join(patcher, layout->delivery_of[c], layout->tail_count + layout->pickup_of[c]);
        }
    }
    for (int32_t m = 0; m < flow->moves.count; m++) {
        EmptyMove move = flow->moves.items[m];
        if (move.trucks > 0) {
            join(patcher, move.tail, layout->tail_count + move.head);
        }
        if (move.tail >= layout->delivery_count && !move_is_idle(layout, move)) {
            patcher->spare -= move.trucks;
        }
    }
}

static bool has_truck(const Patcher *patcher, EmptyMove move) {
    return move.trucks > 0 && (patcher->spare > 0 || !move_is_idle(&patcher->flow->layout, move));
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
        patcher->component[m] = has_truck(patcher, move) ? component_of(patcher, move.tail) : NONE;
        patcher->cost[m] = patcher->costs.cost(patcher->costs.context, move.tail, move.head);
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
    MoveCosts costs = patcher->costs;
    Weight out = costs.cost(costs.context, moves[stranded].tail, moves[other].head);
    Weight in = costs.cost(costs.context, moves[other].tail, moves[stranded].head);
    Weight extra = out + in - patcher->cost[stranded] - patcher->cost[other];
    PatchExchange *best = &patcher->best[patcher->component[stranded]];
    if (out < WEIGHT_MAX && in < WEIGHT_MAX && extra < best->extra) {
        *best = (PatchExchange){extra, stranded, other};
    }
}

/* Tries each exchange that would create a promising move. */
static void consider_candidates(Patcher *patcher, Budget *budget) {
    const EmptyMoves *moves = &patcher->flow->moves;
    int32_t tail_count = patcher->flow->layout.tail_count;
    int32_t *first = NEW_ARRAY(int32_t, patcher->fleet);
    int32_t *next_out = NEW_ARRAY(int32_t, moves->count);
    int32_t *next_in = NEW_ARRAY(int32_t, moves->count);
    memset(first, NONE, (size_t)patcher->fleet * sizeof *first);
    for (int32_t m = 0; m < moves->count; m++) {
        if (patcher->component[m] != NONE) {
            next_out[m] = first[moves->items[m].tail];
            next_in[m] = first[tail_count + moves->items[m].head];
            first[moves->items[m].tail] = first[tail_count + moves->items[m].head] = m;
        }
    }
    const EmptyMoves *candidates = patcher->costs.candidates;
    for (int32_t i = 0; i < candidates->count; i++) {
        EmptyMove wanted = candidates->items[i];
        if (component_of(patcher, wanted.tail) == component_of(patcher, tail_count + wanted.head)) {
            continue;
        }
        for (int32_t out = first[wanted.tail]; out != NONE; out = next_out[out]) {
            for (int32_t in = first[tail_count + wanted.head];
                 in != NONE && budget_spend(budget, 2 * (Work)PAIR_WORK); in = next_in[in]) {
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
        if (is_stranded(patcher, m) && budget_spend(budget, (Work)count / stride * PAIR_WORK)) {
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
            component_of(patcher, a.tail) != component_of(patcher, b.tail)) {
            moves->items[exchange.stranded].trucks--;
            moves->items[exchange.other].trucks--;
            moves_add(moves, a.tail, b.head, 1);
            moves_add(moves, b.tail, a.head, 1);
            patcher->spare -= move_is_idle(&patcher->flow->layout, b);
            join(patcher, a.tail, b.tail);
        }
    }
    return count > 0;
}

bool truck_flow_patch(TruckFlow *flow, MoveCosts costs, Budget *budget) {
    int32_t fleet = flow->layout.tail_count + flow->layout.head_count;
    Patcher patcher = {.flow = flow,
                       .costs = costs,
                       .fleet = fleet,
                       .joined_to = NEW_ARRAY(int32_t, fleet + 1),
                       .spare = flow->problem->max_vehicles,
                       .best = NEW_ARRAY(PatchExchange, fleet)};
    find_components(&patcher);
    int64_t pairs = PAIRS_PER_ROUND;
    int64_t stranded = label_moves(&patcher);
    while (stranded > 0 && budget_spend(budget, (Work)fleet * PAIR_WORK)) {
        int32_t stride = (int32_t)(1 + stranded * flow->moves.count / pairs);
        if (stride > 1 && costs.candidates) {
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
    free(patcher.joined_to);
    free(patcher.component);
    free(patcher.cost);
    free(patcher.best);
    return stranded == 0;
}
