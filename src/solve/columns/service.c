/* Asks the relaxation, with routes that weigh nothing, how little of one goal must be missed. */
#include "solve/columns/service.h"

#include "solve/columns/balance.h"
#include "solve/columns/branch.h"
#include "solve/columns/dive.h"

#include <math.h>
#include <stdlib.h>

/* In misses of the goal in question. */
#define SETTLED_PENALTY 100.0
#define LEEWAY 0.2

/* One goal: the first unsettled rank, or the vehicles at work once every rank is settled. */
typedef struct Question {
    Workshop *shop;
    int32_t rank; /* rank_count for the vehicles */
    Tariff tariff;
    RouteLp *relaxation; /* it asks for the whole goal, at a penalty of 1 for each miss */
    Pool routes;
} Question;

static int32_t misses(const Question *question) {
    const Solution *solution = question->shop->solution;
    const Problem *problem = solution->problem;
    if (question->rank == problem->rank_count) {
        int32_t target = min32(problem_vehicle_target(problem), solution->plan.stop_count);
        return max32(target - solution->plan.route_count, 0);
    }
    int32_t *left_out = workshop_count_left_out(question->shop);
    int32_t count = left_out[question->rank];
    free(left_out);
    return count;
}

/* The plans that keep what is settled, and miss at most so much of the goal. */
static Demand demand_missing(const Question *question, int32_t allowed) {
    const Solution *solution = question->shop->solution;
    const Problem *problem = solution->problem;
    Demand demand = demand_of_batch(question->shop->instance);
    demand.weighed = false;
    free(demand.spare);
    demand.spare = workshop_count_left_out(question->shop);
    for (int32_t rank = question->rank; rank < problem->rank_count; rank++) {
        demand.spare[rank] = rank == question->rank ? allowed : problem->load_count;
    }
    if (question->rank == problem->rank_count) {
        demand.fewest = solution->plan.route_count + misses(question) - allowed;
    }
    return demand;
}

static bool is_settled_by_bound(const Question *question) {
    const Proof *proof = &question->relaxation->proof;
    if (misses(question) == 0 || proof->bound == -INFINITY) {
        return misses(question) == 0;
    }
    Demand better = demand_missing(question, misses(question) - 1);
    bool impossible = demand_bound(&better, &proof->prices, proof->least) > 0;
    demand_free(&better);
    return impossible;
}

/* True if it was solved as a linear program. */
static bool relax(Question *question) {
    Workshop *shop = question->shop;
    RouteLp *relaxation = question->relaxation;
    Prices prices = prices_new(shop->instance->problem);
    pool_append_plan(&question->routes, shop->instance, &shop->solution->plan);
    balance_prices(relaxation, &prices, &question->routes);
    bool solved = !is_settled_by_bound(question) && route_lp_is_tractable(relaxation);
    if (solved) {
        route_lp_start(relaxation, &prices, &question->routes);
        solved = route_lp_solve(relaxation, (Aim){RIGOUR_EXACT, misses(question) - 0.5, 0});
        for (int32_t r = 0; r < relaxation->master.routes.count; r++) {
            pool_merge(&question->routes, pool_column(&relaxation->master.routes, r));
        }
        master_free(&relaxation->master);
    }
    prices_free(&prices);
    return solved;
}

static void dive_for_more(Question *question) {
    const RouteLp *relaxation = question->relaxation;
    Dive dive = {question->shop, &question->tariff, .ceiling = misses(question) - 0.5};
    dive_run(&dive, &relaxation->demand, &relaxation->proof.prices, &question->routes);
    if (dive.best.count > 0) {
        workshop_polish(question->shop, &dive.best);
    }
    pool_free(&dive.best);
}

/* Branches for one miss fewer, until that is shown to be impossible or cannot be decided. */
static bool is_settled_by_branching(Question *question, int32_t most_routes) {
    RouteLp *relaxation = question->relaxation;
    Closing closing = {.found = true};
    while (closing.found && !is_settled_by_bound(question)) {
        int32_t before = misses(question);
        Demand better = demand_missing(question, before - 1);
        closing = (Closing){.cutoff = 1, .most_routes = most_routes};
        close_gap(question->shop, &relaxation->pricer, &relaxation->proof, &better, &closing);
        if (closing.found) {
            workshop_polish(question->shop, &closing.best);
        }
        pool_free(&closing.best);
        demand_free(&better);
        closing.found &= misses(question) < before;
    }
    return closing.found || closing.bound > 0;
}

static bool settle(Workshop *shop, int32_t rank, int32_t most_routes) {
    const Problem *problem = shop->instance->problem;
    Question question = {.shop = shop, .rank = rank};
    if (misses(&question) == 0) {
        return true;
    }
    question.tariff = tariff_new(problem, 1, LEEWAY, SETTLED_PENALTY);
    *(rank < problem->rank_count ? &question.tariff.missing[rank] : &question.tariff.idle) = 1;
    Demand demand = demand_missing(&question, 0);
    question.relaxation = route_lp_create(shop, &demand, &question.tariff);
    bool settled = false;
    if (question.relaxation) {
        bool solved = relax(&question);
        if (solved && !is_settled_by_bound(&question)) {
            dive_for_more(&question);
        }
        settled = solved ? is_settled_by_branching(&question, most_routes)
                         : is_settled_by_bound(&question);
    }
    route_lp_free(question.relaxation);
    demand_free(&demand);
    tariff_free(&question.tariff);
    pool_free(&question.routes);
    return settled;
}

void settle_service(Workshop *shop, int32_t most_routes) {
    const Problem *problem = shop->instance->problem;
    while (budget_spend(shop->budget, problem->class_count + problem->rank_count) &&
           settle(shop, shop->settled_ranks, most_routes)) {
        if (shop->settled_ranks == problem->rank_count) {
            solution_prove_service(shop->solution);
            return;
        }
        shop->settled_ranks++;
    }
}
