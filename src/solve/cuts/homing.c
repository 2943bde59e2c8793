/* Shortest paths that negotiate for crowded links, and an exhaustive search for small cases. */
#include "solve/cuts/homing.h"

#include "solve/graph/min_heap.h"

#include <stdlib.h>

enum { QUICK_ROUNDS = 12, THOROUGH_ROUNDS = 100, LINK_WORK = 6, NODE_WORK = 40 };

/* The exhaustive search recurses once for each link on a path. */
enum { MOST_SEARCHED_LOADS = 300 };
#define MOST_SEARCH_WORK (5 * WORK_PER_MS)

typedef struct Router {
    Links *links;
    Budget *budget;
    int32_t free_end;  /* the most common end: its drivers take what the others leave */
    int32_t *grudge;   /* by link: how often it has been crowded */
    int64_t *distance; /* by node */
    int32_t *via;      /* by node: the link that reached it */
    int32_t *visitor;  /* by node: the last search to reach it */
    int32_t searches;
    MinHeap heap;
} Router;

static void change_path(Links *links, const Driver *driver, int32_t trucks) {
    for (int32_t i = 0; i < driver->path.count; i++) {
        links->links[driver->path.links[i]].left += trucks;
    }
}

static void drop_path(Links *links, Driver *driver) {
    change_path(links, driver, 1);
    driver->path.count = 0;
}

static bool path_has_room(const Links *links, const Driver *driver, int32_t trucks) {
    for (int32_t i = 0; i < driver->path.count; i++) {
        if (links->links[driver->path.links[i]].left < trucks) {
            return false;
        }
    }
    return driver->path.count > 0;
}

static void relax_links(Router *router, int32_t node, int32_t end, int32_t pressure) {
    const Links *links = router->links;
    int32_t first_end = graph_head_node(links->graph, links->graph->pickup_count);
    for (int32_t i = links->leaving.first[node]; i < links->leaving.first[node + 1]; i++) {
        int32_t id = links->leaving.items[i];
        const Link *link = &links->links[id];
        if (link->to >= first_end && link->to != end) {
            continue;
        }
        int64_t crowd = max32(1 - link->left, 0);
        int64_t distance =
            router->distance[node] + (1 + router->grudge[id]) * (1 + crowd * pressure);
        if (router->visitor[link->to] != router->searches ||
            distance < router->distance[link->to]) {
            router->visitor[link->to] = router->searches;
            router->distance[link->to] = distance;
            router->via[link->to] = id;
            min_heap_push(&router->heap, distance, link->to);
        }
    }
    budget_spend(router->budget, NODE_WORK + (Work)buckets_size(&links->leaving, node) * LINK_WORK);
}

/* Gives the driver its cheapest path, crowded or not. False if it has none at all. */
static bool find_path(Router *router, Driver *driver, int32_t pressure) {
    router->visitor[driver->start] = ++router->searches;
    router->distance[driver->start] = 0;
    router->heap.count = 0;
    min_heap_push(&router->heap, 0, driver->start);
    while (router->heap.count > 0 && router->heap.entries[0].item != driver->end) {
        MinHeapEntry nearest = min_heap_pop(&router->heap);
        if (nearest.key == router->distance[nearest.item]) {
            relax_links(router, nearest.item, driver->end, pressure);
        }
    }
    if (router->heap.count == 0) {
        return false;
    }
    const int32_t *origin = router->links->origin;
    for (int32_t node = driver->end; node != driver->start; node = origin[router->via[node]]) {
        walk_append(&driver->path, router->via[node]);
    }
    for (int32_t *a = driver->path.links, *b = a + driver->path.count - 1; a < b; a++, b--) {
        int32_t link = *a;
        *a = *b;
        *b = link;
    }
    return true;
}

/* Finds new paths for the drivers whose own are crowded. False if one of them has none. */
static bool reroute(Router *router, int32_t pressure) {
    Links *links = router->links;
    bool reachable = true;
    for (int32_t d = 0; d < links->driver_count && !router->budget->ended; d++) {
        Driver *driver = &links->drivers[d];
        if (driver->end == router->free_end || path_has_room(links, driver, 0)) {
            continue;
        }
        drop_path(links, driver);
        if (d > 0 && driver[-1].start == driver->start && path_has_room(links, driver - 1, 1)) {
            for (int32_t i = 0; i < driver[-1].path.count; i++) {
                walk_append(&driver->path, driver[-1].path.links[i]);
            }
        } else {
            reachable &= find_path(router, driver, pressure);
        }
        change_path(links, driver, -1);
    }
    return reachable;
}

