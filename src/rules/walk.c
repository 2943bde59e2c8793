/* Applies the rules to a route, one activity at a time. */
#include "haulplan/rules/walk.h"

#include "haulplan/rules/carrying.h"
#include "rules/activity.h"

#include <assert.h>

Walk walk_of(const Problem *problem, TypeId type) {
    const VehicleSpec *spec = &problem->types[type].spec;
    return (Walk){problem, spec, type, .limits = {[WATCH_ROUTE] = spec->max_duration}};
}

WalkState walk_begin(const Walk *walk) {
    return (WalkState){.weight = problem_vehicle_weight(walk->problem, walk->spec),
                       .ready = walk->spec->shift.from,
                       .logged = NONE};
}

static Seconds elapsed(const WalkState *state, WatchId id) {
    return max64(state->watches[id].least, state->ready - state->watches[id].latest);
}

Seconds walk_duration(const WalkState *state) { return elapsed(state, WATCH_ROUTE); }

static bool is_running(const WalkState *state, WatchId id) { return state->running >> id & 1; }

/* Whether the stopwatch of `a` shows no more than that of `b`, from when `b` is ready. */
static bool shows_no_more(const WalkState *a, const WalkState *b, WatchId id) {
    return !is_running(a, id) || (is_running(b, id) && a->watches[id].least <= elapsed(b, id) &&
                                  a->watches[id].latest >= b->watches[id].latest);
}

bool walk_dominates(const Walk *walk, const WalkState *a, const WalkState *b) {
    return a->weight <= b->weight && a->ready <= b->ready &&
           (a->loads <= b->loads || walk->spec->max_loads == NO_LIMIT) &&
           (walk->limits[WATCH_ROUTE] == FOREVER || shows_no_more(a, b, WATCH_ROUTE));
}

static void keep_state(const Walk *walk, const WalkState *state, WalkStates *states) {
    int32_t kept = 0;
    for (int32_t i = 0; i < states->count; i++) {
        if (walk_dominates(walk, &states->items[i], state)) {
            return;
        }
    }
    for (int32_t i = 0; i < states->count; i++) {
        if (!walk_dominates(walk, state, &states->items[i])) {
            states->items[kept++] = states->items[i];
        }
    }
    RESERVE(states->items, states->capacity, kept + 1);
    states->items[kept] = *state;
    states->count = kept + 1;
}

/* The limit, unless its rule is waived. */
static int64_t unless_waived(const Walk *walk, Faults rule, int64_t limit) {
    return walk->waived & rule ? FOREVER : limit;
}

/* Does the activity as soon as it can. False if that breaks a limit. */
static bool perform(Walk *walk, WalkState *state, Activity activity) {
    Instant shift_end = unless_waived(walk, FAULT_SHIFT_END, walk->spec->shift.until);
    activity.window.from = max64(activity.window.from, walk->spec->shift.from);
    if (shift_end != FOREVER) {
        activity.window.until = min64(activity.window.until, shift_end - activity.duration);
    }
    activity.started |= is_running(state, WATCH_ROUTE) ? 0 : 1 << WATCH_ROUTE;
    activity.limits[WATCH_ROUTE] =
        unless_waived(walk, FAULT_MAX_MINUTES, walk->limits[WATCH_ROUTE]);
    state->running |= activity.started;
    state->ready = max64(state->ready, activity.window.from) + activity.duration;
    Instant last_end = activity.window.until + activity.duration;
    for (WatchId id = 0; id < WATCH_COUNT; id++) {
        Stopwatch *watch = &state->watches[id];
        *watch = activity.started >> id & 1 ? (Stopwatch){0, FOREVER} : *watch;
        watch->least += activity.duration;
        if (is_running(state, id) && activity.limits[id] != FOREVER) {
            if (watch->least > activity.limits[id]) {
                return false;
            }
            last_end = min64(last_end, watch->latest + activity.limits[id]);
        }
    }
    if (state->ready > last_end) {
        return false;
    }
    for (WatchId id = 0; id < WATCH_COUNT && last_end < FOREVER / 2; id++) {
        Stopwatch *watch = &state->watches[id];
        watch->latest = min64(watch->latest, last_end - watch->least);
    }
    ActivityLog *log = walk->log;
    if (log) {
        activity.previous = state->logged;
        RESERVE(log->items, log->capacity, log->count + 1);
        log->items[state->logged = log->count++] = activity;
    }
    return true;
}

static bool drive(Walk *walk, WalkState *state, ActivityKind kind, Seconds time) {
    return perform(
        walk, state,
        (Activity){kind, max64(time, 0), WINDOW_OPEN, .limits = {[WATCH_RIDE] = FOREVER}});
}

/* False if the weight is unknown, and the rule that forbids such a leg is not waived. */
static bool charge(const Walk *walk, WalkState *state, Weight weight, Faults rule) {
    state->weight += max64(weight, 0);
    return weight != UNKNOWN || walk->waived & rule;
}

static bool handle(Walk *walk, WalkState *state, ActivityKind kind, const LoadClass *load) {
    const Place *places = walk->problem->network.places;
    bool loading = kind == ACTIVITY_LOAD;
    Activity activity = {.kind = kind,
                         .duration = loading ? places[load->origin].load_time
                                             : places[load->destination].unload_time,
                         .window = loading ? load->pickup : load->delivery};
    activity.window.until = unless_waived(
        walk, loading ? FAULT_PICKUP_WINDOW : FAULT_DELIVERY_WINDOW, activity.window.until);
    Seconds max_ride = unless_waived(walk, FAULT_RIDE, load->terms.max_ride);
    activity.started = loading ? 1 << WATCH_RIDE : 0;
    activity.limits[WATCH_RIDE] =
        loading || max_ride == FOREVER ? FOREVER : max_ride + activity.duration;
    return perform(walk, state, activity);
}

void walk_add_load(Walk *walk, const WalkState *state, PlaceId here, ClassId class_id,
                   WalkStates *next) {
    const Problem *problem = walk->problem;
    const LoadClass *load = &problem->classes[class_id];
    Leg approach = network_leg(&problem->network, here, load->origin);
    WalkState after = *state;
    if (++after.loads <= unless_waived(walk, FAULT_MAX_LOADS, walk->spec->max_loads) &&
        !(carrying_faults(problem, walk->type, class_id) & ~walk->waived) &&
        charge(walk, &after, problem_weigh_empty(problem, approach), FAULT_EMPTY_LEG) &&
        charge(walk, &after, load->weight, FAULT_LOADED_LEG) &&
        drive(walk, &after, ACTIVITY_EMPTY, approach.empty_time) &&
        handle(walk, &after, ACTIVITY_LOAD, load) &&
        drive(walk, &after, ACTIVITY_LOADED, load->leg.loaded_time) &&
        handle(walk, &after, ACTIVITY_UNLOAD, load)) {
        keep_state(walk, &after, next);
    }
}

void walk_end(Walk *walk, const WalkState *state, PlaceId here, WalkStates *next) {
    assert(state->loads > 0);
    Leg home = problem_leg_home(walk->problem, walk->spec, here);
    WalkState after = *state;
    if (charge(walk, &after, problem_weigh_empty(walk->problem, home), FAULT_RETURN_LEG) &&
        drive(walk, &after, ACTIVITY_RETURN, home.empty_time)) {
        keep_state(walk, &after, next);
    }
}
