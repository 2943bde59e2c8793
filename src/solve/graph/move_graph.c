/* Numbers the deliveries, starts, pickups and ends. */
#include "solve/graph/move_graph.h"

#include "haulplan/rules/segment.h"

#include <assert.h>
#include <stdlib.h>

/* Adds trucks to the terminal whose index is in `slot`, which is made if there is none yet. */
static int32_t add_trucks(Terminal *terminals, int32_t *count, int32_t *slot, PlaceId place,
                          int32_t trucks) {
    if (*slot == NONE) {
        *slot = (*count)++;
        terminals[*slot] = (Terminal){.place = place, .end = NONE, .at = -FOREVER};
    }
    terminals[*slot].trucks += trucks;
    return *slot;
}

static void add_places(MoveGraph *graph) {
    const Problem *problem = graph->problem;
    int32_t *delivery_at = no_indexes(problem->network.place_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        graph->pickup_of[c] =
            add_trucks(graph->heads, &graph->head_count, &graph->pickup_at[load->origin],
                       load->origin, load->count);
        graph->delivery_of[c] =
            add_trucks(graph->tails, &graph->tail_count, &delivery_at[load->destination],
                       load->destination, load->count);
    }
    graph->pickup_count = graph->head_count;
    graph->delivery_count = graph->tail_count;
    free(delivery_at);
}

static Instant first_departure(const Problem *problem) {
    Instant first = FOREVER;
    for (TypeId t = 0; t < problem->type_count; t++) {
        RouteFrame frame = frame_of_vehicle(&problem->types[t].spec);
        first = min64(first, frame_first_departure(&frame));
    }
    return first;
}

/* A terminal before it has its number, with the class or the type that it stands for. */
typedef struct UnsortedTerminal {
    Terminal terminal;
    int32_t owner;
} UnsortedTerminal;

static int compare_terminals(const Terminal *a, const Terminal *b) {
    if (a->place != b->place) {
        return compare64(a->place, b->place);
    }
    if (a->at != b->at) {
        return compare64(a->at, b->at);
    }
    return a->end != b->end ? compare64(a->end, b->end) : compare64(a->fixed_cost, b->fixed_cost);
}

static int compare_unsorted(const void *left, const void *right) {
    const UnsortedTerminal *a = left;
    const UnsortedTerminal *b = right;
    int order = compare_terminals(&a->terminal, &b->terminal);
    return order != 0 ? order : compare64(a->owner, b->owner);
}

/* Pickups are numbered by place and then by time. */
static void add_classes(MoveGraph *graph) {
    const Problem *problem = graph->problem;
    int32_t count = problem->class_count;
    UnsortedTerminal *order = NEW_ARRAY(UnsortedTerminal, count);
    for (ClassId c = 0; c < count; c++) {
        const LoadClass *load = &problem->classes[c];
        Instant latest = segment_latest_start(load_segment(problem, load));
        order[c] = (UnsortedTerminal){{load->origin, load->count, NONE, 0, latest}, c};
    }
    qsort(order, (size_t)count, sizeof *order, compare_unsorted);
    Instant opening = first_departure(problem);
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[order[i].owner];
        Instant done = segment_end_after(load_segment(problem, load), opening);
        graph->heads[i] = order[i].terminal;
        graph->tails[i] = (Terminal){load->destination, load->count, NONE, 0, done};
        graph->pickup_of[order[i].owner] = graph->delivery_of[order[i].owner] = i;
    }
    graph->pickup_count = graph->head_count = graph->delivery_count = graph->tail_count = count;
    free(order);
}

static void add_vehicles(MoveGraph *graph) {
    const Problem *problem = graph->problem;
    UnsortedTerminal *starts = NEW_ARRAY(UnsortedTerminal, problem->type_count);
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        RouteFrame frame = frame_of_vehicle(spec);
        int32_t *slot = spec->end == NONE ? &graph->open_end : &graph->end_at[spec->end];
        int32_t end =
            add_trucks(graph->heads, &graph->head_count, slot, spec->end, problem->types[t].count);
        graph->heads[end].at = max64(graph->heads[end].at, frame_last_arrival(&frame));
        Instant ready =
            graph->form == MOVE_GRAPH_IN_TIME ? frame_first_departure(&frame) : -FOREVER;
        starts[t] = (UnsortedTerminal){
            {spec->start, 0, end, problem_vehicle_weight(problem, spec), ready}, t};
    }
    qsort(starts, (size_t)problem->type_count, sizeof *starts, compare_unsorted);
    for (int32_t i = 0; i < problem->type_count; i++) {
        if (i == 0 || compare_terminals(&starts[i - 1].terminal, &starts[i].terminal) != 0) {
            graph->tails[graph->tail_count++] = starts[i].terminal;
        }
        const VehicleType *type = &problem->types[starts[i].owner];
        graph->tails[graph->tail_count - 1].trucks += type->count;
        for (int32_t m = 0; m < type->count; m++) {
            graph->start_of[type->members[m]] = graph->tail_count - 1;
        }
    }
    free(starts);
}

MoveGraph *move_graph_new(const Problem *problem, MoveGraphForm form) {
    bool in_time = form == MOVE_GRAPH_IN_TIME;
    int32_t places = in_time ? problem->class_count : problem->network.place_count;
    int32_t most = min32(problem->class_count, places) + problem->type_count;
    MoveGraph *graph = NEW_ARRAY(MoveGraph, 1);
    *graph = (MoveGraph){.problem = problem,
                         .form = form,
                         .tails = NEW_ARRAY(Terminal, most),
                         .heads = NEW_ARRAY(Terminal, most),
                         .pickup_of = NEW_ARRAY(int32_t, problem->class_count),
                         .delivery_of = NEW_ARRAY(int32_t, problem->class_count),
                         .start_of = NEW_ARRAY(int32_t, problem->vehicle_count),
                         .pickup_at = no_indexes(problem->network.place_count),
                         .end_at = no_indexes(problem->network.place_count),
                         .open_end = NONE,
                         .unit = 1};
    (in_time ? add_classes : add_places)(graph);
    add_vehicles(graph);
    return graph;
}

void move_graph_free(MoveGraph *graph) {
    free(graph->tails);
    free(graph->heads);
    free(graph->pickup_of);
    free(graph->delivery_of);
    free(graph->start_of);
    free(graph->pickup_at);
    free(graph->end_at);
    free(graph->matrix);
    free(graph->tail_component);
    free(graph->head_component);
    free(graph);
}

MoveLeg move_leg_between(const Problem *problem, PlaceId from, PlaceId to) {
    Leg leg = to == NONE ? (Leg){0} : network_leg(&problem->network, from, to);
    return (MoveLeg){problem_weigh_empty(problem, leg), max64(leg.empty_time, 0)};
}

Weight move_graph_look_up(const MoveGraph *graph, int32_t tail, int32_t head) {
    assert(tail < graph->tail_count && head < graph->head_count);
    const Terminal *from = &graph->tails[tail];
    const Terminal *to = &graph->heads[head];
    if (graph_is_idle(graph, tail, head)) {
        return from->end == head ? 0 : NO_ARC;
    }
    MoveLeg leg = move_leg_between(graph->problem, from->place, to->place);
    bool too_late = graph->form == MOVE_GRAPH_IN_TIME &&
                    (from->at + leg.time > to->at || graph_is_one_load(graph, tail, head));
    return leg.weight == UNKNOWN || too_late ? NO_ARC
                                             : min64(leg.weight + from->fixed_cost, NO_ARC);
}
