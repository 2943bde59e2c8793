/* Keeps the cuts and the ranges of the integer program, and rebuilds its bound from the duals. */
#include "solve/columns/partition.h"

#include "solve/columns/tuning.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Falling short by a small part of one load must already cost more than the cutoff. */
#define PENALTY_IN_CUTOFFS 20.0
enum { ROUTE_WORK = 20, CUT_ROUTE_WORK = 10, ENTRY_WORK = 2, SETUP_WORK = 200 };

typedef struct SubsetRowCut {
    SubsetRow subset_row;
    int32_t *routes; /* that hold pairs, */
    double *pairs;   /* and how many */
    int32_t count;
} SubsetRowCut;

static int32_t most_uses(const Demand *demand, Column column) {
    int32_t most = demand->vehicles[column.type];
    for (int32_t i = 0; i < column.count; i++) {
        int32_t times = 1;
        for (int32_t before = 0; before < i; before++) {
            times += column.stops[before] == column.stops[i];
        }
        most = min32(most, demand->loads[column.stops[i]] / times);
    }
    return most;
}

void partition_init(Partition *partition, ColumnContext *context, const Demand *demand,
                    const Pool *routes, Weight cutoff) {
    const Problem *problem = demand->instance->problem;
    double route = demand->weighed ? context->costs.route : 1;
    double penalty = PENALTY_IN_CUTOFFS * fmax((double)cutoff, route);
    *partition = (Partition){.context = context,
                             .demand = demand_copy(demand),
                             .costs = master_costs_new(problem, route, penalty, penalty),
                             .ranges = NEW_ARRAY(UseRange, routes->count),
                             .bound = -INFINITY,
                             .reduced = NEW_ARRAY(double, routes->count)};
    MasterDuals zeros = master_duals_new(problem);
    master_init(&partition->master, &partition->demand, &partition->costs, &zeros);
    master_duals_free(&zeros);
    for (int32_t r = 0; r < routes->count; r++) {
        master_add(&partition->master, pool_column(routes, r));
        partition->ranges[r] = (UseRange){0, most_uses(demand, pool_column(routes, r))};
    }
    partition->first_cut_row = lp_row_count(partition->master.lp);
    budget_spend(context->budget, (Work)routes->count * SETUP_WORK);
}

static void cut_free(SubsetRowCut *cut) {
    free(cut->routes);
    free(cut->pairs);
}

void partition_free(Partition *partition) {
    for (int32_t i = 0; i < partition->cut_count; i++) {
        cut_free(&partition->cuts[i]);
    }
    master_free(&partition->master);
    demand_free(&partition->demand);
    master_costs_free(&partition->costs);
    free(partition->ranges);
    free(partition->cuts);
    free(partition->reduced);
}

void partition_set_range(Partition *partition, int32_t route, UseRange range) {
    Master *master = &partition->master;
    partition->ranges[route] = range;
    lp_set_column_bounds(master->lp, master->first_route + route, range.low, range.high);
}

/* Any duals give a bound, so errors in them cost only strength. Those in these sums are allowed
 * for.
 */
static void find_bound(Partition *partition) {
    const Master *master = &partition->master;
    const double *duals = lp_duals(master->lp) + partition->first_cut_row;
    double bound = demand_bound(&partition->demand, &master->duals, NULL);
    double magnitude = fabs(bound);
    Work work = (Work)master->routes.count * ROUTE_WORK;
    for (int32_t r = 0; r < master->routes.count; r++) {
        partition->reduced[r] = reduced_weight(&master->duals, pool_column(&master->routes, r),
                                               partition->demand.weighed);
    }
    for (int32_t i = 0; i < partition->cut_count; i++) {
        const SubsetRowCut *cut = &partition->cuts[i];
        double toll = fmax(-duals[i], 0) * master->unit;
        bound -= toll * cut->subset_row.pairs;
        magnitude += toll * cut->subset_row.pairs;
        for (int32_t k = 0; toll > 0 && k < cut->count; k++) {
            partition->reduced[cut->routes[k]] += toll * cut->pairs[k];
        }
        work += cut->count * ENTRY_WORK;
    }
    int32_t terms = partition->cut_count + 1;
    for (int32_t r = 0; r < master->routes.count; r++) {
        UseRange range = partition->ranges[r];
        double term = partition->reduced[r] * (partition->reduced[r] < 0 ? range.high : range.low);
        bound += term;
        magnitude += fabs(term);
        terms += term != 0;
    }
    partition->bound = bound - 2 * terms * DBL_EPSILON * magnitude;
    budget_spend(partition->context->budget, work);
}

