/* The sizes in which each order may be carried, and the cheapest way to cover a quantity. */
#ifndef HAULPLAN_SOLVE_SIZING_SIZES_H
#define HAULPLAN_SOLVE_SIZING_SIZES_H

#include "haulplan/solve/budget.h"

#include "haulplan/model/problem.h"

/* The offset of each size in Sizes.all is its number. */
typedef struct SizedOrder {
    double quantity;      /* 1 for an order that has none */
    double most;          /* in one load; at most the quantity */
    double full_load;     /* by which goal 1 counts it, and the most that a carrier takes */
    int32_t first, count; /* its sizes, of which it has at least one, from the largest down */
    int32_t rank;
    Weight outside; /* of one load that a carrier takes, or UNKNOWN */
    bool has_carrier;
    bool has_quantity;
    bool chained;
} SizedOrder;

typedef struct Sizes {
    const Problem *problem; /* cut into full loads */
    SizedOrder *orders;
    double *all;
    int32_t count, capacity;
} Sizes;

Sizes sizes_of(const Problem *problem);
void sizes_free(Sizes *sizes);

static inline double smallest_size(const Sizes *sizes, const SizedOrder *order) {
    return sizes->all[order->first + order->count - 1];
}

/* The number of the order's smallest size that holds so much. */
int32_t size_holding(const Sizes *sizes, const SizedOrder *order, double quantity);

/* The most of the order that one load on the vehicle may carry. */
double size_on_vehicle(const SizedOrder *order, const VehicleSpec *spec);

/* What is left of the order after `carried`, without the noise of binary fractions; at least 0. */
double rest_of(const SizedOrder *order, double carried);

/* How many loads of a size the rest needs. Absurd input may put it beyond any integer type. */
double loads_for(const SizedOrder *order, double carried, double size);

/* Finds how many loads of each of the order's sizes cover it at the least price, and returns a
 * number that no cover costs less than. `prices` and `counts` are by size number; a price is not
 * negative, and is INFINITY for a size that cannot be used. With no usable size it is INFINITY. */
double cheapest_cover(const Sizes *sizes, const SizedOrder *order, const double *prices,
                      int32_t *counts, Budget *budget);

/* No plan for any cut costs more than this. */
double worst_total_of_any_cut(const Problem *problem);

#endif
