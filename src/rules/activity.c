/* Advances a state's clocks through work and through pauses. */
#include "rules/activity.h"

#include "rules/prices.h"

enum { ACTIVITY_WORK = 45, PAUSE_WORK = 25 };

/* Beyond every limit, and still safe to add to. */
static int32_t add_seconds(int32_t clock, Seconds time) {
    return (int32_t)min64(clock + time, 2 * DURATION_MAX);
}

/* Stops the clocks of each level whose pause the lull has become. */
static void end_finished_levels(const Walk *walk, WalkState *state) {
    FOR_EACH_WATCH(id, state->running & walk->levels) {
        const HoursLimit *level = walk_level(walk, id);
        if (state->lulls[level->handling_counts].least >= level->pause) {
            state->running &= ~watch_bit(id);
            state->driving[id - WATCH_HOURS] = state->work[id - WATCH_HOURS] = 0;
        }
    }
}

void activity_pause(Walk *walk, WalkState *state, int32_t id) {
    const HoursLimit *level = walk_level(walk, id);
    Lull *lull = &state->lulls[level->handling_counts];
    Seconds extra = max64(level->pause - lull->least, 0);
    if (level->pause >= walk->unpaid_rest && (!level->handling_counts || !state->handled)) {
        pay_stop(walk, state, true);
    }
    state->ready = max64(state->ready, lull->since + level->pause);
    FOR_EACH_WATCH(older, state->running & lull->older) { state->watches[older].least += extra; }
    if (state->late_rate > 0) {
        state->ready = max64(state->ready, state->paid_from + state->watches[WATCH_PAY].least);
    }
    state->lulls[1].least = add_seconds(state->lulls[1].least, extra);
    /* With handling in the lull, the extra time might come before the handling. */
    if (!level->handling_counts || !state->handled) {
        state->lulls[0].least = add_seconds(state->lulls[0].least, extra);
    }
    end_finished_levels(walk, state);
    /* Booked times leave gaps that a needless pause would fit, and start the day sooner for. */
    if (walk->seeks_comfort && walk->problem->needs_bookings) {
        state->discomfort = min64(state->discomfort + level->pause, FOREVER);
    }
    LogEntry *entry = walk_log(walk, state, (Activity){.kind = ACTIVITY_PAUSE});
    if (entry) {
        entry->pause = &walk->spec->hours->limits[id - WATCH_HOURS];
    }
    walk->work += PAUSE_WORK;
}

Seconds driving_room(const Walk *walk, const WalkState *state, int32_t id) {
    const HoursLimit *level = walk_level(walk, id);
    Seconds elapsed = state->running & watch_bit(id) ? watch_elapsed(state, id) : 0;
    return min64(min64(level->driving - state->driving[id - WATCH_HOURS],
                       level->work - state->work[id - WATCH_HOURS]),
                 level->elapsed - elapsed);
}

/* Handling that a level might yet count as a pause is checked when the driving goes on. */
static bool count_hours(const Walk *walk, WalkState *state, Seconds duration, bool driving,
                        Watches checked) {
    bool kept = true;
    FOR_EACH_WATCH(id, state->running & walk->levels) {
        int32_t *driven = &state->driving[id - WATCH_HOURS];
        int32_t *worked = &state->work[id - WATCH_HOURS];
        *driven = add_seconds(*driven, driving ? duration : 0);
        *worked = add_seconds(*worked, duration);
        kept &= !(checked & watch_bit(id)) ||
                (*driven <= walk_level(walk, id)->driving && *worked <= walk_level(walk, id)->work);
    }
    return kept;
}

static void begin_lull(const Walk *walk, WalkState *state, Seconds duration, bool driving) {
    state->lulls[0] = (Lull){state->ready, 0, state->running};
    state->handled = !driving;
    if (driving) {
        state->lulls[1] = state->lulls[0];
    } else {
        state->lulls[1].least = add_seconds(state->lulls[1].least, duration);
        end_finished_levels(walk, state);
    }
}