bool partition_solve(Partition *partition) {
    partition->master.method = LP_DUAL;
    bool solved = context_goes_on(partition->context) &&
                  master_solve(&partition->master, partition->context->budget);
    if (solved) {
        find_bound(partition);
    }
    return solved;
}

static void add_cut(Partition *partition, SubsetRow subset_row) {
    Master *master = &partition->master;
    SubsetRowCut cut = {subset_row, NEW_ARRAY(int32_t, master->routes.count),
                        NEW_ARRAY(double, master->routes.count), 0};
    for (int32_t r = 0; r < master->routes.count; r++) {
        int32_t pairs = subset_row_pairs(&subset_row, pool_column(&master->routes, r));
        if (pairs > 0) {
            cut.routes[cut.count] = master->first_route + r;
            cut.pairs[cut.count++] = pairs;
        }
    }
    lp_add_row(master->lp, -LP_INFINITY, subset_row.pairs, cut.count, cut.routes, cut.pairs);
    for (int32_t k = 0; k < cut.count; k++) {
        cut.routes[k] -= master->first_route;
    }
    cut.routes = memory_resize(cut.routes, (size_t)cut.count, sizeof *cut.routes);
    cut.pairs = memory_resize(cut.pairs, (size_t)cut.count, sizeof *cut.pairs);
    RESERVE(partition->cuts, partition->cut_capacity, partition->cut_count + 1);
    partition->cuts[partition->cut_count++] = cut;
    budget_spend(partition->context->budget, (Work)master->routes.count * CUT_ROUTE_WORK);
}

static void drop_slack_cuts(Partition *partition) {
    int32_t *rows = NEW_ARRAY(int32_t, partition->cut_count);
    int32_t dropped = 0;
    for (int32_t i = 0; i < partition->cut_count; i++) {
        if (lp_row_is_basic(partition->master.lp, partition->first_cut_row + i)) {
            cut_free(&partition->cuts[i]);
            rows[dropped++] = partition->first_cut_row + i;
        } else {
            partition->cuts[i - dropped] = partition->cuts[i];
        }
    }
    partition->cut_count -= dropped;
    lp_delete_rows(partition->master.lp, dropped, rows);
    free(rows);
}

static void renumber_cut(SubsetRowCut *cut, const int32_t *new_number) {
    int32_t kept = 0;
    for (int32_t k = 0; k < cut->count; k++) {
        if (new_number[cut->routes[k]] != NONE) {
            cut->routes[kept] = new_number[cut->routes[k]];
            cut->pairs[kept++] = cut->pairs[k];
        }
    }
    cut->count = kept;
}

static void drop_dear_routes(Partition *partition, double heaviest) {
    Master *master = &partition->master;
    int32_t *doomed = NEW_ARRAY(int32_t, master->routes.count);
    int32_t *new_number = NEW_ARRAY(int32_t, master->routes.count);
    int32_t count = 0;
    for (int32_t r = 0; r < master->routes.count; r++) {
        if (partition->bound + partition->reduced[r] > heaviest &&
            !lp_column_is_basic(master->lp, master->first_route + r)) {
            new_number[r] = NONE;
            doomed[count++] = r;
        } else {
            new_number[r] = r - count;
            partition->ranges[r - count] = partition->ranges[r];
        }
    }
    master_drop(master, doomed, count);
    for (int32_t i = 0; i < partition->cut_count; i++) {
        renumber_cut(&partition->cuts[i], new_number);
    }
    free(doomed);
    free(new_number);
}

bool partition_tighten(Partition *partition, double heaviest) {
    int32_t most = FEWEST_CUTS_A_ROUND + (int32_t)(CUTS_PER_ROW * partition->first_cut_row);
    SubsetRow *subset_rows = NEW_ARRAY(SubsetRow, most);
    bool solved = true;
    bool gains = true;
    for (int32_t round = 0; solved && partition->bound <= heaviest; round++) {
        double before = partition->bound;
        int32_t count = gains && round < MOST_CUT_ROUNDS
                            ? find_broken_subset_rows(&partition->master, subset_rows, most,
                                                      partition->context->budget)
                            : 0;
        drop_dear_routes(partition, heaviest);
        drop_slack_cuts(partition);
        for (int32_t i = 0; i < count; i++) {
            add_cut(partition, subset_rows[i]);
        }
        solved = partition_solve(partition);
        gains = partition->bound - before > USEFUL_GAIN * (heaviest - before);
        if (count == 0) {
            break;
        }
    }
    free(subset_rows);
    return solved;
}
