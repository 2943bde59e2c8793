/* Depth-first branch and bound: on the number of routes, then on whether a single load shares its
 * route with a class or a type (Ryan and Foster), then on one route. */
#include "solve/columns/branch.h"

#include "solve/columns/enumerate.h"
#include "solve/columns/partition.h"
#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

#define FRACTIONAL 1e-5
#define FRACTIONAL_FLEET 1e-3
/* Reduced weights are trusted to this share of the weights that they come from. */
#define SAFETY 1e-9
enum { MOST_DEPTH = 1000, ROUTE_WORK = 15, PAIR_WORK = 30 };

/* A range as it was before a branch narrowed it. */
typedef struct RangeChange {
    int32_t route;
    UseRange range;
} RangeChange;

typedef struct BranchTree {
    Partition partition;
    EnumerationResult *result;
    Weight step;
    double heaviest; /* a bound above this ends a branch */
    RangeChange *trail;
    int32_t trail_count, trail_capacity;
    int32_t nodes;
} BranchTree;

typedef enum BranchingKind { SPLIT_NONE, SPLIT_FLEET, SPLIT_PAIR, SPLIT_ROUTE } BranchingKind;

typedef struct Branching {
    BranchingKind kind;
    int32_t subject; /* a class with one load, or a route */
    int32_t partner; /* a class, or class_count plus a type */
    double value;    /* of the fleet, of the pair or of the route */
    double score;
} Branching;

static double distance_to_whole(double value) { return fabs(value - round(value)); }

static bool holds(const BranchTree *tree, Column column, int32_t item) {
    bool held = item == tree->partition.demand.instance->problem->class_count + column.type;
    for (int32_t i = 0; i < column.count; i++) {
        held |= column.stops[i] == item;
    }
    return held;
}

/* A route's items are its classes, and then its type. NONE for a class that it has had before. */
static int32_t item_of(const BranchTree *tree, Column column, int32_t index) {
    if (index == column.count) {
        return tree->partition.demand.instance->problem->class_count + column.type;
    }
    for (int32_t i = 0; i < index; i++) {
        if (column.stops[i] == column.stops[index]) {
            return NONE;
        }
    }
    return column.stops[index];
}

/* `routes` hold the subject. `together` is by item, and all zero before and after. */
static void consider_pairs_of(const BranchTree *tree, ClassId subject, const int32_t *routes,
                              int32_t count, double *together, Branching *best) {
    const Master *master = &tree->partition.master;
    const double *uses = master_uses(master);
    for (int32_t k = 0; k < count; k++) {
        Column column = pool_column(&master->routes, routes[k]);
        for (int32_t i = 0; i <= column.count; i++) {
            int32_t item = item_of(tree, column, i);
            if (item != NONE) {
                together[item] += uses[routes[k]];
            }
        }
    }
    double carried = together[subject];
    for (int32_t k = 0; k < count; k++) {
        Column column = pool_column(&master->routes, routes[k]);
        for (int32_t i = 0; i <= column.count; i++) {
            int32_t item = item_of(tree, column, i);
            if (item == NONE) {
                continue;
            }
            double score = fmin(together[item], carried - together[item]);
            if (score > best->score) {
                *best = (Branching){SPLIT_PAIR, subject, item, together[item], score};
            }
            together[item] = 0;
        }
    }
}

static Branching choose_pair(const BranchTree *tree, const int32_t *fractional, int32_t count) {
    const Master *master = &tree->partition.master;
    const Problem *problem = master->demand->instance->problem;
    double *together = NEW_ARRAY(double, problem->class_count + problem->type_count);
    int32_t *holding = NEW_ARRAY(int32_t, count);
    Branching best = {.score = FRACTIONAL};
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t held = 0;
        for (int32_t k = 0; master->demand->loads[c] == 1 && k < count; k++) {
            holding[held] = fractional[k];
            held += holds(tree, pool_column(&master->routes, fractional[k]), c);
        }
        consider_pairs_of(tree, c, holding, held, together, &best);
    }
    budget_spend(tree->partition.context->budget, (Work)master->class_row_count * count * 6);
    free(together);
    free(holding);
    return best;
}

