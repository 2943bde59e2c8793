/* Shortlists arcs by cost or by reduced cost. */
#include "solve/cuts/guide.h"

#include "solve/cuts/buckets.h"

#include <stdlib.h>

enum { PER_TAIL = 7, PER_HEAD = 4, OFFER_WORK = 4, SWEEP_WORK = 5 };

/* Prices are kept small enough to add to NO_ARC many times over. */
#define LARGEST_PRICE (NO_ARC / 16)

static void offer(Shortlist *list, int32_t tail, int32_t head, Budget *budget) {
    Weight cost = graph_cost(list->graph, tail, head);
    budget->done += graph_cost_work(list->graph) + OFFER_WORK;
    if (cost != NO_ARC) {
        shortlist_offer(list, tail, head, (double)cost);
    }
}

/* A head whose place has coordinates. */
typedef struct Spot {
    double direction[3];
    int32_t head;
} Spot;

typedef struct Spots {
    Spot *spots; /* sorted along `axis` */
    int32_t count;
    int axis;
} Spots;

static int along_axis(const void *left, const void *right, void *axis) {
    const Spot *a = left;
    const Spot *b = right;
    double step = a->direction[*(int *)axis] - b->direction[*(int *)axis];
    return step != 0 ? (step > 0) - (step < 0) : compare64(a->head, b->head);
}

/* Sorts the heads along the axis on which they spread most. */
static Spots sorted_spots(const Graph *graph) {
    Spots spots = {NEW_ARRAY(Spot, graph->head_count), 0, 0};
    double spread[3] = {0};
    for (int32_t head = 0; head < graph->head_count; head++) {
        PlaceId id = graph->heads[head].place;
        if (id != NONE && graph->problem->network.places[id].has_position) {
            Spot *spot = &spots.spots[spots.count++];
            spot->head = head;
            for (int axis = 0; axis < 3; axis++) {
                spot->direction[axis] = graph->problem->network.places[id].direction[axis];
                spread[axis] += fabs(spot->direction[axis] - spots.spots[0].direction[axis]);
            }
        }
    }
    for (int axis = 1; axis < 3; axis++) {
        spots.axis = spread[axis] > spread[spots.axis] ? axis : spots.axis;
    }
    qsort_r(spots.spots, (size_t)spots.count, sizeof(Spot), along_axis, &spots.axis);
    return spots;
}

/* Sweeps outwards from the place until no nearer head can follow. Returns how many it passed. */
static int32_t find_nearest(const Spots *spots, const double *direction, Pick *nearest) {
    int32_t middle = 0;
    for (int32_t high = spots->count; middle < high;) {
        int32_t probe = middle + (high - middle) / 2;
        bool below = spots->spots[probe].direction[spots->axis] < direction[spots->axis];
        middle = below ? probe + 1 : middle;
        high = below ? high : probe;
    }
    int32_t passed = 0;
    for (int32_t reach = 0, open = 1; open; reach++) {
        open = 0;
        for (int32_t at = middle - 1 - reach; at <= middle + reach; at += 2 * reach + 1) {
            if (at < 0 || at >= spots->count) {
                continue;
            }
            const double *other = spots->spots[at].direction;
            double step[3] = {other[0] - direction[0], other[1] - direction[1],
                              other[2] - direction[2]};
            open += step[spots->axis] * step[spots->axis] < nearest[PER_TAIL - 1].key;
            double squared = step[0] * step[0] + step[1] * step[1] + step[2] * step[2];
            picks_insert(nearest, PER_TAIL, (Pick){squared, spots->spots[at].head});
            passed++;
        }
    }
    return passed;
}

static void offer_nearest(Shortlist *list, const Spots *spots, int32_t tail, Budget *budget) {
    const Place *place = &list->graph->problem->network.places[list->graph->tails[tail].place];
    Pick nearest[PER_TAIL];
    picks_clear(nearest, PER_TAIL);
    if (place->has_position) {
        budget_spend(budget, (Work)find_nearest(spots, place->direction, nearest) * SWEEP_WORK);
    }
    for (int32_t i = 0; i < PER_TAIL && nearest[i].other != NONE; i++) {
        offer(list, tail, nearest[i].other, budget);
    }
}

static void offer_place(Shortlist *list, const Buckets *heads_at, int32_t tail, PlaceId place,
                        Budget *budget) {
    for (int32_t i = heads_at->first[place]; i < heads_at->first[place + 1]; i++) {
        offer(list, tail, heads_at->items[i], budget);
    }
}

static void offer_without_matrix(Shortlist *list, Budget *budget) {
    const Graph *graph = list->graph;
    const Network *network = &graph->problem->network;
    PlaceId *place_of = NEW_ARRAY(PlaceId, graph->head_count);
    for (int32_t head = 0; head < graph->head_count; head++) {
        place_of[head] = graph->heads[head].place;
    }
    Buckets heads_at = buckets_of(place_of, graph->head_count, network->place_count);
    Spots spots = sorted_spots(graph);
    for (int32_t tail = 0; tail < graph->tail_count && budget_spend(budget, OFFER_WORK); tail++) {
        PlaceId from = graph->tails[tail].place;
        offer_place(list, &heads_at, tail, from, budget);
        for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
            offer_place(list, &heads_at, tail, network->listed_target[i], budget);
        }
        offer_nearest(list, &spots, tail, budget);
        if (graph_is_start(graph, tail)) {
            offer(list, tail, graph->tails[tail].end, budget);
        }
    }
    free(spots.spots);
    buckets_free(&heads_at);
    free(place_of);
}

void guide_by_cost(Guide *guide, const Graph *graph, Budget *budget) {
    Shortlist list = shortlist_begin(graph, PER_TAIL, PER_HEAD);
    for (int32_t tail = 0; graph->matrix && tail < graph->tail_count && budget_spend(budget, 0);
         tail++) {
        for (int32_t head = 0; head < graph->head_count; head++) {
            offer(&list, tail, head, budget);
        }
    }
    if (!graph->matrix) {
        offer_without_matrix(&list, budget);
    }
    *guide = (Guide){shortlist_finish(&list), NEW_ARRAY(Weight, graph->head_count)};
}

void guide_by_duals(Guide *guide, Pricing *pricing, const Duals *duals) {
    Shortlist list = shortlist_begin(pricing->graph, PER_TAIL, PER_HEAD);
    pricing_rank(pricing, duals, &list);
    arc_set_free(&guide->arcs);
    guide->arcs = shortlist_finish(&list);
}

void guide_set_prices(Guide *guide, const Graph *graph, const Duals *duals) {
    for (int32_t head = 0; head < graph->head_count; head++) {
        Weight price = price_round_up(duals->at_node[graph_head_node(graph, head)]);
        guide->head_price[head] = max64(min64(price, LARGEST_PRICE), -LARGEST_PRICE);
    }
}

void guide_free(Guide *guide) {
    arc_set_free(&guide->arcs);
    free(guide->head_price);
}
