/* Alternates between the master and the pricer, with the cheapest pricing that still finds routes.
 */
#include "solve/columns/route_lp.h"

#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

/* In typical routes; above the simplex method's own tolerance, or a route could come twice. */
#define PRICING_TOLERANCE 1e-8
enum { SEED_WORK = 20, ROUTE_WORK = 200, SETUP_WORK = 100000 };

RouteLp *route_lp_create(ColumnContext *context, const Demand *demand, const MasterCosts *costs) {
    RouteLp *relaxation = NEW_ARRAY(RouteLp, 1);
    *relaxation = (RouteLp){.context = context, .costs = costs, .demand = demand_copy(demand)};
    if (!pricer_init(&relaxation->pricer, &relaxation->demand,
                     context->until - context->budget->done, context->budget)) {
        demand_free(&relaxation->demand);
        free(relaxation);
        return NULL;
    }
    relaxation->proof = proof_new(demand->instance->problem);
    return relaxation;
}

void route_lp_start(RouteLp *relaxation, const MasterDuals *guess, const Pool *seeds) {
    Master *master = &relaxation->master;
    Budget *budget = relaxation->context->budget;
    master_init(master, &relaxation->demand, relaxation->costs, guess);
    Pool admitted = {0};
    for (int32_t i = 0; i < seeds->count; i++) {
        if (demand_admits(&relaxation->demand, pool_column(seeds, i))) {
            pool_merge(&admitted, pool_column(seeds, i));
        }
    }
    keep_best_routes(guess, relaxation->demand.weighed, &admitted,
                     SEEDS_PER_ROW * lp_row_count(master->lp), budget);
    for (int32_t i = 0; i < admitted.count; i++) {
        Column column = pool_column(&admitted, i);
        if (demand_fits(&relaxation->demand, column, budget)) {
            master_add(master, column);
        }
    }
    budget_spend(budget,
                 SETUP_WORK + (Work)seeds->count * SEED_WORK + (Work)admitted.count * ROUTE_WORK);
    pool_free(&admitted);
}

bool route_lp_is_tractable(const RouteLp *relaxation) {
    const PricingGraph *graph = &relaxation->pricer.graph;
    const ColumnContext *context = relaxation->context;
    double rows = graph->class_count + graph->type_count;
    return SOLVE_WORK_PER_CUBE * rows * rows * rows <
           (double)(context->until - context->budget->done);
}

void route_lp_update(RouteLp *relaxation) {
    master_shrink(&relaxation->master, relaxation->context->budget);
    relaxation->proof.bound = -INFINITY;
}

void route_lp_free(RouteLp *relaxation) {
    if (relaxation) {
        master_free(&relaxation->master);
        pricer_free(&relaxation->pricer);
        proof_free(&relaxation->proof);
        demand_free(&relaxation->demand);
        free(relaxation);
    }
}

bool route_lp_price(RouteLp *relaxation, const MasterDuals *duals, PricingMode mode, Pool *found) {
    Budget *budget = relaxation->context->budget;
    Budget share = budget_share(budget, max64(relaxation->context->until - budget->done, 1));
    bool complete = pricer_run(&relaxation->pricer, duals, mode,
                               PRICING_TOLERANCE * relaxation->costs->route, found, &share);
    budget_settle(budget, &share);
    relaxation->context->exact_work += mode == PRICING_EXACT ? share.done : 0;
    if (complete && mode == PRICING_EXACT) {
        proof_improve(&relaxation->proof, &relaxation->demand, duals, relaxation->pricer.least);
    }
    return complete;
}

/* Whether the box must move. A boxed master is a relaxation, so one above the cutoff will do. */
static bool is_cramped(const Master *master, LpGoal aim) {
    return master->boxed &&
           master->value <= aim.cutoff + CUTOFF_MARGIN_IN_ROUTES * master->costs->route;
}

/* Prices ever more rigorously until routes are found, but moving the box comes first. */
static bool find_routes(RouteLp *relaxation, LpGoal aim, PricingMode *mode, Pool *found) {
    pool_truncate(found, 0);
    while (route_lp_price(relaxation, &relaxation->master.duals, *mode, found)) {
        if (found->count > 0 || *mode == aim.mode || is_cramped(&relaxation->master, aim)) {
            return true;
        }
        ++*mode;
    }
    return false;
}

bool route_lp_solve(RouteLp *relaxation, LpGoal aim) {
    Master *master = &relaxation->master;
    Budget *budget = relaxation->context->budget;
    Pool found = {0};
    PricingMode mode = PRICING_HEURISTIC;
    double last_value = INFINITY;
    bool solved = false;
    for (int32_t round = 1; context_goes_on(relaxation->context) && master_solve(master, budget);
         round++) {
        bool cramped = is_cramped(master, aim);
        double excess = master->value - aim.cutoff;
        double gain = fabs(last_value - master->value);
        if (!cramped && mode == aim.mode && gain < aim.precision) {
            solved = true;
            break;
        }
        if (!cramped && gain < fmax(aim.precision, excess * HOPELESS_GAIN)) {
            mode = aim.mode;
        }
        last_value = master->value;
        if (!find_routes(relaxation, aim, &mode, &found)) {
            break;
        }
        if ((found.count == 0 && !cramped) || relaxation->proof.bound > aim.cutoff) {
            solved = true;
            break;
        }
        if (cramped && (found.count == 0 || round % ROUNDS_PER_BOX == 0)) {
            master_move_box(master);
        }
        master_trim(master, budget);
        for (int32_t i = 0; i < found.count; i++) {
            master_add(master, pool_column(&found, i));
        }
        budget_spend(budget, (Work)found.count * ROUTE_WORK);
        /* Exact runs over slices, or by the walk, are for the bound: heuristic ones find routes far
         * sooner. */
        bool slow =
            relaxation->pricer.walk_pass || (relaxation->pricer.slices > 0 && aim.precision == 0);
        mode = slow ? PRICING_HEURISTIC : mode;
    }
    pool_free(&found);
    return solved;
}

double route_lp_fleet(const RouteLp *relaxation) {
    const double *uses = master_uses(&relaxation->master);
    double fleet = 0;
    for (int32_t r = 0; r < relaxation->master.routes.count; r++) {
        fleet += uses[r];
    }
    return fleet;
}