static Branching choose_split(const BranchTree *tree) {
    const Master *master = &tree->partition.master;
    const double *uses = master_uses(master);
    int32_t *fractional = NEW_ARRAY(int32_t, master->routes.count);
    int32_t count = 0;
    double fleet = 0;
    Branching split = {.score = FRACTIONAL};
    for (int32_t r = 0; r < master->routes.count; r++) {
        double score = uses[r] > FRACTIONAL ? distance_to_whole(uses[r]) : 0;
        fleet += uses[r];
        fractional[count] = r;
        count += score > FRACTIONAL;
        split = score > split.score ? (Branching){SPLIT_ROUTE, r, NONE, uses[r], score} : split;
    }
    if (count > 0 && distance_to_whole(fleet) > FRACTIONAL_FLEET &&
        fleet > master->demand->fewest) {
        split = (Branching){.kind = SPLIT_FLEET, .value = fleet};
    } else if (count > 0) {
        Branching pair = choose_pair(tree, fractional, count);
        split = pair.score > split.score / 2 && pair.kind == SPLIT_PAIR ? pair : split;
    }
    free(fractional);
    return split;
}

static void narrow(BranchTree *tree, int32_t route, UseRange range) {
    RESERVE(tree->trail, tree->trail_capacity, tree->trail_count + 1);
    tree->trail[tree->trail_count++] = (RangeChange){route, tree->partition.ranges[route]};
    partition_set_range(&tree->partition, route, range);
}

static void undo(BranchTree *tree, int32_t mark) {
    while (tree->trail_count > mark) {
        RangeChange change = tree->trail[--tree->trail_count];
        partition_set_range(&tree->partition, change.route, change.range);
    }
}

/* False if that leaves nothing. */
static bool apply_pair(BranchTree *tree, Branching split, bool together) {
    const Partition *partition = &tree->partition;
    const Demand *demand = &partition->demand;
    bool single =
        split.partner < demand->instance->problem->class_count && demand->loads[split.partner] == 1;
    for (int32_t r = 0; r < partition->master.routes.count; r++) {
        if (partition->ranges[r].high == 0) {
            continue;
        }
        Column column = pool_column(&partition->master.routes, r);
        bool subject = holds(tree, column, split.subject);
        bool partner = holds(tree, column, split.partner);
        if (together ? subject != partner && (subject || single) : subject && partner) {
            if (partition->ranges[r].low > 0) {
                return false;
            }
            narrow(tree, r, (UseRange){0, 0});
        }
    }
    return true;
}

static bool apply(BranchTree *tree, Branching split, bool up) {
    Partition *partition = &tree->partition;
    int32_t below = (int32_t)split.value;
    budget_spend(partition->context->budget, (Work)partition->master.routes.count * ROUTE_WORK);
    if (split.kind == SPLIT_PAIR) {
        return apply_pair(tree, split, up);
    }
    if (split.kind == SPLIT_ROUTE) {
        UseRange range = partition->ranges[split.subject];
        range = up ? (UseRange){below + 1, range.high} : (UseRange){range.low, below};
        if (range.low <= range.high) {
            narrow(tree, split.subject, range);
        }
        return range.low <= range.high;
    }
    *(up ? &partition->demand.fewest : &partition->demand.most) = below + up;
    master_update(&partition->master);
    return partition->demand.fewest <= partition->demand.most;
}

static void rule_out_dear_routes(BranchTree *tree) {
    const Partition *partition = &tree->partition;
    for (int32_t r = 0; r < partition->master.routes.count; r++) {
        UseRange range = partition->ranges[r];
        if (range.high > range.low && partition->bound + partition->reduced[r] > tree->heaviest) {
            narrow(tree, r, (UseRange){range.low, range.low});
        }
    }
}

static void set_cutoff(BranchTree *tree, Weight cutoff) {
    tree->result->cutoff = cutoff;
    double heaviest = (double)(cutoff - tree->step);
    tree->heaviest =
        fmin(tree->heaviest, heaviest + fmin(SAFETY * heaviest, (double)tree->step / 2));
}

