/* The first period that fits is enough, unless its end keeps a stopwatch from starting later. A
 * pause before the work pays only if the vehicle would wait anyway, could not do the work without
 * it, or keeps the pause out of a stopwatch. */
#include "rules/handling.h"

#include "rules/opening.h"
#include "rules/prices.h"

/* Periods tried after the first, where a later one might help. */
enum { NARROW_REACH = 2, COMFORT_REACH = 8, LOOK_UP_WORK = 20, BAY_WORK = 70 };

/* A second less in hand before a deadline is worse than any waiting on board. */
#define DISCOMFORT_OF_LOST_MARGIN ((int64_t)1 << 28)

typedef struct Visit {
    Activity activity;
    const OrderTerms *terms;
    PlaceId place;
    Seconds ride_on_arrival;
    WalkStates *next;
} Visit;

/* The first starts, from `time` on, that the site allows. */
static Window next_starts(Walk *walk, const Visit *visit, Instant time) {
    const Problem *problem = walk->problem;
    Seconds duration = visit->activity.duration;
    if (!problem->sites) {
        return WINDOW_OPEN;
    }
    bool few_bays = walk->bays && duration > 0 && !(walk->waived & FAULT_BAYS) &&
                    site_has_few_bays(problem, visit->place);
    for (;;) {
        Window open = walk->waived & FAULT_CLOSED
                          ? WINDOW_OPEN
                          : site_next_open(problem, visit->place, time, duration);
        walk->work += LOOK_UP_WORK;
        if (!few_bays || open.from > open.until) {
            return open;
        }
        Window unbooked = bays_next_free(walk->bays, visit->place, walk->overlooked,
                                         max64(time, open.from), duration);
        walk->work += BAY_WORK;
        if (unbooked.from <= open.until) {
            return window_overlap(open, unbooked);
        }
        time = unbooked.from;
    }
}

static void note_discomfort(const Walk *walk, WalkState *state, const Visit *visit) {
    const Activity *activity = &visit->activity;
    Seconds in_hand =
        min64(activity->window.until, activity->due) - (state->ready - activity->duration);
    int64_t added = max64(walk->problem->deadline_margin - in_hand, 0) * DISCOMFORT_OF_LOST_MARGIN;
    if (activity->kind == ACTIVITY_UNLOAD) {
        added += watch_elapsed(state, WATCH_RIDE) - activity->duration - visit->ride_on_arrival;
    }
    state->discomfort = min64(state->discomfort + added, FOREVER);
}

/* Whether the end of this period keeps a stopwatch from having started later. */
static bool holds_back_a_watch(const Walk *walk, const WalkState *state, Instant last_end) {
    FOR_EACH_WATCH(id, state->running & walk->limited) {
        if (state->watches[id].latest + state->watches[id].least >= last_end) {
            return true;
        }
    }
    return false;
}

/* Does the work in one period, from a state that it spoils. False if that breaks a limit. Sets
 * `held_back` if the period's end keeps a stopwatch from having started later. */
static bool visit_period(Walk *walk, WalkState *state, const Visit *visit, Activity activity,
                         bool *held_back) {
    if (!activity_perform(walk, state, activity)) {
        return false;
    }
    *held_back |= holds_back_a_watch(walk, state, activity.window.until + activity.duration);
    if (walk->seeks_comfort) {
        note_discomfort(walk, state, visit);
    }
    if (activity.kind == ACTIVITY_UNLOAD) {
        state->running &= ~watch_bit(WATCH_RIDE);
    }
    walk_keep(walk, state, visit->next);
    return true;
}

