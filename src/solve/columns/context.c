/* Sets the scale of the programs, and paces their steps. */
#include "solve/columns/context.h"

#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { OFFER_WORK_PER_LOAD = 100 };

static double share_of_route(const Instance *instance, ClassId class_id) {
    return (double)segment_duration(instance->classes[class_id].segment) + 1;
}

/* A load is guessed to earn its loaded leg, and a share of all else by the time that it takes. */
static void guess_duals(ColumnContext *context) {
    const Instance *instance = context->instance;
    const Plan *plan = &context->solution->plan;
    double overhead = (double)(context->solution->result.weight -
                               (instance->problem->has_outside_weights
                                    ? context->solution->result.breakdown.carrier_cost
                                    : 0));
    double shares = 0;
    for (int32_t i = 0; i < plan->stop_count; i++) {
        overhead -= (double)instance->classes[plan->stops[i]].weight;
        shares += share_of_route(instance, plan->stops[i]);
    }
    for (ClassId c = 0; c < instance->problem->class_count; c++) {
        context->duals.load[c] = (double)instance->classes[c].weight +
                                 overhead * share_of_route(instance, c) / fmax(shares, 1);
    }
    context->costs.dual_spread = fmax(SPREAD_SHARE * overhead / max32(plan->stop_count, 1),
                                      LEAST_SPREAD_IN_ROUTES * context->costs.route);
}

void context_init(ColumnContext *context, const Instance *instance, Solution *solution,
                  Budget *budget, SearchHooks search) {
    const Problem *problem = instance->problem;
    *context = (ColumnContext){.instance = instance,
                               .solution = solution,
                               .budget = budget,
                               .search = search,
                               .random = {random_mix(budget->control->seed)},
                               .step = instance_weight_step(instance, budget),
                               .duals = master_duals_new(problem)};
    double route = fmax((double)solution->result.weight / max32(solution->plan.route_count, 1),
                        (double)context->step);
    context->costs = master_costs_new(problem, route, route, MISSING_PENALTY * route);
    guess_duals(context);
}

void context_free(ColumnContext *context) {
    master_costs_free(&context->costs);
    master_duals_free(&context->duals);
    *context = (ColumnContext){0};
}

void context_allow(ColumnContext *context, Work work) {
    context->until = context->budget->done + work;
}

bool context_goes_on(ColumnContext *context) {
    return context->search.sync(context->search.threads) && context->budget->done < context->until;
}

void context_offer(ColumnContext *context, const Pool *routes, const Booking *bookings) {
    Plan plan = {0};
    pool_to_plan(routes, bookings, context->instance->problem, &plan);
    solution_offer(context->solution, &plan);
    budget_spend(context->budget, (Work)plan.stop_count * OFFER_WORK_PER_LOAD);
    plan_free(&plan);
}

bool context_polish(ColumnContext *context, const Pool *routes, const Booking *bookings) {
    const Problem *problem = context->instance->problem;
    Plan plan = {0};
    pool_to_plan(routes, bookings, problem, &plan);
    solution_offer(context->solution, &plan);
    bool open = context->search.polish(context->search.threads, &plan);
    plan_free(&plan);
    return open;
}

int32_t *context_count_left_out(const ColumnContext *context) {
    const Problem *problem = context->instance->problem;
    int32_t *left_out = NEW_ARRAY(int32_t, problem->rank_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        left_out[problem->classes[c].rank] += problem->classes[c].count;
    }
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        left_out[rank] -= context->solution->served[rank];
    }
    return left_out;
}
