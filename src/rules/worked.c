/* Replays timed steps against an hours rule. */
#include "haulplan/rules/worked.h"

#include "rules/hours.h"
#include "rules/steps.h"

/* One row of a rule. */
typedef struct HoursClock {
    const HoursLimit *limit;
    HoursUsed used;
    Instant began, paused_since;
} HoursClock;

static void end_if_rested(HoursClock *clock, Instant now) {
    if (now - clock->paused_since >= clock->limit->pause) {
        clock->used = (HoursUsed){0};
    }
}

static void count_step(HoursClock *clock, const RouteStep *step) {
    bool driving = step->kind == STEP_EMPTY || step->kind == STEP_LOADED;
    Seconds length = step->end - step->start;
    if (driving || !clock->limit->handling_counts) {
        end_if_rested(clock, step->start);
        clock->began = clock->used.given ? clock->began : step->start;
        clock->used.given = 1;
        clock->paused_since = max64(clock->paused_since, step->end);
    }
    clock->used.driving += driving ? length : 0;
    clock->used.work += clock->used.given ? length : 0;
}

void spec_after_steps(VehicleSpec *spec, const RouteStep *steps, int32_t count, Instant until) {
    Instant from = count > 0 ? min64(spec->shift.from, steps[0].start) : spec->shift.from;
    Instant now = max64(until, from);
    Instant last[2] = {from, from}; /* work, and driving */
    for (const RouteStep *step = steps; step < steps + count; step++) {
        if (step_is_work(step) && step->end > step->start) {
            bool driving = step->kind == STEP_EMPTY || step->kind == STEP_LOADED;
            now = max64(now, last[0] = max64(last[0], step->end));
            last[1] = driving ? last[0] : last[1];
        }
    }
    Seconds youngest = FOREVER;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        HoursUsed *used = &spec->used[row];
        HoursClock clock = {&spec->hours->limits[row], *used, from - used->elapsed, from};
        clock.used.given = hours_are_used(used);
        for (const RouteStep *step = steps; step < steps + count; step++) {
            if (step_is_work(step) && step->end > step->start) {
                count_step(&clock, step);
            }
        }
        clock.used.elapsed = min64(now - clock.began, DURATION_MAX);
        end_if_rested(&clock, now);
        *used = clock.used.given ? clock.used : (HoursUsed){0};
        youngest = used->given ? min64(youngest, used->elapsed) : youngest;
    }
    for (int counts = 0; counts < 2; counts++) {
        spec->idle[counts] = youngest == FOREVER ? 0 : min64(now - last[counts], youngest);
    }
    spec->shift.from = until;
}

Seconds paid_time(const HoursRule *hours, const RouteStep *steps, int32_t count, Window span) {
    const HoursLimit *rest = unpaid_rest(hours);
    Seconds paid = 0;
    Instant idle_since = span.from;
    for (int32_t i = 0; i <= count; i++) {
        Window work = i < count ? window_overlap((Window){steps[i].start, steps[i].end}, span)
                                : (Window){span.until, span.until};
        if (i == count || (step_is_work(&steps[i]) && work.until > work.from)) {
            Seconds idle = max64(work.from - idle_since, 0);
            paid += (rest && idle >= rest->pause ? 0 : idle) + work.until - work.from;
            idle_since = work.until;
        }
    }
    return paid;
}

StepKind idle_step_kind(const HoursRule *hours, Seconds length) {
    return name_idle_time(hours, NULL, length);
}
