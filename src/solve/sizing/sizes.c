/* Lists each order's sizes, and solves its covering knapsack by depth-first search. */
#include "solve/sizing/sizes.h"

#include "haulplan/model/cutting.h"
#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { COVER_NODE_WORK = 40 };

static int compare_holds(const void *left, const void *right) {
    const VehicleSpec *a = left;
    const VehicleSpec *b = right;
    if (a->capacity != b->capacity) {
        return a->capacity > b->capacity ? -1 : 1;
    }
    for (int32_t i = 0; i < min32(a->equipment.count, b->equipment.count); i++) {
        if (a->equipment.tags[i] != b->equipment.tags[i]) {
            return compare64(a->equipment.tags[i], b->equipment.tags[i]);
        }
    }
    return compare64(a->equipment.count, b->equipment.count);
}

/* One vehicle for each capacity and equipment, from the largest down. */
static VehicleSpec *list_holds(const Problem *problem, int32_t *count) {
    VehicleSpec *holds = NEW_ARRAY(VehicleSpec, problem->vehicle_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        holds[v] = problem->vehicles[v].spec;
    }
    qsort(holds, (size_t)problem->vehicle_count, sizeof *holds, compare_holds);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        if (*count == 0 || compare_holds(&holds[*count - 1], &holds[v]) != 0) {
            holds[(*count)++] = holds[v];
        }
    }
    return holds;
}

/* Keeps the sizes in order, and each once. */
static void add_size(Sizes *sizes, SizedOrder *order, double size) {
    RESERVE(sizes->all, sizes->capacity, sizes->count + 1);
    int32_t at = sizes->count;
    while (at > order->first && sizes->all[at - 1] < size) {
        at--;
    }
    if (!(size > 0) || (at > order->first && sizes->all[at - 1] == size)) {
        return;
    }
    for (int32_t later = sizes->count++; later > at; later--) {
        sizes->all[later] = sizes->all[later - 1];
    }
    sizes->all[at] = size;
    order->count++;
}

static void measure_orders(Sizes *sizes) {
    const Problem *problem = sizes->problem;
    long double *sums = NEW_ARRAY(long double, problem->order_count);
    for (const LoadClass *kind = problem->classes; kind < problem->classes + problem->class_count;
         kind++) {
        for (int32_t l = kind->first_load; l < kind->first_load + kind->count; l++) {
            sums[problem->loads[l].order] += problem->loads[l].quantity;
            sizes->orders[problem->loads[l].order] =
                (SizedOrder){.rank = kind->rank,
                             .outside = kind->outside,
                             .has_carrier = class_has_carrier(kind),
                             .chained = kind->leader != NONE || kind->follower != NONE};
        }
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        SizedOrder *order = &sizes->orders[o];
        double sum = (double)sums[o];
        double full = problem->sizings[o].full_load;
        order->has_quantity = !isnan(sum);
        order->quantity = order->has_quantity ? round_like(sum, sum) : 1;
        order->most =
            order->has_quantity ? fmin(order->quantity, problem->sizings[o].load_size) : 1;
        order->full_load = order->has_quantity && isfinite(full) ? full : order->quantity;
    }
    free(sums);
}

Sizes sizes_of(const Problem *problem) {
    Sizes sizes = {.problem = problem, .orders = NEW_ARRAY(SizedOrder, problem->order_count)};
    RESERVE(sizes.all, sizes.capacity, problem->order_count);
    measure_orders(&sizes);
    int32_t hold_count = 0;
    VehicleSpec *holds = list_holds(problem, &hold_count);
    for (int32_t o = 0; o < problem->order_count; o++) {
        SizedOrder *order = &sizes.orders[o];
        VehicleId pinned = problem->orders[o].pinned;
        order->first = sizes.count;
        for (int32_t h = 0; h < (pinned == NONE ? hold_count : 1); h++) {
            const VehicleSpec *spec = pinned == NONE ? &holds[h] : &problem->vehicles[pinned].spec;
            if (tag_set_covers(spec->equipment, problem->orders[o].equipment)) {
                add_size(&sizes, order, size_on_vehicle(order, spec));
            }
        }
        if (order->has_carrier || order->count == 0) {
            add_size(&sizes, order, fmin(order->full_load, order->quantity));
        }
    }
    free(holds);
    return sizes;
}

