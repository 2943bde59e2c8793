/* Bounds the whole batch, on each side of a fractional number of routes. */
#include "solve/columns/root_lp.h"

#include "solve/columns/branch.h"
#include "solve/columns/dive.h"
#include "solve/columns/dual_ascent.h"
#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

#define FRACTIONAL 1e-3

/* No more routes than this fit in the solution's weight, beside the loads that must be carried. An
 * inexact dual costs the bound something for every vehicle that might be used. */
static int32_t most_routes_afforded(const ColumnContext *context, const Demand *demand) {
    const Instance *instance = context->instance;
    Weight room = context->solution->result.weight;
    Weight lightest = WEIGHT_MAX;
    for (ClassId c = 0; c < instance->problem->class_count; c++) {
        bool needed = demand->spare[instance->problem->classes[c].rank] == 0 &&
                      demand_outside(demand, c) == UNKNOWN;
        room -= needed ? instance->classes[c].weight * demand->loads[c] : 0;
    }
    for (TypeId t = 0; t < instance->problem->type_count; t++) {
        lightest = min64(lightest, instance->types[t].weight);
    }
    return lightest > 0 ? (int32_t)min64(room / lightest, demand->most) : demand->most;
}

/* A plan that does as well on the first unsettled rank may do anything on the later ones. */
static Demand demand_of_service(const ColumnContext *context) {
    const Problem *problem = context->instance->problem;
    Demand demand = demand_of_batch(context->instance);
    int32_t *left_out = context_count_left_out(context);
    bool settled = true;
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        demand.spare[rank] = settled ? left_out[rank] : problem->load_count;
        settled &= left_out[rank] == 0 || rank < context->settled_ranks;
    }
    demand.fewest =
        settled ? min32(context->solution->plan.route_count, problem_vehicle_target(problem)) : 0;
    demand.most = most_routes_afforded(context, &demand);
    free(left_out);
    return demand;
}

static Weight incumbent(const RootLp *root) { return root->context->solution->result.weight; }

/* It shares the root's arrays. */
static Demand demand_of_side(const RootLp *root, const FleetBranch *side) {
    Demand demand = root->relaxation->demand;
    demand.fewest = side->fewest;
    demand.most = side->most;
    return demand;
}

static void report_bound(const RootLp *root) {
    Weight bound = WEIGHT_MAX;
    for (int32_t i = 0; i < root->side_count; i++) {
        bound = min64(bound, root->sides[i].bound);
    }
    solution_bound_present(root->context->solution, bound);
}

/* A proof from one side holds for the other too, though it is weaker there. */
static void take_proof(RootLp *root, const DualBound *proof) {
    if (proof->bound == -INFINITY) {
        return;
    }
    for (FleetBranch *side = root->sides; side < root->sides + root->side_count; side++) {
        Demand demand = demand_of_side(root, side);
        proof_improve(&side->proof, &demand, &proof->duals, proof->least);
        side->bound = max64(side->bound, round_bound(side->proof.bound, root->context->step));
    }
    report_bound(root);
}

static void stock_route_pool(RootLp *root) {
    const RouteLp *relaxation = root->relaxation;
    for (int32_t r = 0; r < relaxation->master.routes.count; r++) {
        if (demand_admits(&relaxation->demand, pool_column(&relaxation->master.routes, r))) {
            pool_merge(&root->route_pool, pool_column(&relaxation->master.routes, r));
        }
    }
}

static bool solve_master(RootLp *root, double precision) {
    RouteLp *relaxation = root->relaxation;
    double cutoff = (double)(incumbent(root) - root->context->step);
    bool solved = route_lp_solve(relaxation, (LpGoal){PRICING_EXACT, cutoff, precision});
    take_proof(root, &relaxation->proof);
    stock_route_pool(root);
    return solved;
}

/* Both sides start from the root's proof. */
static void split_fleet(RootLp *root, double fleet) {
    FleetBranch *low = &root->sides[0];
    root->fleet = max32((int32_t)ceil(fleet - NEARLY_WHOLE), low->fewest);
    if (root->relaxation->proof.bound == -INFINITY || fabs(fleet - round(fleet)) < FRACTIONAL ||
        fleet < max32(low->fewest, 1)) {
        return;
    }
    FleetBranch *high = &root->sides[root->side_count++];
    *high = (FleetBranch){.fewest = (int32_t)fleet + 1,
                          .most = low->most,
                          .proof = proof_new(root->context->instance->problem)};
    low->most = (int32_t)fleet;
    take_proof(root, &root->relaxation->proof);
}

static void solve_root(RootLp *root) {
    ColumnContext *context = root->context;
    RouteLp *relaxation = root->relaxation;
    route_lp_start(relaxation, &context->duals, &root->route_pool);
    root->tractable = true;
    bool solved = solve_master(root, FIRST_PRECISION_IN_ROUTES * context->costs.route);
    if (solved) {
        master_duals_copy(&context->duals, &relaxation->master.duals, context->instance->problem);
        split_fleet(root, route_lp_fleet(relaxation));
    }
}

