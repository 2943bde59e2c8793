/* Karp's patching: each loop trades successors with the item outside it that costs least. */
#include "solve/cuts/tour.h"

/* A loop with no neighbour outside it tries this many of its items against all others. */
enum { FAR_TRIALS = 3, TRIAL_WORK = 8 };

typedef struct Patch {
    int32_t inside, outside; /* the items that trade */
    Weight cost;
} Patch;

static bool is_idle_start(const LinkedTour *tour, int32_t item) {
    return item >= tour->string_count && tour_is_end(tour, tour->items[item].next);
}

static void consider(const LinkedTour *tour, int32_t inside, int32_t outside, Patch *best) {
    const TourItem *a = &tour->items[inside];
    const TourItem *b = &tour->items[outside];
    budget_spend(tour->budget, TRIAL_WORK);
    if (a->route == b->route ||
        (is_idle_start(tour, outside) && tour->working >= tour->fleet.most)) {
        return;
    }
    Weight cost =
        tour_cost(tour, inside, b->next) + tour_cost(tour, outside, a->next) - a->link - b->link;
    if (cost < best->cost) {
        *best = (Patch){inside, outside, cost};
    }
}

static Patch cheapest_patch(const LinkedTour *tour, int32_t member) {
    Patch best = {NONE, NONE, INT64_MAX};
    int32_t item = member;
    do {
        for (int32_t n = tour->first_neighbour[item]; n < tour->first_neighbour[item + 1]; n++) {
            consider(tour, item, tour->items[tour->neighbours[n].item].previous, &best);
        }
        item = tour->items[item].next;
    } while (item != member);
    int32_t trials = best.cost < NO_ARC / 2 ? 0 : FAR_TRIALS;
    for (; trials > 0; trials--, item = tour->items[item].next) {
        /* With no time left, any patch will do. */
        for (int32_t outside = tour_end(tour, 0) - 1;
             outside >= 0 && (best.inside == NONE || !tour->budget->ended); outside--) {
            consider(tour, item, outside, &best);
        }
    }
    return best;
}

void tour_patch_loops(LinkedTour *tour, const int32_t *loop_items, int32_t loop_count) {
    for (int32_t loop = 0; loop < loop_count; loop++) {
        Patch patch = cheapest_patch(tour, loop_items[loop]);
        int32_t route = tour->items[patch.outside].route;
        for (int32_t item = patch.inside; tour->items[item].route != route;
             item = tour->items[item].next) {
            tour->items[item].route = route;
        }
        tour->working += is_idle_start(tour, patch.outside);
        int32_t after_inside = tour->items[patch.inside].next;
        tour_link(tour, patch.inside, tour->items[patch.outside].next);
        tour_link(tour, patch.outside, after_inside);
    }
}
