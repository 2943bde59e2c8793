/* Runs the label passes and picks a varied set of routes from them.
 *
 * Exact passes begin with no memory. When the best routes repeat a load that there is only one of,
 * the labels learn to remember it across just the classes in between, and the pass runs again (the
 * dynamic ng-routes of Martinelli, Pecin and Poggi, 2014). */
#include "solve/columns/pricer.h"

#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

enum {
    MINUTE = 60,
    ROUTE_WORK = 150,
    CLOSURE_WORK = 100,
};

#define GOLDEN_RATIO 0.6180339887

bool pricer_init(Pricer *pricer, const Demand *demand, Work allowance, Budget *budget) {
    *pricer = (Pricer){.learns = true, .allowance = allowance};
    if (!graph_init(&pricer->graph, demand, budget)) {
        return false;
    }
    labels_init(&pricer->labels, &pricer->graph);
    pricer->walk_pass = demand->instance->problem->needs_walk && demand->instance->problem->timed
                            ? walk_pass_new(&pricer->graph)
                            : NULL;
    pricer->least = NEW_ARRAY(double, demand->instance->problem->type_count);
    pricer->ranked = NEW_ARRAY(PricedRoute, pricer->graph.class_count + pricer->graph.type_count);
    pricer->uses = NEW_ARRAY(int32_t, pricer->graph.class_count);
    return true;
}

void pricer_free(Pricer *pricer) {
    walk_pass_free(pricer->walk_pass);
    labels_free(&pricer->labels);
    graph_free(&pricer->graph);
    free(pricer->least);
    free(pricer->stops);
    free(pricer->classes);
    free(pricer->ranked);
    free(pricer->uses);
    *pricer = (Pricer){0};
}

bool pricer_is_coarse(const Pricer *pricer) {
    return pricer->slices > 0 && pricer->slices < FINEST_SLICES;
}

void pricer_sharpen(Pricer *pricer) { pricer->slices *= SHARPENING; }

/* The route without its weight. */
static Column trace(Pricer *pricer, PricedRoute closure) {
    const Label *labels = pricer->labels.labels;
    RESERVE(pricer->stops, pricer->stop_capacity, labels[closure.label].loads);
    RESERVE(pricer->classes, pricer->class_capacity, labels[closure.label].loads);
    int32_t count = 0;
    for (int32_t i = closure.label; i != NONE; i = labels[i].rest) {
        pricer->classes[count] = labels[i].load;
        pricer->stops[count++] = pricer->graph.classes[labels[i].load].class_id;
    }
    return (Column){pricer->graph.types[closure.vehicle].type, count, pricer->stops, 0};
}

/* Has the labels remember what the traced route overdraws. False if they did already, or cannot. */
static bool learn_from(Pricer *pricer, Column column) {
    bool learnt = false;
    for (int32_t first = 0; first < column.count; first++) {
        int32_t left = pricer->graph.demand->loads[column.stops[first]];
        int32_t last = first;
        for (int32_t repeats = 0; left < MEMORY_SIZE && repeats < left && last < column.count;) {
            last++;
            repeats += last < column.count && column.stops[last] == column.stops[first];
        }
        for (int32_t i = first + 1; last < column.count && i <= last; i++) {
            learnt |= labels_learn(&pricer->labels, pricer->classes[i], pricer->classes[first]);
        }
    }
    return learnt;
}

static bool is_fresh(const Pricer *pricer, Column column) {
    for (int32_t i = 0; i < column.count; i++) {
        if (pricer->uses[pricer->classes[i]] >= MOST_USES) {
            return false;
        }
    }
    return true;
}

static void take(Pricer *pricer, Column column, Pool *found) {
    column.weight = demand_weigh(pricer->graph.demand, column);
    if (column.weight != UNKNOWN && pool_merge(found, column)) {
        for (int32_t i = 0; i < column.count; i++) {
            pricer->uses[pricer->classes[i]]++;
        }
    }
}

