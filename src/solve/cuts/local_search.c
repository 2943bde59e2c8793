/* Iterated local search.
 *
 * A move is a chain of up to five items that each take the next one's successor, grown along
 * neighbour lists while it gains, as Lin and Kernighan do. Three make an or-opt move of any length.
 * A pair that gains but leaves a subtour is mended by a second pair: a double bridge in one route,
 * a swap of stretches between two. */
#include "solve/cuts/tour.h"
#include "solve/cuts/tuning.h"

#include <stdlib.h>

enum { K_OPT_STEP_WORK = 11, K_OPT_KICK_WORK = 60 };

typedef struct IteratedSearch {
    LinkedTour *tour;
    Random *random;
    KOptMove chain;
    int32_t *pending; /* a stack of items near which a move may gain */
    int32_t pending_count;
    bool *is_pending;
    KOptMove *undo; /* since the last kick began */
    int32_t undo_count, undo_capacity;
    WideWeight gain; /* likewise */
} IteratedSearch;

static void wake(IteratedSearch *search, int32_t item) {
    if (!search->is_pending[item]) {
        search->is_pending[item] = true;
        search->pending[search->pending_count++] = item;
    }
}

static void make(IteratedSearch *search, const KOptMove *move, Weight gain) {
    RESERVE(search->undo, search->undo_capacity, search->undo_count + 1);
    search->undo[search->undo_count++] = k_opt_apply(search->tour, move);
    search->gain += gain;
    for (int32_t i = 0; i < move->count; i++) {
        wake(search, move->from[i]);
    }
}

static bool make_if_gainful(IteratedSearch *search, int32_t count) {
    Weight gain = 0;
    search->chain.count = count;
    if (!k_opt_gain(search->tour, &search->chain, &gain) || gain <= 0) {
        return false;
    }
    make(search, &search->chain, gain);
    return true;
}

static bool is_among(const int32_t *items, int32_t count, int32_t item) {
    for (int32_t i = 0; i < count; i++) {
        if (items[i] == item) {
            return true;
        }
    }
    return false;
}

/* Looks for a second pair, among the items that the chain's first two cut loose. */
static bool mend(IteratedSearch *search, Weight gain) {
    const LinkedTour *tour = search->tour;
    const TourItem *items = tour->items;
    KOptMove *chain = &search->chain;
    bool forwards = items[chain->from[0]].position < items[chain->from[1]].position ||
                    items[chain->from[0]].route != items[chain->from[1]].route;
    int32_t item = chain->to[forwards ? 1 : 0];
    for (int32_t tried = 0; tried < K_OPT_MENDS; tried++, item = items[item].next) {
        if (tour_is_end(tour, item) || is_among(chain->from, 2, item)) {
            break;
        }
        Weight open = gain + tour->items[item].link;
        const TourNeighbour *near = &tour->neighbours[tour->first_neighbour[item]];
        const TourNeighbour *last = &tour->neighbours[tour->first_neighbour[item + 1]];
        for (; near < last && near->cost < open; near++) {
            int32_t other = items[near->item].previous;
            tour->budget->done += K_OPT_STEP_WORK;
            chain->from[2] = item;
            if (is_among(chain->from, 3, other) || open - near->cost + tour->items[other].link <=
                                                       tour_cost(tour, other, items[item].next)) {
                continue;
            }
            chain->to[2] = near->item;
            chain->from[3] = other;
            chain->to[3] = items[item].next;
            if (make_if_gainful(search, 4)) {
                return true;
            }
        }
    }
    return false;
}

/* The last of the chain's `count` items has no successor yet, and `gain` is what has been saved. */
static bool extend(IteratedSearch *search, int32_t count, Weight gain) {
    const LinkedTour *tour = search->tour;
    KOptMove *chain = &search->chain;
    int32_t orphan = tour->items[chain->from[0]].next;
    int32_t item = chain->from[count - 1];
    const TourNeighbour *near = &tour->neighbours[tour->first_neighbour[item]];
    const TourNeighbour *last = &tour->neighbours[tour->first_neighbour[item + 1]];
    for (int32_t tried = 0; near < last && near->cost < gain && tried < K_OPT_BREADTH[count];
         near++) {
        int32_t robbed = tour->items[near->item].previous;
        tour->budget->done += K_OPT_STEP_WORK;
        if (is_among(chain->from, count, robbed)) {
            continue;
        }
        tried++;
        chain->to[count - 1] = near->item;
        chain->from[count] = robbed;
        chain->to[count] = orphan;
        Weight open = gain - near->cost + tour->items[robbed].link;
        Weight closed = open - tour_cost(tour, robbed, orphan);
        if (closed > 0 &&
            (make_if_gainful(search, count + 1) || (count == 1 && mend(search, closed)))) {
            return true;
        }
        if (count + 1 < K_OPT_MOST_ARCS && extend(search, count + 1, open)) {
            return true;
        }
    }
    return false;
}

