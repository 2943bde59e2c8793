/* Passes drafts through local search, and better plans on to the solution. */
#include "solve/cuts/incumbent.h"

#include "solve/cuts/rounding.h"
#include "solve/cuts/tour.h"
#include "solve/cuts/tuning.h"
#include "solve/graph/even.h"

#include <assert.h>
#include <stdlib.h>

enum { INCUMBENT_STOP_WORK = 40 };

static Weight more_than_any_plan(const MoveGraph *graph) {
    WideWeight trucks = graph->problem->load_count + graph->problem->vehicle_count;
    WideWeight most = trucks * graph->dearest + 1;
    return graph->matrix && most < NO_ARC ? (Weight)most : NO_ARC;
}

/* NO_ARC if the plan needs an arc that cannot be driven. */
static Weight plan_cost(const MoveGraph *graph, const Plan *plan) {
    TruckFlow flow = truck_flow_of_plan(graph, plan);
    Weight total = 0;
    for (int32_t m = 0; m < flow.moves.count && total != NO_ARC; m++) {
        Weight cost = graph_cost(graph, flow.moves.items[m].tail, flow.moves.items[m].head);
        total = cost == NO_ARC ? NO_ARC : total + cost;
    }
    free(flow.moves.items);
    return total;
}

static bool keep_if_better(CutsIncumbent *incumbent, const Plan *plan) {
    const MoveGraph *graph = incumbent->graph;
    budget_spend(incumbent->budget, (Work)plan->stop_count * graph_cost_work(graph));
    if (plan->stop_count != graph->problem->load_count ||
        plan->route_count < incumbent->fleet.least || plan->route_count > incumbent->fleet.most) {
        return false;
    }
    Weight cost = plan_cost(graph, plan);
    /* A tie is taken too, so that the search drifts. */
    if (cost == NO_ARC || cost > incumbent->cutoff) {
        return false;
    }
#ifdef HAULPLAN_CHECKED
    assert(evaluate_plan(graph->problem, plan).weight == graph->base + graph->unit * cost);
#endif
    bool better = cost < incumbent->cutoff;
    plan_copy(&incumbent->plan, plan);
    incumbent->cutoff = cost;
    return better;
}

static bool offer(CutsIncumbent *incumbent, const Plan *plan) {
    if (!keep_if_better(incumbent, plan)) {
        return false;
    }
    budget_spend(incumbent->budget, (Work)plan->stop_count * INCUMBENT_STOP_WORK);
    incumbent->breaks_limit =
        offer_evened(incumbent->solution, incumbent->budget, &incumbent->plan) != 0;
    return true;
}

void incumbent_init(CutsIncumbent *incumbent, Solution *solution, const MoveGraph *graph,
                    FleetRange fleet, Budget *budget) {
    *incumbent = (CutsIncumbent){.solution = solution,
                                 .graph = graph,
                                 .fleet = fleet,
                                 .budget = budget,
                                 .random = {budget->control->seed},
                                 .candidates = candidates_by_cost(graph, budget),
                                 .cutoff = more_than_any_plan(graph)};
    keep_if_better(incumbent, &solution->plan);
}

void incumbent_free(CutsIncumbent *incumbent) {
    buckets_free(&incumbent->candidates);
    plan_free(&incumbent->plan);
}

bool incumbent_yields(const CutsIncumbent *incumbent) {
    const MoveGraph *graph = incumbent->graph;
    const Budget *budget = incumbent->budget;
    if (budget->done < min64(budget->horizon / YIELD_TRIAL_PARTS, YIELD_LONGEST_TRIAL)) {
        return false;
    }
    if (incumbent->breaks_limit) {
        return true;
    }
    /* Cuts say little about short routes to many ends, where columns are at their best. */
    if (!graph_has_many_ends(graph) ||
        graph->problem->load_count / YIELD_SHORT_ROUTE_LOADS >= incumbent->plan.route_count) {
        return false;
    }
    const Solution *solution = incumbent->solution;
    double gap = (double)(solution->result.weight - solution_lower_bound(solution));
    return gap > YIELD_WIDE_GAP * (double)graph->unit * (double)incumbent->cutoff ||
           budget->done > budget->horizon / 2;
}

