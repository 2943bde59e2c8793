/* Runs the steps of planning again, and carries the solver's proofs over to the whole day. */
#include "solve/replan/replanner.h"

#include "haulplan/base/clock.h"

#include <stdlib.h>

bool solve_open(const Replanner *planner, OpenProblem *open, const SolveControl *control,
                Outcome *solved, Error *error) {
    *solved = (Outcome){0};
    if (!problem_totals_fit(&open->problem)) {
        return FAIL(error, ERROR_INPUT,
                    "The costs, with change_cost, are too large: a plan's total could overflow.");
    }
    Plan start = {0};
    plan_of_itineraries(planner, open, &start);
    open->problem.start = &start;
    bool done = solve_batch(&open->problem, control, solved, error);
    open->problem.start = NULL;
    plan_free(&start);
    return done;
}

static bool improve_itineraries(Replanner *planner, const SolveControl *control, Outcome *solved,
                                Error *error) {
    Weight change_weight = planner->replan->change_weight;
    SolveControl share = *control;
    share.time_limit_s *= SOLVING_SHARE;
    OpenProblem priced =
        change_weight > 0 ? open_problem(planner, change_weight) : (OpenProblem){0};
    bool done =
        solve_open(planner, change_weight > 0 ? &priced : &planner->plain, &share, solved, error);
    if (done && change_weight > 0) {
        adopt_plan(planner, &priced, &solved->plan);
    } else if (done) {
        move_fewer_loads(planner, control, solved);
    }
    for (int32_t i = 0; i < solved->left_out_count; i++) {
        planner->cut_short |= solved->left_out[i].reason == REASON_TIME_LIMIT;
    }
    open_problem_free(&priced);
    for (VehicleId v = 0; done && v < planner->vehicle_count; v++) {
        const Resumption *own = &planner->vehicles[v];
        done = own->opener == NONE || own->planned.count > own->locks.count ||
               FAIL(error, ERROR_INTERNAL, "the plan failed its final check: %s does not go on",
                    planner->replan->vehicles[v].code);
    }
    return done;
}

static Weight weigh_breakdown(const Problem *problem, const Breakdown *sums) {
    return problem->objective == OBJECTIVE_COST
               ? sums->total_cost
               : add_known(add_known(sums->loaded_time, sums->empty_time), sums->handling_time);
}

/* UNKNOWN if it was planned for the other objective, and lacks the figures for this one. */
static Weight weigh_past(const Replanner *planner) {
    Weight weight = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        Breakdown sums = day_route_breakdown(&planner->vehicles[v].past);
        weight = add_known(weight, weigh_breakdown(planner->whole, &sums));
    }
    return weight;
}

static bool sum_up(Replanner *planner, const Outcome *solved, Weight overhead, Error *error) {
    const Problem *whole = planner->whole;
    const DayPlan *day = planner->day;
    Outcome *outcome = planner->outcome;
    PlanResult *result = &outcome->result;
    Weight past = weigh_past(planner);
    int32_t kept = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        Breakdown sums = day_route_breakdown(&day->routes[v]);
        breakdown_add(&result->breakdown, &sums);
        kept += planner->vehicles[v].past.load_count;
    }
    for (const DayLoad *load = day->sold; load < day->sold + day->sold_count; load++) {
        breakdown_add(&result->breakdown, &(Breakdown){.carrier_cost = load->carrier_cost,
                                                       .total_cost = load->carrier_cost});
    }
    Weight change_weight = planner->replan->change_weight;
    result->carrier_loads = day->sold_count;
    result->weight =
        add_known(weigh_breakdown(whole, &result->breakdown), change_weight * day->moved_loads);
    if (past == UNKNOWN || result->weight == UNKNOWN) {
        return FAIL(error, ERROR_INPUT,
                    "The kept loads lack the %s that the objective counts. Set "
                    "objective back, or clear replan_at to plan the whole batch anew.",
                    whole->objective == OBJECTIVE_COST ? "costs" : "minutes");
    }
    /* Other cuts of the orders are not tried, so with by_vehicle only the past is proven. */
    Weight open = solved->lower_bound - overhead - change_weight * planner->doubtful_moves;
    outcome->lower_bound = past + (whole->sizings ? 0 : max64(open, 0));
    outcome->optimal = solved->optimal && outcome->lower_bound == result->weight &&
                       (!whole->sizings || day->left_out_count == 0);
    outcome->loads_bound =
        max32(solved->loads_bound - planner->opener_count + kept, day->loads + day->sold_count);
    outcome->unavoidable = min64(past + solved->unavoidable, outcome->lower_bound);
    outcome->vehicles_bound = whole->sizings ? 0 : solved->vehicles_bound;
    if (result->faults || outcome->lower_bound > result->weight) {
        return FAIL(error, ERROR_INTERNAL, "the plan failed its final check: %s %s",
                    result->faults ? "a route" : "it is",
                    result->faults ? fault_text(result->faults) : "below its own lower bound");
    }
    return true;
}

