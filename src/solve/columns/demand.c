/* Keeps count of what is left to cover, and turns any duals into a lower bound for it. */
#include "solve/columns/demand.h"

#include "haulplan/rules/route_walker.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIVISION_WORK = 8, SORTING_WORK = 150 };

Demand demand_of_batch(const Instance *instance) {
    const Problem *problem = instance->problem;
    Demand demand = {.instance = instance,
                     .loads = NEW_ARRAY(int32_t, problem->class_count),
                     .vehicles = NEW_ARRAY(int32_t, problem->type_count),
                     .spare = NEW_ARRAY(int32_t, problem->rank_count),
                     .most = min32(problem->max_vehicles, problem->load_count),
                     .weighed = true};
    for (ClassId c = 0; c < problem->class_count; c++) {
        demand.loads[c] = instance->classes[c].count;
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        demand.vehicles[t] = instance->types[t].frame.max_loads > 0 ? instance->types[t].count : 0;
    }
    return demand;
}

Demand demand_copy(const Demand *demand) {
    const Problem *problem = demand->instance->problem;
    Demand copy = *demand;
    copy.loads = COPY_ARRAY(demand->loads, problem->class_count);
    copy.vehicles = COPY_ARRAY(demand->vehicles, problem->type_count);
    copy.spare = COPY_ARRAY(demand->spare, problem->rank_count);
    return copy;
}

void demand_free(Demand *demand) {
    free(demand->loads);
    free(demand->vehicles);
    free(demand->spare);
    *demand = (Demand){0};
}

bool demand_admits(const Demand *demand, Column column) {
    bool admits = demand->most > 0 && demand->vehicles[column.type] > 0;
    for (int32_t i = 0; admits && i < column.count; i++) {
        int32_t left = demand->loads[column.stops[i]];
        for (int32_t before = 0; before < i; before++) {
            left -= column.stops[before] == column.stops[i];
        }
        admits = left > 0;
    }
    return admits;
}

Weight demand_weigh(const Demand *demand, Column column) {
    if (!demand->bays) {
        return instance_weigh_route(demand->instance, column.type, column.stops, column.count);
    }
    RouteWalker walker = route_walker_new(demand->instance->problem, WALK_NARROW);
    walker.walk.bays = demand->bays;
    Weight weight = route_walker_weigh(&walker, column.type, column.stops, column.count);
    route_walker_free(&walker);
    return weight;
}

bool demand_fits(const Demand *demand, Column column, Budget *budget) {
    if (!demand->bays) {
        return true;
    }
    budget_spend(budget, instance_walk_work(demand->instance, column.count));
    return demand_weigh(demand, column) != UNKNOWN;
}

void demand_deduct(Demand *demand, Column column, int32_t times) {
    for (int32_t i = 0; i < column.count; i++) {
        demand->loads[column.stops[i]] -= times;
    }
    demand->vehicles[column.type] -= times;
    demand->fewest -= times;
    demand->most -= times;
}

int32_t demand_load_count(const Demand *demand) {
    int32_t count = 0;
    for (ClassId c = 0; c < demand->instance->problem->class_count; c++) {
        count += demand->loads[c];
    }
    return count;
}

Weight demand_outside_weight(const Demand *demand) {
    const Problem *problem = demand->instance->problem;
    Weight weight = 0;
    for (ClassId c = 0; problem->has_outside_weights && c < problem->class_count; c++) {
        weight += demand->loads[c] * max64(demand_outside(demand, c), 0);
    }
    return weight;
}

bool demand_is_met(const Demand *demand) {
    const Problem *problem = demand->instance->problem;
    int32_t *spare = COPY_ARRAY(demand->spare, problem->rank_count);
    bool met = demand->fewest <= 0;
    for (ClassId c = 0; met && c < problem->class_count; c++) {
        spare[problem->classes[c].rank] -=
            demand_outside(demand, c) == UNKNOWN ? demand->loads[c] : 0;
        met = spare[problem->classes[c].rank] >= 0;
    }
    free(spare);
    return met;
}

/* So many interchangeable loads or vehicles, at a dual each. */
typedef struct Lot {
    double dual;
    int32_t count, rank;
} Lot;

/* A sum, and the size of its terms, which limits its error. */
typedef struct SafeSum {
    double value, magnitude;
} SafeSum;

static void add_term(SafeSum *sum, double dual, int32_t count) {
    sum->value += dual * count;
    sum->magnitude += fabs(dual * count);
}

static int compare_lots(const void *left, const void *right) {
    const Lot *a = left;
    const Lot *b = right;
    return a->dual != b->dual ? (a->dual > b->dual) - (a->dual < b->dual)
                              : compare64(a->count, b->count);
}

/* The least that the loads carried can earn: the dearest are those left out. */
static void add_loads(SafeSum *sum, const Demand *demand, const MasterDuals *duals) {
    const Problem *problem = demand->instance->problem;
    Lot *lots = NEW_ARRAY(Lot, problem->class_count);
    int32_t count = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t rank = problem->classes[c].rank;
        Weight outside = demand_outside(demand, c);
        if (outside != UNKNOWN) {
            add_term(sum, fmin(duals->load[c], (double)outside), demand->loads[c]);
            continue;
        }
        add_term(sum, duals->load[c], demand->loads[c]);
        if (demand->spare[rank] > 0 && duals->load[c] > 0) {
            lots[count++] = (Lot){-duals->load[c], demand->loads[c], rank};
        }
    }
    qsort(lots, (size_t)count, sizeof *lots, compare_lots);
    int32_t *spare = COPY_ARRAY(demand->spare, problem->rank_count);
    for (int32_t i = 0; i < count; i++) {
        int32_t left_out = min32(lots[i].count, spare[lots[i].rank]);
        spare[lots[i].rank] -= left_out;
        add_term(sum, lots[i].dual, left_out);
    }
    free(spare);
    free(lots);
}

