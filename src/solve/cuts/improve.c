/* Iterated local search.
 *
 * A move is a chain of up to five items that each take the next one's successor, grown along
 * neighbour lists while it gains, as Lin and Kernighan do. Three make an or-opt move of any length.
 * A pair that gains but leaves a loop is mended by a second pair: a double bridge in one route, a
 * swap of stretches between two. */
#include "solve/cuts/tour.h"

#include <stdlib.h>

/* How many neighbours a chain tries at each depth. */
static const int32_t BREADTH[MOST_EXCHANGED] = {0, 12, 5, 2, 1};

enum { MOST_MENDED = 30, KICK_REACH = 30, KICK_TRIES = 20 };
/* One kick in so many rearranges dear links wherever they are, which reorders clusters. */
enum { KICKS_PER_FAR_KICK = 10, DEAR_SAMPLES = 8 };

/* Measured in usual losses: the most that one kick may lose, and how far below the best to go. */
#define MOST_STEP_DOWN 0.5
#define MOST_DEPTH 5

/* The factor by which the usual loss moves towards each new one. */
#define LOSS_STEP 1.05

enum { STEP_WORK = 11, KICK_WORK = 60 };

typedef struct Improver {
    Tour *tour;
    Random *random;
    Exchange chain;
    int32_t *pending; /* a stack of items near which a move may gain */
    int32_t pending_count;
    bool *is_pending;
    Exchange *undo; /* since the best tour */
    int32_t undo_count, undo_capacity;
    Wide gain;         /* likewise */
    double usual_loss; /* a running median over the kicks that lose */
} Improver;

static void wake(Improver *improver, int32_t item) {
    if (!improver->is_pending[item]) {
        improver->is_pending[item] = true;
        improver->pending[improver->pending_count++] = item;
    }
}

static void make(Improver *improver, const Exchange *exchange, Weight gain) {
    RESERVE(improver->undo, improver->undo_capacity, improver->undo_count + 1);
    improver->undo[improver->undo_count++] = exchange_make(improver->tour, exchange);
    improver->gain += gain;
    for (int32_t i = 0; i < exchange->count; i++) {
        wake(improver, exchange->from[i]);
    }
}

