/* Numbers the deliveries, starts, pickups and ends. */
#include "solve/flow/terminals.h"

#include <stdlib.h>
#include <string.h>

typedef struct Start {
    Terminal terminal;
    TypeId type;
} Start;

static int32_t *none_by_place(const Problem *problem) {
    size_t count = (size_t)problem->network.place_count;
    return memset(memory_resize(NULL, count, sizeof(int32_t)), NONE, count * sizeof(int32_t));
}

/* Adds trucks to the terminal whose index is in `slot`, which is made if there is none yet. */
static int32_t add_trucks(Terminal *terminals, int32_t *count, int32_t *slot, PlaceId place,
                          int32_t trucks) {
    if (*slot == NONE) {
        *slot = (*count)++;
        terminals[*slot] = (Terminal){.place = place, .end = NONE};
    }
    terminals[*slot].trucks += trucks;
    return *slot;
}

static void add_lanes(Terminals *terminals, const Problem *problem) {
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

static int compare_starts(const void *left, const void *right) {
    const Terminal *a = &((const Start *)left)->terminal;
    const Terminal *b = &((const Start *)right)->terminal;
    if (a->place != b->place) {
        return compare64(a->place, b->place);
    }
    return a->end != b->end ? compare64(a->end, b->end) : compare64(a->fee, b->fee);
}

static void add_vehicles(Terminals *terminals, const Problem *problem) {
    Layout *layout = &terminals->layout;
    Start *starts = NEW_ARRAY(Start, problem->type_count);
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        int32_t *slot = spec->end == NONE ? &terminals->open_end : &terminals->end_at[spec->end];
        int32_t end = add_trucks(terminals->heads, &layout->head_count, slot, spec->end,
                                 problem->types[t].count);
        starts[t] = (Start){{spec->start, 0, end, problem_vehicle_weight(problem, spec)}, t};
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

Terminals terminals_of(const Problem *problem) {
    int32_t most = min32(problem->class_count, problem->network.place_count) + problem->type_count;
    Terminals terminals = {.layout = {.pickup_of = NEW_ARRAY(int32_t, problem->class_count),
                                      .delivery_of = NEW_ARRAY(int32_t, problem->class_count),
                                      .start_of = NEW_ARRAY(int32_t, problem->vehicle_count),
                                      .end_of = NEW_ARRAY(int32_t, problem->vehicle_count)},
                           .tails = NEW_ARRAY(Terminal, most),
                           .heads = NEW_ARRAY(Terminal, most),
                           .pickup_at = none_by_place(problem),
                           .end_at = none_by_place(problem),
                           .open_end = NONE};
    add_lanes(&terminals, problem);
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

Weight terminals_move_weight(const Terminals *terminals, const Problem *problem, int32_t tail,
                             int32_t head) {
    if (head == terminals->open_end || move_is_idle(&terminals->layout, (Move){tail, head, 0})) {
        return 0;
    }
    const Terminal *from = &terminals->tails[tail];
    Weight weight = problem_empty_weight(problem, from->place, terminals->heads[head].place);
    return weight == UNKNOWN ? WEIGHT_MAX : weight + from->fee;
}
