/* The thesis's steps in order: single loads, the assignment, a heuristic, the best cover by exactly
 * one cycle a vehicle, and the two ways to open cycles into routes. */
#include "solve/classic/classic.h"

#include "solve/classic/routes.h"
#include "solve/classic/tuning.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static ClassicDispatch dispatch_all(const Problem *problem) {
    ClassicDispatch dispatch = {.problem = problem,
                                .loads = NEW_ARRAY(ClassId, problem->load_count),
                                .vehicles = NEW_ARRAY(VehicleId, problem->vehicle_count)};
    for (ClassId c = 0; c < problem->class_count; c++) {
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            dispatch.loads[dispatch.load_count++] = c;
        }
    }
    for (; dispatch.vehicle_count < problem->vehicle_count; dispatch.vehicle_count++) {
        dispatch.vehicles[dispatch.vehicle_count] = dispatch.vehicle_count;
    }
    /* As large as sums of it allow. Real legs that add up to more would only blur the stage costs.
     */
    dispatch.missing = 2 * WEIGHT_MAX / (problem->load_count + 1);
    return dispatch;
}

/* Its rows are keyed by the loads' deliveries, and its columns by their pickups. */
static AssignmentMatrix successor_matrix(const ClassicDispatch *dispatch) {
    MoveGraph *graph = move_graph_new(dispatch->problem, MOVE_GRAPH_BY_PLACE);
    int32_t count = dispatch->load_count;
    AssignmentMatrix matrix = matrix_new(count, count, graph->delivery_count, graph->pickup_count);
    matrix.banned = NEW_ARRAY(bool, (int64_t)count *count);
    matrix.reserved = NEW_ARRAY(bool, count);
    for (int32_t load = 0; load < count; load++) {
        matrix.row_key[load] = graph->delivery_of[dispatch->loads[load]];
        matrix.column_key[load] = graph->pickup_of[dispatch->loads[load]];
        matrix.banned[load * count + load] = true;
    }
    for (int32_t tail = 0, cell = 0; tail < graph->delivery_count; tail++) {
        for (int32_t head = 0; head < graph->pickup_count; head++) {
            matrix.table[cell++] =
                dispatch_leg(dispatch, graph->tails[tail].place, graph->heads[head].place);
        }
    }
    move_graph_free(graph);
    return matrix;
}

/* The thesis's matrix for time includes unloading and loading, which add the same to every cover.
 */
static Weight stage_weight(const ClassicDispatch *dispatch, const CycleCover *cover) {
    const Problem *problem = dispatch->problem;
    Weight weight = cover->weight;
    for (int32_t load = 0; load < dispatch->load_count; load++) {
        if (matrix_at(cover->matrix, load, cover->next[load]) == dispatch->missing) {
            return UNKNOWN;
        }
        const LoadClass *load_class = &problem->classes[dispatch->loads[load]];
        weight += problem->objective == OBJECTIVE_TIME
                      ? load_class->weight - load_class->leg.loaded_time
                      : 0;
    }
    return weight;
}

static bool find_best_cover(CycleCover *best, AssignmentMatrix *matrix,
                            const LinearAssignment *optimal, Budget *budget) {
    bool proven = best->weight == optimal->bound;
    Work turn = (Work)COVER_FIRST_TURN_PER_PAIR * matrix->rows * matrix->rows;
    for (; !proven && budget_check(budget); turn *= COVER_TURN_GROWTH) {
        Budget share = budget_share(budget, turn);
        cover_improve_by_exchanges(best, optimal, &share);
        budget_settle(budget, &share);
        share = budget_share(budget, turn);
        proven = cover_improve_by_branching(best, matrix, optimal, &share);
        budget_settle(budget, &share);
    }
    return proven;
}

