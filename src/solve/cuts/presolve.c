/* Finds the costs between a batch's terminals, and the components that lanes form. */
#include "solve/cuts/presolve.h"

#include "solve/cuts/aggregate.h"

#include <stdlib.h>

enum { MOST_CELLS = 6 << 20 };
enum { NETWORK_COST_WORK = 50, LISTED_COST_WORK = 15 };
enum { DIVISION_WORK = 6 };

Weight graph_look_up(const Graph *graph, int32_t tail, int32_t head) {
    if (graph_is_idle(graph, tail, head) && graph->tails[tail].end != head) {
        return NO_ARC;
    }
    return min64(terminals_move_weight(&graph->by_place, graph->problem, tail, head), NO_ARC);
}

Work graph_cost_work(const Graph *graph) {
    if (graph->matrix) {
        return MATRIX_COST_WORK;
    }
    return graph->problem->network.listed_at ? LISTED_COST_WORK : NETWORK_COST_WORK;
}

static bool fill_matrix(Graph *graph, Budget *budget) {
    Work row_work = graph->head_count * graph_cost_work(graph);
    graph->matrix = NEW_ARRAY(Weight, (int64_t)graph->tail_count * graph->head_count);
    Weight *cell = graph->matrix;
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        if (!budget_spend(budget, row_work)) {
            return false;
        }
        for (int32_t head = 0; head < graph->head_count; head++, cell++) {
            *cell = graph_look_up(graph, tail, head);
            graph->dearest = *cell == NO_ARC ? graph->dearest : max64(graph->dearest, *cell);
        }
    }
    return true;
}

/* Bounds round up to whole costs, so the larger the unit the sooner they meet a plan. */
static void divide_costs(Graph *graph, Budget *budget) {
    int64_t cells = (int64_t)graph->tail_count * graph->head_count;
    Weight *matrix = graph->matrix;
    Weight unit = 0;
    for (int64_t i = 0; i < cells && unit != 1 && budget_spend(budget, DIVISION_WORK); i++) {
        unit = matrix[i] == NO_ARC ? unit : common_divisor(llabs(matrix[i]), unit);
    }
    graph->unit = max64(unit, 1);
    graph->dearest = 0;
    for (int64_t i = 0; i < cells && budget_spend(budget, DIVISION_WORK); i++) {
        if (matrix[i] != NO_ARC) {
            matrix[i] /= graph->unit;
            graph->dearest = max64(graph->dearest, llabs(matrix[i]));
        }
    }
}

static int32_t root_of(int32_t *parent, int32_t node) {
    while (parent[node] != node) {
        node = parent[node] = parent[parent[node]];
    }
    return node;
}

static void find_components(Graph *graph) {
    int32_t *parent = NEW_ARRAY(int32_t, graph_node_count(graph));
    int32_t *component_of_root = NEW_ARRAY(int32_t, graph_node_count(graph));
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        parent[node] = node;
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        int32_t root = root_of(parent, graph->delivery_of[c]);
        parent[root_of(parent, graph_head_node(graph, graph->pickup_of[c]))] = root;
    }
    graph->tail_component = NEW_ARRAY(int32_t, graph->tail_count);
    graph->head_component = NEW_ARRAY(int32_t, graph->head_count);
    graph->component_count = DEPOT_COMPONENT + 1;
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        int32_t *component = &component_of_root[root_of(parent, graph->delivery_of[c])];
        if (*component == DEPOT_COMPONENT) {
            *component = graph->component_count++;
        }
        graph->tail_component[graph->delivery_of[c]] = *component;
        graph->head_component[graph->pickup_of[c]] = *component;
    }
    free(parent);
    free(component_of_root);
}

bool cuts_graph_build(Graph *graph, const Problem *problem, Budget *budget) {
    Terminals by_place = terminals_of(problem, FLOW_BETWEEN_PLACES);
    const Layout *layout = &by_place.layout;
    *graph = (Graph){.problem = problem,
                     .by_place = by_place,
                     .tails = COPY_ARRAY(by_place.tails, layout->tail_count),
                     .heads = COPY_ARRAY(by_place.heads, layout->head_count),
                     .tail_count = layout->tail_count,
                     .delivery_count = layout->delivery_count,
                     .head_count = layout->head_count,
                     .pickup_count = layout->pickup_count,
                     .pickup_of = COPY_ARRAY(layout->pickup_of, problem->class_count),
                     .delivery_of = COPY_ARRAY(layout->delivery_of, problem->class_count),
                     .start_of = COPY_ARRAY(layout->start_of, problem->vehicle_count),
                     .unit = 1};
    for (ClassId c = 0; c < problem->class_count; c++) {
        graph->base += problem->classes[c].weight * problem->classes[c].count;
    }
    if ((int64_t)graph->tail_count * graph->head_count <= MOST_CELLS) {
        if (!fill_matrix(graph, budget)) {
            return false;
        }
        aggregate_duplicates(graph, budget);
        divide_costs(graph, budget);
    }
    find_components(graph);
    return budget_check(budget);
}

void cuts_graph_free(Graph *graph) {
    terminals_free(&graph->by_place);
    free(graph->tail_component);
    free(graph->head_component);
    free(graph->tails);
    free(graph->heads);
    free(graph->pickup_of);
    free(graph->delivery_of);
    free(graph->start_of);
    free(graph->matrix);
    *graph = (Graph){0};
}

Weight graph_plan_cost(const Graph *graph, const Plan *plan) {
    Weight total = 0;
    for (int32_t r = 0; r < plan->route_count; r++) {
        const ClassId *stops = plan_stops(plan, r);
        int32_t count = plan->routes[r].count;
        int32_t tail = graph->start_of[plan->routes[r].vehicle];
        int32_t end = graph->tails[tail].end;
        for (int32_t i = 0; i <= count; i++) {
            Weight cost = graph_cost(graph, tail, i < count ? graph->pickup_of[stops[i]] : end);
            if (cost == NO_ARC) {
                return NO_ARC;
            }
            total += cost;
            tail = i < count ? graph->delivery_of[stops[i]] : NONE;
        }
    }
    return total;
}
