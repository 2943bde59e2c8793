/* The branch-and-cut stage: finds how many vehicles can work, then finds their cheapest plan. */
#include "solve/cuts/presolve.h"
#include "solve/cuts/tree.h"
#include "solve/cuts/tuning.h"
#include "solve/stages.h"

typedef enum FleetFinding { FLEET_HAS_PLAN, FLEET_INFEASIBLE, FLEET_UNDECIDED } FleetFinding;

/* Stops once it has spent half of its work for nothing. */
static void polish_while_it_pays(CutsIncumbent *incumbent) {
    while (incumbent_exists(incumbent) && !incumbent_yields(incumbent) &&
           incumbent->spent_since <= incumbent->spent / 2 &&
           !solution_is_optimal(incumbent->solution) && budget_check(incumbent->budget)) {
        incumbent_polish(incumbent, POLISH_ROUND);
    }
}

static FleetFinding plan_for(Solution *solution, const MoveGraph *graph, FleetRange fleet,
                             bool any_plan, Budget *budget) {
    CutsIncumbent incumbent;
    incumbent_init(&incumbent, solution, graph, fleet, budget);
    bool proven = false;
    if (graph->matrix) {
        incumbent_polish(&incumbent,
                         (Work)graph->tail_count * graph->head_count * FIRST_POLISH_WORK_PER_CELL);
        proven = cut_tree_search(&incumbent, any_plan);
    } else if (!incumbent_exists(&incumbent)) {
        incumbent_complete(&incumbent, budget_expected(budget) / COMPLETION_PARTS);
    }
    if (!proven && !any_plan) {
        polish_while_it_pays(&incumbent);
    }
    FleetFinding finding = proven ? FLEET_INFEASIBLE : FLEET_UNDECIDED;
    if (incumbent_exists(&incumbent)) {
        finding = incumbent.breaks_limit ? FLEET_UNDECIDED : FLEET_HAS_PLAN;
    }
    incumbent_free(&incumbent);
    return finding;
}

static int32_t vehicles_of_complete_plan(const Solution *solution) {
    return solution_is_complete(solution) ? solution->plan.route_count : 0;
}

/* Missing legs may keep vehicles from working that goal 2 wants at work, so this bisects. */
static void plan_for_most_vehicles(Solution *solution, const MoveGraph *graph, Budget *budget) {
    int32_t most = problem_vehicle_target(solution->problem);
    if (solution_has_best_service(solution)) {
        most = solution->plan.route_count;
    }
    for (int32_t least = most; least > 0;
         least = (vehicles_of_complete_plan(solution) + most + 1) / 2) {
        FleetFinding finding =
            plan_for(solution, graph, (FleetRange){least, most}, least < most, budget);
        most = finding == FLEET_INFEASIBLE ? least - 1 : most;
        if (most > 0 && vehicles_of_complete_plan(solution) == most) {
            solution_prove_service(solution);
        }
        if (finding == FLEET_UNDECIDED || least == most) {
            return;
        }
    }
}

void cuts_solve(Solution *solution, Budget *budget) {
    const Problem *problem = solution->problem;
    if (solution_has_best_service(solution) && !solution_is_complete(solution)) {
        return; /* no plan carries every load */
    }
    solution_enter(solution, "cuts");
    MoveGraph *graph = move_graph_new(problem, MOVE_GRAPH_BY_PLACE);
    if (cuts_presolve(graph, budget)) {
        if (problem->vehicle_use == VEHICLE_USE_ALL) {
            plan_for_most_vehicles(solution, graph, budget);
        } else {
            plan_for(solution, graph, (FleetRange){1, problem->max_vehicles}, false, budget);
        }
    }
    move_graph_free(graph);
}
