/* Whatever cut a plan uses, its loads of an order cover what it carries of that order. So their
 * prices add up to no less than those of the cheapest cover. */
#include "solve/sizing/prices.h"

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/features.h"
#include "haulplan/rules/rates.h"
#include "haulplan/rules/segment.h"
#include "solve/graph/buckets.h"
#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

/* Covers the rounding of a few million additions, and the noise that is allowed in quantities. */
#define SUM_MARGIN 1e-9

enum { MENU_WORK_PER_SIZE = 400, LEG_PRICE_WORK = 60 };

static void count_menu_loads(const Sizes *sizes, CutProblem *cut) {
    Problem *problem = cut->problem;
    for (const SizedOrder *order = sizes->orders; order < sizes->orders + problem->order_count;
         order++) {
        for (int32_t s = order->first; s < order->first + order->count; s++) {
            double room = max32(MOST_LOADS_IN_MENU - problem->load_count, 0);
            int32_t more = (int32_t)fmin(loads_for(order, 0, sizes->all[s]) - 1, room);
            problem->classes[cut->class_of[s]].count += more;
            problem->load_count += more;
        }
    }
    problem_note_features(problem);
}

SizeMenu size_menu_new(const Sizes *sizes, Budget *budget) {
    LoadList loads = {0};
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        for (int32_t i = 0; i < sizes->orders[o].count; i++) {
            load_list_add(&loads, o, sizes->all[sizes->orders[o].first + i]);
        }
    }
    SizeMenu menu = {.cut = cut_problem_new(sizes, &loads, false),
                     .class_of = NEW_ARRAY(ClassId, sizes->count)};
    count_menu_loads(sizes, &menu.cut);
    menu.screened = screen_problem(menu.cut.problem, budget);
    ClassId *kept = no_indexes(menu.cut.problem->class_count);
    for (ClassId c = 0; c < menu.screened.problem.class_count; c++) {
        kept[menu.screened.original[c]] = c;
    }
    for (int32_t s = 0; s < sizes->count; s++) {
        menu.class_of[s] = kept[menu.cut.class_of[s]];
    }
    budget_spend(budget, (Work)sizes->count * MENU_WORK_PER_SIZE);
    free(kept);
    free(loads.items);
    return menu;
}

void size_menu_free(SizeMenu *menu) {
    screened_free(&menu->screened);
    cut_problem_free(&menu->cut);
    free(menu->class_of);
}

/* The way back, and a share of the vehicle by the time that the round trip takes. */
static double estimated_overhead(const Problem *problem, const VehicleSpec *spec,
                                 const LoadClass *load) {
    Leg back = vehicle_leg(problem, spec, load->destination, load->origin);
    RouteFrame frame = frame_of_vehicle(spec);
    Seconds trip = segment_duration(load_segment(problem, load)) + max64(back.empty_time, 0);
    double share = fmax((double)trip / (double)max64(frame_length(&frame), 1),
                        1.0 / max32(frame.max_loads, 1));
    return (double)max64(least_empty_weight(problem, spec, back), 0) +
           fmin(share, 1) * (double)problem_vehicle_weight(problem, spec);
}

static double leg_price(const Problem *problem, ClassId c, bool estimate, Budget *budget) {
    const LoadClass *load = &problem->classes[c];
    double least = INFINITY;
    if ((double)problem->class_count * problem->type_count <= MOST_LEG_PRICES) {
        for (TypeId t = 0; t < problem->type_count; t++) {
            const VehicleSpec *spec = &problem->types[t].spec;
            Weight weight = least_load_weight(problem, spec, load);
            if (weight != UNKNOWN && problem_may_carry(problem, t, c)) {
                double overhead = estimate ? estimated_overhead(problem, spec, load) : 0;
                least = fmin(least, (double)weight + overhead);
            }
        }
        budget_spend(budget, (Work)problem->type_count * LEG_PRICE_WORK);
        return least;
    }
    return (double)least_load_weight(problem, NULL, load);
}

SizePrices leg_prices(const Sizes *sizes, const SizeMenu *menu, bool estimate, Budget *budget) {
    const Problem *problem = &menu->screened.problem;
    SizePrices prices = {NEW_ARRAY(double, sizes->count),
                         NEW_ARRAY(double, problem->vehicle_count + 1)};
    double *by_class = NEW_ARRAY(double, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        by_class[c] = leg_price(problem, c, estimate, budget);
    }
    for (int32_t s = 0; s < sizes->count; s++) {
        prices.own[s] = menu->class_of[s] == NONE ? INFINITY : by_class[menu->class_of[s]];
    }
    free(by_class);
    return prices;
}

void size_prices_free(SizePrices *prices) {
    free(prices->own);
    free(prices->fleet);
}

