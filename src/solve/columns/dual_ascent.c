/* Fits duals to a pool of routes at a falling temperature, and prices new routes in between. */
#include "solve/columns/dual_ascent.h"

#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

#define MOST_EXPONENT 200.0

enum { ENTRY_WORK = 1, ROW_WORK = 50, ROUTE_WORK = 40 };

/* The rows are the classes, the types, the ranks and last the fleet. The columns are the routes,
 * and then one for each class, which leaves a load out. */
typedef struct DualAscent {
    RouteLp *relaxation;
    const Demand *demand;
    MasterDuals *duals;
    Pool *routes;
    double temperature;
    bool stuck;   /* the last pricing could not be completed */
    double fleet; /* the number of routes in use */
    int32_t first_type, first_rank, fleet_row;
    double *dual;        /* by row */
    double *anchor;      /* by class: where its dual has lately been */
    int32_t *first;      /* by row, and one more: its part of `entries` */
    int32_t *next;       /* by row: where its next entry goes */
    int32_t *most_times; /* by row: that one column is in it */
    int32_t *entries;    /* columns, once for each time that they are in the row */
    double *use;         /* by column */
    int32_t entry_capacity, use_capacity;
} DualAscent;

/* Vehicles earn `bonus` as well, so that pricing also finds routes that weigh a little more. */
static void publish(const DualAscent *ascent, double bonus) {
    for (int32_t row = 0; row < ascent->first_type; row++) {
        ascent->duals->load[row] = ascent->dual[row];
    }
    for (int32_t row = ascent->first_type; row < ascent->first_rank; row++) {
        ascent->duals->vehicle[row - ascent->first_type] =
            ascent->dual[row] + ascent->dual[ascent->fleet_row] + bonus;
    }
}

static double use_at(const DualAscent *ascent, double reduced) {
    double exponent = -reduced / ascent->temperature;
    return exp(exponent < -MOST_EXPONENT ? -MOST_EXPONENT : fmin(exponent, MOST_EXPONENT));
}

/* NONE if none of its loads may be left out. */
static int32_t rank_row(const DualAscent *ascent, ClassId class_id) {
    int32_t rank = ascent->demand->instance->problem->classes[class_id].rank;
    return ascent->demand->spare[rank] > 0 && demand_outside(ascent->demand, class_id) == UNKNOWN
               ? ascent->first_rank + rank
               : NONE;
}

static void weigh_columns(DualAscent *ascent) {
    Pool *routes = ascent->routes;
    bool weighed = ascent->demand->weighed;
    publish(ascent, 0);
    int32_t kept = ASCENT_KEPT_PER_ROW * ascent->first_rank + ASCENT_FEWEST_KEPT;
    if (routes->count > kept + kept / 2) {
        keep_best_routes(ascent->duals, weighed, routes, kept, ascent->relaxation->context->budget);
    }
    RESERVE(ascent->use, ascent->use_capacity, routes->count + ascent->first_type);
    for (int32_t r = 0; r < routes->count; r++) {
        ascent->use[r] =
            use_at(ascent, reduced_weight(ascent->duals, pool_column(routes, r), weighed));
    }
    for (ClassId c = 0; c < ascent->first_type; c++) {
        int32_t row = rank_row(ascent, c);
        ascent->use[routes->count + c] =
            row == NONE ? 0 : use_at(ascent, -ascent->dual[c] - ascent->dual[row]);
    }
}

static inline void enter(DualAscent *ascent, int32_t row, int32_t column, bool only_count) {
    if (!only_count) {
        int32_t back = ascent->next[row] - ascent->most_times[row];
        ascent->most_times[row] += back >= ascent->first[row] && ascent->entries[back] == column;
        ascent->entries[ascent->next[row]] = column;
    }
    ascent->next[row]++;
}

static void enter_all(DualAscent *ascent, bool only_count) {
    const Pool *routes = ascent->routes;
    for (int32_t r = 0; r < routes->count; r++) {
        Column column = pool_column(routes, r);
        for (int32_t i = 0; i < column.count; i++) {
            enter(ascent, column.stops[i], r, only_count);
        }
        enter(ascent, ascent->first_type + column.type, r, only_count);
        enter(ascent, ascent->fleet_row, r, only_count);
    }
    for (ClassId c = 0; c < ascent->first_type; c++) {
        if (rank_row(ascent, c) != NONE && ascent->demand->loads[c] > 0) {
            enter(ascent, c, routes->count + c, only_count);
            enter(ascent, rank_row(ascent, c), routes->count + c, only_count);
        }
    }
}

static void index_rows(DualAscent *ascent) {
    for (int32_t row = 0; row <= ascent->fleet_row; row++) {
        ascent->next[row] = 0;
    }
    enter_all(ascent, true);
    for (int32_t row = 0; row <= ascent->fleet_row; row++) {
        ascent->first[row + 1] = ascent->first[row] + ascent->next[row];
        ascent->next[row] = ascent->first[row];
        ascent->most_times[row] = 1;
    }
    RESERVE(ascent->entries, ascent->entry_capacity, ascent->first[ascent->fleet_row + 1]);
    enter_all(ascent, false);
}

