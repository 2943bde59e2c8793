/* 2-opt* exchanges: a trail that is bound for the wrong end takes the last part of one that is
 * bound for its own. That is free where the two pass the same terminal, or where both meet a third.
 */
#include "solve/graph/ends.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PARTNERS = 16, /* tried for one route */
    MOST_RELAYS = 64,   /* third routes tried for one pair */
    PAID_REACH = 24,    /* stops from either end of a route at which it may be cut for a price */
    STOP_WORK = 4,
    CUT_WORK = 100,
};

typedef struct OpenTrail {
    VehicleId vehicle;
    ClassId *stops;
    int32_t count, capacity;
    int32_t sent_to;
} OpenTrail;

typedef struct EndRepair {
    const MoveGraph *graph;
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

/* A swap at a node that both pass, as late as can be. */
static TailSwap free_swap(EndRepair *repair, const OpenTrail *a, const OpenTrail *b) {
    TailSwap swap = NO_SWAP;
    budget_spend(repair->budget, (Work)(a->count + b->count + 1) * STOP_WORK);
    mark_cuts(repair, a, true);
    for (int32_t cut = b->count; cut >= 0 && swap.extra > 0; cut--) {
        int32_t met =
            max32(repair->cut_at[tail_at(repair, b, cut)],
                  repair->cut_at[graph_head_node(repair->graph, head_at(repair, b, cut))]);
        if (met != NONE && leaves_both_work(a, b, met, cut)) {
            swap = (TailSwap){met, cut, 0};
        }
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
    return cut == PAID_REACH ? max32(cut + 1, trail->count - PAID_REACH) : cut + 1;
}

static TailSwap paid_swap(EndRepair *repair, const OpenTrail *a, const OpenTrail *b) {
    TailSwap best = NO_SWAP;
    for (int32_t i = 0; i <= a->count; i = next_paid_cut(a, i)) {
        Weight dropped = link_cost(repair, a, i, a, i);
        for (int32_t j = 0; j <= b->count; j = next_paid_cut(b, j)) {
            budget_spend(repair->budget, CUT_WORK);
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
    int32_t rest_count = a->count - swap.a_keeps;
    ClassId *rest = COPY_ARRAY(a->stops + swap.a_keeps, rest_count);
    replace_rest(a, swap.a_keeps, b->stops + swap.b_keeps, b->count - swap.b_keeps);
    replace_rest(b, swap.b_keeps, rest, rest_count);
    free(rest);
    int32_t end = a->sent_to;
    a->sent_to = b->sent_to;
    b->sent_to = end;
}

/* Passes the last part of `b` to `a` through a third trail that is also bound for the wrong end. */
static bool relay(EndRepair *repair, OpenTrail *a, OpenTrail *b) {
    OpenTrail *beyond = repair->trails + repair->trail_count;
    for (OpenTrail *third = a + 1; third < beyond && third - a <= MOST_RELAYS; third++) {
        if (third == b || third->sent_to == own_end(repair, third)) {
            continue;
        }
        TailSwap first = free_swap(repair, third, b);
        if (first.extra == 0) {
            make_swap(third, b, first);
            TailSwap second = free_swap(repair, a, third);
            if (second.extra == 0) {
                make_swap(a, third, second);
                return true;
            }
            make_swap(third, b, first);
        }
    }
    return false;
}

static int32_t find_partners(EndRepair *repair, const OpenTrail *trail,
                             OpenTrail *partners[MOST_PARTNERS]) {
    int32_t wanted = own_end(repair, trail);
    int32_t count = 0;
    int32_t t = 0;
    for (; t < repair->trail_count && count < MOST_PARTNERS; t++) {
        OpenTrail *other = &repair->trails[t];
        if (other->sent_to == wanted && own_end(repair, other) != wanted) {
            partners[count++] = other;
        }
    }
    budget_spend(repair->budget, t);
    return count;
}

/* True if it was free. */
static bool repair_one(EndRepair *repair, OpenTrail *trail) {
    OpenTrail *partners[MOST_PARTNERS];
    int32_t count = find_partners(repair, trail, partners);
    for (int32_t i = 0; i < count; i++) {
        TailSwap swap = free_swap(repair, trail, partners[i]);
        if (swap.extra == 0) {
            make_swap(trail, partners[i], swap);
            return true;
        }
    }
    TailSwap best = NO_SWAP;
    OpenTrail *partner = NULL;
    for (int32_t i = 0; i < count; i++) {
        if (relay(repair, trail, partners[i])) {
            return true;
        }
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

bool repair_ends(const MoveGraph *graph, const int32_t *sent_to, Budget *budget, Plan *plan) {
    int32_t node_count = graph_node_count(graph);
    EndRepair repair = {graph, budget, NEW_ARRAY(OpenTrail, plan->route_count), plan->route_count,
                        NEW_ARRAY(int32_t, node_count)};
    memset(repair.cut_at, NONE, (size_t)node_count * sizeof *repair.cut_at);
    for (int32_t t = 0; t < repair.trail_count; t++) {
        repair.trails[t] = (OpenTrail){.vehicle = plan->routes[t].vehicle, .sent_to = sent_to[t]};
        replace_rest(&repair.trails[t], 0, plan_stops(plan, t), plan->routes[t].count);
    }
    bool all_free = true;
    for (OpenTrail *trail = repair.trails; trail < repair.trails + repair.trail_count; trail++) {
        bool may_go_on = budget_spend(budget, STOP_WORK);
        all_free &=
            trail->sent_to == own_end(&repair, trail) || (may_go_on && repair_one(&repair, trail));
    }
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
