/* Joins the parts of a traffic in rounds: each part that no vehicle reaches takes its cheapest
 * exchange with any other. Taking one truck off a move splits no part, since it lies on a cycle. */
#include "solve/flow/moves.h"

#include "haulplan/base/random.h"

#include <stdlib.h>
#include <string.h>

/* A round that has more pairs of moves than this samples them. */
enum { PAIRS_PER_ROUND = 1 << 20, PAIR_WORK = 30 };

typedef struct Exchange {
    Weight extra;
    int32_t stranded, other; /* moves; `stranded` is NONE if there is no exchange */
} Exchange;

/* Nodes are the tails, then the heads, then one for the fleet. */
typedef struct Patcher {
    Traffic *traffic;
    MoveCosts costs;
    int32_t fleet;
    int32_t *joined_to; /* a union-find forest, in which `fleet` is always a root */
    int32_t spare;      /* vehicles that may still be put to work */
    Random random;

    /* Of the present round. */
    int32_t *part;  /* by move; NONE if no truck can be taken from it */
    Weight *cost;   /* by move */
    Exchange *best; /* by part */
} Patcher;

static int32_t part_of(Patcher *patcher, int32_t node) {
    int32_t *up = patcher->joined_to;
    while (up[node] != node) {
        up[node] = up[up[node]];
        node = up[node];
    }
    return node;
}

static void join(Patcher *patcher, int32_t a, int32_t b) {
    a = part_of(patcher, a);
    b = part_of(patcher, b);
    patcher->joined_to[min32(a, b)] = max32(a, b);
}

static void find_parts(Patcher *patcher) {
    const Traffic *traffic = patcher->traffic;
    const Layout *layout = &traffic->layout;
    for (int32_t node = 0; node <= patcher->fleet; node++) {
        bool start = node >= layout->delivery_count && node < layout->tail_count;
        patcher->joined_to[node] = start ? patcher->fleet : node;
    }
    for (ClassId c = 0; c < traffic->problem->class_count; c++) {
        if (traffic_carried(traffic, c) > 0) {
            join(patcher, layout->delivery_of[c], layout->tail_count + layout->pickup_of[c]);
        }
    }
    for (int32_t m = 0; m < traffic->moves.count; m++) {
        Move move = traffic->moves.items[m];
        if (move.trucks > 0) {
            join(patcher, move.tail, layout->tail_count + move.head);
        }
        if (move.tail >= layout->delivery_count && !move_is_idle(layout, move)) {
            patcher->spare -= move.trucks;
        }
    }
}

static bool has_truck(const Patcher *patcher, Move move) {
    return move.trucks > 0 &&
           (patcher->spare > 0 || !move_is_idle(&patcher->traffic->layout, move));
}

static bool is_stranded(const Patcher *patcher, int32_t move) {
    return patcher->part[move] != NONE && patcher->part[move] != patcher->fleet;
}

/* Returns the number of moves that no vehicle reaches. */
static int32_t label_moves(Patcher *patcher) {
    const Moves *moves = &patcher->traffic->moves;
    patcher->part = memory_resize(patcher->part, (size_t)moves->count, sizeof(int32_t));
    patcher->cost = memory_resize(patcher->cost, (size_t)moves->count, sizeof(Weight));
    int32_t stranded = 0;
    for (int32_t m = 0; m < moves->count; m++) {
        Move move = moves->items[m];
        patcher->part[m] = has_truck(patcher, move) ? part_of(patcher, move.tail) : NONE;
        patcher->cost[m] = patcher->costs.cost(patcher->costs.context, move.tail, move.head);
        stranded += is_stranded(patcher, m);
    }
    for (int32_t node = 0; node < patcher->fleet; node++) {
        patcher->best[node] = (Exchange){INT64_MAX, NONE, NONE};
    }
    return stranded;
}