static void descend(IteratedSearch *search) {
    while (search->pending_count > 0 && budget_spend(search->tour->budget, K_OPT_STEP_WORK)) {
        int32_t item = search->pending[--search->pending_count];
        search->is_pending[item] = false;
        search->chain.from[0] = item;
        extend(search, 1, search->tour->items[item].link);
    }
}

/* An item with a successor, a few steps from `item` along its route or across to a neighbour's. */
static int32_t item_near(IteratedSearch *search, int32_t item) {
    const LinkedTour *tour = search->tour;
    int32_t neighbours = tour->first_neighbour[item + 1] - tour->first_neighbour[item];
    if (neighbours > 0 && random_below(search->random, 2)) {
        int32_t chosen = tour->first_neighbour[item] + random_below(search->random, neighbours);
        return tour->items[tour->neighbours[chosen].item].previous;
    }
    int32_t steps = 1 + random_below(search->random, 1 + random_below(search->random, KICK_REACH));
    for (; steps > 0 && !tour_is_end(tour, tour->items[item].next); steps--) {
        item = tour->items[item].next;
    }
    return item;
}

/* Two to four items to exchange. Two starts among them trade their routes' vehicles. */
static KOptMove draw_kick(IteratedSearch *search) {
    const LinkedTour *tour = search->tour;
    Random *random = search->random;
    KOptMove kick = {.count = 2 + random_below(random, 3)};
    kick.from[0] = random_below(random, tour_end(tour, 0));
    for (int32_t i = 1; i < kick.count; i++) {
        kick.from[i] = item_near(search, kick.from[random_below(random, i)]);
    }
    if (kick.from[0] >= tour->string_count && random_below(random, 2)) {
        kick.from[1] = tour_start(tour, random_below(random, tour->route_count));
    }
    /* Four make two pairs; fewer make one chain. */
    int32_t turn = kick.count == 4 ? 2 : 1;
    for (int32_t i = 0; i < kick.count; i++) {
        if (is_among(kick.from, i, kick.from[i])) {
            return (KOptMove){0};
        }
        kick.to[i] = tour->items[kick.from[(i + turn) % kick.count]].next;
    }
    return kick;
}

static void kick(IteratedSearch *search) {
    for (int32_t tried = 0; tried < KICK_TRIES; tried++) {
        KOptMove move = draw_kick(search);
        Weight gain = 0;
        budget_spend(search->tour->budget, K_OPT_KICK_WORK);
        if (move.count > 0 && k_opt_gain(search->tour, &move, &gain) && gain > -NO_ARC / 2) {
            make(search, &move, gain);
            return;
        }
    }
}

/* Kicks and descends, and goes back if that loses. True if it gains. */
static bool try_kick(IteratedSearch *search) {
    search->undo_count = 0;
    search->gain = 0;
    kick(search);
    descend(search);
    while (search->gain < 0 && search->undo_count > 0) {
        k_opt_apply(search->tour, &search->undo[--search->undo_count]);
    }
    return search->gain > 0;
}

void linked_tour_improve(LinkedTour *tour, Work work, int32_t patience, Random *random) {
    int32_t item_count = tour_end(tour, 0);
    IteratedSearch search = {.tour = tour,
                             .random = random,
                             .pending = NEW_ARRAY(int32_t, item_count),
                             .is_pending = NEW_ARRAY(bool, item_count)};
    for (int32_t item = 0; item < item_count; item++) {
        wake(&search, item);
    }
    descend(&search);
    Work until = tour->budget->done + work;
    int64_t most_idle = (int64_t)patience * item_count;
    for (int64_t idle = 0;
         idle < most_idle && tour->budget->done < until && !tour->budget->ended;) {
        idle = try_kick(&search) ? 0 : idle + 1;
    }
    free(search.pending);
    free(search.is_pending);
    free(search.undo);
}
