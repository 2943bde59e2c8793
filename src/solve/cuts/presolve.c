/* Tabulates the costs, aggregates duplicate terminals, divides by the common divisor, and finds the
 * components that the loads form. */
#include "solve/cuts/presolve.h"

#include "solve/cuts/aggregate.h"
#include "solve/cuts/tuning.h"
#include "solve/graph/union_find.h"

#include <stdlib.h>

enum { PRESOLVE_DIVISION_WORK = 6 };

static bool fill_matrix(MoveGraph *graph, Budget *budget) {
    Work row_work = (Work)graph->head_count * graph_cost_work(graph);
    graph->matrix = NEW_ARRAY(Weight, (int64_t)graph->tail_count * graph->head_count);
    Weight *cell = graph->matrix;
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        if (!budget_spend(budget, row_work)) {
            return false;
        }
        for (int32_t head = 0; head < graph->head_count; head++, cell++) {
            *cell = move_graph_look_up(graph, tail, head);
            graph->dearest = *cell == NO_ARC ? graph->dearest : max64(graph->dearest, *cell);
        }
    }
    return true;
}

/* Bounds round up to whole costs, so the larger the unit the sooner they meet a plan. */
static void divide_costs(MoveGraph *graph, Budget *budget) {
    int64_t cells = (int64_t)graph->tail_count * graph->head_count;
    Weight *matrix = graph->matrix;
    Weight unit = 0;
    for (int64_t i = 0; i < cells && unit != 1 && budget_spend(budget, PRESOLVE_DIVISION_WORK);
         i++) {
        unit = matrix[i] == NO_ARC ? unit : common_divisor(llabs(matrix[i]), unit);
    }
    graph->unit = max64(unit, 1);
    graph->dearest = 0;
    for (int64_t i = 0; i < cells && budget_spend(budget, PRESOLVE_DIVISION_WORK); i++) {
        if (matrix[i] != NO_ARC) {
            matrix[i] /= graph->unit;
            graph->dearest = max64(graph->dearest, llabs(matrix[i]));
        }
    }
}

static void find_components(MoveGraph *graph) {
    int32_t *parents = union_find_new(graph_node_count(graph));
    int32_t *component_of_root = NEW_ARRAY(int32_t, graph_node_count(graph));
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        union_find_join(parents, graph->delivery_of[c],
                        graph_head_node(graph, graph->pickup_of[c]));
    }
    graph->tail_component = NEW_ARRAY(int32_t, graph->tail_count);
    graph->head_component = NEW_ARRAY(int32_t, graph->head_count);
    graph->component_count = DEPOT_COMPONENT + 1;
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        int32_t *component = &component_of_root[union_find_root(parents, graph->delivery_of[c])];
        if (*component == DEPOT_COMPONENT) {
            *component = graph->component_count++;
        }
        graph->tail_component[graph->delivery_of[c]] = *component;
        graph->head_component[graph->pickup_of[c]] = *component;
    }
    free(parents);
    free(component_of_root);
}

bool cuts_presolve(MoveGraph *graph, Budget *budget) {
    const Problem *problem = graph->problem;
    for (ClassId c = 0; c < problem->class_count; c++) {
        graph->base += problem->classes[c].weight * problem->classes[c].count;
    }
    if ((int64_t)graph->tail_count * graph->head_count <= CUTS_MOST_CELLS) {
        if (!fill_matrix(graph, budget)) {
            return false;
        }
        aggregate_duplicates(graph, budget);
        divide_costs(graph, budget);
    }
    find_components(graph);
    return budget_check(budget);
}