bool root_lp_init(RootLp *root, ColumnContext *context) {
    const Problem *problem = context->instance->problem;
    Demand demand = demand_of_service(context);
    *root = (RootLp){
        .context = context,
        .relaxation = route_lp_create(context, &demand, &context->costs),
        .sides = {{.fewest = demand.fewest, .most = demand.most, .proof = proof_new(problem)}},
        .side_count = 1,
        .fleet = demand.fewest};
    demand_free(&demand);
    if (root->relaxation) {
        pool_append_plan(&root->route_pool, context->instance, &context->solution->plan);
        ascend_duals(root->relaxation, &context->duals, &root->route_pool);
        take_proof(root, &root->relaxation->proof);
        if (route_lp_is_tractable(root->relaxation) && context_goes_on(context)) {
            solve_root(root);
        }
        keep_best_routes(&context->duals, true, &root->route_pool,
                         POOL_PER_ROW * problem->class_count + FEWEST_IN_POOL, context->budget);
    }
    if (root->sides[0].proof.bound == -INFINITY) {
        root_lp_free(root);
    }
    return root->relaxation != NULL;
}

void root_lp_free(RootLp *root) {
    route_lp_free(root->relaxation);
    pool_free(&root->route_pool);
    for (int32_t i = 0; i < root->side_count; i++) {
        proof_free(&root->sides[i].proof);
    }
    *root = (RootLp){0};
}

static bool is_open(const RootLp *root, const FleetBranch *side) {
    return !side->solved && side->bound < incumbent(root);
}

bool root_lp_can_branch(const RootLp *root) {
    return pricer_is_coarse(&root->relaxation->pricer) ||
           (root->tractable &&
            (is_open(root, &root->sides[0]) || is_open(root, &root->sides[root->side_count - 1])));
}

static void price_more_sharply(RootLp *root) {
    RouteLp *relaxation = root->relaxation;
    Pool found = {0};
    pricer_sharpen(&relaxation->pricer);
    if (route_lp_price(relaxation, &root->context->duals, PRICING_EXACT, &found)) {
        take_proof(root, &(DualBound){root->context->duals, relaxation->pricer.least, 0});
    }
    pool_free(&found);
}

void root_lp_branch_on_fleet(RootLp *root) {
    RouteLp *relaxation = root->relaxation;
    if (pricer_is_coarse(&relaxation->pricer)) {
        price_more_sharply(root);
        return;
    }
    for (FleetBranch *side = root->sides; side < root->sides + root->side_count; side++) {
        if (is_open(root, side) && context_goes_on(root->context)) {
            relaxation->demand = demand_of_side(root, side);
            route_lp_update(relaxation);
            side->solved = solve_master(root, 0);
        }
    }
    if (root->sides[0].bound >= incumbent(root)) {
        root->fleet = root->sides[root->side_count - 1].fewest;
    }
}

void root_lp_dive(RootLp *root) {
    ColumnContext *context = root->context;
    Demand demand = demand_of_side(root, &root->sides[root->side_count - 1]);
    /* A fleet that is rounded up spreads its slack over the whole dive. */
    Weight low_gap = incumbent(root) - root->sides[0].bound;
    Weight high_gap = incumbent(root) - root->sides[root->side_count - 1].bound;
    demand.fewest =
        low_gap > 2 * high_gap ? root->sides[0].fewest : min32(root->fleet, demand.most);
    Dive dive = {context, &context->costs,
                 .ceiling = (double)incumbent(root) - (double)context->step / 2,
                 .boldly = root->dives++ % 2 == 1};
    const Problem *problem = context->instance->problem;
    dive.bays = problem->needs_bookings ? bay_calendar_new(problem) : NULL;
    dive_run(&dive, &demand, &context->duals, &root->route_pool);
    if (dive.best.count > 0) {
        context_polish(context, &dive.best, dive.best_bookings);
    }
    bay_calendar_free(dive.bays);
    dive_free(&dive);
}

bool root_lp_enumerate(RootLp *root, int32_t most_routes) {
    ColumnContext *context = root->context;
    bool finished = true;
    for (int32_t turn = 0; turn < root->side_count; turn++) {
        FleetBranch *side = &root->sides[root->side_count - 1 - turn];
        if (side->bound >= incumbent(root)) {
            continue;
        }
        Demand demand = demand_of_side(root, side);
        EnumerationResult result = {.cutoff = incumbent(root), .most_routes = most_routes};
        enumerate_and_branch(context, &root->relaxation->pricer, &side->proof, &demand, &result);
        if (result.found) {
            context_offer(context, &result.best, NULL);
        }
        side->bound = max64(side->bound, result.bound);
        report_bound(root);
        finished &= result.finished;
        pool_free(&result.best);
    }
    return finished;
}