/* The least that the routes can weigh beyond what their loads earn. False if the vehicles are too
 * few. */
static bool add_vehicles(SafeSum *sum, const Demand *demand, const MasterDuals *duals,
                         const double *least) {
    int32_t type_count = demand->instance->problem->type_count;
    Lot *lots = NEW_ARRAY(Lot, type_count);
    for (TypeId t = 0; t < type_count; t++) {
        lots[t] = (Lot){duals->vehicle[t] + (least ? least[t] : 0), demand->vehicles[t], 0};
        sum->magnitude += fabs(duals->vehicle[t]) * min32(demand->vehicles[t], demand->most);
    }
    qsort(lots, (size_t)type_count, sizeof *lots, compare_lots);
    int32_t used = 0;
    for (TypeId t = 0; t < type_count; t++) {
        int32_t wanted = (lots[t].dual < 0 ? demand->most : demand->fewest) - used;
        int32_t taken = max32(min32(lots[t].count, wanted), 0);
        used += taken;
        add_term(sum, lots[t].dual, taken);
    }
    free(lots);
    return used >= demand->fewest;
}

double demand_bound(const Demand *demand, const MasterDuals *duals, const double *least) {
    const Problem *problem = demand->instance->problem;
    SafeSum sum = {0};
    add_loads(&sum, demand, duals);
    if (!add_vehicles(&sum, demand, duals, least)) {
        return (double)WEIGHT_MAX;
    }
    /* A route's reduced weight takes three roundings a load, and each term here takes two. */
    double roundings = 3.0 * demand_load_count(demand) + 4.0 * problem->class_count +
                       2.0 * problem->type_count + 8;
    return sum.value - roundings * DBL_EPSILON * sum.magnitude;
}

Weight instance_weight_step(const Instance *instance, Budget *budget) {
    if (!instance->deadheads || instance->problem->times_have_prices ||
        instance->problem->table_count > 0 || instance->problem->has_change_costs) {
        return 1;
    }
    Weight step = 0;
    for (ClassId c = 0; c < instance->problem->class_count; c++) {
        step = common_divisor(instance->classes[c].weight, step);
        step = common_divisor(max64(instance->classes[c].outside, 0), step);
    }
    for (TypeId t = 0; t < instance->problem->type_count; t++) {
        step = common_divisor(instance->types[t].weight, step);
    }
    for (int32_t source = 0; step != 1 && source < instance->source_count; source++) {
        for (int32_t target = 0; target < instance->target_count; target++) {
            step =
                common_divisor(max64(instance_deadhead(instance, source, target).weight, 0), step);
        }
        if (!budget_spend(budget, (Work)instance->target_count * DIVISION_WORK)) {
            return 1;
        }
    }
    return max64(step, 1);
}

Weight round_bound(double bound, Weight step) {
    Weight whole = (Weight)ceil(fmin(fmax(bound, 0), (double)WEIGHT_MAX));
    return min64((whole + step - 1) / step * step, WEIGHT_MAX);
}

MasterDuals master_duals_new(const Problem *problem) {
    return (MasterDuals){NEW_ARRAY(double, problem->class_count),
                         NEW_ARRAY(double, problem->type_count)};
}

void master_duals_copy(MasterDuals *target, const MasterDuals *source, const Problem *problem) {
    memcpy(target->load, source->load, (size_t)problem->class_count * sizeof(double));
    memcpy(target->vehicle, source->vehicle, (size_t)problem->type_count * sizeof(double));
}

void master_duals_free(MasterDuals *duals) {
    free(duals->load);
    free(duals->vehicle);
    *duals = (MasterDuals){0};
}

typedef struct RankedRoute {
    double reduced;
    int32_t route;
} RankedRoute;

static int compare_ranked(const void *left, const void *right) {
    const RankedRoute *a = left;
    const RankedRoute *b = right;
    return a->reduced != b->reduced ? (a->reduced < b->reduced ? -1 : 1)
                                    : compare64(a->route, b->route);
}

void keep_best_routes(const MasterDuals *duals, bool weighed, Pool *routes, int32_t count,
                      Budget *budget) {
    RankedRoute *ranked = NEW_ARRAY(RankedRoute, routes->count);
    for (int32_t r = 0; r < routes->count; r++) {
        ranked[r] = (RankedRoute){reduced_weight(duals, pool_column(routes, r), weighed), r};
    }
    qsort(ranked, (size_t)routes->count, sizeof *ranked, compare_ranked);
    budget_spend(budget, (Work)routes->count * SORTING_WORK);
    Pool best = {0};
    for (int32_t i = 0; i < count && i < routes->count; i++) {
        pool_append(&best, pool_column(routes, ranked[i].route));
    }
    pool_free(routes);
    *routes = best;
    free(ranked);
}

DualBound proof_new(const Problem *problem) {
    return (DualBound){master_duals_new(problem), NEW_ARRAY(double, problem->type_count),
                       -INFINITY};
}

void proof_improve(DualBound *proof, const Demand *demand, const MasterDuals *duals,
                   const double *least) {
    const Problem *problem = demand->instance->problem;
    double bound = demand_bound(demand, duals, least);
    if (bound > proof->bound) {
        proof->bound = bound;
        master_duals_copy(&proof->duals, duals, problem);
        memcpy(proof->least, least, (size_t)problem->type_count * sizeof(double));
    }
}

void proof_free(DualBound *proof) {
    master_duals_free(&proof->duals);
    free(proof->least);
    proof->least = NULL;
}
