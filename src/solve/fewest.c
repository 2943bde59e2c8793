/* Charges each vehicle a toll that no saving in cost could make up for, solves that problem, and
 * takes the tolls out again.
 *
 * Let B bound the tolled weight from below, and let no plan cost more than W. A plan of k vehicles
 * and cost c has k * toll + c >= B. So k >= (B - W) / toll, and c >= B - k * toll. Both hold for
 * any toll, so a batch too large for the full one still gets true bounds. */
#include "solve/fewest.h"

#include "haulplan/rules/evaluate.h"
#include "solve/sizing/sizes.h"

#include <math.h>
#include <stdlib.h>

typedef struct TolledRun {
    const SolveControl *control;
    Weight toll;
} TolledRun;

static double elapsed_s(void *context) {
    const SolveControl *control = ((const TolledRun *)context)->control;
    return control->elapsed_s(control->context);
}

static bool cancelled(void *context) {
    const SolveControl *control = ((const TolledRun *)context)->control;
    return control->cancelled(control->context);
}

static void show_progress(void *context, const SolveProgress *tolled) {
    const TolledRun *run = context;
    SolveProgress progress = *tolled;
    Weight tolls = max64(max64(tolled->best, tolled->lower_bound), 0) / run->toll * run->toll;
    progress.best = tolled->best == UNKNOWN ? UNKNOWN : max64(tolled->best - tolls, 0);
    progress.lower_bound =
        tolled->lower_bound == UNKNOWN ? UNKNOWN : max64(tolled->lower_bound - tolls, 0);
    run->control->progress(run->control->context, &progress);
}

/* A round figure keeps the common divisor of the costs, by which bounds are rounded up. */
static Weight choose_toll(const Problem *problem, double worst) {
    double room = ((double)WEIGHT_MAX - worst) / (problem->vehicle_count + 1);
    double step = pow(10, floor(log10(fmax(fmin(worst, room), 1))));
    return (Weight)fmax(fmin(floor(worst / step) + 1, floor(room / step)) * step, 1);
}

static int compare_weights(const void *left, const void *right) {
    return compare64(((const LoadClass *)left)->weight, ((const LoadClass *)right)->weight);
}

/* While the number of vehicles is open, the tolls swallow the bound on the cost. But a plan that
 * does as well carries as many loads of the highest priority, or all the loads if this one does.
 * Those that a carrier takes need not be carried. */
static Weight least_loaded_weight(const Problem *problem, const Plan *plan) {
    bool serves_all = plan->stop_count == problem->load_count;
    int32_t *served = plan_count_served(problem, plan);
    LoadClass *classes = COPY_ARRAY(problem->classes, problem->class_count);
    int32_t needed = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        bool counts = (serves_all || classes[c].rank == 0) && classes[c].weight != UNKNOWN &&
                      classes[c].outside == UNKNOWN;
        needed += counts ? served[c] : 0;
        classes[c].count = counts ? classes[c].count : 0;
    }
    qsort(classes, (size_t)problem->class_count, sizeof *classes, compare_weights);
    Weight least = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        least += min32(classes[c].count, needed) * classes[c].weight;
        needed -= min32(classes[c].count, needed);
    }
    free(classes);
    free(served);
    return least;
}

static void set_tolls(Problem *problem, Weight toll) {
    for (VehicleId vehicle = 0; vehicle < problem->vehicle_count; vehicle++) {
        problem->vehicles[vehicle].spec.toll = toll;
    }
    for (TypeId type = 0; type < problem->type_count; type++) {
        problem->types[type].spec.toll = toll;
    }
}

static void remove_tolls(const Problem *problem, Weight toll, double worst, Outcome *outcome) {
    int32_t used = outcome->plan.route_count;
    int64_t beyond_costs = outcome->lower_bound - (Weight)ceil(worst);
    int32_t at_least = problem->has_outside_weights ? 0 : 1;
    outcome->vehicles_bound =
        (int32_t)min64(max64((beyond_costs + toll - 1) / toll, at_least), used);
    outcome->optimal &= outcome->vehicles_bound == used;
    Weight loaded = outcome->recut ? 0 : least_loaded_weight(problem, &outcome->plan);
    outcome->lower_bound = max64(outcome->lower_bound - toll * used, loaded);
    if (outcome->recut) {
        set_tolls(outcome->recut, 0);
        problem = outcome->recut;
    }
    outcome->result = evaluate_plan_in_detail(problem, &outcome->plan);
    for (int32_t i = 0; i < outcome->fleet_option_count; i++) {
        FleetOption *option = &outcome->fleet_options[i];
        option->weight -= toll * option->vehicles;
    }
    BaselineResult *baseline = &outcome->baseline;
    baseline->weight -= baseline->weight == UNKNOWN ? 0 : toll * baseline->vehicles_used;
}

bool solve_with_fewest_vehicles(const Problem *problem, const SolveControl *control,
                                ProblemSolver *solve, Outcome *outcome, Error *error) {
    if (problem->objective != OBJECTIVE_COST || problem->vehicle_use == VEHICLE_USE_ALL) {
        *outcome = (Outcome){0};
        return FAIL(error, ERROR_INPUT,
                    "fewest_vehicles needs the objective 'cost', the method 'auto' and a "
                    "vehicle_use other than 'all'");
    }
    double worst =
        problem->sizings ? worst_total_of_any_cut(problem) : problem_worst_total(problem);
    TolledRun run = {control, choose_toll(problem, worst)};
    Problem tolled = *problem;
    tolled.vehicles = COPY_ARRAY(problem->vehicles, problem->vehicle_count);
    tolled.types = COPY_ARRAY(problem->types, problem->type_count);
    set_tolls(&tolled, run.toll);
    SolveControl relay = *control;
    relay.context = &run;
    relay.elapsed_s = control->elapsed_s ? elapsed_s : NULL;
    relay.cancelled = control->cancelled ? cancelled : NULL;
    relay.progress = control->progress ? show_progress : NULL;
    bool solved = solve(&tolled, &relay, outcome, error);
    if (solved) {
        remove_tolls(problem, run.toll, worst, outcome);
    }
    free(tolled.vehicles);
    free(tolled.types);
    return solved;
}
