/* From a plan back to a flow. */
#include "solve/graph/truck_flow.h"

#include <stdlib.h>

TruckFlow truck_flow_of_plan(const MoveGraph *graph, const Plan *plan) {
    const Problem *problem = graph->problem;
    TruckFlow flow = {.graph = graph};
    int32_t *working = NEW_ARRAY(int32_t, graph->tail_count);
    for (int32_t r = 0; r < plan->route_count; r++) {
        const ClassId *stops = plan_stops(plan, r);
        int32_t tail = graph->start_of[plan->routes[r].vehicle];
        working[tail]++;
        for (int32_t i = 0; i < plan->routes[r].count; i++) {
            moves_add(&flow.moves, tail, graph->pickup_of[stops[i]], 1);
            tail = graph->delivery_of[stops[i]];
        }
        moves_add(&flow.moves, tail, graph_end_of(graph, plan->routes[r].vehicle), 1);
    }
    for (int32_t start = graph->delivery_count; start < graph->tail_count; start++) {
        const Terminal *from = &graph->tails[start];
        moves_add(&flow.moves, start, from->end, from->trucks - working[start]);
    }
    int32_t *served = plan_count_served(problem, plan);
    for (ClassId c = 0; c < problem->class_count; c++) {
        if (served[c] < problem->classes[c].count) {
            moves_add(&flow.moves, graph->delivery_of[c], graph->pickup_of[c],
                      problem->classes[c].count - served[c]);
        }
    }
    free(served);
    free(working);
    return flow;
}
