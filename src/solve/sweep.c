/* The best plan for each fleet size. Sizes ascend, and each starts from the plan and the flow of
 * the one before. */

#include "haulplan/rules/features.h"
#include "solve/portfolio/portfolio.h"
#include "solve/studies.h"

#include <stdlib.h>

enum { MOST_SIZES = 50 };

/* A size gets this much even when a fast machine has passed the planned horizon. */
#define LEAST_WORK (20 * WORK_PER_MS)

/* Fills `sizes` evenly from 1 to `largest`, with the batch's own size among them. */
static int32_t choose_sizes(int32_t largest, int32_t own, int32_t sizes[MOST_SIZES]) {
    int32_t count = min32(largest, MOST_SIZES);
    int32_t nearest = 1;
    for (int32_t i = 0; i < count; i++) {
        sizes[i] =
            count == largest ? i + 1 : 1 + (int32_t)((int64_t)i * (largest - 1) / (count - 1));
        if (i > 1 && i < count - 1 && abs(sizes[i] - own) < abs(sizes[nearest] - own)) {
            nearest = i;
        }
    }
    if (count < largest && own > 1 && own < largest) {
        sizes[nearest] = own;
    }
    return count;
}

typedef struct Sweep {
    Solution *own;
    FlowSeries *flows;
    Plan previous; /* of the last size planned */
} Sweep;

/* False if no plan was found that gives work to so many vehicles. */
static bool plan_size(Sweep *sweep, Budget *budget, int32_t size, FleetOption *option) {
    Solution *own = sweep->own;
    Plan *previous = &sweep->previous;
    Problem problem = *own->problem;
    problem.method = METHOD_AUTO;
    problem.vehicle_use = VEHICLE_USE_ALL;
    problem.max_vehicles = size;
    problem_note_features(&problem);
    Solution solution;
    solution_init(&solution, &problem, NULL);
    solution_offer(&solution, previous);
    if (own->plan.route_count <= size) {
        solution_offer(&solution, &own->plan);
    }
    portfolio_solve(&solution, budget, sweep->flows);
    if (own->problem->method == METHOD_AUTO) {
        solution_offer(own, &solution.plan);
    }
    plan_copy(previous, &solution.plan);
    *option =
        (FleetOption){size, solution.result.weight, solution.result.breakdown.total_cost,
                      problem.load_count - solution.plan.stop_count - solution.result.carrier_loads,
                      solution_is_optimal(&solution)};
    solution_free(&solution);
    return previous->route_count == size;
}

/* What screening took out of the problem: loads for carriers, and loads that nobody serves. */
static FleetOption screened_out(const Problem *whole, const Problem *screened) {
    PlanResult all = evaluate_plan(whole, &(Plan){0});
    PlanResult kept = evaluate_plan(screened, &(Plan){0});
    int32_t by_carrier = all.carrier_loads - kept.carrier_loads;
    return (FleetOption){.weight = all.weight - kept.weight,
                         .total_cost = all.breakdown.total_cost - kept.breakdown.total_cost,
                         .unassigned = whole->rejected_count + whole->load_count -
                                       screened->load_count - by_carrier};
}

void sweep_fleet(const Problem *whole, Solution *own, Budget *budget, Outcome *outcome) {
    FleetOption beside = screened_out(whole, own->problem);
    solution_enter(own, "sweep");
    int32_t largest = min32(own->problem->vehicle_count, own->problem->load_count);
    int32_t sizes[MOST_SIZES];
    int32_t count = choose_sizes(largest, own->plan.route_count, sizes);
    outcome->fleet_options = NEW_ARRAY(FleetOption, count);
    Sweep sweep = {.own = own, .flows = flow_series_new(own->problem, budget)};
    for (int32_t i = 0; i < count && budget_check(budget); i++) {
        Budget share =
            budget_share(budget, max64(budget_expected(budget) / (count - i), LEAST_WORK));
        FleetOption *option = &outcome->fleet_options[outcome->fleet_option_count];
        if (plan_size(&sweep, &share, sizes[i], option)) {
            option->weight += beside.weight;
            option->total_cost = add_known(option->total_cost, beside.total_cost);
            option->unassigned += beside.unassigned;
            outcome->fleet_option_count++;
        }
        budget_settle(budget, &share);
    }
    plan_free(&sweep.previous);
    flow_series_free(sweep.flows);
    if (count < largest) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "sweep_sampled", "batches", NULL,
                     "The fleet sweep samples %d of the %d sizes.", count, largest);
    }
    if (outcome->fleet_option_count < count) {
        messages_add(
            &outcome->messages, SEVERITY_WARNING, "sweep_incomplete", "batches", NULL,
            "The fleet sweep has %d of its %d sizes: %s.", outcome->fleet_option_count, count,
            budget->ended ? "the batch reached its time or work limit"
                          : "no plan was found that gives work to each vehicle of the others");
    }
}

void refresh_own_fleet_option(const Problem *problem, Outcome *outcome) {
    for (int32_t i = 0; problem->method == METHOD_AUTO && i < outcome->fleet_option_count; i++) {
        FleetOption *option = &outcome->fleet_options[i];
        if (option->vehicles == outcome->plan.route_count) {
            option->weight = outcome->result.weight;
            option->total_cost = outcome->result.breakdown.total_cost;
            option->unassigned = problem->rejected_count + problem->load_count -
                                 outcome->plan.stop_count - outcome->result.carrier_loads;
            option->optimal |= outcome->optimal;
        }
    }
}
