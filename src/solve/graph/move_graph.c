/* Numbers the deliveries, starts, pickups and ends. */
#include "solve/graph/move_graph.h"

#include <stdlib.h>
#include <string.h>

typedef struct TypeStart {
    Terminal terminal;
    TypeId type;
} TypeStart;

static int32_t *none_by_place(const Problem *problem) {
    size_t count = (size_t)problem->network.place_count;
    return memset(memory_resize(NULL, count, sizeof(int32_t)), NONE, count * sizeof(int32_t));
}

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

static void add_places(Terminals *terminals, const Problem *problem) {
    Layout *layout = &terminals->layout;
    int32_t *delivery_at = none_by_place(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        layout->pickup_of[c] =
            add_trucks(terminals->heads, &layout->head_count, &terminals->pickup_at[load->origin],
                       load->origin, load->count);
        layout->delivery_of[c] =
            add_trucks(terminals->tails, &layout->tail_count, &delivery_at[load->destination],
                       load->destination, load->count);
    }
    layout->pickup_count = layout->head_count;
    layout->delivery_count = layout->tail_count;
    free(delivery_at);
}

static Instant first_departure(const Problem *problem) {
    Instant first = FOREVER;
    for (TypeId t = 0; t < problem->type_count; t++) {
        first = min64(first, problem->types[t].spec.shift.from);
    }
    return first;
}

static int compare_pickups(const void *left, const void *right, void *classes) {
    ClassId first = *(const ClassId *)left;
    ClassId second = *(const ClassId *)right;
    const LoadClass *a = (const LoadClass *)classes + first;
    const LoadClass *b = (const LoadClass *)classes + second;
    if (a->origin != b->origin) {
        return compare64(a->origin, b->origin);
    }
    return a->span.latest != b->span.latest ? compare64(a->span.latest, b->span.latest)
                                            : compare64(first, second);
}

/* Pickups are numbered by place and then by time. */
static void add_classes(Terminals *terminals, const Problem *problem) {
    Layout *layout = &terminals->layout;
    int32_t count = problem->class_count;
    ClassId *order = NEW_ARRAY(ClassId, count);
    for (ClassId c = 0; c < count; c++) {
        order[c] = c;
    }
    qsort_r(order, (size_t)count, sizeof *order, compare_pickups, problem->classes);
    Instant opening = first_departure(problem);
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load = &problem->classes[order[i]];
        Instant done = max64(load->span.earliest, opening) + load->span.duration;
        terminals->heads[i] = (Terminal){load->origin, load->count, NONE, 0, load->span.latest};
        terminals->tails[i] = (Terminal){load->destination, load->count, NONE, 0, done};
        layout->pickup_of[order[i]] = layout->delivery_of[order[i]] = i;
    }
    layout->pickup_count = layout->head_count = layout->delivery_count = layout->tail_count = count;
    free(order);
}

static int compare_starts(const void *left, const void *right) {
    const Terminal *a = &((const TypeStart *)left)->terminal;
    const Terminal *b = &((const TypeStart *)right)->terminal;
    if (a->place != b->place) {
        return compare64(a->place, b->place);
    }
    if (a->at != b->at) {
        return compare64(a->at, b->at);
    }
    return a->end != b->end ? compare64(a->end, b->end) : compare64(a->fixed_cost, b->fixed_cost);
}

static void add_vehicles(Terminals *terminals, const Problem *problem) {
    Layout *layout = &terminals->layout;
    TypeStart *starts = NEW_ARRAY(TypeStart, problem->type_count);
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        int32_t *slot = spec->end == NONE ? &terminals->open_end : &terminals->end_at[spec->end];
        int32_t end = add_trucks(terminals->heads, &layout->head_count, slot, spec->end,
                                 problem->types[t].count);
        terminals->heads[end].at = max64(terminals->heads[end].at, spec->shift.until);
        Instant ready = terminals->kind == FLOW_IN_TIME ? spec->shift.from : -FOREVER;
        starts[t] =
            (TypeStart){{spec->start, 0, end, problem_vehicle_weight(problem, spec), ready}, t};
    }
    qsort(starts, (size_t)problem->type_count, sizeof *starts, compare_starts);
    for (int32_t i = 0; i < problem->type_count; i++) {
        if (i == 0 || compare_starts(&starts[i - 1], &starts[i]) != 0) {
            terminals->tails[layout->tail_count++] = starts[i].terminal;
        }
        const VehicleType *type = &problem->types[starts[i].type];
        terminals->tails[layout->tail_count - 1].trucks += type->count;
        for (int32_t m = 0; m < type->count; m++) {
            layout->start_of[type->members[m]] = layout->tail_count - 1;
            layout->end_of[type->members[m]] = starts[i].terminal.end;
        }
    }
    free(starts);
}

Terminals terminals_of(const Problem *problem, FlowKind kind) {
    int32_t places = kind == FLOW_IN_TIME ? problem->class_count : problem->network.place_count;
    int32_t most = min32(problem->class_count, places) + problem->type_count;
    Terminals terminals = {.kind = kind,
                           .layout = {.pickup_of = NEW_ARRAY(int32_t, problem->class_count),
                                      .delivery_of = NEW_ARRAY(int32_t, problem->class_count),
                                      .start_of = NEW_ARRAY(int32_t, problem->vehicle_count),
                                      .end_of = NEW_ARRAY(int32_t, problem->vehicle_count)},
                           .tails = NEW_ARRAY(Terminal, most),
                           .heads = NEW_ARRAY(Terminal, most),
                           .pickup_at = none_by_place(problem),
                           .end_at = none_by_place(problem),
                           .open_end = NONE};
    (kind == FLOW_IN_TIME ? add_classes : add_places)(&terminals, problem);
    add_vehicles(&terminals, problem);
    return terminals;
}

void terminals_free(Terminals *terminals) {
    free(terminals->layout.pickup_of);
    free(terminals->layout.delivery_of);
    free(terminals->layout.start_of);
    free(terminals->layout.end_of);
    free(terminals->tails);
    free(terminals->heads);
    free(terminals->pickup_at);
    free(terminals->end_at);
}

MoveLeg terminals_connection(const Problem *problem, PlaceId from, PlaceId to) {
    Leg leg = to == NONE ? (Leg){0} : network_leg(&problem->network, from, to);
    return (MoveLeg){problem_weigh_empty(problem, leg), max64(leg.empty_time, 0)};
}

Weight terminals_move_weight(const Terminals *terminals, const Problem *problem, int32_t tail,
                             int32_t head) {
    if (move_is_idle(&terminals->layout, (EmptyMove){tail, head, 0})) {
        return 0;
    }
    const Terminal *from = &terminals->tails[tail];
    const Terminal *to = &terminals->heads[head];
    MoveLeg leg = terminals_connection(problem, from->place, to->place);
    bool ruled_out =
        terminals->kind == FLOW_IN_TIME &&
        (from->at + leg.time > to->at || terminals_are_one_load(terminals, tail, head));
    return leg.weight == UNKNOWN || ruled_out ? WEIGHT_MAX : leg.weight + from->fixed_cost;
}
