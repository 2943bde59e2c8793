/* Solves one cut, fills up its loads, and gives carriers the rest. */
#include "solve/sizing/haulage.h"

#include "solve/portfolio/portfolio.h"
#include "solve/search/insert.h"
#include "solve/sizing/tuning.h"

#include <math.h>
#include <stdlib.h>

/* Sums of fractions of full loads that differ by a smaller share are equal. */
#define SERVICE_NOISE 1e-11

enum { CUT_WORK = 20000, CUT_WORK_PER_ITEM = 400 };

/* A load of an order that is short takes as much more as its vehicle can. */
static void fill_loads(const Sizes *sizes, Haulage *haulage) {
    for (int32_t r = 0; r < haulage->plan.route_count; r++) {
        Route route = haulage->plan.routes[r];
        for (int32_t i = route.first; i < route.first + route.count; i++) {
            Load *load = &haulage->loads.items[i];
            const SizedOrder *order = &sizes->orders[load->order];
            double *carried = &haulage->carried[load->order];
            if (rest_of(order, *carried) > 0) {
                *carried -= load->quantity;
                load->quantity =
                    fmin(size_on_vehicle(order, &sizes->problem->vehicles[route.vehicle].spec),
                         rest_of(order, *carried));
                *carried += load->quantity;
            }
        }
    }
}

static void hand_rest_to_carriers(const Sizes *sizes, Haulage *haulage) {
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        int32_t before = haulage->loads.count;
        if (order->has_carrier) {
            load_list_add_rest(&haulage->loads, sizes, o, haulage->carried[o], order->full_load);
        }
        if (order->outside == UNKNOWN) {
            haulage->missing[order->rank] += rest_of(order, haulage->carried[o]) / order->full_load;
        } else {
            haulage->weight += (haulage->loads.count - before) * order->outside;
        }
    }
}

/* `problem` is that of a cut, and the plan is valid for it. */
static Haulage haulage_of(const Sizes *sizes, const Problem *problem, const Plan *plan) {
    Haulage haulage = {.carried = NEW_ARRAY(double, problem->order_count),
                       .missing = NEW_ARRAY(double, sizes->problem->rank_count)};
    plan_copy(&haulage.plan, plan);
    PlanResult result = evaluate_plan(problem, plan);
    haulage.weight =
        result.weight - (problem->has_outside_weights ? result.breakdown.carrier_cost : 0);
    int32_t *dealt = plan_deal_loads(problem, plan);
    for (int32_t i = 0; i < plan->stop_count; i++) {
        Load load = problem->loads[dealt[i]];
        load_list_add(&haulage.loads, load.order, isnan(load.quantity) ? 1 : load.quantity);
        haulage.carried[load.order] += haulage.loads.items[i].quantity;
    }
    free(dealt);
    fill_loads(sizes, &haulage);
    hand_rest_to_carriers(sizes, &haulage);
    return haulage;
}

Haulage haulage_new(const Sizes *sizes) { return haulage_of(sizes, sizes->problem, &(Plan){0}); }

void haulage_free(Haulage *haulage) {
    plan_free(&haulage->plan);
    free(haulage->loads.items);
    free(haulage->carried);
    free(haulage->missing);
}

int compare_missing(const Sizes *sizes, const double *first, const double *second) {
    for (int32_t rank = 0; rank < sizes->problem->rank_count; rank++) {
        if (fabs(first[rank] - second[rank]) > SERVICE_NOISE * (first[rank] + second[rank])) {
            return first[rank] < second[rank] ? 1 : -1;
        }
    }
    return 0;
}

void haulage_plan_for(const Haulage *haulage, const ClassId *class_of, Plan *plan) {
    plan_copy(plan, &haulage->plan);
    for (int32_t i = 0; i < plan->stop_count; i++) {
        plan->stops[i] = class_of[i];
    }
}

static void offer(const Sizes *sizes, const Problem *problem, const Plan *plan, Haulage *best) {
    Haulage other = haulage_of(sizes, problem, plan);
    int lead = compare_missing(sizes, other.missing, best->missing);
    if (lead == 0 && problem->vehicle_use == VEHICLE_USE_ALL) {
        lead = compare64(other.plan.route_count, best->plan.route_count);
    }
    bool better = lead != 0 ? lead > 0 : other.weight < best->weight;
    haulage_free(better ? best : &other);
    *best = better ? other : *best;
}

static bool loses_loads(const Problem *whole, const Screened *screened) {
    int32_t lost = 0;
    for (ClassId c = 0; c < whole->class_count; c++) {
        lost += whole->classes[c].outside == UNKNOWN;
    }
    for (ClassId c = 0; c < screened->problem.class_count; c++) {
        lost -= screened->problem.classes[c].outside == UNKNOWN;
    }
    return lost > 0;
}

/* The solution's own bound is for plans with as many routes as its own, which is enough where the
 * haulage has as many. */
static CutProof proof_of(const Solution *solution, Weight outside, const Haulage *best) {
    bool all = solution->problem->vehicle_use == VEHICLE_USE_ALL;
    int32_t lead = all ? best->plan.route_count - solution->plan.route_count : 0;
    bool complete = solution_is_complete(solution);
    bool proven = solution_has_best_service(solution);
    if (proven && (!complete || lead > 0)) {
        return (CutProof){WEIGHT_MAX, true};
    }
    Weight bound =
        complete && lead >= 0 ? solution_lower_bound(solution) : solution->complete_bounds[0];
    return (CutProof){min64(bound + outside, WEIGHT_MAX), !all || (proven && lead == 0)};
}