static void consider(Patcher *patcher, int32_t stranded, int32_t other) {
    if (patcher->part[other] == NONE || patcher->part[other] == patcher->part[stranded]) {
        return;
    }
    const Move *moves = patcher->traffic->moves.items;
    MoveCosts costs = patcher->costs;
    Weight out = costs.cost(costs.context, moves[stranded].tail, moves[other].head);
    Weight in = costs.cost(costs.context, moves[other].tail, moves[stranded].head);
    Weight extra = out + in - patcher->cost[stranded] - patcher->cost[other];
    Exchange *best = &patcher->best[patcher->part[stranded]];
    if (out < WEIGHT_MAX && in < WEIGHT_MAX && extra < best->extra) {
        *best = (Exchange){extra, stranded, other};
    }
}

/* Tries each exchange that would create a promising move. */
static void consider_promising(Patcher *patcher, Budget *budget) {
    const Moves *moves = &patcher->traffic->moves;
    int32_t tail_count = patcher->traffic->layout.tail_count;
    int32_t *first = NEW_ARRAY(int32_t, patcher->fleet);
    int32_t *next_out = NEW_ARRAY(int32_t, moves->count);
    int32_t *next_in = NEW_ARRAY(int32_t, moves->count);
    memset(first, NONE, (size_t)patcher->fleet * sizeof *first);
    for (int32_t m = 0; m < moves->count; m++) {
        if (patcher->part[m] != NONE) {
            next_out[m] = first[moves->items[m].tail];
            next_in[m] = first[tail_count + moves->items[m].head];
            first[moves->items[m].tail] = first[tail_count + moves->items[m].head] = m;
        }
    }
    const Moves *promising = patcher->costs.promising;
    for (int32_t i = 0; i < promising->count; i++) {
        Move wanted = promising->items[i];
        if (part_of(patcher, wanted.tail) == part_of(patcher, tail_count + wanted.head)) {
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
    int32_t count = patcher->traffic->moves.count;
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
    const Exchange *a = left;
    const Exchange *b = right;
    return a->extra != b->extra ? compare64(a->extra, b->extra)
                                : compare64(a->stranded, b->stranded);
}

/* False if there was none to make. */
static bool make_exchanges(Patcher *patcher) {
    Moves *moves = &patcher->traffic->moves;
    int32_t count = 0;
    for (int32_t node = 0; node < patcher->fleet; node++) {
        if (patcher->best[node].stranded != NONE) {
            patcher->best[count++] = patcher->best[node];
        }
    }
    qsort(patcher->best, (size_t)count, sizeof *patcher->best, compare_exchanges);
    for (int32_t i = 0; i < count; i++) {
        Exchange exchange = patcher->best[i];
        Move a = moves->items[exchange.stranded];
        Move b = moves->items[exchange.other];
        if (has_truck(patcher, a) && has_truck(patcher, b) &&
            part_of(patcher, a.tail) != part_of(patcher, b.tail)) {
            moves->items[exchange.stranded].trucks--;
            moves->items[exchange.other].trucks--;
            moves_add(moves, a.tail, b.head, 1);
            moves_add(moves, b.tail, a.head, 1);
            patcher->spare -= move_is_idle(&patcher->traffic->layout, b);
            join(patcher, a.tail, b.tail);
        }
    }
    return count > 0;
}

bool traffic_patch(Traffic *traffic, MoveCosts costs, Budget *budget) {
    int32_t fleet = traffic->layout.tail_count + traffic->layout.head_count;
    Patcher patcher = {.traffic = traffic,
                       .costs = costs,
                       .fleet = fleet,
                       .joined_to = NEW_ARRAY(int32_t, fleet + 1),
                       .spare = traffic->problem->max_vehicles,
                       .best = NEW_ARRAY(Exchange, fleet)};
    find_parts(&patcher);
    int64_t pairs = PAIRS_PER_ROUND;
    int64_t stranded = label_moves(&patcher);
    while (stranded > 0 && budget_spend(budget, (Work)fleet * PAIR_WORK)) {
        int32_t stride = (int32_t)(1 + stranded * traffic->moves.count / pairs);
        if (stride > 1 && costs.promising) {
            consider_promising(&patcher, budget);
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
    free(patcher.part);
    free(patcher.cost);
    free(patcher.best);
    return stranded == 0;
}