static double moved_price(const DualAscent *ascent, int32_t row, double step) {
    return ascent->dual[row] + ascent->temperature * fmax(fmin(step, LONGEST_RISE), -LONGEST_FALL);
}

/* While routes are few they may have no good fit, so a class's dual is tied to its anchor. */
static double class_dual(const DualAscent *ascent, ClassId c, double used) {
    const Demand *demand = ascent->demand;
    double give = GIVE * demand->loads[c];
    double strayed = (ascent->dual[c] - ascent->anchor[c]) / ascent->temperature;
    double supply = used + give * fmax(strayed, 0);
    double wanted = demand->loads[c] + give * fmax(-strayed, 0);
    double slope = (used * ascent->most_times[c] + give) / (supply + give);
    Weight outside = demand_outside(demand, c);
    return fmin(
        moved_price(ascent, c, log(wanted / supply) / slope),
        outside != UNKNOWN
            ? (double)outside
            : ascent->relaxation->costs->missing[demand->instance->problem->classes[c].rank]);
}

/* The dual at which a row's uses come to `wanted`, or one on the way there. */
static double price_for(const DualAscent *ascent, int32_t row, double used, int32_t wanted) {
    return wanted > 0 ? moved_price(ascent, row, log(wanted / used)) : 0;
}

static double fair_dual(const DualAscent *ascent, int32_t row, double used) {
    const Demand *demand = ascent->demand;
    if (row < ascent->first_type) {
        return demand->loads[row] > 0 ? class_dual(ascent, row, used) : ascent->dual[row];
    }
    if (row < ascent->fleet_row) {
        int32_t most = row < ascent->first_rank ? demand->vehicles[row - ascent->first_type]
                                                : demand->spare[row - ascent->first_rank];
        return fmin(price_for(ascent, row, used, most), 0);
    }
    double low = price_for(ascent, row, used, demand->fewest);
    return low > 0 ? fmin(low, ascent->relaxation->costs->idle)
                   : fmin(price_for(ascent, row, used, demand->most), 0);
}

static void sweep(DualAscent *ascent) {
    for (int32_t row = 0; row <= ascent->fleet_row; row++) {
        const int32_t *begin = ascent->entries + ascent->first[row];
        const int32_t *end = ascent->entries + ascent->first[row + 1];
        double used = exp(-MOST_EXPONENT);
        for (const int32_t *entry = begin; entry < end; entry++) {
            used += ascent->use[*entry];
        }
        double dual = fair_dual(ascent, row, used);
        if (dual != ascent->dual[row]) {
            double factor = use_at(ascent, ascent->dual[row] - dual);
            ascent->dual[row] = dual;
            for (const int32_t *entry = begin; entry < end; entry++) {
                ascent->use[*entry] *= factor;
            }
        }
        ascent->fleet = used;
    }
}

static void fit(DualAscent *ascent) {
    Budget *budget = ascent->relaxation->context->budget;
    weigh_columns(ascent);
    index_rows(ascent);
    Work sweep_work = (Work)ascent->first[ascent->fleet_row + 1] * ENTRY_WORK +
                      (Work)ascent->fleet_row * ROW_WORK;
    budget_spend(budget, (Work)ascent->routes->count * ROUTE_WORK + 4 * sweep_work);
    for (int32_t i = 0; i < SWEEPS && budget_spend(budget, sweep_work); i++) {
        sweep(ascent);
    }
    for (ClassId c = 0; c < ascent->first_type; c++) {
        ascent->anchor[c] += DRAG * (ascent->dual[c] - ascent->anchor[c]);
    }
}

/* Returns how much the new routes would be used. */
static double add_routes(DualAscent *ascent, PricingMode mode) {
    double bonus = SOUGHT * ascent->temperature;
    double added = 0;
    Pool found = {0};
    publish(ascent, bonus);
    ascent->stuck = !route_lp_price(ascent->relaxation, ascent->duals, mode, &found);
    for (int32_t i = 0; i < found.count; i++) {
        Column column = pool_column(&found, i);
        if (demand_admits(ascent->demand, column) && pool_merge(ascent->routes, column)) {
            added += use_at(ascent,
                            reduced_weight(ascent->duals, column, ascent->demand->weighed) + bonus);
        }
    }
    pool_free(&found);
    return added;
}

/* Where rounds are slow, the temperature falls with the work done, to be low after `length`. */
static void cool(DualAscent *ascent, Work length, double last, PricingMode last_mode) {
    ColumnContext *context = ascent->relaxation->context;
    double first = ascent->temperature;
    Work began = context->budget->done;
    PricingMode mode = PRICING_HEURISTIC;
    for (int32_t round = 1; context_goes_on(context); round++) {
        double progress = fmin((double)(context->budget->done - began) / ((double)length + 1), 1);
        ascent->temperature = fmin(ascent->temperature, first * pow(last / first, progress));
        fit(ascent);
        double added = add_routes(ascent, progress < 1 ? mode : last_mode);
        if (progress == 1 || ascent->stuck) {
            return;
        }
        if (added >= FEW_ROUTES * ascent->fleet && round < MOST_ROUNDS_A_STEP) {
            continue;
        }
        round = 0;
        if (ascent->temperature > last) {
            ascent->temperature *= ASCENT_COOLING;
        } else if (mode == last_mode) {
            return;
        } else {
            mode = last_mode;
        }
    }
}

