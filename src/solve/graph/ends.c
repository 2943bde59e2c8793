/* 2-opt* swaps: a trail that is astray, that is bound for another's end, takes the last part of one
 * that is bound for its own. That is free where the two pass the same terminal. Where they do not,
 * free swaps at random bring about new meetings. What is still astray after that pays for a swap.
 */
#include "solve/graph/ends.h"

#include "solve/graph/tuning.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { END_SWAP_WORK = 40, END_STOP_WORK = 6, END_PAID_WORK = 100, END_DRAW_WORK = 8 };

typedef struct OpenTrail {
    VehicleId vehicle;
    ClassId *stops;
    int32_t count, capacity;
    int32_t sent_to;
} OpenTrail;

typedef struct EndRepair {
    const MoveGraph *graph;
    Random *random;
    Budget *budget;
    OpenTrail *trails;
    int32_t trail_count;
    int32_t *cut_at; /* by node, tails first: a cut of the trail being matched, or NONE */
} EndRepair;

/* Two trails keep so many stops each, and exchange the rest. */
typedef struct TailSwap {
    int32_t a_keeps, b_keeps;
    Weight extra;
} TailSwap;

static const TailSwap NO_SWAP = {NONE, NONE, INT64_MAX};

static int32_t own_end(const EndRepair *repair, const OpenTrail *trail) {
    return graph_end_of(repair->graph, trail->vehicle);
}

static bool is_astray(const EndRepair *repair, const OpenTrail *trail) {
    return trail->sent_to != own_end(repair, trail);
}

static int32_t tail_at(const EndRepair *repair, const OpenTrail *trail, int32_t cut) {
    return cut == 0 ? repair->graph->start_of[trail->vehicle]
                    : repair->graph->delivery_of[trail->stops[cut - 1]];
}

static int32_t head_at(const EndRepair *repair, const OpenTrail *trail, int32_t cut) {
    return cut == trail->count ? trail->sent_to : repair->graph->pickup_of[trail->stops[cut]];
}

static bool leaves_both_work(const OpenTrail *a, const OpenTrail *b, int32_t a_keeps,
                             int32_t b_keeps) {
    return a_keeps + b->count - b_keeps > 0 && b_keeps + a->count - a_keeps > 0;
}

static void mark_cuts(EndRepair *repair, const OpenTrail *trail, bool marked) {
    for (int32_t cut = 0; cut <= trail->count; cut++) {
        repair->cut_at[tail_at(repair, trail, cut)] = marked ? cut : NONE;
        repair->cut_at[graph_head_node(repair->graph, head_at(repair, trail, cut))] =
            marked ? cut : NONE;
    }
}

/* A swap at a node that both pass, searched backwards from a cut of b and round again. */
static TailSwap free_swap(EndRepair *repair, const OpenTrail *a, const OpenTrail *b, int32_t from) {
    TailSwap swap = NO_SWAP;
    budget_spend(repair->budget, END_SWAP_WORK + (Work)(a->count + b->count) * END_STOP_WORK);
    mark_cuts(repair, a, true);
    for (int32_t i = 0, cut = from; i <= b->count && swap.extra > 0; i++) {
        int32_t met =
            max32(repair->cut_at[tail_at(repair, b, cut)],
                  repair->cut_at[graph_head_node(repair->graph, head_at(repair, b, cut))]);
        if (met != NONE && leaves_both_work(a, b, met, cut)) {
            swap = (TailSwap){met, cut, 0};
        }
        cut = cut > 0 ? cut - 1 : b->count;
    }
    mark_cuts(repair, a, false);
    return swap;
}

/* Of the arc from a cut of one trail to a cut of another. */
static Weight link_cost(const EndRepair *repair, const OpenTrail *from, int32_t from_cut,
                        const OpenTrail *to, int32_t to_cut) {
    return graph_cost(repair->graph, tail_at(repair, from, from_cut), head_at(repair, to, to_cut));
}

static int32_t next_paid_cut(const OpenTrail *trail, int32_t cut) {
    return cut == END_PAID_REACH ? max32(cut + 1, trail->count - END_PAID_REACH) : cut + 1;
}

static TailSwap paid_swap(EndRepair *repair, const OpenTrail *a, const OpenTrail *b) {
    TailSwap best = NO_SWAP;
    for (int32_t i = 0; i <= a->count; i = next_paid_cut(a, i)) {
        Weight dropped = link_cost(repair, a, i, a, i);
        for (int32_t j = 0; j <= b->count; j = next_paid_cut(b, j)) {
            budget_spend(repair->budget, END_PAID_WORK);
            Weight extra = link_cost(repair, a, i, b, j) + link_cost(repair, b, j, a, i) - dropped -
                           link_cost(repair, b, j, b, j);
            if (extra < best.extra && leaves_both_work(a, b, i, j)) {
                best = (TailSwap){i, j, extra};
            }
        }
    }
    return best;
}

