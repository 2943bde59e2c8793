/* Alternates between the master and the pricer, with the cheapest pricing that still finds routes.
 */
#include "solve/columns/route_lp.h"

#include <math.h>
#include <stdlib.h>

/* In typical routes; above the simplex method's own tolerance, or a route could come twice. */
#define PRICING_TOLERANCE 1e-8
#define CUTOFF_MARGIN_IN_ROUTES 0.1
/* A round that gains less than this share of the excess over the cutoff calls for the proof. */
#define HOPELESS_GAIN 0.02
enum { ROUNDS_PER_BOX = 3, SEEDS_PER_ROW = 3 };
#define SOLVE_WORK_PER_CUBE 2.0 /* of the rows, from good prices */
enum { SEED_WORK = 20, ROUTE_WORK = 200, SETUP_WORK = 100000 };

RouteLp *route_lp_create(Workshop *shop, const Demand *demand, const Tariff *tariff) {
    RouteLp *relaxation = NEW_ARRAY(RouteLp, 1);
    *relaxation = (RouteLp){.shop = shop, .tariff = tariff, .demand = demand_copy(demand)};
    if (!pricer_init(&relaxation->pricer, &relaxation->demand, shop->until - shop->budget->done,
                     shop->budget)) {
        demand_free(&relaxation->demand);
        free(relaxation);
        return NULL;
    }
    relaxation->proof = proof_new(demand->instance->problem);
    return relaxation;
}

void route_lp_start(RouteLp *relaxation, const Prices *guess, const Pool *seeds) {
    Master *master = &relaxation->master;
    Budget *budget = relaxation->shop->budget;
    master_init(master, &relaxation->demand, relaxation->tariff, guess);
    Pool admitted = {0};
    for (int32_t i = 0; i < seeds->count; i++) {
        if (demand_admits(&relaxation->demand, pool_column(seeds, i))) {
            pool_merge(&admitted, pool_column(seeds, i));
        }
    }
    prices_keep_best(guess, relaxation->demand.weighed, &admitted,
                     SEEDS_PER_ROW * lp_row_count(master->lp), budget);
    for (int32_t i = 0; i < admitted.count; i++) {
        master_add(master, pool_column(&admitted, i));
    }
    budget_spend(budget,
                 SETUP_WORK + (Work)seeds->count * SEED_WORK + (Work)admitted.count * ROUTE_WORK);
    pool_free(&admitted);
}

bool route_lp_is_tractable(const RouteLp *relaxation) {
    const Graph *graph = &relaxation->pricer.graph;
    const Workshop *shop = relaxation->shop;
    double rows = graph->haul_count + graph->starter_count;
    return SOLVE_WORK_PER_CUBE * rows * rows * rows < (double)(shop->until - shop->budget->done);
}

void route_lp_update(RouteLp *relaxation) {
    master_shrink(&relaxation->master, relaxation->shop->budget);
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

bool route_lp_price(RouteLp *relaxation, const Prices *prices, Rigour rigour, Pool *found) {
    Budget *budget = relaxation->shop->budget;
    Budget share = budget_share(budget, max64(relaxation->shop->until - budget->done, 1));
    bool complete = pricer_run(&relaxation->pricer, prices, rigour,
                               PRICING_TOLERANCE * relaxation->tariff->route, found, &share);
    budget_settle(budget, &share);
    relaxation->shop->exact_work += rigour == RIGOUR_EXACT ? share.done : 0;
    if (complete && rigour == RIGOUR_EXACT) {
        proof_improve(&relaxation->proof, &relaxation->demand, prices, relaxation->pricer.least);
    }
    return complete;
}

/* Whether the box must move. A boxed master is a relaxation, so one above the cutoff will do. */
static bool is_cramped(const Master *master, Aim aim) {
    return master->boxed &&
           master->value <= aim.cutoff + CUTOFF_MARGIN_IN_ROUTES * master->tariff->route;
}

/* Prices ever more rigorously until routes are found, but moving the box comes first. */
static bool find_routes(RouteLp *relaxation, Aim aim, Rigour *rigour, Pool *found) {
    pool_truncate(found, 0);
    while (route_lp_price(relaxation, &relaxation->master.prices, *rigour, found)) {
        if (found->count > 0 || *rigour == aim.rigour || is_cramped(&relaxation->master, aim)) {
            return true;
        }
        ++*rigour;
    }
    return false;
}

bool route_lp_solve(RouteLp *relaxation, Aim aim) {
    Master *master = &relaxation->master;
    Budget *budget = relaxation->shop->budget;
    Pool found = {0};
    Rigour rigour = RIGOUR_QUICK;
    double last_value = INFINITY;
    bool solved = false;
    for (int32_t round = 1; workshop_goes_on(relaxation->shop) && master_solve(master, budget);
         round++) {
        bool cramped = is_cramped(master, aim);
        double excess = master->value - aim.cutoff;
        double gain = fabs(last_value - master->value);
        if (!cramped && rigour == aim.rigour && gain < aim.precision) {
            solved = true;
            break;
        }
        if (!cramped && gain < fmax(aim.precision, excess * HOPELESS_GAIN)) {
            rigour = aim.rigour;
        }
        last_value = master->value;
        if (!find_routes(relaxation, aim, &rigour, &found)) {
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
        /* Exact runs over slices are for the bound: quick ones find routes far sooner. */
        rigour = relaxation->pricer.slices > 0 && aim.precision == 0 ? RIGOUR_QUICK : rigour;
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
