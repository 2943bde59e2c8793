/* Finds the terminals of a batch, the costs between them and the regions that lanes form. */
#include "solve/cuts/graph.h"

#include "solve/cuts/twins.h"

#include <stdlib.h>

enum { MOST_CELLS = 6 << 20 };
enum { MATRIX_COST_WORK = 3, NETWORK_COST_WORK = 70, LISTED_COST_WORK = 20 };

/* The terminal of a place, which is added if `known` has none. */
static int32_t terminal_at(Terminal *terminals, int32_t *count, int32_t *known, PlaceId place) {
    if (!*known) {
        terminals[*count] = (Terminal){.place = place, .end = NONE};
        *known = ++*count;
    }
    return *known - 1;
}

static void add_lanes(Graph *graph) {
    const Problem *problem = graph->problem;
    int32_t *pickup_at = NEW_ARRAY(int32_t, problem->network.place_count);
    int32_t *delivery_at = NEW_ARRAY(int32_t, problem->network.place_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *lane = &problem->classes[c];
        graph->pickup_of[c] =
            terminal_at(graph->heads, &graph->head_count, &pickup_at[lane->origin], lane->origin);
        graph->delivery_of[c] = terminal_at(graph->tails, &graph->tail_count,
                                            &delivery_at[lane->destination], lane->destination);
        graph->heads[graph->pickup_of[c]].trucks += lane->count;
        graph->tails[graph->delivery_of[c]].trucks += lane->count;
        graph->base += lane->weight * lane->count;
    }
    graph->pickup_count = graph->head_count;
    graph->delivery_count = graph->tail_count;
    free(pickup_at);
    free(delivery_at);
}

typedef struct Departure {
    Terminal start;
    VehicleId vehicle;
} Departure;

static int by_end_place_and_fee(const void *left, const void *right) {
    const Terminal *a = &((const Departure *)left)->start;
    const Terminal *b = &((const Departure *)right)->start;
    if (a->end != b->end) {
        return compare64(a->end, b->end);
    }
    return a->place != b->place ? compare64(a->place, b->place) : compare64(a->fee, b->fee);
}

/* Starts come out sorted by their end. */
static void add_vehicles(Graph *graph) {
    const Problem *problem = graph->problem;
    int32_t *end_at = NEW_ARRAY(int32_t, problem->network.place_count + 1);
    Departure *departures = NEW_ARRAY(Departure, problem->vehicle_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const VehicleSpec *spec = &problem->vehicles[v].spec;
        int32_t end =
            terminal_at(graph->heads, &graph->head_count, &end_at[spec->end - NONE], spec->end);
        graph->heads[end].trucks++;
        Terminal start = {
            .place = spec->start, .end = end, .fee = problem_vehicle_weight(problem, spec)};
        departures[v] = (Departure){start, v};
    }
    qsort(departures, (size_t)problem->vehicle_count, sizeof *departures, by_end_place_and_fee);
    for (int32_t i = 0; i < problem->vehicle_count; i++) {
        if (i == 0 || by_end_place_and_fee(&departures[i - 1], &departures[i]) != 0) {
            graph->tails[graph->tail_count++] = departures[i].start;
        }
        graph->tails[graph->tail_count - 1].trucks++;
        graph->start_of[departures[i].vehicle] = graph->tail_count - 1;
    }
    free(end_at);
    free(departures);
}

Weight graph_look_up(const Graph *graph, int32_t tail, int32_t head) {
    const Terminal *from = &graph->tails[tail];
    if (graph_is_start(graph, tail) && graph_is_end(graph, head)) {
        return from->end == head ? 0 : NO_ARC;
    }
    PlaceId to = graph->heads[head].place;
    Weight weight = to == NONE ? 0 : problem_empty_weight(graph->problem, from->place, to);
    return weight == UNKNOWN ? NO_ARC : min64(weight + from->fee, NO_ARC);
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

static Weight common_divisor(Weight a, Weight b) {
    while (b != 0) {
        Weight remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

/* Bounds round up to whole costs, so the larger the unit the sooner they meet a plan. */
static void divide_costs(Graph *graph) {
    int64_t cells = (int64_t)graph->tail_count * graph->head_count;
    Weight unit = 0;
    for (int64_t i = 0; i < cells && unit != 1; i++) {
        unit = graph->matrix[i] == NO_ARC ? unit : common_divisor(llabs(graph->matrix[i]), unit);
    }
    graph->unit = max64(unit, 1);
    graph->dearest = 0;
    for (int64_t i = 0; i < cells; i++) {
        if (graph->matrix[i] != NO_ARC) {
            graph->matrix[i] /= graph->unit;
            graph->dearest = max64(graph->dearest, llabs(graph->matrix[i]));
        }
    }
}

static int32_t root_of(int32_t *parent, int32_t node) {
    while (parent[node] != node) {
        node = parent[node] = parent[parent[node]];
    }
    return node;
}

static void find_regions(Graph *graph) {
    int32_t *parent = NEW_ARRAY(int32_t, graph_node_count(graph));
    int32_t *region_of_root = NEW_ARRAY(int32_t, graph_node_count(graph));
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        parent[node] = node;
    }
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        int32_t root = root_of(parent, graph->delivery_of[c]);
        parent[root_of(parent, graph_head_node(graph, graph->pickup_of[c]))] = root;
    }
    graph->region_count = DEPOT + 1;
    for (ClassId c = 0; c < graph->problem->class_count; c++) {
        int32_t *region = &region_of_root[root_of(parent, graph->delivery_of[c])];
        if (*region == DEPOT) {
            *region = graph->region_count++;
        }
        graph->tails[graph->delivery_of[c]].region = *region;
        graph->heads[graph->pickup_of[c]].region = *region;
    }
    free(parent);
    free(region_of_root);
}

bool cuts_graph_build(Graph *graph, const Problem *problem, Budget *budget) {
    int32_t most_terminals =
        min32(problem->class_count, problem->network.place_count) + problem->vehicle_count;
    *graph = (Graph){.problem = problem,
                     .tails = NEW_ARRAY(Terminal, most_terminals),
                     .heads = NEW_ARRAY(Terminal, most_terminals),
                     .pickup_of = NEW_ARRAY(int32_t, problem->class_count),
                     .delivery_of = NEW_ARRAY(int32_t, problem->class_count),
                     .start_of = NEW_ARRAY(int32_t, problem->vehicle_count),
                     .unit = 1};
    add_lanes(graph);
    add_vehicles(graph);
    if ((int64_t)graph->tail_count * graph->head_count <= MOST_CELLS) {
        if (!fill_matrix(graph, budget)) {
            return false;
        }
        twins_merge(graph, budget);
        divide_costs(graph);
    }
    find_regions(graph);
    return budget_check(budget);
}

void cuts_graph_free(Graph *graph) {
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
