/* Warns of what is valid in a plan, but may not be what the user meant. */
#include "solve/studies.h"

#include "haulplan/rules/features.h"
#include "solve/portfolio/portfolio.h"

#include <stdlib.h>

#define NEARLY_ALL 0.85
#define ADVICE "Set max_loads or max_minutes on the vehicles to spread the work."

/* `as_needed` is worth a word if it saves this share of the whole. */
#define CLEAR_SAVING 0.02
/* Finding out may take a fraction of the work done so far, and a little more. */
#define LEAST_COMPARISON_WORK (WORK_PER_MS / 2)

enum { FEWEST_LOADS_TO_SPREAD = 3, COMPARISON_DIVISOR = 10, MOST_STRANDED_NAMED = 20 };

static double route_length(const Problem *problem, const Outcome *outcome, int32_t r) {
    const Route *route = &outcome->plan.routes[r];
    if (!outcome->result.scheduled) {
        return route->count;
    }
    RouteQuery query = query_of_route(&outcome->plan, r, NULL);
    Breakdown sums = evaluate_query(problem, &query, NULL).breakdown;
    return seconds_to_minutes(sums.loaded_time + sums.empty_time + sums.handling_time +
                              sums.waiting_time);
}

void warn_of_uneven_work(const Problem *problem, Outcome *outcome) {
    const Plan *plan = &outcome->plan;
    const Route *busiest = NULL;
    double longest = 0;
    double total = 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        double length = route_length(problem, outcome, r);
        total += length;
        if (length > longest) {
            longest = length;
            busiest = &plan->routes[r];
        }
    }
    if (!busiest || busiest->count == 1 || problem->fewest_vehicles) {
        return; /* no limit could shorten it */
    }
    const Vehicle *vehicle = &problem->vehicles[busiest->vehicle];
    bool unlimited = !vehicle_is_limited(&vehicle->spec);
    int32_t others = plan->route_count - 1;
    /* The advised limits count for each shift, so they cannot even out a route of several. */
    bool has_shifts = vehicle->spec.shifts.items != NULL;
    if (others > 0 && !has_shifts && longest > 2 * (total - longest) / others) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "uneven_work", "vehicles", vehicle->code,
                     "The route of %s has %.0f %s, against a mean of %.1f for the others. " ADVICE,
                     vehicle->code, longest, outcome->result.scheduled ? "minutes" : "loads",
                     (total - longest) / others);
    } else if (unlimited && longest >= NEARLY_ALL * total &&
               busiest->count >= FEWEST_LOADS_TO_SPREAD &&
               plan->route_count < problem->max_vehicles) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "uneven_work", "vehicles", vehicle->code,
                     "%s takes %d of the %d loads, and only %d of %d vehicles work. " ADVICE,
                     vehicle->code, busiest->count, plan->stop_count, plan->route_count,
                     problem->vehicle_count);
    }
}

void warn_of_stranded_vehicles(const Problem *problem, Outcome *outcome) {
    bool *working = NEW_ARRAY(bool, problem->vehicle_count);
    for (int32_t r = 0; r < outcome->plan.route_count; r++) {
        working[outcome->plan.routes[r].vehicle] = true;
    }
    int32_t stranded = 0;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const Vehicle *vehicle = &problem->vehicles[v];
        const Place *places = problem->network.places;
        if (!working[v] && vehicle->spec.end != NONE && vehicle->spec.end != vehicle->spec.start &&
            stranded++ < MOST_STRANDED_NAMED) {
            messages_add(
                &outcome->messages, SEVERITY_WARNING, "idle_away_from_end", "vehicles",
                vehicle->code,
                "%s has no work, so it stays at %s and does not go to its end_location %s.",
                vehicle->code, places[vehicle->spec.start].code, places[vehicle->spec.end].code);
        }
    }
    if (stranded > MOST_STRANDED_NAMED) {
        messages_add(&outcome->messages, SEVERITY_WARNING, "idle_away_from_end", "vehicles", NULL,
                     "%d more idle vehicles stay away from their end_location.",
                     stranded - MOST_STRANDED_NAMED);
    }
    free(working);
}

/* A plan with fewer vehicles saves at most the empty driving, and usually just the first and last
 * legs of those that it spares. */
static bool could_save_clearly(const Solution *own) {
    const Breakdown *sums = &own->result.breakdown;
    if (own->problem->objective == OBJECTIVE_TIME) {
        return (double)sums->empty_time >= CLEAR_SAVING * (double)own->result.weight;
    }
    return (double)(sums->positioning_cost + sums->return_cost) >=
           CLEAR_SAVING * (double)own->result.weight;
}

void warn_of_dear_vehicle_use(const Solution *own, Budget *budget, Outcome *outcome) {
    if (!own->problem->all_by_default || own->plan.route_count < 2 || !could_save_clearly(own)) {
        return;
    }
    Problem problem = *own->problem;
    problem.vehicle_use = VEHICLE_USE_AS_NEEDED;
    Solution other;
    solution_init(&other, &problem, NULL);
    solution_offer(&other, &own->plan);
    Budget share = budget_share(budget, budget->done / COMPARISON_DIVISOR + LEAST_COMPARISON_WORK);
    portfolio_solve(&other, &share, NULL);
    budget_settle(budget, &share);
    if ((double)other.result.weight <= (1 - CLEAR_SAVING) * (double)own->result.weight &&
        other.plan.route_count < own->plan.route_count) {
        bool in_minutes = problem.objective == OBJECTIVE_TIME;
        double (*amount)(int64_t) = in_minutes ? seconds_to_minutes : money_to_amount;
        messages_add(
            &outcome->messages, SEVERITY_WARNING, "as_needed_is_cheaper", "batches", NULL,
            "vehicle_use 'auto' gives work to every vehicle, since none has a fixed cost or "
            "a limit. With 'as_needed', %d of these %d would do it for %.15g%s instead of "
            "%.15g.",
            other.plan.route_count, own->plan.route_count, amount(other.result.weight),
            in_minutes ? " minutes" : "", amount(own->result.weight));
    }
    solution_free(&other);
}