/* A stopwatch that must have started no sooner than `start` holds back all the work since.
 * `pending` is time that it has counted and the lulls have not. */
static void delay_lulls(WalkState *state, int32_t id, Instant start, Seconds pending) {
    for (Lull *lull = state->lulls; lull < state->lulls + ARRAY_LENGTH(state->lulls); lull++) {
        if (lull->older & watch_bit(id)) {
            lull->since =
                max64(lull->since, start + state->watches[id].least - pending - lull->least);
        }
    }
}

/* Runs the stopwatches to the end of an activity that may end no later than `last_end`. */
static bool run_watches(const Walk *walk, WalkState *state, Seconds duration, Watches checked,
                        Instant last_end) {
    FOR_EACH_WATCH(id, state->running) {
        Stopwatch *watch = &state->watches[id];
        watch->least += duration;
        if (checked & watch_bit(id) && walk->limits[id] != FOREVER) {
            if (watch->least > walk->limits[id]) {
                return false;
            }
            last_end = min64(last_end, watch->latest + walk->limits[id]);
            delay_lulls(state, id, state->ready - walk->limits[id], duration);
        }
    }
    FOR_EACH_WATCH(id, last_end < FOREVER / 2 ? state->running : 0) {
        Stopwatch *watch = &state->watches[id];
        watch->latest = min64(watch->latest, last_end - watch->least);
    }
    FOR_EACH_WATCH(id, state->late_rate > 0 ? checked & state->running : 0) {
        pay_follow_limit(walk, state, id);
    }
    return state->ready <= last_end;
}

bool activity_perform(Walk *walk, WalkState *state, Activity activity) {
    Seconds duration = activity.duration;
    bool driving = activity_is_driving(activity.kind);
    bool rides = walk->limits[WATCH_RIDE] != FOREVER || walk->seeks_comfort;
    Watches interrupted = duration == 0 ? 0 : driving ? walk->levels : walk->work_levels;
    Watches started = (interrupted | watch_bit(WATCH_ROUTE) |
                       (activity.kind == ACTIVITY_LOAD && rides ? watch_bit(WATCH_RIDE) : 0)) &
                      ~state->running;
    if (walk->problem->times_have_prices && (duration > 0 || started & watch_bit(WATCH_ROUTE))) {
        started |= watch_bit(WATCH_PAY) & ~state->running;
    }
    Watches checked = (walk->waived & FAULT_HOURS ? 0 : interrupted) |
                      (walk->waived & FAULT_MAX_MINUTES ? 0 : watch_bit(WATCH_ROUTE)) |
                      (activity.kind == ACTIVITY_UNLOAD ? watch_bit(WATCH_RIDE) : 0);
    if (started & watch_bit(WATCH_ROUTE)) {
        activity.window.from = max64(activity.window.from, state->ready);
    }
    if (unless_waived(walk, FAULT_SHIFT_END, state->shift_end) != FOREVER) {
        activity.window.until = min64(activity.window.until, state->shift_end - duration);
    }
    FOR_EACH_WATCH(id, started) { state->watches[id] = (Stopwatch){0, FOREVER}; }
    state->running |= started;
    state->lulls[0].older &= ~started;
    state->lulls[1].older &= ~started;
    Window starts = window_overlap(activity.window, activity.chosen);
    state->ready = max64(state->ready, starts.from) + duration;
    walk->work += ACTIVITY_WORK;
    if (!run_watches(walk, state, duration, checked, starts.until + duration) ||
        !count_hours(walk, state, duration, driving, checked)) {
        return false;
    }
    LogEntry *entry = walk_log(walk, state, activity);
    if (entry) {
        entry->started = started;
        FOR_EACH_WATCH(id, checked & state->running) { entry->limits[id] = walk->limits[id]; }
    }
    if (duration > 0) {
        begin_lull(walk, state, duration, driving);
    }
    return true;
}