static Homing negotiate(Router *router, int32_t rounds) {
    Links *links = router->links;
    for (int32_t round = 0; round < rounds; round++) {
        if (!reroute(router, 2 + round)) {
            return HOMING_IMPOSSIBLE;
        }
        if (!budget_spend(router->budget, (Work)links->count * 2)) {
            break;
        }
        bool crowded = false;
        for (int32_t id = 0; id < links->count; id++) {
            router->grudge[id] += links->links[id].left < 0;
            crowded |= links->links[id].left < 0;
        }
        if (!crowded) {
            return HOMING_FOUND;
        }
    }
    return HOMING_UNDECIDED;
}

static bool search_from_start(Router *router, int32_t d);

/* Tries every way to finish driver d's path without passing a node twice, and then the others'. */
static bool search_from(Router *router, int32_t d, int32_t node) {
    Links *links = router->links;
    Driver *driver = &links->drivers[d];
    if (node == driver->end) {
        return search_from_start(router, d + 1);
    }
    if (router->visitor[node] == -1 - d || !budget_spend(router->budget, NODE_WORK)) {
        return false;
    }
    int32_t earlier_visitor = router->visitor[node];
    router->visitor[node] = -1 - d;
    for (int32_t i = links->leaving.first[node]; i < links->leaving.first[node + 1]; i++) {
        Link *link = &links->links[links->leaving.items[i]];
        if (link->left > 0) {
            link->left--;
            walk_append(&driver->path, links->leaving.items[i]);
            if (search_from(router, d, link->to)) {
                return true;
            }
            driver->path.count--;
            link->left++;
        }
    }
    router->visitor[node] = earlier_visitor;
    return false;
}

static bool search_from_start(Router *router, int32_t d) {
    const Links *links = router->links;
    while (d < links->driver_count && links->drivers[d].end == router->free_end) {
        d++;
    }
    return d == links->driver_count || search_from(router, d, links->drivers[d].start);
}

static Homing search_all_paths(Router *router) {
    for (int32_t d = 0; d < router->links->driver_count; d++) {
        drop_path(router->links, &router->links->drivers[d]);
    }
    Budget *whole = router->budget;
    Budget share = budget_share(whole, MOST_SEARCH_WORK);
    router->budget = &share;
    bool found = search_from_start(router, 0);
    router->budget = whole;
    budget_settle(whole, &share);
    return found ? HOMING_FOUND : share.ended ? HOMING_UNDECIDED : HOMING_IMPOSSIBLE;
}

static int32_t most_common_end(const Links *links) {
    int32_t *drivers_for = NEW_ARRAY(int32_t, graph_node_count(links->graph));
    int32_t best = 0;
    for (int32_t d = 0; d < links->driver_count; d++) {
        int32_t end = links->drivers[d].end;
        best = ++drivers_for[end] > drivers_for[best] ? end : best;
    }
    free(drivers_for);
    return best;
}

Homing homing_find(Links *links, bool thorough, Budget *budget) {
    if (!graph_has_many_ends(links->graph)) {
        return HOMING_FOUND;
    }
    int32_t nodes = graph_node_count(links->graph);
    Router router = {.links = links,
                     .budget = budget,
                     .free_end = most_common_end(links),
                     .grudge = NEW_ARRAY(int32_t, links->count),
                     .distance = NEW_ARRAY(int64_t, nodes),
                     .via = NEW_ARRAY(int32_t, nodes),
                     .visitor = NEW_ARRAY(int32_t, nodes)};
    Homing homing = negotiate(&router, thorough ? THOROUGH_ROUNDS : QUICK_ROUNDS);
    if (homing == HOMING_UNDECIDED && thorough &&
        links->graph->problem->load_count <= MOST_SEARCHED_LOADS) {
        homing = search_all_paths(&router);
    }
    for (int32_t d = 0; d < links->driver_count; d++) {
        if (!path_has_room(links, &links->drivers[d], 0)) {
            drop_path(links, &links->drivers[d]);
        }
    }
    free(router.grudge);
    free(router.distance);
    free(router.via);
    free(router.visitor);
    free(router.heap.entries);
    return homing;
}
