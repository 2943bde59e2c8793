/* The program has a row for each class of the menu (routes carry at least what the patterns ask),
 * for each order (one pattern, or a penalty), for each vehicle type, and for the fleet. */
#include "solve/sizing/pattern_lp.h"

#include "haulplan/rules/relax.h"
#include "haulplan/rules/split_shifts.h"
#include "solve/columns/pricer.h"
#include "solve/graph/buckets.h"
#include "solve/lp.h"
#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

#define COST_OF_A_ROUTE 100.0
#define TOLERANCE_IN_ROUTES 1e-6
#define NEARLY_ONE 0.999

enum { COLUMN_WORK = 1000 };

typedef struct Pattern {
    int32_t order, column;
    const int32_t *counts; /* for each of the order's sizes */
} Pattern;

typedef struct PatternLp {
    const Sizes *sizes;
    const SizeMenu *menu;
    Budget *budget;
    Demand demand;
    Pricer pricer;
    Lp *lp; /* column o leaves order o out */
    int32_t first_order_row, first_type_row, fleet_row;
    double route; /* what one typically weighs */
    Pattern *patterns;
    int32_t pattern_count, pattern_capacity;
    int32_t *chosen; /* by order: its pattern once the dive has fixed it, else NONE */
    MasterDuals duals, steady;
    double *order_duals;
    SizePrices *proven;
    double bound; /* by `proven`, with the penalties */
    Arena arena;
} PatternLp;

static const Problem *problem_of(const PatternLp *program) {
    return program->demand.instance->problem;
}

static double cost_of(const PatternLp *program, double weight) {
    return weight / program->route * COST_OF_A_ROUTE;
}

static double penalty_of(const PatternLp *program, const SizedOrder *order) {
    int32_t level =
        min32(program->sizes->problem->rank_count - 1 - order->rank, MOST_PENALTY_LEVELS);
    return program->route * UNSERVED_PENALTY * pow(PENALTY_PER_RANK, level) *
           fmax(order->quantity / order->full_load, 1 / PENALTY_PER_RANK);
}

static void add_rows_and_penalties(PatternLp *program) {
    const Problem *problem = problem_of(program);
    const Sizes *sizes = program->sizes;
    Lp *lp = program->lp;
    for (ClassId c = 0; c < problem->class_count; c++) {
        lp_add_row(lp, 0, LP_INFINITY, 0, NULL, NULL);
    }
    program->first_order_row = lp_row_count(lp);
    for (int32_t o = 0; o < problem->order_count; o++) {
        lp_add_row(lp, 1, 1, 0, NULL, NULL);
    }
    program->first_type_row = lp_row_count(lp);
    for (TypeId t = 0; t < problem->type_count; t++) {
        lp_add_row(lp, -LP_INFINITY, program->demand.vehicles[t], 0, NULL, NULL);
    }
    program->fleet_row =
        lp_add_row(lp, program->demand.fewest, program->demand.most, 0, NULL, NULL);
    for (int32_t o = 0; o < problem->order_count; o++) {
        int32_t row = program->first_order_row + o;
        lp_add_column(lp, cost_of(program, penalty_of(program, &sizes->orders[o])), 0, LP_INFINITY,
                      1, &row, NULL);
    }
    lp_add_column(lp, COST_OF_A_ROUTE * PENALTY_PER_RANK, 0, LP_INFINITY, 1, &program->fleet_row,
                  NULL);
}

/* A column in the making, whose rows may be named more than once. */
typedef struct SparseColumn {
    int32_t *rows;
    double *values;
    int32_t count;
} SparseColumn;

static SparseColumn sparse_column_new(int32_t room) {
    return (SparseColumn){NEW_ARRAY(int32_t, room), NEW_ARRAY(double, room), 0};
}

static void add_entry(SparseColumn *column, int32_t row, double value) {
    int32_t at = 0;
    column->rows[column->count] = row;
    while (column->rows[at] != row) {
        at++;
    }
    column->values[at] += value;
    column->count += at == column->count;
}

static int32_t hand_over(PatternLp *program, SparseColumn column, double weight) {
    int32_t index = lp_add_column(program->lp, cost_of(program, weight), 0, LP_INFINITY,
                                  column.count, column.rows, column.values);
    free(column.rows);
    free(column.values);
    budget_spend(program->budget, COLUMN_WORK);
    return index;
}

