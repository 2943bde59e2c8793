/* What the parts of the walk share: activities, their log, and ways to read a state. */
#ifndef HAULPLAN_RULES_STATE_H
#define HAULPLAN_RULES_STATE_H

#include "haulplan/rules/rates.h"
#include "haulplan/rules/walk_state.h"

typedef enum ActivityKind {
    ACTIVITY_EMPTY,
    ACTIVITY_LOAD,
    ACTIVITY_LOADED,
    ACTIVITY_UNLOAD,
    ACTIVITY_RETURN,
    ACTIVITY_HISTORY,      /* a moment from which a clock counts, or some past handling */
    ACTIVITY_PAUSE,        /* only in the log: the next work waits for a pause of this length */
    ACTIVITY_PAID,         /* likewise: the paid stretch has lasted at most so long, up to here */
    ACTIVITY_PAID_TO_LULL, /* or up to the last work */
} ActivityKind;

/* One unbroken piece of work. It may take no time. */
typedef struct Activity {
    ActivityKind kind;
    Seconds duration;
    Window window; /* in which the rules let it start */
    Window chosen; /* a further choice among those starts, such as a booking */
    Instant due;   /* of an unloading that pays for being later, else FOREVER */
} Activity;

static inline bool activity_is_driving(ActivityKind kind) {
    return kind == ACTIVITY_EMPTY || kind == ACTIVITY_LOADED || kind == ACTIVITY_RETURN;
}

/* All that is needed to put clock times on a route, so that timing.c needs to know no rule. */
typedef struct LogEntry {
    Activity activity;
    int32_t previous;            /* in the log, or NONE */
    Watches started;             /* the stopwatches that start with it */
    Seconds limits[WATCH_COUNT]; /* on each stopwatch at its end, or FOREVER */
    const HoursLimit *pause;     /* of ACTIVITY_PAUSE */
} LogEntry;

/* The entries of all the states of a walk, as a tree. A zeroed log is empty. */
typedef struct WalkLog {
    LogEntry *items;
    int32_t count, capacity;
} WalkLog;

/* Adds an entry after the state's last, and returns it. NULL if the walk keeps no log. */
LogEntry *walk_log(Walk *walk, WalkState *state, Activity activity);

static inline Watches watch_bit(int32_t id) { return 1U << id; }

#define FOR_EACH_WATCH(id, set)                                                                    \
    for (int32_t id##_rest = (int32_t)(set), (id) = 0;                                             \
         id##_rest && ((id) = __builtin_ctz((Watches)id##_rest), 1); id##_rest &= id##_rest - 1)

static inline const HoursLimit *walk_level(const Walk *walk, int32_t id) {
    return &walk->hours[id - WATCH_HOURS];
}

static inline Seconds watch_elapsed(const WalkState *state, int32_t id) {
    return max64(state->watches[id].least, state->ready - state->watches[id].latest);
}

/* Whether a pause that ended now could have begun earlier. */
static inline bool lull_has_credit(const WalkState *state, bool handling_counts) {
    const Lull *lull = &state->lulls[handling_counts];
    return lull->least > 0 || lull->since < state->ready;
}

/* The levels whose pause would do any good now. */
static inline Watches levels_to_pause(const Walk *walk, const WalkState *state) {
    bool paid = state->running & state->lulls[0].older & watch_bit(WATCH_PAY);
    return (state->running & walk->levels) | (paid ? walk->rest_level : 0);
}

/* The limit, unless its rule is waived. */
static inline int64_t unless_waived(const Walk *walk, Faults rule, int64_t limit) {
    return walk->waived & rule ? FOREVER : limit;
}

#endif
