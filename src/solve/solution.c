/* Keeps the best valid plan by goals 1 to 4, and the proofs that apply to it. */
#include "haulplan/solve/solution.h"

#include "haulplan/rules/booking.h"

#include <assert.h>
#include <stdlib.h>

/* By rank. The caller frees the array. */
static int32_t *count_served(const Problem *problem, const Plan *plan) {
    int32_t *served = NEW_ARRAY(int32_t, problem->rank_count);
    if (problem->rank_count == 1 && !problem->has_outside_weights) {
        served[0] = plan->stop_count;
        return served;
    }
    int32_t *routed = plan_count_served(problem, plan);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        served[load->rank] += load->outside == UNKNOWN ? routed[c] : load->count;
    }
    free(routed);
    return served;
}

static void take_served(Solution *solution, int32_t *served) {
    free(solution->served);
    solution->served = served;
    solution->unserved = solution->problem->load_count;
    for (int32_t rank = 0; rank < solution->problem->rank_count; rank++) {
        solution->unserved -= served[rank];
    }
}

void solution_init(Solution *solution, const Problem *problem, const SolveControl *control) {
    *solution = (Solution){.problem = problem,
                           .control = control,
                           .phase = "start",
                           .result = evaluate_plan(problem, &(Plan){0}),
                           .complete_bounds = NEW_ARRAY(Weight, problem->vehicle_count + 1)};
    take_served(solution, count_served(problem, &solution->plan));
}

void solution_free(Solution *solution) {
    plan_free(&solution->plan);
    free(solution->served);
    free(solution->complete_bounds);
    for (int32_t i = 0; i < solution->pending_count; i++) {
        free(solution->pending[i].served);
    }
    free(solution->pending);
    loads_proofs_free(&solution->loads_proofs);
    *solution = (Solution){0};
}

/* The best bound for complete plans that do as well on goal 2 as one with so many vehicles. */
static Weight complete_bound(const Solution *solution, int32_t vehicles) {
    int32_t at_least = min32(vehicles, problem_vehicle_target(solution->problem));
    Weight bound = solution->complete_bounds[0];
    for (int32_t v = 1; v <= at_least; v++) {
        bound = max64(bound, solution->complete_bounds[v]);
    }
    return bound;
}

static void report(const Solution *solution) {
    const SolveControl *control = solution->control;
    if (control && control->progress) {
        bool has_plan = solution->plan.route_count > 0;
        SolveProgress progress = {solution->phase, has_plan ? solution->result.weight : UNKNOWN,
                                  has_plan ? solution_lower_bound(solution)
                                           : complete_bound(solution, NO_LIMIT),
                                  solution->unserved};
        control->progress(control->context, &progress);
    }
}

void solution_enter(Solution *solution, const char *phase) {
    solution->phase = phase;
    report(solution);
}

/* Positive if that service is better than the solution's. */
static int compare_service(const Solution *solution, const int32_t *served, int32_t vehicles) {
    const Problem *problem = solution->problem;
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        if (served[rank] != solution->served[rank]) {
            return compare64(served[rank], solution->served[rank]);
        }
    }
    return problem->vehicle_use == VEHICLE_USE_ALL ? compare64(vehicles, solution->plan.route_count)
                                                   : 0;
}

static void apply_pending_proofs(Solution *solution) {
    for (int32_t i = 0; i < solution->pending_count; i++) {
        const PendingProof *proof = &solution->pending[i];
        int lead = compare_service(solution, proof->served, proof->vehicles);
        assert(lead >= 0 || !proof->best_service);
        if (lead <= 0) {
            solution->service_proven |= proof->best_service;
            solution->bound = max64(solution->bound, proof->bound);
        }
    }
}