static DualAscent ascent_of(RouteLp *relaxation, MasterDuals *duals, Pool *routes) {
    const Problem *problem = relaxation->demand.instance->problem;
    int32_t rows = problem->class_count + problem->type_count + problem->rank_count + 1;
    DualAscent ascent = {.relaxation = relaxation,
                         .demand = &relaxation->demand,
                         .duals = duals,
                         .routes = routes,
                         .temperature = ASCENT_FIRST_TEMPERATURE * relaxation->costs->dual_spread,
                         .first_type = problem->class_count,
                         .first_rank = problem->class_count + problem->type_count,
                         .fleet_row = rows - 1,
                         .dual = NEW_ARRAY(double, rows),
                         .anchor = COPY_ARRAY(duals->load, problem->class_count),
                         .first = NEW_ARRAY(int32_t, rows + 1),
                         .next = NEW_ARRAY(int32_t, rows),
                         .most_times = NEW_ARRAY(int32_t, rows)};
    for (ClassId c = 0; c < problem->class_count; c++) {
        ascent.dual[c] = duals->load[c];
    }
    return ascent;
}

static void ascent_finish(DualAscent *ascent) {
    publish(ascent, 0);
    free(ascent->dual);
    free(ascent->anchor);
    free(ascent->first);
    free(ascent->next);
    free(ascent->most_times);
    free(ascent->entries);
    free(ascent->use);
}

static Work share_of_allowance(const ColumnContext *context, double share) {
    return (Work)(share * (double)max64(context->until - context->budget->done, 0));
}

void ascend_duals(RouteLp *relaxation, MasterDuals *duals, Pool *routes) {
    if (relaxation->pricer.graph.class_count >= ASCENT_FEWEST_CLASSES) {
        DualAscent ascent = ascent_of(relaxation, duals, routes);
        double share = route_lp_is_tractable(relaxation) ? SHARE_BEFORE_PROGRAM : SHARE_ALONE;
        cool(&ascent, share_of_allowance(relaxation->context, share),
             ASCENT_LAST_TEMPERATURE * relaxation->costs->dual_spread, PRICING_EXACT);
        ascent_finish(&ascent);
    }
}

/* Takes a share of the fleet from the demand: the routes most used. False if there are none. */
static bool fix_best(DualAscent *ascent, Pool *chosen) {
    Demand *demand = &ascent->relaxation->demand;
    Pool *routes = ascent->routes;
    int32_t before = chosen->count;
    int32_t wanted = before + 1 + (int32_t)(FIXED_SHARE * ascent->fleet);
    publish(ascent, 0);
    keep_best_routes(ascent->duals, demand->weighed, routes, routes->count,
                     ascent->relaxation->context->budget);
    Pool admitted = {0};
    for (int32_t r = 0; r < routes->count && chosen->count < wanted; r++) {
        if (demand_admits(demand, pool_column(routes, r))) {
            demand_deduct(demand, pool_column(routes, r), 1);
            pool_append(chosen, pool_column(routes, r));
        }
    }
    for (int32_t r = 0; r < routes->count; r++) {
        if (demand_admits(demand, pool_column(routes, r))) {
            pool_append(&admitted, pool_column(routes, r));
        }
    }
    pool_free(routes);
    *routes = admitted;
    return chosen->count > before;
}

static int32_t classes_left(const Demand *demand) {
    int32_t count = 0;
    for (ClassId c = 0; c < demand->instance->problem->class_count; c++) {
        count += demand->loads[c] > 0;
    }
    return count;
}

void ascent_dive(RouteLp *relaxation, MasterDuals *duals, Pool *routes, int32_t classes,
                 Pool *chosen) {
    ColumnContext *context = relaxation->context;
    DualAscent ascent = ascent_of(relaxation, duals, routes);
    ascent.temperature *= REHEATING;
    cool(&ascent, share_of_allowance(context, REHEATING_SHARE),
         DIVING_TEMPERATURE * relaxation->costs->dual_spread, PRICING_HEURISTIC);
    while (classes_left(&relaxation->demand) > classes && context_goes_on(context)) {
        fit(&ascent);
        if (!fix_best(&ascent, chosen)) {
            break;
        }
        Work until = context->budget->done + share_of_allowance(context, FIXED_SHARE);
        for (int32_t round = 0; round < MOST_ROUNDS_A_STEP && context->budget->done < until;
             round++) {
            fit(&ascent);
            if (add_routes(&ascent, PRICING_HEURISTIC) < FEW_ROUTES_IN_A_DIVE * ascent.fleet &&
                round > 0) {
                break;
            }
        }
    }
    ascent_finish(&ascent);
}