/* The same, with each way to pay for being late. */
static bool visit_with_fees(Walk *walk, const WalkState *state, const Visit *visit,
                            Activity activity, bool *held_back) {
    WalkState after = *state;
    if (activity.due == FOREVER) {
        return visit_period(walk, &after, visit, activity, held_back);
    }
    Window chosen = activity.chosen;
    Instant start = max64(state->ready, max64(activity.window.from, chosen.from));
    activity.chosen = window_overlap(chosen, lateness_keep(&after, visit->terms, start));
    bool done = visit_period(walk, &after, visit, activity, held_back);
    Window later;
    after = *state;
    if (!walk->booking && lateness_grow(walk, &after, visit->terms, start, &later)) {
        activity.chosen = later;
        visit_period(walk, &after, visit, activity, held_back);
        *held_back |= activity.window.until < later.from;
    }
    return done;
}

/* Returns when the work starts in the first period, or FOREVER if it cannot be done. Sets
 * `several` if a later period was worth trying. */
static Instant visit_periods(Walk *walk, const WalkState *state, const Visit *visit,
                             bool *several) {
    Window allowed = window_overlap(visit->activity.window, visit->activity.chosen);
    int32_t reach = walk->width == WALK_NARROW ? NARROW_REACH
                    : walk->seeks_comfort      ? COMFORT_REACH
                                               : walk->width;
    Instant first_start = FOREVER;
    for (Instant time = max64(state->ready, allowed.from); time <= allowed.until; reach--) {
        Window starts = next_starts(walk, visit, time);
        Activity activity = visit->activity;
        activity.window = window_overlap(activity.window, starts);
        bool held_back = false;
        walk->incomplete |= reach < 0;
        if (reach < 0 || starts.from > starts.until ||
            !visit_with_fees(walk, state, visit, activity, &held_back)) {
            break;
        }
        first_start = min64(first_start, max64(time, starts.from));
        if (!held_back || starts.until >= allowed.until) {
            break;
        }
        *several = true;
        time = starts.until + 1;
    }
    return first_start;
}

static Visit visit_of(const Walk *walk, ActivityKind kind, const LoadClass *load) {
    bool loading = kind == ACTIVITY_LOAD;
    Activity activity = {kind, loading ? load->terms.load_time : load->terms.unload_time,
                         loading ? load->pickup : load->delivery, WINDOW_OPEN,
                         !loading && walk->problem->has_late_fees && load->terms.late_rate > 0
                             ? load->terms.due
                             : FOREVER};
    activity.window.until = unless_waived(
        walk, loading ? FAULT_PICKUP_WINDOW : FAULT_DELIVERY_WINDOW, activity.window.until);
    if (loading && !(walk->waived & FAULT_RIDE)) {
        activity.window.from =
            max64(activity.window.from, load->delivery.from - load->terms.max_ride);
    }
    if (walk->booking) {
        Instant booked = loading ? walk->booking->load_at : walk->booking->unload_at;
        activity.chosen = (Window){booked, booked};
    }
    return (Visit){.activity = activity,
                   .terms = &load->terms,
                   .place = loading ? load->origin : load->destination};
}

void handle_load(Walk *walk, const WalkState *state, ActivityKind kind, const LoadClass *load,
                 WalkStates *next) {
    Visit visit = visit_of(walk, kind, load);
    visit.next = next;
    visit.ride_on_arrival = state->watches[WATCH_RIDE].least;
    bool several = false;
    Instant start = visit_periods(walk, state, &visit, &several);
    if (visit.activity.duration == 0 || walk->waived & FAULT_HOURS) {
        return;
    }
    const Lull *lull = &state->lulls[0];
    bool spares_a_watch = (kind == ACTIVITY_LOAD && walk->limits[WATCH_RIDE] != FOREVER) ||
                          state->running & ~lull->older & walk->limited;
    if (start == lull->since && lull->least == 0 && !several && !spares_a_watch &&
        !walk->problem->couples_clocks) {
        return;
    }
    FOR_EACH_WATCH(id, levels_to_pause(walk, state) & walk->work_levels) {
        if (walk->width != WALK_NARROW || start == FOREVER || spares_a_watch ||
            4 * (start - lull->since) >= walk_level(walk, id)->pause) {
            WalkState rested = *state;
            activity_pause(walk, &rested, id);
            start = min64(start, visit_periods(walk, &rested, &visit, &several));
        }
    }
}
