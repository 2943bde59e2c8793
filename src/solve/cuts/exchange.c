/* Checks and makes exchanges of successors. They move stretches of routes and never reverse one. */
#include "solve/cuts/tour.h"

enum { TRACE_WORK = 12, RELABEL_WORK = 3, LINK_WORK = 10 };

/* What the routes look like after an exchange. */
typedef struct Traced {
    int32_t order[MOST_EXCHANGED]; /* its changes, as the new routes pass them */
    int32_t route_count;
    int32_t routes[MOST_EXCHANGED];
    int32_t last[MOST_EXCHANGED];    /* each route's item before the end */
    int32_t reached[MOST_EXCHANGED]; /* the end that it is led to */
    int32_t working;
} Traced;

/* The first change at or after a position of a route, or NONE. */
static int32_t next_change(const Tour *tour, const Exchange *exchange, int32_t route,
                           int32_t position) {
    int32_t found = NONE;
    int32_t nearest = INT32_MAX;
    for (int32_t i = 0; i < exchange->count; i++) {
        const Item *item = &tour->items[exchange->from[i]];
        if (item->route == route && item->position >= position && item->position < nearest) {
            found = i;
            nearest = item->position;
        }
    }
    return found;
}

/* Follows each changed route from its start. False if some change lies on a loop instead. */
static bool trace(const Tour *tour, const Exchange *exchange, Traced *traced) {
    int32_t passed = 0;
    traced->route_count = 0;
    traced->working = tour->working;
    tour->budget->done += (Work)exchange->count * TRACE_WORK;
    for (int32_t i = 0; i < exchange->count; i++) {
        int32_t route = tour->items[exchange->from[i]].route;
        if (next_change(tour, exchange, route, 0) != i) {
            continue;
        }
        int32_t change = i;
        for (int32_t next = i; next != NONE;) {
            traced->order[passed++] = change = next;
            const Item *to = &tour->items[exchange->to[change]];
            next = next_change(tour, exchange, to->route, to->position);
        }
        int32_t end = tour_end(tour, tour->items[exchange->to[change]].route);
        int32_t last =
            exchange->to[change] == end ? exchange->from[change] : tour->items[end].previous;
        int32_t start = tour_start(tour, route);
        traced->working += tour_is_end(tour, tour->items[start].next) - (last == start);
        traced->routes[traced->route_count] = route;
        traced->reached[traced->route_count] = end;
        traced->last[traced->route_count++] = last;
    }
    return passed == exchange->count;
}

bool exchange_weigh(const Tour *tour, const Exchange *exchange, Weight *gain) {
    Traced traced;
    if (!trace(tour, exchange, &traced) || traced.working < tour->fleet.least ||
        traced.working > tour->fleet.most) {
        return false;
    }
    *gain = 0;
    for (int32_t i = 0; i < exchange->count; i++) {
        int32_t from = exchange->from[i];
        *gain += tour->items[from].link - tour_cost(tour, from, exchange->to[i]);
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
static void relabel_after(Tour *tour, int32_t from) {
    int32_t route = tour->items[from].route;
    int32_t position = tour->items[from].position;
    for (int32_t next = tour->items[from].next; next != NONE; next = tour->items[next].next) {
        Item *item = &tour->items[next];
        if (++position == item->position && route == item->route) {
            break;
        }
        item->route = route;
        item->position = position;
    }
    tour->budget->done += (Work)(position - tour->items[from].position) * RELABEL_WORK;
}

Exchange exchange_make(Tour *tour, const Exchange *exchange) {
    Traced traced = {0};
    trace(tour, exchange, &traced);
    Exchange undo = *exchange;
    for (int32_t i = 0; i < exchange->count; i++) {
        undo.to[i] = tour->items[exchange->from[i]].next;
        tour_link(tour, exchange->from[i], exchange->to[i]);
    }
    for (int32_t r = 0; r < traced.route_count; r++) {
        int32_t own = tour_end(tour, traced.routes[r]);
        if (own != traced.reached[r]) {
            tour_link(tour, traced.last[r], own);
        }
    }
    for (int32_t i = 0; i < exchange->count; i++) {
        relabel_after(tour, exchange->from[traced.order[i]]);
    }
    tour->working = traced.working;
    tour->budget->done += (Work)exchange->count * LINK_WORK;
    return undo;
}