static void add_route(PatternLp *program, Column route) {
    SparseColumn column = sparse_column_new(route.count + 2);
    for (int32_t i = 0; i < route.count; i++) {
        add_entry(&column, route.stops[i], 1);
    }
    add_entry(&column, program->first_type_row + route.type, 1);
    add_entry(&column, program->fleet_row, 1);
    hand_over(program, column, (double)route.weight);
}

/* A size whose price is below its own goes to the carrier. */
static void add_pattern(PatternLp *program, int32_t o, const int32_t *counts, const double *own,
                        const double *prices) {
    const SizedOrder *order = &program->sizes->orders[o];
    int32_t *kept = arena_zeroed(&program->arena, (size_t)order->count, sizeof *kept);
    SparseColumn column = sparse_column_new(order->count + 1);
    double weight = 0;
    for (int32_t s = order->first; s < order->first + order->count; s++) {
        kept[s - order->first] = counts[s];
        if (prices[s] < own[s]) {
            weight += counts[s] * prices[s];
        } else if (counts[s] > 0) {
            add_entry(&column, program->menu->class_of[s], -counts[s]);
        }
    }
    add_entry(&column, program->first_order_row + o, 1);
    RESERVE(program->patterns, program->pattern_capacity, program->pattern_count + 1);
    program->patterns[program->pattern_count++] =
        (Pattern){o, hand_over(program, column, weight), kept};
}

/* The caller frees the array. */
static double *prices_by_size(const PatternLp *program, const MasterDuals *duals) {
    double *own = NEW_ARRAY(double, program->sizes->count);
    for (int32_t s = 0; s < program->sizes->count; s++) {
        own[s] =
            isinf(program->proven->own[s]) ? INFINITY : duals->load[program->menu->class_of[s]];
    }
    return own;
}

/* Adds each open order's cheapest pattern if it is below the order's dual. Returns the sum of the
 * orders' least prices. */
static double price_patterns(PatternLp *program, const double *own, bool adds) {
    const Sizes *sizes = program->sizes;
    double *prices = prices_with_carriers(sizes, own);
    int32_t *counts = NEW_ARRAY(int32_t, sizes->count);
    double sum = 0;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        double least = cheapest_cover(sizes, order, prices, counts, program->budget);
        double price = isfinite(least) ? 0 : INFINITY;
        for (int32_t s = order->first; s < order->first + order->count; s++) {
            price += counts[s] > 0 ? counts[s] * prices[s] : 0;
        }
        if (adds && program->chosen[o] == NONE &&
            price < program->order_duals[o] - TOLERANCE_IN_ROUTES * program->route) {
            add_pattern(program, o, counts, own, prices);
        }
        sum += fmin(least, penalty_of(program, order));
    }
    free(prices);
    free(counts);
    return sum;
}

/* The routes' own part of the Lagrangian bound, for so many or more. */
static double price_fleet(const PatternLp *program, const MasterDuals *duals, int32_t fewest) {
    Demand demand = program->demand;
    demand.loads = NEW_ARRAY(int32_t, problem_of(program)->class_count);
    demand.fewest = fewest;
    double price = demand_bound(&demand, duals, program->pricer.least);
    free(demand.loads);
    return price;
}

/* After exact pricing at these duals. */
static void take_proof(PatternLp *program, const MasterDuals *duals) {
    double *own = prices_by_size(program, duals);
    double fleet = fmin(price_fleet(program, duals, program->demand.fewest),
                        price_fleet(program, duals, 0) +
                            program->demand.fewest * program->route * PENALTY_PER_RANK);
    double bound = price_patterns(program, own, false) + fleet;
    if (bound <= program->bound) {
        free(own);
        return;
    }
    program->bound = bound;
    free(program->proven->own);
    program->proven->own = own;
    double *fleets = program->proven->fleet;
    for (int32_t k = 0; k <= program->sizes->problem->vehicle_count; k++) {
        fleets[k] = k <= program->demand.fewest ? price_fleet(program, duals, k) : fleets[k - 1];
    }
}

static bool solve_master(PatternLp *program) {
    if (lp_solve(program->lp, LP_PRIMAL, program->budget) != LP_OPTIMAL) {
        return false;
    }
    const Problem *problem = problem_of(program);
    const double *duals = lp_duals(program->lp);
    double unit = program->route / COST_OF_A_ROUTE;
    for (ClassId c = 0; c < problem->class_count; c++) {
        program->duals.load[c] = fmax(duals[c], 0) * unit;
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        program->order_duals[o] = duals[program->first_order_row + o] * unit;
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        program->duals.vehicle[t] =
            (duals[program->first_type_row + t] + duals[program->fleet_row]) * unit;
    }
    return true;
}