static bool make_if_gainful(Improver *improver, int32_t count) {
    Weight gain = 0;
    improver->chain.count = count;
    if (!exchange_weigh(improver->tour, &improver->chain, &gain) || gain <= 0) {
        return false;
    }
    make(improver, &improver->chain, gain);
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

static Weight price_of(const Tour *tour, int32_t item) {
    return tour->guide->head_price[tour->items[item].head];
}

static Weight priced_link(const Tour *tour, int32_t item) {
    return tour->items[item].link - price_of(tour, tour->items[item].next);
}

/* Looks for a second pair, among the items that the chain's first two cut loose. */
static bool mend(Improver *improver, Weight gain) {
    const Tour *tour = improver->tour;
    const Item *items = tour->items;
    Exchange *chain = &improver->chain;
    bool forwards = items[chain->from[0]].position < items[chain->from[1]].position ||
                    items[chain->from[0]].route != items[chain->from[1]].route;
    int32_t item = chain->to[forwards ? 1 : 0];
    for (int32_t tried = 0; tried < MOST_MENDED; tried++, item = items[item].next) {
        if (tour_is_end(tour, item) || is_among(chain->from, 2, item)) {
            break;
        }
        Weight open = gain + priced_link(tour, item);
        const Neighbour *near = &tour->neighbours[tour->first_neighbour[item]];
        const Neighbour *last = &tour->neighbours[tour->first_neighbour[item + 1]];
        for (; near < last && near->cost < open; near++) {
            int32_t other = items[near->item].previous;
            tour->budget->done += STEP_WORK;
            chain->from[2] = item;
            if (is_among(chain->from, 3, other) ||
                open - near->cost + priced_link(tour, other) <=
                    tour_cost(tour, other, items[item].next) - price_of(tour, items[item].next)) {
                continue;
            }
            chain->to[2] = near->item;
            chain->from[3] = other;
            chain->to[3] = items[item].next;
            if (make_if_gainful(improver, 4)) {
                return true;
            }
        }
    }
    return false;
}

/* The last of the chain's `count` items has no successor yet, and `gain` is what has been saved. */
static bool extend(Improver *improver, int32_t count, Weight gain) {
    const Tour *tour = improver->tour;
    Exchange *chain = &improver->chain;
    int32_t orphan = tour->items[chain->from[0]].next;
    int32_t item = chain->from[count - 1];
    const Neighbour *near = &tour->neighbours[tour->first_neighbour[item]];
    const Neighbour *last = &tour->neighbours[tour->first_neighbour[item + 1]];
    for (int32_t tried = 0; near < last && near->cost < gain && tried < BREADTH[count]; near++) {
        int32_t robbed = tour->items[near->item].previous;
        tour->budget->done += STEP_WORK;
        if (is_among(chain->from, count, robbed)) {
            continue;
        }
        tried++;
        chain->to[count - 1] = near->item;
        chain->from[count] = robbed;
        chain->to[count] = orphan;
        Weight open = gain - near->cost + priced_link(tour, robbed);
        Weight closed = open - tour_cost(tour, robbed, orphan) + price_of(tour, orphan);
        if (closed > 0 &&
            (make_if_gainful(improver, count + 1) || (count == 1 && mend(improver, closed)))) {
            return true;
        }
        if (count + 1 < MOST_EXCHANGED && extend(improver, count + 1, open)) {
            return true;
        }
    }
    return false;
}

static void descend(Improver *improver) {
    while (improver->pending_count > 0 && budget_spend(improver->tour->budget, STEP_WORK)) {
        int32_t item = improver->pending[--improver->pending_count];
        improver->is_pending[item] = false;
        improver->chain.from[0] = item;
        extend(improver, 1, priced_link(improver->tour, item));
    }
}

/* An item with a successor, a few steps from `item` along its route or across to a neighbour's. */
static int32_t item_near(Improver *improver, int32_t item) {
    const Tour *tour = improver->tour;
    int32_t neighbours = tour->first_neighbour[item + 1] - tour->first_neighbour[item];
    if (neighbours > 0 && random_below(improver->random, 2)) {
        int32_t chosen = tour->first_neighbour[item] + random_below(improver->random, neighbours);
        return tour->items[tour->neighbours[chosen].item].previous;
    }
    int32_t steps =
        1 + random_below(improver->random, 1 + random_below(improver->random, KICK_REACH));
    for (; steps > 0 && !tour_is_end(tour, tour->items[item].next); steps--) {
        item = tour->items[item].next;
    }
    return item;
}

/* The item with the dearest link of a few. */
static int32_t item_with_dear_link(Improver *improver) {
    const Tour *tour = improver->tour;
    int32_t best = random_below(improver->random, tour_end(tour, 0));
    for (int32_t i = 0; i < DEAR_SAMPLES; i++) {
        int32_t item = random_below(improver->random, tour_end(tour, 0));
        best = tour->items[item].link > tour->items[best].link ? item : best;
    }
    return best;
}

/* Two to four items to exchange. Two starts among them trade their routes' vehicles. */
static Exchange draw_kick(Improver *improver) {
    const Tour *tour = improver->tour;
    Random *random = improver->random;
    bool far = random_below(random, KICKS_PER_FAR_KICK) == 0;
    Exchange kick = {.count = 2 + random_below(random, 3)};
    kick.from[0] = far ? item_with_dear_link(improver) : random_below(random, tour_end(tour, 0));
    for (int32_t i = 1; i < kick.count; i++) {
        kick.from[i] = far ? item_with_dear_link(improver)
                           : item_near(improver, kick.from[random_below(random, i)]);
    }
    if (kick.from[0] >= tour->run_count && random_below(random, 2)) {
        kick.from[1] = tour_start(tour, random_below(random, tour->route_count));
    }
    /* Four make two pairs; fewer make one chain. */
    int32_t turn = kick.count == 4 ? 2 : 1;
    for (int32_t i = 0; i < kick.count; i++) {
        if (is_among(kick.from, i, kick.from[i])) {
            return (Exchange){0};
        }
        kick.to[i] = tour->items[kick.from[(i + turn) % kick.count]].next;
    }
    return kick;
}

static void kick(Improver *improver) {
    for (int32_t tried = 0; tried < KICK_TRIES; tried++) {
        Exchange exchange = draw_kick(improver);
        Weight gain = 0;
        budget_spend(improver->tour->budget, KICK_WORK);
        if (exchange.count > 0 && exchange_weigh(improver->tour, &exchange, &gain) &&
            gain > -NO_ARC / 2) {
            make(improver, &exchange, gain);
            return;
        }
    }
}

static void go_back(Improver *improver, int32_t undo_count, Wide gain) {
    while (improver->undo_count > undo_count) {
        exchange_make(improver->tour, &improver->undo[--improver->undo_count]);
    }
    improver->gain = gain;
}

/* Kicks and descends. A worse tour is kept if it stays near the best, as measured by what kicks
 * usually lose. True if it found a new best. */
static bool try_kick(Improver *improver) {
    int32_t undo_count = improver->undo_count;
    Wide before = improver->gain;
    kick(improver);
    descend(improver);
    double loss = (double)(before - improver->gain);
    if (loss > 0) {
        improver->usual_loss *= loss > improver->usual_loss ? LOSS_STEP : 1 / LOSS_STEP;
        improver->usual_loss = improver->usual_loss > 0 ? improver->usual_loss : loss;
    }
    if (improver->gain >= 0) {
        bool is_best = improver->gain > 0;
        improver->undo_count = 0;
        improver->gain = 0;
        return is_best;
    }
    double step = MOST_STEP_DOWN * random_unit(improver->random);
    if (loss > step * improver->usual_loss ||
        (loss > 0 && (double)-improver->gain > MOST_DEPTH * improver->usual_loss)) {
        go_back(improver, undo_count, before);
    }
    return false;
}

void tour_improve(Tour *tour, Work work, int32_t patience, Random *random) {
    int32_t item_count = tour_end(tour, 0);
    Improver improver = {.tour = tour,
                         .random = random,
                         .pending = NEW_ARRAY(int32_t, item_count),
                         .is_pending = NEW_ARRAY(bool, item_count)};
    for (int32_t item = 0; item < item_count; item++) {
        wake(&improver, item);
    }
    descend(&improver);
    Work until = tour->budget->done + work;
    improver.undo_count = 0;
    improver.gain = 0;
    int64_t most_idle = (int64_t)patience * item_count;
    for (int64_t idle = 0;
         idle < most_idle && tour->budget->done < until && !tour->budget->ended;) {
        idle = try_kick(&improver) ? 0 : idle + 1;
    }
    go_back(&improver, 0, 0);
    free(improver.pending);
    free(improver.is_pending);
    free(improver.undo);
}