static bool is_better(const Solution *solution, const Plan *plan, const PlanResult *result,
                      const int32_t *served) {
    int lead = compare_service(solution, served, plan->route_count);
    if (lead != 0) {
        return lead > 0;
    }
    if (result->weight != solution->result.weight) {
        return result->weight < solution->result.weight;
    }
    if (solution->problem->start && solution->plan.route_count > 0) {
        return false; /* to move loads for a tie would only make work for the dispatcher */
    }
    return result->scheduled == solution->result.scheduled
               ? result->longest < solution->result.longest
               : result->scheduled;
}

static Faults offer_as_it_is(Solution *solution, const Plan *plan) {
    const Problem *problem = solution->problem;
    PlanResult result = evaluate_plan(problem, plan);
    if (result.faults) {
        return result.faults;
    }
    int32_t *served = count_served(problem, plan);
    if (is_better(solution, plan, &result, served)) {
        plan_copy(&solution->plan, plan);
        solution->result = result;
        take_served(solution, served);
        apply_pending_proofs(solution);
        report(solution);
    } else {
        free(served);
    }
    return 0;
}

Faults solution_offer(Solution *solution, const Plan *plan) {
    Faults faults = offer_as_it_is(solution, plan);
    if (faults == FAULT_BAYS && !plan->booked) {
        Plan booked = {0};
        plan_copy(&booked, plan);
        faults = book_plan(solution->problem, &booked) ? offer_as_it_is(solution, &booked) : faults;
        plan_free(&booked);
    }
    return faults;
}

void solution_bound_complete(Solution *solution, int32_t min_vehicles, Weight bound) {
    if (min_vehicles > solution->problem->vehicle_count) {
        return;
    }
    /* Without carriers, a plan that serves anything uses a vehicle. */
    Weight *known =
        &solution
             ->complete_bounds[min_vehicles > !solution->problem->has_outside_weights ? min_vehicles
                                                                                      : 0];
    if (bound > *known) {
        *known = bound;
        report(solution);
    }
}

void solution_bound_present(Solution *solution, Weight bound) {
    assert(bound <= solution->result.weight);
    if (bound > solution->bound) {
        solution->bound = bound;
        report(solution);
    }
}

void solution_prove_service(Solution *solution) {
    solution->service_proven = true;
    loads_proofs_add_ceiling(&solution->loads_proofs, solution->served,
                             solution->problem->rank_count);
}

void solution_adopt_proofs(Solution *solution, const Solution *relaxed) {
    const Problem *problem = solution->problem;
    /* Where shifts are vehicles, a proof says nothing of the vehicles at work. */
    bool same_fleet = relaxed->problem->shifts_are_types == problem->shifts_are_types;
    bool best_service = solution_has_best_service(relaxed) &&
                        (same_fleet || problem->vehicle_use != VEHICLE_USE_ALL);
    for (int32_t v = 0; v <= (same_fleet ? problem->vehicle_count : 0); v++) {
        solution->complete_bounds[v] =
            max64(solution->complete_bounds[v], relaxed->complete_bounds[v]);
    }
    loads_proofs_adopt(&solution->loads_proofs, &relaxed->loads_proofs, problem);
    RESERVE(solution->pending, solution->pending_capacity, solution->pending_count + 1);
    solution->pending[solution->pending_count++] =
        (PendingProof){COPY_ARRAY(relaxed->served, problem->rank_count),
                       same_fleet ? relaxed->plan.route_count : 0, best_service, relaxed->bound};
    apply_pending_proofs(solution);
    report(solution);
}

Weight solution_lower_bound(const Solution *solution) {
    if (!solution_is_complete(solution)) {
        return solution->bound;
    }
    return max64(solution->bound, complete_bound(solution, solution->plan.route_count));
}

bool solution_has_best_service(const Solution *solution) {
    return solution->service_proven ||
           (solution_is_complete(solution) &&
            solution->plan.route_count >= problem_vehicle_target(solution->problem));
}

bool solution_is_optimal(const Solution *solution) {
    return solution_has_best_service(solution) &&
           solution_lower_bound(solution) >= solution->result.weight;
}