static int compare_closures(const void *left, const void *right) {
    const PricedRoute *a = left;
    const PricedRoute *b = right;
    if (a->weight != b->weight) {
        return a->weight < b->weight ? -1 : 1;
    }
    return a->label != b->label ? compare64(a->label, b->label) : compare64(a->vehicle, b->vehicle);
}

/* Takes routes from the last pass. True if it taught the labels something. */
static bool harvest(Pricer *pricer, double tolerance, Pool *found, Budget *budget) {
    const PricingGraph *graph = &pricer->graph;
    PricedRoute *closures = pricer->ranked;
    int32_t count = 0;
    for (int32_t i = 0; i < graph->class_count + graph->type_count; i++) {
        if (pricer->labels.closures[i].weight < -tolerance) {
            closures[count++] = pricer->labels.closures[i];
        }
    }
    qsort(closures, (size_t)count, sizeof *closures, compare_closures);
    for (int32_t h = 0; h < graph->class_count; h++) {
        pricer->uses[h] = 0;
    }
    bool learnt = false;
    int32_t before = found->count;
    for (int32_t i = 0; i < count; i++) {
        Column column = trace(pricer, closures[i]);
        if (pricer->learns && !demand_admits(graph->demand, column)) {
            learnt |= learn_from(pricer, column);
            if (learnt) {
                continue;
            }
        }
        if (is_fresh(pricer, column)) {
            take(pricer, column, found);
            budget_spend(budget, instance_walk_work(graph->demand->instance, column.count));
        }
    }
    budget_spend(budget, count * CLOSURE_WORK + (found->count - before) * ROUTE_WORK);
    return learnt;
}

/* One pricing run. */
typedef struct PricingRun {
    Pricer *pricer;
    const MasterDuals *duals;
    double tolerance;
    Pool *found;
    Budget *budget;
    Work began;
} PricingRun;

static bool run_pass(const PricingRun *run, const TypeGroup *group, PricingMode mode) {
    Pricer *pricer = run->pricer;
    Work fair = max64(pricer->allowance / PASSES_IN_ALLOWANCE / pricer->graph.group_count,
                      SHORTEST_LEARNING_PASS);
    bool remembers = mode == PRICING_EXACT && pricer->labels.recall;
    Work most = group->counts_duration ? LONGEST_UNSLICED_WORK
                : pricer->walk_pass    ? LONGEST_WALK_PASS_WORK
                                       : LONGEST_PASS_WORK;
    Budget share = budget_share(run->budget, remembers ? min64(most, UNDOING_FACTOR * fair) : most);
    bool complete = pricer->walk_pass
                        ? walk_pass_run(pricer->walk_pass, &pricer->labels, group, run->duals, mode,
                                        pricer->fine, &share)
                        : labels_run(&pricer->labels, group, run->duals, mode, &share);
    bool goes_on = budget_settle(run->budget, &share);
    if (remembers && !group->counts_duration) {
        pricer->learns &= share.done < fair &&
                          run->budget->done - run->began < pricer->allowance / RUNS_IN_ALLOWANCE;
    }
    return goes_on && complete;
}

/* Lowers `least` to what the pass finds. */
static bool pass_exactly(const PricingRun *run, const TypeGroup *group) {
    Pricer *pricer = run->pricer;
    const PricingGraph *graph = &pricer->graph;
    for (int32_t before = run->found->count;;) {
        if (!run_pass(run, group, PRICING_EXACT)) {
            if (run->budget->ended || group->counts_duration || !pricer->labels.recall) {
                return false;
            }
            labels_forget(&pricer->labels);
            pricer->learns = false;
            continue;
        }
        if (!harvest(pricer, run->tolerance, run->found, run->budget) ||
            run->found->count > before) {
            break;
        }
    }
    for (int32_t s = group->first; s < group->first + group->count; s++) {
        double *least = &pricer->least[graph->types[s].type];
        *least = fmin(*least, pricer->walk_pass
                                  ? pricer->labels.least_in_group
                                  : pricer->labels.closures[graph->class_count + s].weight);
    }
    return true;
}