void incumbent_prove(const CutsIncumbent *incumbent, Weight bound) {
    const MoveGraph *graph = incumbent->graph;
    WideWeight weight = graph->base + (WideWeight)graph->unit * min64(bound, incumbent->cutoff);
    if (weight > 0) {
        solution_bound_complete(incumbent->solution, incumbent->fleet.least,
                                weight < WEIGHT_MAX ? (Weight)weight : WEIGHT_MAX);
    }
}

bool incumbent_take_integral(CutsIncumbent *incumbent, const ArcSupport *point) {
    Budget *budget = incumbent->budget;
    TruckFlow flow = round_support(incumbent->graph, point, &incumbent->random, budget);
    Plan draft = {0};
    bool decided = false;
    for (int32_t walk = 0; !decided && walk < INTEGRAL_WALKS && !budget->ended; walk++) {
        decided = truck_flow_to_plan(&flow, &incumbent->random, budget, &draft);
        offer(incumbent, &draft);
    }
    if (!decided && incumbent->graph->problem->load_count <= PATH_SEARCH_LOADS) {
        Budget share = budget_share(budget, PATH_SEARCH_WORK);
        decided =
            truck_flow_to_plan_exactly(&flow, &incumbent->random, &share, &draft) || !share.ended;
        budget_settle(budget, &share);
        offer(incumbent, &draft);
    }
    plan_free(&draft);
    free(flow.moves.items);
    return decided;
}

static void improve(CutsIncumbent *incumbent, const Plan *draft, Work began, Work work,
                    int32_t patience) {
    LinkedTour tour;
    Plan plan = {0};
    linked_tour_init(&tour, incumbent->graph, &incumbent->candidates, incumbent->fleet, draft,
                     &incumbent->random, incumbent->budget);
    linked_tour_improve(&tour, work, patience, &incumbent->random);
    linked_tour_to_plan(&tour, &plan);
    bool better = offer(incumbent, &plan);
    Work spent = incumbent->budget->done - began;
    incumbent->spent += spent;
    incumbent->spent_since = better ? 0 : incumbent->spent_since + spent;
    plan_free(&plan);
    linked_tour_free(&tour);
}

/* Patches the flow, which it frees, and improves its trails. */
static void improve_flow(CutsIncumbent *incumbent, TruckFlow flow, Work began, Work work,
                         int32_t patience) {
    const ArcSet *arcs = &incumbent->candidates;
    EmptyMoves candidates = {0};
    for (int32_t tail = 0; tail < flow.graph->tail_count; tail++) {
        for (int32_t a = arcs->first[tail]; a < arcs->first[tail + 1]; a++) {
            moves_add(&candidates, tail, arcs->items[a], 0);
        }
    }
    PatchOptions patching = {incumbent->fleet.most,
                             (int64_t)flow.moves.count * PATCH_PAIRS_PER_MOVE, &candidates, true};
    truck_flow_patch(&flow, patching, incumbent->budget);
    Plan draft = {0};
    truck_flow_to_plan(&flow, &incumbent->random, incumbent->budget, &draft);
    if (budget_check(incumbent->budget)) {
        improve(incumbent, &draft, began, work, patience);
    }
    plan_free(&draft);
    free(candidates.items);
    free(flow.moves.items);
}

void incumbent_round(CutsIncumbent *incumbent, const ArcSupport *point, Work work) {
    Work began = incumbent->budget->done;
    TruckFlow flow = round_support(incumbent->graph, point, &incumbent->random, incumbent->budget);
    improve_flow(incumbent, flow, began, work, ROUNDED_PATIENCE);
}

void incumbent_polish(CutsIncumbent *incumbent, Work work) {
    if (incumbent_exists(incumbent) && budget_check(incumbent->budget)) {
        improve(incumbent, &incumbent->plan, incumbent->budget->done, work, POLISH_PATIENCE);
    }
}

void incumbent_complete(CutsIncumbent *incumbent, Work work) {
    const Plan *partial = &incumbent->solution->plan;
    if (partial->route_count >= incumbent->fleet.least) {
        improve_flow(incumbent, truck_flow_of_plan(incumbent->graph, partial),
                     incumbent->budget->done, work, POLISH_PATIENCE);
    }
}