/* Takes the master's whole solution, if it does meet the demand. */
static void take_solution(BranchTree *tree) {
    const Master *master = &tree->partition.master;
    const double *uses = master_uses(master);
    Demand left = demand_copy(master->demand);
    Pool chosen = {0};
    bool admitted = true;
    for (int32_t r = 0; r < master->routes.count; r++) {
        for (long times = lround(uses[r]); admitted && times > 0; times--) {
            Column column = pool_column(&master->routes, r);
            admitted = demand_admits(&left, column);
            demand_deduct(&left, column, 1);
            pool_append(&chosen, column);
        }
    }
    Weight weight = left.weighed ? pool_weight(&chosen) + demand_outside_weight(&left) : 0;
    if (admitted && demand_is_met(&left) && weight < tree->result->cutoff) {
        Pool earlier = tree->result->best;
        tree->result->best = chosen;
        chosen = earlier;
        tree->result->found = true;
        set_cutoff(tree, weight);
    }
    pool_free(&chosen);
    demand_free(&left);
}

/* Explores the node just solved. Returns a bound on what it left unexplored, INFINITY for nothing.
 */
static double explore(BranchTree *tree, int32_t depth) {
    Partition *partition = &tree->partition;
    double bound = partition->bound;
    tree->nodes++;
    if (bound > tree->heaviest) {
        return INFINITY;
    }
    Branching split = choose_split(tree);
    if (split.kind == SPLIT_NONE) {
        take_solution(tree);
    }
    if (split.kind == SPLIT_NONE || depth == MOST_DEPTH) {
        return bound > tree->heaviest ? INFINITY : bound;
    }
    rule_out_dear_routes(tree);
    int32_t mark = tree->trail_count;
    Demand before = partition->demand;
    double open = INFINITY;
    for (int32_t side = 0; side < 2 && bound <= tree->heaviest; side++) {
        if (apply(tree, split, side == 0)) {
            open = fmin(open, partition_solve(partition) ? explore(tree, depth + 1) : bound);
        }
        undo(tree, mark);
        if (split.kind == SPLIT_FLEET) {
            partition->demand = before;
            master_update(&partition->master);
        }
    }
    return fmax(open, bound);
}

/* Returns a bound for the sets of these routes that weigh at most the tree's heaviest. */
static double branch_over(BranchTree *tree, ColumnContext *context, const Demand *demand,
                          const Pool *routes) {
    Partition *partition = &tree->partition;
    partition_init(partition, context, demand, routes, tree->result->cutoff);
    double open = partition_solve(partition) && partition_tighten(partition, tree->heaviest)
                      ? explore(tree, 0)
                      : partition->bound;
    partition_free(partition);
    free(tree->trail);
    return open;
}

void enumerate_and_branch(ColumnContext *context, Pricer *pricer, const DualBound *proof,
                          const Demand *demand, EnumerationResult *result) {
    BranchTree tree = {
        .result = result, .step = demand->weighed ? context->step : 1, .heaviest = INFINITY};
    set_cutoff(&tree, result->cutoff);
    double base = demand_bound(demand, &proof->duals, proof->least);
    double bound = base;
    result->finished = true;
    if (base <= tree.heaviest) {
        double slack =
            SAFETY * (fabs(base) + tree.heaviest + context->costs.route * demand->weighed + 1);
        double wanted = tree.heaviest - base + 2 * slack;
        Pool routes = {0};
        Budget share = budget_share(
            context->budget,
            (Work)(LISTING_SHARE * (double)max64(context->until - context->budget->done, 0)));
        double reached =
            enumerate_routes(pricer, &proof->duals, wanted, result->most_routes, &routes, &share);
        budget_settle(context->budget, &share);
        if (reached >= 0) {
            double unlisted = reached < wanted ? base + reached - slack : INFINITY;
            bound = fmax(base, fmin(branch_over(&tree, context, demand, &routes), unlisted));
        }
        result->finished = !share.ended && context_goes_on(context);
        pool_free(&routes);
    }
    result->bound = min64(round_bound(bound, tree.step), result->cutoff);
}