static bool price_exactly(const PricingRun *run, const TypeGroup *group) {
    if (!group->counts_duration) {
        return pass_exactly(run, group);
    }
    if (!run->pricer->slices && pass_exactly(run, group)) {
        return true;
    }
    run->pricer->slices = max32(run->pricer->slices, COARSEST_SLICES);
    Seconds range = group->until - group->surely_short;
    Seconds step = max64(group->max_duration, range / MOST_DURATIONS) / run->pricer->slices;
    /* Where all times are whole minutes, slices of one minute are exact. */
    step = max64(step / MINUTE, 1) * MINUTE;
    bool complete = true;
    for (Instant until = group->until; complete && until > group->surely_short - step;
         until -= step) {
        TypeGroup slice = group_slice(group, until, step - 1);
        complete = pass_exactly(run, &slice);
    }
    return complete;
}

static bool pass_heuristically(const PricingRun *run, const TypeGroup *group) {
    bool complete = run_pass(run, group, PRICING_HEURISTIC);
    if (complete) {
        harvest(run->pricer, run->tolerance, run->found, run->budget);
    }
    return complete;
}

/* Each run tries other slices, spread evenly by the golden ratio. */
static bool price_heuristically(const PricingRun *run, const TypeGroup *group) {
    if (!group->counts_duration) {
        return pass_heuristically(run, group);
    }
    Seconds range = group->until - group->surely_short;
    Seconds overtime = group->max_duration / HEURISTIC_SLICES_IN_DURATION + 1;
    int64_t count =
        min64(range / overtime + 1,
              HEURISTIC_SLICES * min64(range / (group->max_duration + 1) + 1, MOST_DURATIONS));
    bool complete = true;
    for (int64_t i = 0; complete && i < count; i++) {
        run->pricer->phase = fmod(run->pricer->phase + GOLDEN_RATIO, 1);
        Instant until =
            group->surely_short + (Seconds)(run->pricer->phase * (double)(range + 2 * overtime));
        TypeGroup slice = group_slice(group, min64(until, group->until), overtime);
        complete = pass_heuristically(run, &slice);
    }
    return complete;
}

static bool has_vehicles(const PricingGraph *graph, const TypeGroup *group) {
    for (int32_t s = group->first; s < group->first + group->count; s++) {
        if (graph->demand->vehicles[graph->types[s].type] > 0) {
            return true;
        }
    }
    return false;
}

static bool run_groups(Pricer *pricer, const MasterDuals *duals, PricingMode mode, double tolerance,
                       Pool *found, Budget *budget) {
    const PricingGraph *graph = &pricer->graph;
    PricingRun run = {pricer, duals, tolerance, found, budget, budget->done};
    for (int32_t s = 0; mode == PRICING_EXACT && s < graph->type_count; s++) {
        pricer->least[graph->types[s].type] = 0;
    }
    for (int32_t i = 0; i < graph->group_count; i++) {
        const TypeGroup *group = &graph->groups[pricer->next_group];
        pricer->next_group = (pricer->next_group + 1) % graph->group_count;
        if (has_vehicles(graph, group) &&
            !(mode == PRICING_EXACT ? price_exactly(&run, group)
                                    : price_heuristically(&run, group))) {
            return false;
        }
        if (mode == PRICING_HEURISTIC && found->count > 0 &&
            budget->done - run.began > (Work)graph->class_count * ENOUGH_WORK_PER_CLASS) {
            break;
        }
    }
    return true;
}

bool pricer_run(Pricer *pricer, const MasterDuals *duals, PricingMode mode, double tolerance,
                Pool *found, Budget *budget) {
    bool complete = run_groups(pricer, duals, mode, tolerance, found, budget);
    if (complete && found->count == 0 && pricer->walk_pass && mode == PRICING_HEURISTIC &&
        !pricer->fine) {
        pricer->fine = true;
        complete = run_groups(pricer, duals, mode, tolerance, found, budget);
    }
    return complete;
}
