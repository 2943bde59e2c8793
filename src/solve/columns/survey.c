/* Bounds the whole batch, on each side of a fractional number of routes. */
#include "solve/columns/survey.h"

#include "solve/columns/balance.h"
#include "solve/columns/branch.h"
#include "solve/columns/dive.h"

#include <math.h>
#include <stdlib.h>

#define FRACTIONAL 1e-3
#define FIRST_PRECISION_IN_ROUTES 1e-4
/* A first dive rounds the relaxation's fleet down if it is no further above a whole number. */
#define NEARLY_WHOLE 0.1
enum { LIBRARY_PER_ROW = 12, FEWEST_IN_LIBRARY = 1000 };

/* No more routes than this fit in the solution's weight, beside the loads that must be carried. An
 * inexact price costs the bound something for every vehicle that might be used. */
static int32_t most_routes_afforded(const Workshop *shop, const Demand *demand) {
    const Instance *instance = shop->instance;
    Weight room = shop->solution->result.weight;
    Weight lightest = WEIGHT_MAX;
    for (ClassId c = 0; c < instance->problem->class_count; c++) {
        bool needed = demand->spare[instance->problem->classes[c].rank] == 0;
        room -= needed ? instance->jobs[c].weight * demand->loads[c] : 0;
    }
    for (TypeId t = 0; t < instance->problem->type_count; t++) {
        lightest = min64(lightest, instance->trucks[t].weight);
    }
    return lightest > 0 ? (int32_t)min64(room / lightest, demand->most) : demand->most;
}

/* A plan that does as well on the first unsettled rank may do anything on the later ones. */
static Demand demand_of_service(const Workshop *shop) {
    const Problem *problem = shop->instance->problem;
    Demand demand = demand_of_batch(shop->instance);
    int32_t *left_out = workshop_count_left_out(shop);
    bool settled = true;
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        demand.spare[rank] = settled ? left_out[rank] : problem->load_count;
        settled &= left_out[rank] == 0 || rank < shop->settled_ranks;
    }
    demand.fewest =
        settled ? min32(shop->solution->plan.route_count, problem_vehicle_target(problem)) : 0;
    demand.most = most_routes_afforded(shop, &demand);
    free(left_out);
    return demand;
}

static Weight incumbent(const Survey *survey) { return survey->shop->solution->result.weight; }

/* It shares the root's arrays. */
static Demand demand_of_side(const Survey *survey, const Side *side) {
    Demand demand = survey->root->demand;
    demand.fewest = side->fewest;
    demand.most = side->most;
    return demand;
}

static void report_bound(const Survey *survey) {
    Weight bound = WEIGHT_MAX;
    for (int32_t i = 0; i < survey->side_count; i++) {
        bound = min64(bound, survey->sides[i].bound);
    }
    solution_bound_present(survey->shop->solution, bound);
}

/* A proof from one side holds for the other too, though it is weaker there. */
static void take_proof(Survey *survey, const Proof *proof) {
    if (proof->bound == -INFINITY) {
        return;
    }
    for (Side *side = survey->sides; side < survey->sides + survey->side_count; side++) {
        Demand demand = demand_of_side(survey, side);
        proof_improve(&side->proof, &demand, &proof->prices, proof->least);
        side->bound = max64(side->bound, round_bound(side->proof.bound, survey->shop->step));
    }
    report_bound(survey);
}

static void stock_library(Survey *survey) {
    const RouteLp *root = survey->root;
    for (int32_t r = 0; r < root->master.routes.count; r++) {
        if (demand_admits(&root->demand, pool_column(&root->master.routes, r))) {
            pool_merge(&survey->library, pool_column(&root->master.routes, r));
        }
    }
}

static bool solve_master(Survey *survey, double precision) {
    RouteLp *root = survey->root;
    double cutoff = (double)(incumbent(survey) - survey->shop->step);
    bool solved = route_lp_solve(root, (Aim){RIGOUR_EXACT, cutoff, precision});
    take_proof(survey, &root->proof);
    stock_library(survey);
    return solved;
}

/* Both sides start from the root's proof. */
static void split_fleet(Survey *survey, double fleet) {
    Side *low = &survey->sides[0];
    survey->fleet = max32((int32_t)ceil(fleet - NEARLY_WHOLE), low->fewest);
    if (survey->root->proof.bound == -INFINITY || fabs(fleet - round(fleet)) < FRACTIONAL ||
        fleet < max32(low->fewest, 1)) {
        return;
    }
    Side *high = &survey->sides[survey->side_count++];
    *high = (Side){.fewest = (int32_t)fleet + 1,
                   .most = low->most,
                   .proof = proof_new(survey->shop->instance->problem)};
    low->most = (int32_t)fleet;
    take_proof(survey, &survey->root->proof);
}