static void move_steady_duals(PatternLp *program, double smoothing) {
    const Problem *problem = problem_of(program);
    MasterDuals *steady = &program->steady;
    for (ClassId c = 0; c < problem->class_count; c++) {
        steady->load[c] = smoothing * steady->load[c] + (1 - smoothing) * program->duals.load[c];
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        steady->vehicle[t] =
            smoothing * steady->vehicle[t] + (1 - smoothing) * program->duals.vehicle[t];
    }
}

/* Prices at the steady duals, and adds the routes that help at the program's own. */
static void price_routes(PatternLp *program, PricingMode mode) {
    double tolerance = TOLERANCE_IN_ROUTES * program->route;
    Pool found = {0};
    if (pricer_run(&program->pricer, &program->steady, mode, tolerance, &found, program->budget) &&
        mode == PRICING_EXACT) {
        take_proof(program, &program->steady);
    }
    for (int32_t r = 0; r < found.count; r++) {
        if (reduced_weight(&program->duals, pool_column(&found, r), true) < -tolerance) {
            add_route(program, pool_column(&found, r));
        }
    }
    pool_free(&found);
}

/* Leaves the master solved, unless the budget ends. True if no column would help. */
static bool generate_columns(PatternLp *program, PricingMode hardest, int32_t rounds, Work until) {
    for (int32_t round = 0; solve_master(program) && round < rounds; round++) {
        int32_t before = lp_column_count(program->lp);
        if (program->budget->done > until) {
            return false;
        }
        double *own = prices_by_size(program, &program->duals);
        price_patterns(program, own, true);
        free(own);
        move_steady_duals(program, DUAL_SMOOTHING);
        price_routes(program, PRICING_HEURISTIC);
        for (PricingMode mode = PRICING_HEURISTIC;
             mode <= hardest && lp_column_count(program->lp) == before; mode++) {
            move_steady_duals(program, 0);
            price_routes(program, mode);
        }
        if (lp_column_count(program->lp) == before) {
            return !program->budget->ended;
        }
    }
    return false;
}

/* By order: its most used pattern, or NONE. The caller frees the array. */
static int32_t *leading_patterns(const PatternLp *program, const double *uses) {
    int32_t *leading = no_indexes(problem_of(program)->order_count);
    for (int32_t p = 0; p < program->pattern_count; p++) {
        int32_t *known = &leading[program->patterns[p].order];
        if (*known == NONE ||
            uses[program->patterns[p].column] > uses[program->patterns[*known].column]) {
            *known = p;
        }
    }
    return leading;
}

/* With `shortens`, an order that is partly left out loses as much of its smallest loads. */
static void write_counts(const PatternLp *program, const int32_t *leading, const double *uses,
                         bool shortens, int32_t *counts) {
    const Sizes *sizes = program->sizes;
    for (int32_t o = 0; program->pattern_count > 0 && o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        double left_out = shortens && !order->chained ? uses[o] * order->quantity : 0;
        for (int32_t i = order->count - 1; leading[o] != NONE && i >= 0; i--) {
            double size = sizes->all[order->first + i];
            int32_t count = program->patterns[leading[o]].counts[i];
            int32_t dropped = (int32_t)fmin(count, fmax(round(left_out / size), 0));
            counts[order->first + i] = count - dropped;
            left_out -= dropped * size;
        }
    }
}

/* Fixes the open orders that lean most on one pattern. False if none is in doubt. */
static bool fix_patterns(PatternLp *program, const int32_t *leading, const double *uses,
                         int32_t steps_left) {
    int32_t order_count = problem_of(program)->order_count;
    double *shares = NEW_ARRAY(double, order_count);
    double *doubtful = NEW_ARRAY(double, order_count);
    int32_t count = 0;
    for (int32_t o = 0; o < order_count; o++) {
        shares[o] = leading[o] == NONE ? 1 : uses[program->patterns[leading[o]].column] + uses[o];
        if (shares[o] < NEARLY_ONE) {
            doubtful[count++] = shares[o];
        }
    }
    qsort(doubtful, (size_t)count, sizeof *doubtful, compare_doubles);
    for (int32_t o = 0; count > 0 && o < order_count; o++) {
        if (shares[o] < NEARLY_ONE && shares[o] >= doubtful[count - 1 - (count - 1) / steps_left]) {
            program->chosen[o] = leading[o];
        }
    }
    for (int32_t p = 0; p < program->pattern_count; p++) {
        int32_t chosen = program->chosen[program->patterns[p].order];
        if (chosen != NONE && chosen != p) {
            lp_set_column_bounds(program->lp, program->patterns[p].column, 0, 0);
        }
    }
    free(shares);
    free(doubtful);
    return count > 0;
}

