/* Time between two activities is named after the longest pause that it makes or helps to make. */
#include "rules/steps.h"

#include "rules/hours.h"

static void add_step(RouteDetails *details, RouteStep step) {
    RESERVE(details->steps, details->step_capacity, details->step_count + 1);
    RouteStep *last = details->step_count > 0 ? &details->steps[details->step_count - 1] : NULL;
    if (last && last->kind == step.kind && last->stop == step.stop && last->end == step.start) {
        last->end = step.end;
    } else if (step.end > step.start || step.kind == STEP_LOAD || step.kind == STEP_UNLOAD) {
        details->steps[details->step_count++] = step;
    }
}

StepKind name_idle_time(const HoursRule *hours, const HoursLimit *pause, Seconds length) {
    static const StepKind kinds[] = {[PAUSE_BREAK] = STEP_BREAK,
                                     [PAUSE_REST] = STEP_REST,
                                     [PAUSE_WEEKLY_REST] = STEP_WEEKLY_REST};
    for (int32_t row = 0; hours && row < hours->count; row++) {
        const HoursLimit *limit = &hours->limits[row];
        pause = limit->pause <= length && (!pause || limit->pause > pause->pause) ? limit : pause;
    }
    return pause ? kinds[pause->kind] : STEP_WAIT;
}

static void note_stop(StopResult *stop, const TimedActivity *item, bool departs) {
    if (departs) {
        stop->depart_at = item->start;
        stop->slack = item->latest == FOREVER || item->latest < item->start
                          ? UNKNOWN
                          : item->latest - item->start;
    } else if (item->activity.kind == ACTIVITY_LOAD) {
        stop->load_at = item->start;
    } else if (item->activity.kind == ACTIVITY_UNLOAD) {
        stop->unload_at = item->start;
        stop->finish_at = activity_end(item);
    }
}

void read_timeline(const Timeline *timeline, const HoursRule *hours, RouteDetails *details) {
    static const StepKind kinds[] = {[ACTIVITY_EMPTY] = STEP_EMPTY,
                                     [ACTIVITY_LOAD] = STEP_LOAD,
                                     [ACTIVITY_LOADED] = STEP_LOADED,
                                     [ACTIVITY_UNLOAD] = STEP_UNLOAD,
                                     [ACTIVITY_RETURN] = STEP_EMPTY};
    const HoursLimit *rest = unpaid_rest(hours);
    Instant idle_since = 0;
    int32_t stop = 0;
    ActivityKind before = ACTIVITY_HISTORY;
    for (const TimedActivity *item = timeline->items; item < timeline->items + timeline->count;
         before = item++->activity.kind) {
        ActivityKind kind = item->activity.kind;
        if (kind == ACTIVITY_HISTORY) {
            continue;
        }
        int32_t own = kind == ACTIVITY_RETURN ? NONE : stop;
        if (item->departs) {
            RESERVE(details->shifts, details->shift_capacity, details->shift_count + 1);
            details->shifts[details->shift_count++] = (RouteShift){0, item->start, item->start, 0};
            idle_since = item->start;
        }
        RouteShift *shift = &details->shifts[details->shift_count - 1];
        add_step(details, (RouteStep){name_idle_time(hours, item->pause, item->start - shift->end),
                                      own, shift->end, item->start});
        shift->end = activity_end(item);
        bool ends_shift = kind == ACTIVITY_RETURN &&
                          (item + 1 == timeline->items + timeline->count || item[1].departs);
        if (item->activity.duration > 0 || ends_shift) {
            Seconds idle = item->start - idle_since;
            shift->paid += (rest && idle >= rest->pause ? 0 : idle) + item->activity.duration;
            idle_since = shift->end;
        }
        add_step(details, (RouteStep){kinds[kind], own, item->start, shift->end});
        if (own != NONE) {
            note_stop(&details->stops[stop], item, kind == ACTIVITY_EMPTY && before != kind);
            details->stops[stop].shift = details->shift_count - 1;
        }
        shift->loads += kind == ACTIVITY_UNLOAD;
        stop += kind == ACTIVITY_UNLOAD;
    }
}