void sizes_free(Sizes *sizes) {
    free(sizes->orders);
    free(sizes->all);
}

int32_t size_holding(const Sizes *sizes, const SizedOrder *order, double quantity) {
    int32_t size = order->first + order->count - 1;
    while (size > order->first && sizes->all[size] < quantity) {
        size--;
    }
    return size;
}

double size_on_vehicle(const SizedOrder *order, const VehicleSpec *spec) {
    return order->chained || !order->has_quantity ? order->quantity
                                                  : fmin(order->most, spec->capacity);
}

double rest_of(const SizedOrder *order, double carried) {
    double rest = order->quantity - carried;
    return rest > order->quantity * QUANTITY_NOISE ? round_like(rest, order->quantity) : 0;
}

double loads_for(const SizedOrder *order, double carried, double size) {
    return fmax(ceil((order->quantity * (1 - QUANTITY_NOISE) - carried) / size), 0);
}

typedef struct CoverItem {
    double size, price;
    int32_t number;
    double taken;
} CoverItem;

typedef struct Knapsack {
    const SizedOrder *order;
    CoverItem *items; /* by ascending price for a unit */
    int32_t item_count, nodes;
    double best;
    int32_t *counts;
} Knapsack;

static int compare_unit_prices(const void *left, const void *right) {
    const CoverItem *a = left;
    const CoverItem *b = right;
    double first = a->price / a->size;
    double second = b->price / b->size;
    return first != second ? (first < second ? -1 : 1) : compare64(a->number, b->number);
}

static double least_for_rest(const Knapsack *search, int32_t at, double carried) {
    const CoverItem *item = &search->items[at];
    return (search->order->quantity * (1 - QUANTITY_NOISE) - carried) / item->size * item->price;
}

static void extend_cover(Knapsack *search, int32_t at, double carried, double price) {
    CoverItem *item = &search->items[at];
    item->taken = loads_for(search->order, carried, item->size);
    if (price + item->taken * item->price < search->best) {
        search->best = price + item->taken * item->price;
        for (int32_t i = 0; i < search->item_count; i++) {
            search->counts[search->items[i].number] =
                i <= at ? (int32_t)fmin(search->items[i].taken, MOST_LOADS_IN_CUT) : 0;
        }
    }
    while (at + 1 < search->item_count && item->taken > 0 && search->nodes++ < MOST_COVER_NODES) {
        item->taken--;
        double so_far = carried + item->taken * item->size;
        double paid = price + item->taken * item->price;
        if (paid + least_for_rest(search, at + 1, so_far) >= search->best) {
            return;
        }
        extend_cover(search, at + 1, so_far, paid);
    }
}

double cheapest_cover(const Sizes *sizes, const SizedOrder *order, const double *prices,
                      int32_t *counts, Budget *budget) {
    Knapsack search = {order, NEW_ARRAY(CoverItem, order->count), 0, 0, INFINITY, counts};
    for (int32_t s = order->first; s < order->first + order->count; s++) {
        counts[s] = 0;
        if (isfinite(prices[s])) {
            search.items[search.item_count++] = (CoverItem){sizes->all[s], prices[s], s, 0};
        }
    }
    qsort(search.items, (size_t)search.item_count, sizeof *search.items, compare_unit_prices);
    if (search.item_count > 0) {
        extend_cover(&search, 0, 0, 0);
    }
    double least = search.nodes > MOST_COVER_NODES ? least_for_rest(&search, 0, 0) : search.best;
    budget_spend(budget, (Work)(search.nodes + order->count) * COVER_NODE_WORK);
    free(search.items);
    return least;
}

double worst_total_of_any_cut(const Problem *problem) {
    Sizes sizes = sizes_of(problem);
    double growth = 1;
    for (const SizedOrder *order = sizes.orders; order < sizes.orders + problem->order_count;
         order++) {
        growth = fmax(growth, loads_for(order, 0, smallest_size(&sizes, order)) /
                                  loads_for(order, 0, order->full_load));
    }
    sizes_free(&sizes);
    return growth * problem_worst_total(problem);
}