static CycleCover find_cover(const ClassicDispatch *dispatch, AssignmentMatrix *matrix,
                             int32_t cycles, ClassicStages *stages, Budget *budget) {
    LinearAssignment optimal = assignment_new(matrix);
    bool assigned = assignment_complete(&optimal, matrix, INT64_MAX, budget);
    for (int32_t load = 0; !assigned && load < matrix->rows; load++) {
        optimal.column_of[load] = (load + 1) % matrix->rows; /* out of time: any cover will do */
    }
    CycleCover cover = cover_new(matrix, optimal.column_of);
    stages->assignment_cost = assigned ? stage_weight(dispatch, &cover) : UNKNOWN;
    stages->assignment_cycles = assigned ? cover.cycles : 0;
    if (cover.cycles > cycles) {
        stages->heuristic = "Menos_Veiculos";
        cover_join_until(&cover, cycles);
    } else if (cover.cycles < cycles) {
        stages->heuristic = "Mais_Veiculos";
        cover_split_until(&cover, cycles, optimal.bound, budget);
    }
    stages->heuristic_cost = stage_weight(dispatch, &cover);
    stages->cycles_proven = assigned && find_best_cover(&cover, matrix, &optimal, budget);
    assert(cover.cycles == cycles && (!assigned || cover.weight >= optimal.bound));
    stages->cycles_cost = stage_weight(dispatch, &cover);
    assignment_free(&optimal);
    return cover;
}

static void route_cycles(const ClassicDispatch *dispatch, int32_t cycles, ClassicStages *stages,
                         Budget *budget) {
    AssignmentMatrix matrix = successor_matrix(dispatch);
    Budget share = budget_share(budget, FOREVER);
    double opening_s = OPENING_S_PER_PAIR * dispatch->load_count * dispatch->vehicle_count;
    share.deadline_s -= fmin(opening_s, budget_seconds_left(budget) / 2);
    CycleCover cover = find_cover(dispatch, &matrix, cycles, stages, &share);
    budget_settle(budget, &share);
    budget_extend(budget, budget->deadline_s, OPENING_WORK);
    dispatch_cycles(dispatch, &cover, OPEN_AT_DEAREST_ARC, &stages->variants[0].plan, budget);
    dispatch_cycles(dispatch, &cover, OPEN_AT_NEAREST_PICKUP, &stages->variants[1].plan, budget);
    cover_free(&cover);
    matrix_free(&matrix);
}

/* False, with the leg named, if the variant drives one that is missing; its plan is then emptied.
 */
static bool price_variant(const Problem *problem, ClassicVariant *variant, Error *error) {
    const Plan *plan = &variant->plan;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const VehicleSpec *spec = &problem->vehicles[plan->routes[r].vehicle].spec;
        int32_t count = plan->routes[r].count;
        PlaceId from = spec->start;
        for (int32_t i = 0; i < count + (spec->end != NONE); i++) {
            const LoadClass *load = i < count ? &problem->classes[plan_stops(plan, r)[i]] : NULL;
            PlaceId to = load ? load->origin : spec->end;
            Weight weight = problem_empty_weight(problem, from, to);
            if (weight == UNKNOWN) {
                variant->positioning = variant->empty = UNKNOWN;
                plan_clear(&variant->plan);
                return FAIL(error, ERROR_INPUT,
                            "method 'classic' needs the leg from %s to %s, which has no %s; use "
                            "method 'auto'",
                            problem->network.places[from].code, problem->network.places[to].code,
                            problem->objective == OBJECTIVE_COST ? "empty_cost" : "empty_minutes");
            }
            if (load) {
                *(i == 0 ? &variant->positioning : &variant->empty) += weight;
                from = load->destination;
            }
        }
    }
    return true;
}

bool classic_solve(Solution *solution, Budget *budget, ClassicStages *stages, Error *error) {
    const Problem *problem = solution->problem;
    solution_enter(solution, "classic");
    *stages = (ClassicStages){.assignment_cost = UNKNOWN,
                              .heuristic_cost = UNKNOWN,
                              .cycles_cost = UNKNOWN,
                              .cycles_proven = true};
    ClassicDispatch dispatch = dispatch_all(problem);
    int32_t routes = problem_vehicle_target(problem);
    int32_t singles = max32(2 * routes - problem->load_count, 0);
    if (singles > 0) {
        dispatch_single_loads(&dispatch, singles, &stages->variants[0].plan, budget);
        plan_copy(&stages->variants[1].plan, &stages->variants[0].plan);
    }
    if (singles < routes) {
        route_cycles(&dispatch, routes - singles, stages, budget);
    }
    free(dispatch.loads);
    free(dispatch.vehicles);
    for (int32_t v = 0; v < ARRAY_LENGTH(stages->variants); v++) {
        if (price_variant(problem, &stages->variants[v], error)) {
            solution_offer(solution, &stages->variants[v].plan);
        }
    }
    return solution_is_complete(solution);
}
