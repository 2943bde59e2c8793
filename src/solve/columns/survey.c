/* Bounds the whole batch, on each side of a fractional number of routes. */
#include "solve/columns/survey.h"

#include "solve/columns/balance.h"
#include "solve/columns/branch.h"
#include "solve/columns/dive.h"

#include <math.h>
#include <stdlib.h>

#define FRACTIONAL 1e-3
enum { LIBRARY_PER_ROW = 12, FEWEST_IN_LIBRARY = 1000 };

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
    free(left_out);
    return demand;
}

static Weight incumbent(const Survey *survey) { return survey->shop->solution->result.weight; }

static void report_bound(const Survey *survey) {
    Weight bound = WEIGHT_MAX;
    for (int32_t i = 0; i < survey->side_count; i++) {
        bound = min64(bound, survey->sides[i].bound);
    }
    solution_bound_present(survey->shop->solution, bound);
}

static void take_proof(Survey *survey, Side *side, const Proof *proof) {
    Demand demand = survey->root->demand;
    demand.fewest = side->fewest;
    demand.most = side->most;
    proof_improve(&side->proof, &demand, &proof->prices, proof->least);
    side->bound = max64(side->bound, round_bound(side->proof.bound, survey->shop->step));
}

static void stock_library(Survey *survey) {
    const RouteLp *root = survey->root;
    for (int32_t r = 0; r < root->master.routes.count; r++) {
        if (demand_admits(&root->demand, pool_column(&root->master.routes, r))) {
            pool_merge(&survey->library, pool_column(&root->master.routes, r));
        }
    }
}

static bool solve_side(Survey *survey, Side *side) {
    RouteLp *root = survey->root;
    double cutoff = (double)(incumbent(survey) - survey->shop->step);
    side->solved = route_lp_solve(root, (Aim){RIGOUR_EXACT, cutoff, 0});
    if (root->proof.bound > -INFINITY) {
        take_proof(survey, side, &root->proof);
    }
    stock_library(survey);
    report_bound(survey);
    return side->solved;
}

/* Both sides start from the root's proof. */
static void split_fleet(Survey *survey, double fleet) {
    Side *low = &survey->sides[0];
    if (fabs(fleet - round(fleet)) < FRACTIONAL || fleet < max32(low->fewest, 1)) {
        return;
    }
    Side *high = &survey->sides[survey->side_count++];
    *high = (Side){.fewest = (int32_t)fleet + 1,
                   .most = low->most,
                   .proof = proof_new(survey->shop->instance->problem)};
    take_proof(survey, high, &low->proof);
    low->most = (int32_t)fleet;
    low->solved = false;
}

static void solve_root(Survey *survey) {
    Workshop *shop = survey->shop;
    RouteLp *root = survey->root;
    route_lp_start(root, &shop->prices, &survey->library);
    survey->solved = solve_side(survey, &survey->sides[0]);
    if (survey->solved) {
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
        .side_count = 1};
    demand_free(&demand);
    if (survey->root) {
        pool_append_plan(&survey->library, shop->instance, &shop->solution->plan);
        balance_prices(survey->root, &shop->prices, &survey->library);
        if (survey->root->proof.bound > -INFINITY) {
            take_proof(survey, &survey->sides[0], &survey->root->proof);
            report_bound(survey);
        }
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

/* It shares the root's arrays. */
static Demand demand_of_side(const Survey *survey, const Side *side) {
    Demand demand = survey->root->demand;
    demand.fewest = side->fewest;
    demand.most = side->most;
    return demand;
}

bool survey_is_split(const Survey *survey) {
    return survey->sides[0].solved && survey->sides[survey->side_count - 1].solved;
}

void survey_split(Survey *survey) {
    RouteLp *root = survey->root;
    for (Side *side = survey->sides; side < survey->sides + survey->side_count; side++) {
        if (!side->solved) {
            root->demand = demand_of_side(survey, side);
            route_lp_update(root);
            solve_side(survey, side);
        }
    }
}

void survey_dive(Survey *survey) {
    Workshop *shop = survey->shop;
    const Side *side = &survey->sides[survey->side_count - 1];
    const Side *low = &survey->sides[0];
    /* The smaller fleet is the harder to reach, so its bound must be clearly better. */
    if (incumbent(survey) - low->bound > 2 * (incumbent(survey) - side->bound)) {
        side = low;
    }
    Demand demand = demand_of_side(survey, side);
    demand.most = survey->sides[survey->side_count - 1].most;
    RouteLp *relaxation = route_lp_create(shop, &demand, &shop->tariff);
    Pool chosen = {0};
    if (relaxation) {
        route_lp_start(relaxation, &side->proof.prices, &survey->library);
        if (dive(relaxation, INFINITY, &chosen)) {
            workshop_polish(shop, &chosen);
        }
    }
    route_lp_free(relaxation);
    pool_free(&chosen);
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