static bool plan_the_rest(Replanner *planner, const SolveControl *control, Error *error) {
    Outcome solved = {0};
    bool done = place_locks(planner, error) && draft_itineraries(planner, error) &&
                improve_itineraries(planner, control, &solved, error);
    if (done) {
        keep_stored_times(planner);
        Weight overhead = assemble_routes(planner);
        finish_day_plan(planner);
        done = sum_up(planner, &solved, overhead, error);
    }
    outcome_free(&solved);
    return done;
}

static bool is_no_worse(int64_t direct, int64_t first, int64_t second) {
    return first == UNKNOWN || second == UNKNOWN || (direct != UNKNOWN && direct <= first + second);
}

/* The stored bound knows nothing of a second outing. That can only do better than going on directly
 * if the time at home is unpaid, or if some leg is dearer or slower than the way by home. */
static bool may_gain_by_second_outing(const Replanner *planner, VehicleId v) {
    const Problem *whole = planner->whole;
    const Resumption *own = &planner->vehicles[v];
    if (own->standing != STANDING_HOME || own->concession != CONCEDE_NOTHING) {
        return false;
    }
    const VehicleSpec *spec = &whole->vehicles[v].spec;
    PlaceId last = own->past.loads[own->past.load_count - 1].destination;
    Leg home = own->past.outings[own->past.outing_count - 1].home;
    for (int32_t l = 0; l < planner->load_count; l++) {
        PlaceId origin = whole->orders[planner->loads[l].order].origin;
        Leg direct = vehicle_leg(whole, spec, last, origin);
        Leg out = vehicle_leg(whole, spec, own->place, origin);
        if (spec->hourly_cost > 0 ||
            !is_no_worse(direct.empty_cost, home.empty_cost, out.empty_cost) ||
            !is_no_worse(direct.empty_time, home.empty_time, out.empty_time)) {
            return true;
        }
    }
    return false;
}

/* With no news the plan stays, but its proof may have to be made again. */
static bool review_proof(Replanner *planner, const SolveControl *control, Error *error) {
    const Replan *replan = planner->replan;
    Outcome *outcome = planner->outcome;
    bool doubtful = false;
    bool serves_all = true;
    int32_t used = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        doubtful = doubtful || may_gain_by_second_outing(planner, v);
        used += replan->vehicles[v].stored.load_count > 0;
    }
    for (int32_t i = 0; i < replan->unrouted_count; i++) {
        serves_all &= replan->unrouted[i].vehicle != NONE || replan->unrouted[i].order == NONE;
    }
    outcome->lower_bound = UNKNOWN;
    outcome->unavoidable = max64(weigh_past(planner), 0);
    if (doubtful && !plan_the_rest(planner, control, error)) {
        return false;
    }
    bool counts_vehicles =
        planner->whole->vehicle_use == VEHICLE_USE_ALL || planner->whole->fewest_vehicles;
    if (doubtful && (!serves_all || (counts_vehicles && used != planner->day->vehicles_used))) {
        outcome->lower_bound = weigh_past(planner); /* the new proof may be for better plans only */
        outcome->optimal = false;
        outcome->loads_bound += planner->day->left_out_count;
    }
    messages_free(&outcome->messages);
    return true;
}

bool solve_again(const Problem *problem, Replan *replan, const SolveControl *control, DayPlan *day,
                 Outcome *outcome, Error *error) {
    double began_s = clock_seconds();
    size_t count = (size_t)replan->vehicle_count;
    *outcome = (Outcome){0};
    *day = (DayPlan){.routes = arena_zeroed(&outcome->arena, count, sizeof(DayRoute)),
                     .reports = arena_zeroed(&outcome->arena, count, sizeof(VehicleReport))};
    Replanner planner = {.whole = problem,
                         .replan = replan,
                         .outcome = outcome,
                         .day = day,
                         .vehicles = NEW_ARRAY(Resumption, count),
                         .vehicle_count = replan->vehicle_count};
    match_orders(&planner);
    find_pasts(&planner);
    list_open_loads(&planner);
    bool done = (replan->no_news ? review_proof : plan_the_rest)(&planner, control, error);
    for (VehicleId v = 0; v < planner.vehicle_count; v++) {
        Resumption *own = &planner.vehicles[v];
        if (replan->no_news) {
            day->routes[v] =
                (DayRoute){.loads = own->past.loads, .load_count = own->past.load_count};
        }
        itinerary_free(&own->locks);
        itinerary_free(&own->stored);
        itinerary_free(&own->planned);
    }
    open_problem_free(&planner.plain);
    free(planner.vehicles);
    free(planner.loads);
    arena_free(&planner.scratch);
    outcome->solve_ms = (clock_seconds() - began_s) * 1000;
    return done;
}
