/* Walks a route with a log. Where a stop cannot be added, it finds the fewest rules to waive. */
#include "rules/schedule.h"

#include "rules/timing.h"

#include <assert.h>
#include <stdlib.h>

/* Pricing has already found these. */
#define PRICING_FAULTS                                                                             \
    (FAULT_EMPTY_LEG | FAULT_LOADED_LEG | FAULT_RETURN_LEG | FAULT_CAPACITY | FAULT_EQUIPMENT |    \
     FAULT_PINNED)

/* These are the whole route's. Once broken, they stay waived. */
#define ROUTE_FAULTS (FAULT_SHIFT_END | FAULT_MAX_MINUTES | FAULT_MAX_LOADS)

/* Where either of two rules could be blamed, the later one is. */
static const Faults suspects[] = {FAULT_PICKUP_WINDOW, FAULT_DELIVERY_WINDOW, FAULT_RIDE,
                                  FAULT_SHIFT_END,     FAULT_MAX_MINUTES,     FAULT_MAX_LOADS};

typedef struct Scheduling {
    Walk walk;
    WalkStates states, next;
    PlaceId here;
} Scheduling;

/* Adds a load, or with NONE ends the route. False if no state allows it. */
static bool try_step(Scheduling *scheduling, ClassId class_id) {
    scheduling->next.count = 0;
    for (int32_t i = 0; i < scheduling->states.count; i++) {
        const WalkState *state = &scheduling->states.items[i];
        if (class_id == NONE) {
            walk_end(&scheduling->walk, state, scheduling->here, &scheduling->next);
        } else {
            walk_add_load(&scheduling->walk, state, scheduling->here, class_id, &scheduling->next);
        }
    }
    return scheduling->next.count > 0;
}

/* Returns the rules that had to be waived for it. */
static Faults take_step(Scheduling *scheduling, ClassId class_id) {
    Walk *walk = &scheduling->walk;
    Faults before = walk->waived;
    if (!try_step(scheduling, class_id)) {
        walk->waived = ~0U;
        for (int32_t i = 0; i < ARRAY_LENGTH(suspects); i++) {
            walk->waived &= ~suspects[i] | before;
            walk->waived |= try_step(scheduling, class_id) ? 0 : suspects[i];
        }
        try_step(scheduling, class_id);
    }
    assert(scheduling->next.count > 0);
    WalkStates reached = scheduling->next;
    scheduling->next = scheduling->states;
    scheduling->states = reached;
    Faults faults = 0;
    for (int32_t i = 0; i < ARRAY_LENGTH(suspects); i++) {
        faults |= walk->waived & suspects[i] & ~before;
    }
    walk->waived = before | (faults & ROUTE_FAULTS);
    return faults;
}

static void read_times(const Timeline *timeline, RouteResult *route, StopResult *stop) {
    for (int32_t i = 0; i < timeline->count; i++) {
        Instant start = timeline->starts[i];
        route->end_at = start + timeline->activities[i].duration;
        switch (timeline->activities[i].kind) {
        case ACTIVITY_EMPTY:
            stop->depart_at = start;
            break;
        case ACTIVITY_LOAD:
            stop->load_at = start;
            break;
        case ACTIVITY_UNLOAD:
            stop->unload_at = start;
            stop++->finish_at = route->end_at;
            break;
        default:
            break;
        }
    }
    route->start_at = timeline->starts[0];
}

void schedule_route(const Problem *problem, TypeId type, const ClassId *stops, int32_t count,
                    RouteResult *route, StopResult *details) {
    ActivityLog log = {0};
    Scheduling scheduling = {walk_of(problem, type), .here = problem->types[type].spec.start};
    scheduling.walk.log = &log;
    scheduling.walk.waived = PRICING_FAULTS;
    RESERVE(scheduling.states.items, scheduling.states.capacity, 1);
    scheduling.states.items[scheduling.states.count++] = walk_begin(&scheduling.walk);
    for (int32_t i = 0; i < count; i++) {
        Faults faults = take_step(&scheduling, stops[i]);
        details[i].faults |= faults & ~(Faults)ROUTE_FAULTS;
        route->faults |= faults;
        scheduling.here = problem->classes[stops[i]].destination;
    }
    route->faults |= take_step(&scheduling, NONE);
    Timeline timeline = timeline_at_earliest(&log, scheduling.states.items[0].logged);
    if (!(route->faults & ~(Faults)(PRICING_FAULTS | FAULT_MAX_LOADS | FAULT_MAX_MINUTES))) {
        timeline_settle(&timeline,
                        route->faults & FAULT_MAX_MINUTES ? 0 : problem->deadline_margin);
    }
    read_times(&timeline, route, details);
    free(timeline.activities);
    free(timeline.starts);
    free(scheduling.states.items);
    free(scheduling.next.items);
    free(log.items);
}
