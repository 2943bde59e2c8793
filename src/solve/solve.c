/* From a problem to an outcome: screening, the chosen method, the finishing touches, the final
 * check and the studies. */
#include "haulplan/solve/solve.h"

#include "haulplan/base/clock.h"
#include "haulplan/rules/rates.h"
#include "solve/classic/classic.h"
#include "solve/fewest.h"
#include "solve/portfolio/portfolio.h"
#include "solve/screen.h"
#include "solve/search/insert.h"
#include "solve/sizing/sizing.h"
#include "solve/stages.h"
#include "solve/studies.h"

#include <math.h>
#include <stdlib.h>

/* The methods stop this much before the time limit, to leave time for finishing and writing. */
#define RESERVED_SHARE 0.01
#define RESERVED_S_PER_LOAD 2e-6
#define MOST_RESERVED_SHARE 0.25

/* Finishing may go this far past the time limit or the work limit. */
#define FINISHING_GRACE_S 0.08
#define FINISHING_WORK (1000 * WORK_PER_MS)

typedef struct LoadedLeg {
    int32_t rank, count;
    Weight weight;
} LoadedLeg;

static int compare_loaded_legs(const void *left, const void *right) {
    const LoadedLeg *a = left;
    const LoadedLeg *b = right;
    return a->rank != b->rank ? compare64(a->rank, b->rank) : compare64(a->weight, b->weight);
}

/* Plans with the batch's service carry every load of the ranks that it completes, and at least as
 * many of the next; if that service is the best, as many of every rank. */
static Weight bound_by_loaded_legs(const Solution *solution) {
    const Problem *problem = solution->problem;
    LoadedLeg *legs = NEW_ARRAY(LoadedLeg, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        Weight weight = least_load_weight(problem, NULL, load);
        legs[c] = (LoadedLeg){load->rank, load->count,
                              load->outside == UNKNOWN ? weight : min64(weight, load->outside)};
    }
    qsort(legs, (size_t)problem->class_count, sizeof *legs, compare_loaded_legs);
    int32_t *needed = COPY_ARRAY(solution->served, problem->rank_count);
    Weight bound = 0;
    for (int32_t i = 0; i < problem->class_count; i++) {
        int32_t taken = min32(legs[i].count, needed[legs[i].rank]);
        needed[legs[i].rank] -= taken;
        bound += taken * legs[i].weight;
        if (taken < legs[i].count && !solution_has_best_service(solution)) {
            break;
        }
    }
    free(needed);
    free(legs);
    return bound;
}

/* The flow's plan is not wanted, only its bound. */
static bool run_classic(Solution *solution, Budget *budget, Outcome *outcome, Error *error) {
    const Problem *problem = solution->problem;
    Solution flow;
    Plan draft = {0};
    solution_init(&flow, problem, NULL);
    flow_solve(&flow, budget, &draft);
    for (int32_t v = 0; v <= problem->vehicle_count; v++) {
        solution_bound_complete(solution, v, flow.complete_bounds[v]);
    }
    solution_free(&flow);
    plan_free(&draft);
    outcome->has_classic_stages = true;
    return classic_solve(solution, budget, &outcome->classic_stages, error);
}

static bool run_method(Solution *solution, Budget *budget, Outcome *outcome, Error *error) {
    if (solution->problem->method == METHOD_CLASSIC) {
        return run_classic(solution, budget, outcome, error);
    }
    portfolio_solve(solution, budget, NULL);
    return true;
}

/* With a sweep to follow, the batch's own plan has the first half of the budget. */
static bool run_method_and_sweep(const Problem *whole, Solution *solution, Budget *budget,
                                 Outcome *outcome, Error *error) {
    if (!whole->fleet_sweep) {
        return run_method(solution, budget, outcome, error);
    }
    Budget share = budget_share(budget, budget_expected(budget) / 2);
    bool solved = run_method(solution, &share, outcome, error);
    budget_settle(budget, &share);
    if (solved) {
        sweep_fleet(whole, solution, budget, outcome);
    }
    return solved;
}

/* False if time ran out before every left-out load had been tried. */
static bool finish_plan(Solution *solution, Budget *budget) {
    budget_extend(budget, budget->control->time_limit_s + FINISHING_GRACE_S, FINISHING_WORK);
    bool tried_all = true;
    if (solution->problem->method == METHOD_AUTO) {
        tried_all = insert_left_out(solution, budget);
    }
    if (solution->problem->method == METHOD_AUTO && !solution->problem->start) {
        if (!solution->plan.booked) {
            even_out(solution, budget);
        }
        settle_plan(solution, budget);
    }
    return tried_all;
}

static int compare_routes(const void *left, const void *right) {
    return compare64(((const Route *)left)->vehicle, ((const Route *)right)->vehicle);
}

static int32_t carrier_load_count(const Problem *problem) {
    int32_t count = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        count += class_has_carrier(&problem->classes[c]) ? problem->classes[c].count : 0;
    }
    return count;
}

static bool check_bound(const Outcome *outcome, Error *error) {
    if (outcome->lower_bound > outcome->result.weight) {
        return FAIL(error, ERROR_INTERNAL,
                    "the plan failed its final check: it is below its own lower bound");
    }
    return true;
}