static void replace_rest(OpenTrail *trail, int32_t kept, const ClassId *rest, int32_t count) {
    trail->count = kept + count;
    RESERVE(trail->stops, trail->capacity, trail->count);
    memcpy(trail->stops + kept, rest, (size_t)count * sizeof *rest);
}

static void make_swap(OpenTrail *a, OpenTrail *b, TailSwap swap) {
    assert(leaves_both_work(a, b, swap.a_keeps, swap.b_keeps));
    int32_t rest_count = a->count - swap.a_keeps;
    ClassId *rest = COPY_ARRAY(a->stops + swap.a_keeps, rest_count);
    replace_rest(a, swap.a_keeps, b->stops + swap.b_keeps, b->count - swap.b_keeps);
    replace_rest(b, swap.b_keeps, rest, rest_count);
    free(rest);
    int32_t end = a->sent_to;
    a->sent_to = b->sent_to;
    b->sent_to = end;
}

static int32_t find_partners(EndRepair *repair, const OpenTrail *trail,
                             OpenTrail *partners[END_PARTNERS]) {
    int32_t wanted = own_end(repair, trail);
    int32_t count = 0;
    int32_t t = 0;
    for (; t < repair->trail_count && count < END_PARTNERS; t++) {
        OpenTrail *other = &repair->trails[t];
        if (other->sent_to == wanted && is_astray(repair, other)) {
            partners[count++] = other;
        }
    }
    budget_spend(repair->budget, t);
    return count;
}

static bool swap_if_free(EndRepair *repair, OpenTrail *a, OpenTrail *b, int32_t from) {
    TailSwap swap = free_swap(repair, a, b, from);
    if (swap.extra == 0) {
        make_swap(a, b, swap);
    }
    return swap.extra == 0;
}

/* Now and then it leads another trail astray, to get out of a dead end. */
static void swap_at_random(EndRepair *repair, OpenTrail *trail) {
    for (int32_t i = 0; i < END_RANDOM_DRAWS && budget_spend(repair->budget, END_DRAW_WORK); i++) {
        OpenTrail *other = &repair->trails[random_below(repair->random, repair->trail_count)];
        bool harmless = is_astray(repair, other) || other->sent_to == trail->sent_to;
        if (other != trail && (harmless || random_unit(repair->random) < END_UPHILL_CHANCE) &&
            swap_if_free(repair, trail, other, random_below(repair->random, other->count + 1))) {
            return;
        }
    }
}

/* True if it gave the trail its own end for nothing. Else it swaps at a price, or at random. */
static bool repair_one(EndRepair *repair, OpenTrail *trail, bool may_pay) {
    OpenTrail *partners[END_PARTNERS];
    int32_t count = find_partners(repair, trail, partners);
    for (int32_t i = 0; i < count; i++) {
        if (swap_if_free(repair, trail, partners[i], partners[i]->count)) {
            return true;
        }
    }
    if (!may_pay) {
        swap_at_random(repair, trail);
        return false;
    }
    TailSwap best = NO_SWAP;
    OpenTrail *partner = NULL;
    for (int32_t i = 0; i < count; i++) {
        TailSwap swap = paid_swap(repair, trail, partners[i]);
        if (swap.extra < best.extra) {
            best = swap;
            partner = partners[i];
        }
    }
    if (partner) {
        make_swap(trail, partner, best);
    }
    return false;
}

/* True if every trail has its own end afterwards, and none paid for it. */
static bool repair_all(EndRepair *repair, bool may_pay) {
    bool repaired = true;
    for (int32_t t = 0; t < repair->trail_count; t++) {
        OpenTrail *trail = &repair->trails[t];
        if (is_astray(repair, trail)) {
            repaired &=
                budget_spend(repair->budget, END_SWAP_WORK) && repair_one(repair, trail, may_pay);
        }
    }
    return repaired;
}

bool repair_ends(const MoveGraph *graph, const int32_t *sent_to, Random *random, Budget *budget,
                 Plan *plan) {
    EndRepair repair = {graph,
                        random,
                        budget,
                        NEW_ARRAY(OpenTrail, plan->route_count),
                        plan->route_count,
                        no_indexes(graph_node_count(graph))};
    for (int32_t t = 0; t < repair.trail_count; t++) {
        repair.trails[t] = (OpenTrail){.vehicle = plan->routes[t].vehicle, .sent_to = sent_to[t]};
        replace_rest(&repair.trails[t], 0, plan_stops(plan, t), plan->routes[t].count);
    }
    Work loads = plan->stop_count;
    Work until = budget->done + min64(loads * loads * END_WORK_PER_PAIR, END_WORK) +
                 loads * END_WORK_PER_LOAD;
    while (!repair_all(&repair, false) && budget->done < until && !budget->ended) {
    }
    bool all_free = repair_all(&repair, true);
    plan_clear(plan);
    for (int32_t t = 0; t < repair.trail_count; t++) {
        const OpenTrail *trail = &repair.trails[t];
        plan_add_route(plan, trail->vehicle, trail->stops, trail->count);
        free(trail->stops);
    }
    free(repair.trails);
    free(repair.cut_at);
    return all_free;
}
