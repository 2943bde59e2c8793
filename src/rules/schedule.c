/* Walks a route with a log, ever more widely until it is found valid. If it is not, each stop that
 * cannot be added is blamed on the fewest rules that must be waived for it. */
#include "rules/schedule.h"

#include "haulplan/rules/walk.h"
#include "rules/steps.h"

#include <assert.h>
#include <stdlib.h>

/* Pricing finds these, so they need no blame. */
#define PRICING_FAULTS                                                                             \
    (FAULT_EMPTY_LEG | FAULT_LOADED_LEG | FAULT_RETURN_LEG | FAULT_CAPACITY | FAULT_EQUIPMENT |    \
     FAULT_PINNED | FAULT_CHAIN)

/* These are the whole route's. Once broken, they stay waived. */
#define ROUTE_FAULTS (FAULT_SHIFT_END | FAULT_MAX_MINUTES | FAULT_MAX_LOADS)

/* The log grows with the stops times the width, so longer routes get narrower walks. */
enum { MOST_STOPS_TIMES_WIDTH = 1 << 16, MOST_STOPS_REFINED = 64 };

/* Where either of two rules could be blamed, the later one is. */
static const Faults suspects[] = {
    FAULT_PICKUP_WINDOW, FAULT_DELIVERY_WINDOW, FAULT_SHIFT_END, FAULT_MAX_MINUTES, FAULT_RIDE,
    FAULT_CLOSED,        FAULT_HOURS,           FAULT_BAYS,      FAULT_MAX_LOADS};

/* One walk of the route. */
typedef struct RouteTrial {
    const RouteQuery *query;
    Walk walk;
    WalkLog log;
    WalkStates states, next;
    const WalkState *best; /* at the end, or NULL */
} RouteTrial;

/* Adds a stop, or after the last one ends the route. False if no state allows it. */
static bool try_step(RouteTrial *trial, int32_t stop) {
    const RouteQuery *query = trial->query;
    ClassId previous = stop > 0 ? query->stops[stop - 1] : NONE;
    trial->next.count = 0;
    if (stop == query->count) {
        walk_end(&trial->walk, &trial->states, previous, &trial->next);
    } else {
        bool fixed = query->bookings && query->bookings[stop].load_at != NO_BOOKING.load_at;
        trial->walk.booking = fixed ? &query->bookings[stop] : NULL;
        walk_add_load(&trial->walk, &trial->states, previous, query->stops[stop], &trial->next);
    }
    return trial->next.count > 0;
}

/* Takes a step that has failed, and returns the rules that had to be waived for it. */
static Faults blame_step(RouteTrial *trial, int32_t stop) {
    Walk *walk = &trial->walk;
    Faults before = walk->waived;
    Faults blamed = 0;
    walk->waived = ~0U;
    for (int excused = 1; excused >= 0; excused--) {
        for (int32_t i = 0; i < ARRAY_LENGTH(suspects); i++) {
            if (!(before & suspects[i]) &&
                ((trial->query->excused & suspects[i]) != 0) == excused) {
                walk->waived &= ~suspects[i];
                blamed |= try_step(trial, stop) ? 0 : suspects[i];
                walk->waived |= blamed;
            }
        }
    }
    try_step(trial, stop);
    walk->waived = before | (blamed & ROUTE_FAULTS);
    return blamed;
}

/* With `blamed` NULL, it gives up at the first stop that fails. */
static bool run_trial(RouteTrial *trial, int32_t width, bool seeks_comfort, StopResult *blamed,
                      Faults *faults) {
    const RouteQuery *query = trial->query;
    Walk *walk = &trial->walk;
    TypeId type = walk->problem->vehicles[query->vehicle].type;
    walk->width = max32(min32(width, MOST_STOPS_TIMES_WIDTH / query->count), WALK_NARROW);
    walk->waived = blamed ? PRICING_FAULTS : 0;
    walk->seeks_comfort = seeks_comfort;
    walk->incomplete = walk->width == WALK_NARROW;
    trial->log.count = 0;
    walk_set_type(walk, type);
    walk_states_reset(&trial->states, walk_begin(walk, type));
    for (int32_t stop = 0; stop <= query->count && trial->states.count > 0; stop++) {
        if (!try_step(trial, stop) && blamed) {
            Faults own = blame_step(trial, stop);
            blamed[min32(stop, query->count - 1)].faults |= own & ~(Faults)ROUTE_FAULTS;
            *faults |= own;
        }
        WalkStates reached = trial->next;
        trial->next = trial->states;
        trial->states = reached;
    }
    trial->best = walk_states_best(&trial->states);
    return trial->best != NULL;
}

