/* The exact walk: begin a route, add a load, end it, and compare two states for dominance.
 *
 * A state stands for every way to time a route's start, and not just the earliest. It keeps the
 * first moment at which the vehicle can be free, and a stopwatch for each limit on elapsed time.
 * A stopwatch holds the least time since it was started and the latest that it could have been
 * started. So waiting that could be avoided by starting later is never held against a route. */
#ifndef HAULPLAN_RULES_WALK_H
#define HAULPLAN_RULES_WALK_H

#include "haulplan/model/problem.h"
#include "haulplan/model/result.h"

typedef enum WatchId { WATCH_ROUTE, WATCH_RIDE, WATCH_COUNT } WatchId;

typedef struct Stopwatch {
    Seconds least;
    Instant latest;
} Stopwatch;

/* Outside src/rules, read only `weight` and `ready`. */
typedef struct WalkState {
    Weight weight;
    Instant ready;
    Stopwatch watches[WATCH_COUNT];
    int32_t loads;
    int32_t logged;  /* its last activity in the walk's log, or NONE */
    uint8_t running; /* a bit for each stopwatch */
} WalkState;

/* States of which none dominates another. A zeroed set is empty. */
typedef struct WalkStates {
    WalkState *items;
    int32_t count, capacity;
} WalkStates;

/* The rules of one vehicle. */
typedef struct Walk {
    const Problem *problem;
    const VehicleSpec *spec;
    TypeId type;
    Faults waived;           /* rules that it lets a route break */
    struct ActivityLog *log; /* or NULL */
    Seconds limits[WATCH_COUNT];
} Walk;

Walk walk_of(const Problem *problem, TypeId type);

WalkState walk_begin(const Walk *walk);

/* Adds to `next` the states after an empty leg from `here` and a load. */
void walk_add_load(Walk *walk, const WalkState *state, PlaceId here, ClassId class_id,
                   WalkStates *next);

/* Adds to `next` the states at the end of the route. */
void walk_end(Walk *walk, const WalkState *state, PlaceId here, WalkStates *next);

/* Whether any rest of a route that can follow `b` can follow `a` too, at no more weight. Both must
 * be at one place, and of one walk. */
bool walk_dominates(const Walk *walk, const WalkState *a, const WalkState *b);

/* The least time since the route began. */
Seconds walk_duration(const WalkState *state);

#endif
