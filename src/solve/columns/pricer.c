/* Runs the label passes and picks a varied set of routes from them.
 *
 * Exact passes begin with no memory. When the best routes repeat a load that there is only one of,
 * the labels learn to remember it across just the hauls in between, and the pass runs again (the
 * dynamic ng-routes of Martinelli, Pecin and Poggi, 2014). */
#include "solve/columns/pricer.h"

#include <stdlib.h>

enum {
    MOST_USES = 4,       /* of a haul among the routes from one pass; like routes add little */
    ENOUGH_ROUTES = 150, /* a heuristic run visits no further group once it has so many */
    ROUTE_WORK = 150,
    CLOSURE_WORK = 100,
};

/* A pass that takes longer stops the learning, and one that takes too long undoes it. */
#define LEARNING_PASS_WORK (100 * WORK_PER_MS)
#define LONGEST_PASS_WORK (500 * WORK_PER_MS)

bool pricer_init(Pricer *pricer, const Demand *demand, Budget *budget) {
    *pricer = (Pricer){.learns = true};
    if (!graph_init(&pricer->graph, demand, budget)) {
        return false;
    }
    labels_init(&pricer->labels, &pricer->graph);
    pricer->least = NEW_ARRAY(double, demand->instance->problem->type_count);
    pricer->uses = NEW_ARRAY(int32_t, pricer->graph.haul_count);
    return true;
}

void pricer_free(Pricer *pricer) {
    labels_free(&pricer->labels);
    graph_free(&pricer->graph);
    free(pricer->least);
    free(pricer->stops);
    free(pricer->hauls);
    free(pricer->uses);
    *pricer = (Pricer){0};
}

/* The route without its weight. */
static Column trace(Pricer *pricer, Closure closure) {
    const Label *labels = pricer->labels.labels;
    RESERVE(pricer->stops, pricer->stop_capacity, labels[closure.label].loads);
    RESERVE(pricer->hauls, pricer->haul_capacity, labels[closure.label].loads);
    int32_t count = 0;
    for (int32_t i = closure.label; i != NONE; i = labels[i].rest) {
        pricer->hauls[count] = labels[i].haul;
        pricer->stops[count++] = pricer->graph.hauls[labels[i].haul].class_id;
    }
    return (Column){pricer->graph.starters[closure.starter].type, count, pricer->stops, 0};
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
            learnt |= labels_learn(&pricer->labels, pricer->hauls[i], pricer->hauls[first]);
        }
    }
    return learnt;
}

static bool is_fresh(const Pricer *pricer, Column column) {
    for (int32_t i = 0; i < column.count; i++) {
        if (pricer->uses[pricer->hauls[i]] >= 20) {
            return false;
        }
    }
    return true;
}

static void take(Pricer *pricer, Column column, Pool *found) {
    column.weight = instance_weigh_route(pricer->graph.demand->instance, column.type, column.stops,
                                         column.count);
    if (column.weight != UNKNOWN && pool_merge(found, column)) {
        for (int32_t i = 0; i < column.count; i++) {
            pricer->uses[pricer->hauls[i]]++;
        }
    }
}

static int compare_closures(const void *left, const void *right) {
    const Closure *a = left;
    const Closure *b = right;
    if (a->weight != b->weight) {
        return a->weight < b->weight ? -1 : 1;
    }
    return a->label != b->label ? compare64(a->label, b->label) : compare64(a->starter, b->starter);
}

/* Takes routes from the last pass. True if it taught the labels something. */
static bool harvest(Pricer *pricer, double tolerance, Pool *found, Budget *budget) {
    const Graph *graph = &pricer->graph;
    Closure *closures = pricer->labels.closures;
    int32_t count = 0;
    for (int32_t i = 0; i < graph->haul_count + graph->starter_count; i++) {
        if (closures[i].weight < -tolerance) {
            closures[count++] = closures[i];
        }
    }
    qsort(closures, (size_t)count, sizeof *closures, compare_closures);
    for (int32_t h = 0; h < graph->haul_count; h++) {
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
        }
    }
    budget_spend(budget, count * CLOSURE_WORK + (found->count - before) * ROUTE_WORK);
    return learnt;
}

static bool run_pass(Pricer *pricer, const Group *group, const Prices *prices, Rigour rigour,
                     Budget *budget) {
    Budget share = budget_share(budget, LONGEST_PASS_WORK);
    bool complete = labels_run(&pricer->labels, group, prices, rigour, &share);
    pricer->learns &= rigour != RIGOUR_EXACT || share.done < LEARNING_PASS_WORK;
    return budget_settle(budget, &share) && complete;
}

static bool run_exactly(Pricer *pricer, const Group *group, const Prices *prices, double tolerance,
                        Pool *found, Budget *budget) {
    const Graph *graph = &pricer->graph;
    for (int32_t before = found->count;;) {
        if (!run_pass(pricer, group, prices, RIGOUR_EXACT, budget)) {
            if (budget->ended || !pricer->labels.recall) {
                return false;
            }
            labels_forget(&pricer->labels);
            pricer->learns = false;
            continue;
        }
        for (int32_t s = group->first; s < group->first + group->count; s++) {
            pricer->least[graph->starters[s].type] =
                pricer->labels.closures[graph->haul_count + s].weight;
        }
        if (!harvest(pricer, tolerance, found, budget) || found->count > before) {
            return true;
        }
    }
}

static bool has_vehicles(const Graph *graph, const Group *group) {
    for (int32_t s = group->first; s < group->first + group->count; s++) {
        if (graph->demand->vehicles[graph->starters[s].type] > 0) {
            return true;
        }
    }
    return false;
}

bool pricer_run(Pricer *pricer, const Prices *prices, Rigour rigour, double tolerance, Pool *found,
                Budget *budget) {
    const Graph *graph = &pricer->graph;
    int32_t enough = found->count + max32(ENOUGH_ROUTES, graph->haul_count / 2);
    for (int32_t i = 0; i < graph->group_count; i++) {
        const Group *group = &graph->groups[pricer->next_group];
        pricer->next_group = (pricer->next_group + 1) % graph->group_count;
        if (!has_vehicles(graph, group)) {
            continue;
        }
        if (rigour == RIGOUR_EXACT) {
            if (!run_exactly(pricer, group, prices, tolerance, found, budget)) {
                return false;
            }
            continue;
        }
        if (!run_pass(pricer, group, prices, rigour, budget)) {
            return false;
        }
        harvest(pricer, tolerance, found, budget);
        if (found->count >= enough) {
            break;
        }
    }
    return true;
}
