/* Depth-first branch and bound: on the number of routes, then on whether a single load shares its
 * route with a class or a type (Ryan and Foster), then on one route. */
#include "solve/columns/branch.h"

#include "solve/columns/enumerate.h"
#include "solve/columns/partition.h"

#include <math.h>
#include <stdlib.h>

#define FRACTIONAL 1e-5
#define FRACTIONAL_FLEET 1e-3
#define LISTING_SHARE 0.4 /* of the allowance */
/* Reduced weights are trusted to this share of the weights that they come from. */
#define SAFETY 1e-9
enum { MOST_DEPTH = 1000, ROUTE_WORK = 15, PAIR_WORK = 30 };

/* A range as it was before a branch narrowed it. */
typedef struct Change {
    int32_t route;
    Range range;
} Change;

typedef struct Tree {
    Partition partition;
    Closing *closing;
    Weight step;
    double heaviest; /* a bound above this ends a branch */
    Change *trail;
    int32_t trail_count, trail_capacity;
    int32_t nodes;
} Tree;

typedef enum SplitKind { SPLIT_NONE, SPLIT_FLEET, SPLIT_PAIR, SPLIT_ROUTE } SplitKind;

typedef struct Split {
    SplitKind kind;
    int32_t subject; /* a class with one load, or a route */
    int32_t partner; /* a class, or class_count plus a type */
    double value;    /* of the fleet, of the pair or of the route */
    double score;
} Split;

static double distance_to_whole(double value) { return fabs(value - round(value)); }

static bool holds(const Tree *tree, Column column, int32_t item) {
    bool held = item == tree->partition.demand.instance->problem->class_count + column.type;
    for (int32_t i = 0; i < column.count; i++) {
        held |= column.stops[i] == item;
    }
    return held;
}

/* A route's items are its classes, and then its type. NONE for a class that it has had before. */
static int32_t item_of(const Tree *tree, Column column, int32_t index) {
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
static void consider_pairs_of(const Tree *tree, ClassId subject, const int32_t *routes,
                              int32_t count, double *together, Split *best) {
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
                *best = (Split){SPLIT_PAIR, subject, item, together[item], score};
            }
            together[item] = 0;
        }
    }
}

static Split choose_pair(const Tree *tree, const int32_t *fractional, int32_t count) {
    const Master *master = &tree->partition.master;
    const Problem *problem = master->demand->instance->problem;
    double *together = NEW_ARRAY(double, problem->class_count + problem->type_count);
    int32_t *holding = NEW_ARRAY(int32_t, count);
    Split best = {.score = FRACTIONAL};
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t held = 0;
        for (int32_t k = 0; master->demand->loads[c] == 1 && k < count; k++) {
            holding[held] = fractional[k];
            held += holds(tree, pool_column(&master->routes, fractional[k]), c);
        }
        consider_pairs_of(tree, c, holding, held, together, &best);
    }
    budget_spend(tree->partition.shop->budget, (Work)master->class_row_count * count * 6);
    free(together);
    free(holding);
    return best;
}

static Split choose_split(const Tree *tree) {
    const Master *master = &tree->partition.master;
    const double *uses = master_uses(master);
    int32_t *fractional = NEW_ARRAY(int32_t, master->routes.count);
    int32_t count = 0;
    double fleet = 0;
    Split split = {.score = FRACTIONAL};
    for (int32_t r = 0; r < master->routes.count; r++) {
        double score = uses[r] > FRACTIONAL ? distance_to_whole(uses[r]) : 0;
        fleet += uses[r];
        fractional[count] = r;
        count += score > FRACTIONAL;
        split = score > split.score ? (Split){SPLIT_ROUTE, r, NONE, uses[r], score} : split;
    }
    if (count > 0 && distance_to_whole(fleet) > FRACTIONAL_FLEET &&
        fleet > master->demand->fewest) {
        split = (Split){.kind = SPLIT_FLEET, .value = fleet};
    } else if (count > 0) {
        Split pair = choose_pair(tree, fractional, count);
        split = pair.score > split.score / 2 && pair.kind == SPLIT_PAIR ? pair : split;
    }
    free(fractional);
    return split;
}

static void narrow(Tree *tree, int32_t route, Range range) {
    RESERVE(tree->trail, tree->trail_capacity, tree->trail_count + 1);
    tree->trail[tree->trail_count++] = (Change){route, tree->partition.ranges[route]};
    partition_set_range(&tree->partition, route, range);
}

