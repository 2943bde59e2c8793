/* Checks and makes k-opt moves. They move stretches of routes and never reverse one. */
#include "solve/cuts/tour.h"

#include <assert.h>

enum { K_OPT_TRACE_WORK = 12, K_OPT_RELABEL_WORK = 3, K_OPT_LINK_WORK = 10 };

/* What the routes look like after a move. */
typedef struct KOptTrace {
    int32_t order[K_OPT_MOST_ARCS]; /* its changes, as the new routes pass them */
    int32_t route_count;
    int32_t routes[K_OPT_MOST_ARCS];
    int32_t last[K_OPT_MOST_ARCS];    /* each route's item before the end */
    int32_t reached[K_OPT_MOST_ARCS]; /* the end that it is led to */
    int32_t working;
} KOptTrace;

/* The first change at or after a position of a route, or NONE. */
static int32_t next_change(const LinkedTour *tour, const KOptMove *move, int32_t route,
                           int32_t position) {
    int32_t found = NONE;
    int32_t nearest = INT32_MAX;
    for (int32_t i = 0; i < move->count; i++) {
        const TourItem *item = &tour->items[move->from[i]];
        if (item->route == route && item->position >= position && item->position < nearest) {
            found = i;
            nearest = item->position;
        }
    }
    return found;
}

/* Follows each changed route from its start. False if some change lies on a subtour instead. */
static bool trace(const LinkedTour *tour, const KOptMove *move, KOptTrace *traced) {
    int32_t passed = 0;
    traced->route_count = 0;
    traced->working = tour->working;
    tour->budget->done += (Work)move->count * K_OPT_TRACE_WORK;
    for (int32_t i = 0; i < move->count; i++) {
        int32_t route = tour->items[move->from[i]].route;
        if (next_change(tour, move, route, 0) != i) {
            continue;
        }
        int32_t change = i;
        for (int32_t next = i; next != NONE;) {
            traced->order[passed++] = change = next;
            const TourItem *to = &tour->items[move->to[change]];
            next = next_change(tour, move, to->route, to->position);
        }
        int32_t end = tour_end(tour, tour->items[move->to[change]].route);
        int32_t last = move->to[change] == end ? move->from[change] : tour->items[end].previous;
        int32_t start = tour_start(tour, route);
        traced->working += tour_is_end(tour, tour->items[start].next) - (last == start);
        traced->routes[traced->route_count] = route;
        traced->reached[traced->route_count] = end;
        traced->last[traced->route_count++] = last;
    }
    return passed == move->count;
}

bool k_opt_gain(const LinkedTour *tour, const KOptMove *move, Weight *gain) {
    KOptTrace traced;
    if (!trace(tour, move, &traced) || traced.working < tour->fleet.least ||
        traced.working > tour->fleet.most) {
        return false;
    }
    *gain = 0;
    for (int32_t i = 0; i < move->count; i++) {
        int32_t from = move->from[i];
        *gain += tour->items[from].link - tour_cost(tour, from, move->to[i]);
    }
    for (int32_t r = 0; r < traced.route_count; r++) {
        int32_t own = tour_end(tour, traced.routes[r]);
        if (tour->items[own].head != tour->items[traced.reached[r]].head) {
            *gain += tour_cost(tour, traced.last[r], traced.reached[r]) -
                     tour_cost(tour, traced.last[r], own);
        }
    }
    return true;
}

/* A stretch moves as a whole, so this may stop at the first item that is labelled rightly. */
static void relabel_after(LinkedTour *tour, int32_t from) {
    int32_t route = tour->items[from].route;
    int32_t position = tour->items[from].position;
    for (int32_t next = tour->items[from].next; next != NONE; next = tour->items[next].next) {
        TourItem *item = &tour->items[next];
        if (++position == item->position && route == item->route) {
            break;
        }
        item->route = route;
        item->position = position;
    }
    tour->budget->done += (Work)(position - tour->items[from].position) * K_OPT_RELABEL_WORK;
}

KOptMove k_opt_apply(LinkedTour *tour, const KOptMove *move) {
    KOptTrace traced = {0};
    trace(tour, move, &traced);
    assert(traced.route_count > 0);
    KOptMove undo = *move;
    for (int32_t i = 0; i < move->count; i++) {
        undo.to[i] = tour->items[move->from[i]].next;
        tour_link(tour, move->from[i], move->to[i]);
    }
    for (int32_t r = 0; r < traced.route_count; r++) {
        int32_t own = tour_end(tour, traced.routes[r]);
        if (own != traced.reached[r]) {
            tour_link(tour, traced.last[r], own);
        }
    }
    for (int32_t i = 0; i < move->count; i++) {
        relabel_after(tour, move->from[traced.order[i]]);
    }
    tour->working = traced.working;
    tour->budget->done += (Work)move->count * K_OPT_LINK_WORK;
    return undo;
}