static void solve_root(Survey *survey) {
    Workshop *shop = survey->shop;
    RouteLp *root = survey->root;
    route_lp_start(root, &shop->prices, &survey->library);
    survey->tractable = true;
    bool solved = solve_master(survey, FIRST_PRECISION_IN_ROUTES * shop->tariff.route);
    if (solved) {
        prices_copy(&shop->prices, &root->master.prices, shop->instance->problem);
        split_fleet(survey, route_lp_fleet(root));
    }
}

bool survey_init(Survey *survey, Workshop *shop) {
    const Problem *problem = shop->instance->problem;
    Demand demand = demand_of_service(shop);
    *survey = (Survey){
        .shop = shop,
        .root = route_lp_create(shop, &demand, &shop->tariff),
        .sides = {{.fewest = demand.fewest, .most = demand.most, .proof = proof_new(problem)}},
        .side_count = 1,
        .fleet = demand.fewest};
    demand_free(&demand);
    if (survey->root) {
        pool_append_plan(&survey->library, shop->instance, &shop->solution->plan);
        balance_prices(survey->root, &shop->prices, &survey->library);
        take_proof(survey, &survey->root->proof);
        if (route_lp_is_tractable(survey->root) && workshop_goes_on(shop)) {
            solve_root(survey);
        }
        prices_keep_best(&shop->prices, true, &survey->library,
                         LIBRARY_PER_ROW * problem->class_count + FEWEST_IN_LIBRARY, shop->budget);
    }
    if (survey->sides[0].proof.bound == -INFINITY) {
        survey_free(survey);
    }
    return survey->root != NULL;
}

void survey_free(Survey *survey) {
    route_lp_free(survey->root);
    pool_free(&survey->library);
    for (int32_t i = 0; i < survey->side_count; i++) {
        proof_free(&survey->sides[i].proof);
    }
    *survey = (Survey){0};
}

static bool is_open(const Survey *survey, const Side *side) {
    return !side->solved && side->bound < incumbent(survey);
}

bool survey_can_refine(const Survey *survey) {
    return pricer_is_coarse(&survey->root->pricer) ||
           (survey->tractable && (is_open(survey, &survey->sides[0]) ||
                                  is_open(survey, &survey->sides[survey->side_count - 1])));
}

static void price_more_sharply(Survey *survey) {
    RouteLp *root = survey->root;
    Pool found = {0};
    pricer_sharpen(&root->pricer);
    if (route_lp_price(root, &survey->shop->prices, RIGOUR_EXACT, &found)) {
        take_proof(survey, &(Proof){survey->shop->prices, root->pricer.least, 0});
    }
    pool_free(&found);
}

void survey_refine(Survey *survey) {
    RouteLp *root = survey->root;
    if (pricer_is_coarse(&root->pricer)) {
        price_more_sharply(survey);
        return;
    }
    for (Side *side = survey->sides; side < survey->sides + survey->side_count; side++) {
        if (is_open(survey, side) && workshop_goes_on(survey->shop)) {
            root->demand = demand_of_side(survey, side);
            route_lp_update(root);
            side->solved = solve_master(survey, 0);
        }
    }
    if (survey->sides[0].bound >= incumbent(survey)) {
        survey->fleet = survey->sides[survey->side_count - 1].fewest;
    }
}

void survey_dive(Survey *survey) {
    Workshop *shop = survey->shop;
    Demand demand = demand_of_side(survey, &survey->sides[survey->side_count - 1]);
    /* A fleet that is rounded up spreads its slack over the whole dive. */
    Weight low_gap = incumbent(survey) - survey->sides[0].bound;
    Weight high_gap = incumbent(survey) - survey->sides[survey->side_count - 1].bound;
    demand.fewest =
        low_gap > 2 * high_gap ? survey->sides[0].fewest : min32(survey->fleet, demand.most);
    Dive dive = {shop, &shop->tariff, .ceiling = (double)incumbent(survey) - (double)shop->step / 2,
                 .boldly = survey->dives++ % 2 == 1};
    dive_run(&dive, &demand, &shop->prices, &survey->library);
    if (dive.best.count > 0) {
        workshop_polish(shop, &dive.best);
    }
    pool_free(&dive.best);
}

bool survey_close(Survey *survey, int32_t most_routes) {
    Workshop *shop = survey->shop;
    bool finished = true;
    for (int32_t turn = 0; turn < survey->side_count; turn++) {
        Side *side = &survey->sides[survey->side_count - 1 - turn];
        if (side->bound >= incumbent(survey)) {
            continue;
        }
        Demand demand = demand_of_side(survey, side);
        Closing closing = {.cutoff = incumbent(survey), .most_routes = most_routes};
        close_gap(shop, &survey->root->pricer, &side->proof, &demand, &closing);
        if (closing.found) {
            workshop_offer(shop, &closing.best);
        }
        side->bound = max64(side->bound, closing.bound);
        report_bound(survey);
        finished &= closing.finished;
        pool_free(&closing.best);
    }
    return finished;
}
