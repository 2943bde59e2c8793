/* Sets the scale of the programs, and paces their steps. */
#include "solve/columns/workshop.h"

#include <math.h>
#include <stdlib.h>

/* For a missing load or route, in typical routes. No bound or proof depends on it. */
#define PENALTY 1000.0

/* Of what a load typically costs beyond its loaded leg. */
#define LEEWAY_SHARE 0.1
#define LEAST_LEEWAY_IN_ROUTES 1e-4

#define POLISH_SHARE 0.05
enum { POLISH_WORK_PER_LOAD = 300000, OFFER_WORK_PER_LOAD = 100 };

static double share_of_route(const Instance *instance, ClassId class_id) {
    return (double)instance->jobs[class_id].span.duration + 1;
}

/* A load is guessed to earn its loaded leg, and a share of all else by the time that it takes. */
static void guess_prices(Workshop *shop) {
    const Instance *instance = shop->instance;
    const Plan *plan = &shop->solution->plan;
    double overhead = (double)shop->solution->result.weight;
    double shares = 0;
    for (int32_t i = 0; i < plan->stop_count; i++) {
        overhead -= (double)instance->jobs[plan->stops[i]].weight;
        shares += share_of_route(instance, plan->stops[i]);
    }
    for (ClassId c = 0; c < instance->problem->class_count; c++) {
        shop->prices.load[c] = (double)instance->jobs[c].weight +
                               overhead * share_of_route(instance, c) / fmax(shares, 1);
    }
    shop->tariff.leeway = fmax(LEEWAY_SHARE * overhead / max32(plan->stop_count, 1),
                               LEAST_LEEWAY_IN_ROUTES * shop->tariff.route);
}

void workshop_init(Workshop *shop, const Instance *instance, Solution *solution, Budget *budget,
                   Crew *crew) {
    const Problem *problem = instance->problem;
    *shop = (Workshop){.instance = instance,
                       .solution = solution,
                       .budget = budget,
                       .crew = crew,
                       .random = {random_mix(budget->control->seed)},
                       .step = instance_weight_step(instance, budget),
                       .prices = prices_new(problem)};
    double route = fmax((double)solution->result.weight / max32(solution->plan.route_count, 1),
                        (double)shop->step);
    shop->tariff = tariff_new(problem, route, route, PENALTY * route);
    guess_prices(shop);
}

void workshop_free(Workshop *shop) {
    tariff_free(&shop->tariff);
    prices_free(&shop->prices);
    *shop = (Workshop){0};
}

void workshop_allow(Workshop *shop, Work work) { shop->until = shop->budget->done + work; }

bool workshop_goes_on(Workshop *shop) {
    return crew_keep_pace(shop->crew) && shop->budget->done < shop->until;
}

void workshop_offer(Workshop *shop, const Pool *routes) {
    Plan plan = {0};
    pool_to_plan(routes, shop->instance->problem, &plan);
    solution_offer(shop->solution, &plan);
    budget_spend(shop->budget, (Work)plan.stop_count * OFFER_WORK_PER_LOAD);
    plan_free(&plan);
}

bool workshop_polish(Workshop *shop, const Pool *routes) {
    const Problem *problem = shop->instance->problem;
    Plan plan = {0};
    pool_to_plan(routes, problem, &plan);
    solution_offer(shop->solution, &plan);
    Work length = min64((Work)problem->load_count * POLISH_WORK_PER_LOAD,
                        cooling_length(shop->budget, POLISH_SHARE));
    bool open = crew_search(shop->crew, &plan, HEAT_POLISH, length);
    plan_free(&plan);
    return open;
}

int32_t *workshop_count_left_out(const Workshop *shop) {
    const Problem *problem = shop->instance->problem;
    int32_t *left_out = NEW_ARRAY(int32_t, problem->rank_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        left_out[problem->classes[c].rank] += problem->classes[c].count;
    }
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        left_out[rank] -= shop->solution->served[rank];
    }
    return left_out;
}