/* Takes the trial's timing if it is the first, or weighs no more than the one before. */
static void keep_timing(const RouteTrial *trial, Timeline *timeline, Weight *weight) {
    if (trial->best && (!timeline->items || trial->best->weight <= *weight)) {
        Timeline found = timeline_at_earliest(&trial->log, trial->best->logged);
        if (found.items) {
            timeline_free(timeline);
            *timeline = found;
            *weight = trial->best->weight;
        }
    }
}

/* The timeline is empty if the route is invalid. */
static Timeline find_timing(RouteTrial *trial, bool thorough) {
    static const WalkWidth widths[] = {WALK_NARROW, WALK_WIDE, WALK_WIDEST};
    const Problem *problem = trial->walk.problem;
    const RouteQuery *query = trial->query;
    bool refines = problem->needs_walk && query->count <= MOST_STOPS_REFINED;
    bool times_weigh = refines && (problem->times_have_prices ||
                                   problem->vehicles[query->vehicle].spec.shifts.items);
    Timeline timeline = {0};
    Weight weight = 0;
    for (int32_t i = 0; i < (problem->needs_walk ? ARRAY_LENGTH(widths) : 1); i++) {
        bool valid = run_trial(trial, (int32_t)widths[i], false, NULL, NULL);
        keep_timing(trial, &timeline, &weight);
        if (!trial->walk.incomplete || (valid && (i > 0 || !times_weigh))) {
            break;
        }
    }
    if (timeline.items && thorough && refines) {
        run_trial(trial, WALK_MIDDLING, true, NULL, NULL);
        keep_timing(trial, &timeline, &weight);
    }
    return timeline;
}

/* With coupled clocks, fixing a price can rule out the only legal times. */
static Timeline find_timing_at_any_price(RouteTrial *trial, bool thorough) {
    const Problem *problem = trial->walk.problem;
    Problem unpriced = *problem;
    unpriced.times_have_prices = unpriced.has_late_fees = false;
    trial->walk.problem = &unpriced;
    Timeline timeline = find_timing(trial, thorough);
    trial->walk.problem = problem;
    return timeline;
}

void schedule_route(const Problem *problem, const RouteQuery *query, bool thorough,
                    RouteResult *route, RouteDetails *details) {
    RouteTrial trial = {.query = query, .walk = walk_new(problem, WALK_NARROW)};
    trial.walk.log = &trial.log;
    trial.walk.bays = query->bays;
    trial.walk.overlooked.first = query->holder;
    Timeline timeline = find_timing(&trial, thorough);
    if (!timeline.items && problem->couples_clocks && problem->times_have_prices) {
        timeline = find_timing_at_any_price(&trial, thorough);
    }
    Seconds margin = problem->deadline_margin;
    if (!timeline.items) {
        Faults faults = 0;
        if (thorough && run_trial(&trial, WALK_WIDE, false, details->stops, &faults)) {
            timeline = timeline_at_earliest(&trial.log, trial.best->logged);
        }
        route->faults |= timeline.items ? faults : faults | FAULT_HOURS;
        margin = faults & ~(Faults)(FAULT_MAX_LOADS | FAULT_MAX_MINUTES) ? NONE : 0;
    }
    if (timeline.items) {
        if (thorough && margin != NONE) {
            timeline_settle(&timeline, margin);
            timeline_find_latest(&timeline);
        }
        read_timeline(&timeline, problem->vehicles[query->vehicle].spec.hours, details);
    }
    timeline_free(&timeline);
    free(trial.states.items);
    free(trial.next.items);
    free(trial.log.items);
    walk_free(&trial.walk);
}