/* Checks the plan once more, as it will be stored. */
static bool take_plan(const Problem *whole, const Screened *screened, Solution *solution,
                      Outcome *outcome, Error *error) {
    if (solution->plan.route_count > 0) {
        qsort(solution->plan.routes, (size_t)solution->plan.route_count, sizeof(Route),
              compare_routes);
    }
    plan_copy(&outcome->plan, &solution->plan);
    screened_restore(screened, &outcome->plan);
    for (int32_t v = 0; v < ARRAY_LENGTH(outcome->classic_stages.variants); v++) {
        screened_restore(screened, &outcome->classic_stages.variants[v].plan);
    }
    outcome->result = evaluate_plan_in_detail(whole, &outcome->plan);
    if (!solution_is_optimal(solution)) {
        Weight loaded = bound_by_loaded_legs(solution);
        solution_bound_present(solution, loaded);
        outcome->unavoidable = loaded + screened->outside;
    }
    outcome->loads_bound =
        loads_bound(&solution->loads_proofs, solution->problem, solution->served) +
        carrier_load_count(whole) - carrier_load_count(solution->problem);
    outcome->lower_bound = solution_lower_bound(solution) + screened->outside;
    outcome->optimal = solution_is_optimal(solution);
    if (outcome->result.faults) {
        return FAIL(error, ERROR_INTERNAL, "the plan failed its final check: a route %s",
                    fault_text(outcome->result.faults));
    }
    return check_bound(outcome, error);
}

static Budget budget_for_methods(const Problem *problem, const SolveControl *control) {
    Budget budget = budget_begin(control);
    double reserved =
        control->time_limit_s * RESERVED_SHARE + problem->load_count * RESERVED_S_PER_LOAD;
    budget.deadline_s -= fmin(reserved, control->time_limit_s * MOST_RESERVED_SHARE);
    return budget;
}

static void describe_plan(const Problem *problem, Outcome *outcome) {
    refresh_own_fleet_option(problem, outcome);
    warn_of_uneven_work(problem, outcome);
    warn_of_stranded_vehicles(problem, outcome);
}

/* The plan is finished, and the fleet swept, on the cut that was chosen. What that proves holds for
 * this one cut, so only the proof over all cuts is reported. */
static bool solve_by_vehicle(const Problem *problem, const SolveControl *control, Outcome *outcome,
                             Error *error) {
    *outcome = (Outcome){0};
    Budget budget = budget_for_methods(problem, control);
    Budget share =
        budget_share(&budget, problem->fleet_sweep ? budget_expected(&budget) / 2 : FOREVER);
    share.horizon = min64(share.horizon, budget_expected(&budget));
    SizedPlan sized = plan_by_vehicle(problem, &share, outcome);
    budget_settle(&budget, &share);
    const Problem *recut = outcome->recut;
    Screened screened = screen_problem(recut, &budget);
    Solution solution;
    solution_init(&solution, &screened.problem, NULL);
    offer_unscreened(&solution, &screened, &sized.plan);
    if (screened.problem.load_count > 0) {
        if (problem->fleet_sweep) {
            sweep_fleet(recut, &solution, &budget, outcome);
        }
        finish_plan(&solution, &budget);
    }
    bool solved = take_plan(recut, &screened, &solution, outcome, error);
    solution_free(&solution);
    screened_free(&screened);
    plan_free(&sized.plan);
    outcome->lower_bound = sized.proof.bound;
    outcome->unavoidable = sized.unavoidable;
    outcome->optimal = sized.proof.best_service && sized.proof.bound >= outcome->result.weight;
    outcome->solve_ms = (clock_seconds() - budget.began_s) * 1000;
    if (!solved || !check_bound(outcome, error)) {
        return false;
    }
    for (int32_t i = 0; i < outcome->fleet_option_count; i++) {
        outcome->fleet_options[i].optimal = false;
    }
    describe_plan(recut, outcome);
    price_baseline_by_vehicle(problem, outcome);
    return true;
}

/* The loads that simply fit into the starting plan go in before any stage runs. */
static void start_from_plan(Solution *solution, const Screened *screened, Budget *budget) {
    offer_unscreened(solution, screened, screened->problem.start);
    Budget share = budget_share(budget, budget_expected(budget) / 2);
    insert_left_out(solution, &share);
    budget_settle(budget, &share);
}

static bool solve_by_cost(const Problem *problem, const SolveControl *control, Outcome *outcome,
                          Error *error) {
    *outcome = (Outcome){0};
    if (problem->method == METHOD_CLASSIC && !classic_accepts(problem, error)) {
        return false;
    }
    Budget budget = budget_for_methods(problem, control);
    Screened screened = screen_problem(problem, &budget);
    Solution solution;
    solution_init(&solution, &screened.problem, control);
    bool solved = true;
    bool tried_all = true;
    if (screened.problem.load_count > 0) {
        if (problem->start) {
            start_from_plan(&solution, &screened, &budget);
        }
        solved = run_method_and_sweep(problem, &solution, &budget, outcome, error);
        tried_all = solved && finish_plan(&solution, &budget);
        if (solved) {
            warn_of_dear_vehicle_use(&solution, &budget, outcome);
        }
    }
    solved = solved && take_plan(problem, &screened, &solution, outcome, error);
    solution_free(&solution);
    screened_free(&screened);
    outcome->solve_ms = (clock_seconds() - budget.began_s) * 1000;
    if (solved) {
        explain_left_out(problem, !tried_all, outcome);
        describe_plan(problem, outcome);
        price_baseline(problem, outcome);
    }
    return solved;
}

bool solve_batch(const Problem *problem, const SolveControl *control, Outcome *outcome,
                 Error *error) {
    bool by_vehicle = problem->sizings && problem->method == METHOD_AUTO;
    ProblemSolver *solve = by_vehicle ? solve_by_vehicle : solve_by_cost;
    return problem->fewest_vehicles
               ? solve_with_fewest_vehicles(problem, control, solve, outcome, error)
               : solve(problem, control, outcome, error);
}