static void undo(Tree *tree, int32_t mark) {
    while (tree->trail_count > mark) {
        Change change = tree->trail[--tree->trail_count];
        partition_set_range(&tree->partition, change.route, change.range);
    }
}

/* False if that leaves nothing. */
static bool apply_pair(Tree *tree, Split split, bool together) {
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
            narrow(tree, r, (Range){0, 0});
        }
    }
    return true;
}

static bool apply(Tree *tree, Split split, bool up) {
    Partition *partition = &tree->partition;
    int32_t below = (int32_t)split.value;
    budget_spend(partition->shop->budget, (Work)partition->master.routes.count * ROUTE_WORK);
    if (split.kind == SPLIT_PAIR) {
        return apply_pair(tree, split, up);
    }
    if (split.kind == SPLIT_ROUTE) {
        Range range = partition->ranges[split.subject];
        range = up ? (Range){below + 1, range.high} : (Range){range.low, below};
        if (range.low <= range.high) {
            narrow(tree, split.subject, range);
        }
        return range.low <= range.high;
    }
    *(up ? &partition->demand.fewest : &partition->demand.most) = below + up;
    master_update(&partition->master);
    return partition->demand.fewest <= partition->demand.most;
}

static void rule_out_dear_routes(Tree *tree) {
    const Partition *partition = &tree->partition;
    for (int32_t r = 0; r < partition->master.routes.count; r++) {
        Range range = partition->ranges[r];
        if (range.high > range.low && partition->bound + partition->reduced[r] > tree->heaviest) {
            narrow(tree, r, (Range){range.low, range.low});
        }
    }
}

static void set_cutoff(Tree *tree, Weight cutoff) {
    tree->closing->cutoff = cutoff;
    double heaviest = (double)(cutoff - tree->step);
    tree->heaviest =
        fmin(tree->heaviest, heaviest + fmin(SAFETY * heaviest, (double)tree->step / 2));
}

/* Takes the master's whole solution, if it does meet the demand. */
static void take_solution(Tree *tree) {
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
    Weight weight = left.weighed ? pool_weight(&chosen) : 0;
    if (admitted && demand_is_met(&left) && weight < tree->closing->cutoff) {
        Pool earlier = tree->closing->best;
        tree->closing->best = chosen;
        chosen = earlier;
        tree->closing->found = true;
        set_cutoff(tree, weight);
    }
    pool_free(&chosen);
    demand_free(&left);
}

/* Explores the node just solved. Returns a bound on what it left unexplored, INFINITY for nothing.
 */
static double explore(Tree *tree, int32_t depth) {
    Partition *partition = &tree->partition;
    double bound = partition->bound;
    tree->nodes++;
    if (bound > tree->heaviest) {
        return INFINITY;
    }
    Split split = choose_split(tree);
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
static double branch_over(Tree *tree, Workshop *shop, const Demand *demand, const Pool *routes) {
    Partition *partition = &tree->partition;
    partition_init(partition, shop, demand, routes, tree->closing->cutoff);
    double open = partition_solve(partition) && partition_tighten(partition, tree->heaviest)
                      ? explore(tree, 0)
                      : partition->bound;
    partition_free(partition);
    free(tree->trail);
    return open;
}

void close_gap(Workshop *shop, Pricer *pricer, const Proof *proof, const Demand *demand,
               Closing *closing) {
    Tree tree = {
        .closing = closing, .step = demand->weighed ? shop->step : 1, .heaviest = INFINITY};
    set_cutoff(&tree, closing->cutoff);
    double base = demand_bound(demand, &proof->prices, proof->least);
    double bound = base;
    closing->finished = true;
    if (base <= tree.heaviest) {
        double slack =
            SAFETY * (fabs(base) + tree.heaviest + shop->tariff.route * demand->weighed + 1);
        double wanted = tree.heaviest - base + 2 * slack;
        Pool routes = {0};
        Budget share =
            budget_share(shop->budget, (Work)(LISTING_SHARE *
                                              (double)max64(shop->until - shop->budget->done, 0)));
        double reached =
            enumerate_routes(pricer, &proof->prices, wanted, closing->most_routes, &routes, &share);
        budget_settle(shop->budget, &share);
        if (reached >= 0) {
            double unlisted = reached < wanted ? base + reached - slack : INFINITY;
            bound = fmax(base, fmin(branch_over(&tree, shop, demand, &routes), unlisted));
        }
        closing->finished = !share.ended && workshop_goes_on(shop);
        pool_free(&routes);
    }
    closing->bound = min64(round_bound(bound, tree.step), closing->cutoff);
}