double *prices_with_carriers(const Sizes *sizes, const double *own) {
    double *prices = COPY_ARRAY(own, sizes->count);
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        for (int32_t s = order->first; s < order->first + order->count; s++) {
            if (order->outside != UNKNOWN && sizes->all[s] <= order->full_load) {
                prices[s] = fmin(prices[s], (double)order->outside);
            }
        }
    }
    return prices;
}

double fleet_price(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage) {
    bool all = sizes->problem->vehicle_use == VEHICLE_USE_ALL;
    return prices->fleet[all ? haulage->plan.route_count : 0];
}

Weight bound_of_sum(double loads, double fleet) {
    double sum = isinf(loads) ? loads : loads + fleet - SUM_MARGIN * (loads + fabs(fleet));
    return (Weight)ceil(fmin(fmax(sum, 0), (double)WEIGHT_MAX));
}

/* The least price of a full load's worth of the order. */
static double unit_price(const Sizes *sizes, const SizedOrder *order, const double *prices) {
    double least = INFINITY;
    for (int32_t s = order->first; s < order->first + order->count; s++) {
        least = fmin(least, prices[s] / sizes->all[s] * order->full_load);
    }
    return least;
}

/* The number of ranks if there is none. */
static int32_t first_short_rank(const Sizes *sizes, const SizePrices *prices,
                                const Haulage *haulage) {
    int32_t rank = sizes->problem->rank_count;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        if (order->outside == UNKNOWN && rest_of(order, haulage->carried[o]) > 0 &&
            isfinite(unit_price(sizes, order, prices->own))) {
            rank = min32(rank, order->rank);
        }
    }
    return rank;
}

bool serves_all_it_can(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage) {
    return first_short_rank(sizes, prices, haulage) == sizes->problem->rank_count;
}

typedef struct PricedQuantity {
    double unit_price, full_loads;
} PricedQuantity;

static int compare_quantities(const void *left, const void *right) {
    return compare_doubles(&((const PricedQuantity *)left)->unit_price,
                           &((const PricedQuantity *)right)->unit_price);
}

/* The least price of as much of a rank as the haulage carries. */
static double price_part_of_rank(const Sizes *sizes, const double *prices, const Haulage *haulage,
                                 int32_t rank) {
    PricedQuantity *parts = NEW_ARRAY(PricedQuantity, sizes->problem->order_count);
    int32_t count = 0;
    double needed = 0;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        double price = order->rank == rank ? unit_price(sizes, order, prices) : INFINITY;
        if (isfinite(price)) {
            parts[count++] = (PricedQuantity){price, order->quantity / order->full_load};
            needed += haulage->carried[o] / order->full_load;
        }
    }
    qsort(parts, (size_t)count, sizeof *parts, compare_quantities);
    double sum = 0;
    needed *= 1 - SUM_MARGIN;
    for (int32_t i = 0; i < count && needed > 0; needed -= parts[i++].full_loads) {
        sum += fmin(needed, parts[i].full_loads) * parts[i].unit_price;
    }
    free(parts);
    return sum;
}

/* A plan that does as well completes the ranks before the first that the haulage leaves short, and
 * carries as much of that one. It may do better there, and then has no goal 2 to keep up with. */
Weight bound_by_prices(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage,
                       Budget *budget) {
    const Problem *problem = sizes->problem;
    double *any = prices_with_carriers(sizes, prices->own);
    int32_t *counts = NEW_ARRAY(int32_t, sizes->count);
    int32_t short_rank = first_short_rank(sizes, prices, haulage);
    double sum = price_part_of_rank(sizes, any, haulage, short_rank);
    for (const SizedOrder *order = sizes->orders; order < sizes->orders + problem->order_count;
         order++) {
        if (order->rank < short_rank || order->outside != UNKNOWN) {
            double least = cheapest_cover(sizes, order, any, counts, budget);
            sum += isfinite(least) ? least : 0;
        }
    }
    free(any);
    free(counts);
    bool complete = short_rank == problem->rank_count;
    return bound_of_sum(sum, complete ? fleet_price(sizes, prices, haulage) : prices->fleet[0]);
}

int32_t *cheapest_patterns(const Sizes *sizes, const SizePrices *prices, Budget *budget) {
    double *any = prices_with_carriers(sizes, prices->own);
    int32_t *counts = NEW_ARRAY(int32_t, sizes->count);
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        cheapest_cover(sizes, order, any, counts, budget);
        counts[order->first] |= order->chained;
    }
    free(any);
    return counts;
}

LoadList cut_of_patterns(const Sizes *sizes, const int32_t *counts) {
    LoadList loads = {0};
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        double carried = 0;
        for (int32_t s = order->first; s < order->first + order->count; s++) {
            for (int32_t i = 0; i < counts[s] && loads.count < MOST_LOADS_IN_CUT; i++) {
                double rest = rest_of(order, carried + i * sizes->all[s]);
                if (rest > 0) {
                    load_list_add(&loads, o, fmin(sizes->all[s], rest));
                }
            }
            carried += counts[s] * sizes->all[s];
        }
    }
    return loads;
}