static void charge_cut(const Sizes *sizes, const LoadList *loads, Budget *budget) {
    Work items = (Work)loads->count + sizes->problem->order_count + sizes->problem->vehicle_count;
    budget_spend(budget, CUT_WORK + items * CUT_WORK_PER_ITEM);
}

/* The cut must begin with the haulage's loads. */
static void start_from(const Haulage *haulage, const CutProblem *cut, const Screened *screened,
                       Solution *solution) {
    Plan plan = {0};
    haulage_plan_for(haulage, cut->class_of, &plan);
    offer_unscreened(solution, screened, &plan);
    plan_free(&plan);
}

static CutProof solve_cut(const Sizes *sizes, const LoadList *loads, bool resumes,
                          const SolveControl *progress, Budget *budget, Haulage *best) {
    CutProblem cut = cut_problem_new(sizes, loads, true);
    CutProof proof = {0};
    if (loads->count < MOST_LOADS_IN_CUT && problem_totals_fit(cut.problem)) {
        Screened screened = screen_problem(cut.problem, budget);
        Solution solution;
        solution_init(&solution, &screened.problem, progress);
        if (resumes) {
            start_from(best, &cut, &screened, &solution);
        }
        if (screened.problem.load_count > 0) {
            portfolio_solve(&solution, budget, NULL);
        }
        screened_restore(&screened, &solution.plan);
        offer(sizes, cut.problem, &solution.plan, best);
        proof = loses_loads(cut.problem, &screened) ? (CutProof){WEIGHT_MAX, true}
                                                    : proof_of(&solution, screened.outside, best);
        solution_free(&solution);
        screened_free(&screened);
    }
    charge_cut(sizes, loads, budget);
    cut_problem_free(&cut);
    return proof;
}

CutProof haulage_try_cut(const Sizes *sizes, const LoadList *loads, const SolveControl *progress,
                         Budget *budget, Haulage *best) {
    return solve_cut(sizes, loads, false, progress, budget, best);
}

void haulage_improve(const Sizes *sizes, const SolveControl *progress, Budget *budget,
                     Haulage *best) {
    LoadList loads = {COPY_ARRAY(best->loads.items, best->loads.count), best->loads.count,
                      best->loads.count};
    solve_cut(sizes, &loads, true, progress, budget, best);
    free(loads.items);
}

/* The haulage's loads, and the rest of each short order in its nth size, or else its smallest. */
static LoadList list_with_rests(const Sizes *sizes, const Haulage *haulage, int32_t nth) {
    LoadList loads = {0};
    for (int32_t i = 0; i < haulage->plan.stop_count; i++) {
        load_list_add(&loads, haulage->loads.items[i].order, haulage->loads.items[i].quantity);
    }
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        const SizedOrder *order = &sizes->orders[o];
        if (order->outside == UNKNOWN) {
            double size = sizes->all[order->first + min32(nth, order->count - 1)];
            load_list_add_rest(&loads, sizes, o, haulage->carried[o], size);
        }
    }
    return loads;
}

static bool insert_rests(const Sizes *sizes, const LoadList *loads, Budget *budget, Haulage *best) {
    CutProblem cut = cut_problem_new(sizes, loads, true);
    bool tried_all = loads->count < MOST_LOADS_IN_CUT && problem_totals_fit(cut.problem);
    if (tried_all) {
        Screened screened = screen_problem(cut.problem, budget);
        Solution solution;
        solution_init(&solution, &screened.problem, NULL);
        start_from(best, &cut, &screened, &solution);
        tried_all = insert_left_out(&solution, budget);
        screened_restore(&screened, &solution.plan);
        offer(sizes, cut.problem, &solution.plan, best);
        solution_free(&solution);
        screened_free(&screened);
    }
    charge_cut(sizes, loads, budget);
    cut_problem_free(&cut);
    return tried_all;
}

bool haulage_top_up(const Sizes *sizes, Budget *budget, Haulage *best) {
    int32_t most = 0;
    for (int32_t o = 0; o < sizes->problem->order_count; o++) {
        most = max32(most, sizes->orders[o].count);
    }
    int32_t rounds = min32(most, MOST_TOP_UPS);
    bool tried_all = true;
    for (int32_t round = 0; round < rounds && tried_all; round++) {
        LoadList loads = list_with_rests(sizes, best, round * (most - 1) / max32(rounds - 1, 1));
        if (loads.count > best->plan.stop_count) {
            tried_all = insert_rests(sizes, &loads, budget, best);
        }
        free(loads.items);
    }
    return tried_all;
}

void offer_unscreened(Solution *solution, const Screened *screened, const Plan *plan) {
    int32_t count = screened->problem.class_count;
    ClassId *kept = NEW_ARRAY(ClassId, count > 0 ? screened->original[count - 1] + 1 : 0);
    for (ClassId c = 0; c < count; c++) {
        kept[screened->original[c]] = c;
    }
    Plan narrowed = {0};
    plan_copy(&narrowed, plan);
    for (int32_t i = 0; i < narrowed.stop_count; i++) {
        narrowed.stops[i] = kept[narrowed.stops[i]];
    }
    solution_offer(solution, &narrowed);
    plan_free(&narrowed);
    free(kept);
}