static void dive(PatternLp *program, bool converged, int32_t *counts) {
    bool open = true;
    for (int32_t steps_left = DIVE_STEPS; open && solve_master(program); steps_left--) {
        const double *values = lp_values(program->lp);
        double *uses = COPY_ARRAY(values, lp_column_count(program->lp));
        int32_t *leading = leading_patterns(program, uses);
        write_counts(program, leading, uses, converged, counts);
        open = steps_left > 0 && fix_patterns(program, leading, uses, steps_left);
        free(leading);
        free(uses);
        if (open) {
            generate_columns(program, PRICING_HEURISTIC, DIVE_ROUNDS, FOREVER);
        }
    }
}

/* The estimate gives the scale, the first duals and the first patterns. */
static void start_from_estimate(PatternLp *program, const SizePrices *estimate) {
    const Problem *problem = problem_of(program);
    double dearest = 1;
    for (int32_t s = 0; s < program->sizes->count; s++) {
        if (isfinite(estimate->own[s])) {
            program->steady.load[program->menu->class_of[s]] = estimate->own[s];
            dearest = fmax(dearest, estimate->own[s]);
        }
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        program->order_duals[o] = INFINITY;
    }
    program->route = dearest;
    for (TypeId t = 0; t < problem->type_count; t++) {
        program->route =
            fmax(program->route, dearest + (double)program->demand.instance->types[t].weight);
    }
    add_rows_and_penalties(program);
    price_patterns(program, estimate->own, true);
}

static void solve_relaxed(PatternLp *program, const Problem *problem, const SizePrices *estimate,
                          int32_t *counts) {
    Budget *budget = program->budget;
    Instance instance;
    instance_init(&instance, problem, budget);
    program->demand = demand_of_batch(&instance);
    program->demand.fewest = problem_vehicle_target(problem);
    if (pricer_init(&program->pricer, &program->demand, budget_expected(budget), budget)) {
        program->lp = lp_new();
        RESERVE(program->patterns, program->pattern_capacity, problem->order_count);
        program->chosen = no_indexes(problem->order_count);
        program->order_duals = NEW_ARRAY(double, problem->order_count);
        program->duals = master_duals_new(problem);
        program->steady = master_duals_new(problem);
        start_from_estimate(program, estimate);
        Work until = budget->done + budget_expected(budget) * 2 / 3;
        bool converged = generate_columns(program, PRICING_EXACT, INT32_MAX, until);
        if (!converged && !budget->ended) {
            price_routes(program, PRICING_EXACT);
        }
        dive(program, converged, counts);
        lp_free(program->lp);
        free(program->chosen);
        free(program->order_duals);
        free(program->patterns);
        master_duals_free(&program->duals);
        master_duals_free(&program->steady);
        arena_free(&program->arena);
        pricer_free(&program->pricer);
    }
    demand_free(&program->demand);
    instance_free(&instance);
}

bool solve_pattern_lp(const Sizes *sizes, const SizeMenu *menu, const SizePrices *estimate,
                      Budget *budget, SizePrices *proven, int32_t *counts) {
    const Problem *whole = &menu->screened.problem;
    double rows = (double)whole->class_count + whole->order_count;
    if (whole->class_count == 0 ||
        PATTERN_LP_WORK_PER_CUBE * rows * rows * rows > (double)budget_expected(budget)) {
        return false;
    }
    bool has_shifts = problem_features(whole) & FEATURE_SHIFTS;
    SplitProblem split = has_shifts ? split_shifts(whole) : (SplitProblem){.problem = *whole};
    Features dropped = problem_features(&split.problem) & ~(Features)FEATURES_OF_WALK;
    if (split.problem.max_vehicles > 0) {
        Problem relaxed = dropped ? relaxed_problem(&split.problem, dropped) : split.problem;
        PatternLp program = {
            .sizes = sizes, .menu = menu, .budget = budget, .proven = proven, .bound = -INFINITY};
        solve_relaxed(&program, &relaxed, estimate, counts);
        if (dropped) {
            relaxed_problem_free(&relaxed);
        }
    }
    if (has_shifts) {
        split_problem_free(&split);
    }
    return true;
}
