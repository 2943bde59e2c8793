/* Which of an hours rule's limits can bind, and how they bear on each other. */
#include "rules/hours.h"

HoursLimit binding_hours_limit(const VehicleSpec *spec, int32_t row) {
    HoursLimit limit = spec->hours->limits[row];
    const HoursUsed *used = &spec->used[row];
    Seconds available = spec->shift.until - spec->shift.from;
    Seconds working = spec->shifts.items ? available : min64(available, spec->max_duration);
    Seconds elapsing = hours_are_used(used) ? used->elapsed + available : working;
    limit.driving = used->driving + working > limit.driving ? limit.driving : FOREVER;
    limit.work = used->work + working > limit.work ? limit.work : FOREVER;
    limit.elapsed = elapsing > limit.elapsed ? limit.elapsed : FOREVER;
    return limit;
}

static int64_t cuts_needed(Seconds total, Seconds most) {
    return total > most && most > 0 ? (total - 1) / most : 0;
}

Seconds fewest_pauses(const HoursRule *rule, Seconds driving, Seconds work) {
    Seconds time = 0;
    int64_t longer = 0; /* pauses so far, which serve for the shorter ones too */
    for (int32_t row = rule ? rule->count - 1 : -1; row >= 0; row--) {
        const HoursLimit *limit = &rule->limits[row];
        if (limit->handling_counts && work > driving) {
            continue;
        }
        int64_t cuts = max64(cuts_needed(driving, limit->driving),
                             cuts_needed(work, min64(limit->work, limit->elapsed)));
        time = min64(time + max64(cuts - longer, 0) * limit->pause, DURATION_MAX);
        longer = max64(longer, cuts);
    }
    return time;
}

const HoursRule *common_hours_rule(const Problem *problem) {
    for (TypeId t = 1; t < problem->type_count; t++) {
        if (problem->types[t].spec.hours != problem->types[0].spec.hours) {
            return NULL;
        }
    }
    return problem->type_count > 0 ? problem->types[0].spec.hours : NULL;
}

const HoursLimit *unpaid_rest(const HoursRule *rule) {
    for (int32_t row = 0; rule && row < rule->count; row++) {
        if (rule->limits[row].kind == PAUSE_REST) {
            return &rule->limits[row];
        }
    }
    return NULL;
}

/* Whether the stopwatch of a longer pause can be younger than that of a shorter one. */
static bool may_be_younger(const VehicleSpec *spec, int32_t longer, int32_t shorter) {
    const HoursLimit *limits = spec->hours->limits;
    const HoursUsed *used = spec->used;
    return (limits[longer].handling_counts && !limits[shorter].handling_counts) ||
           (hours_are_used(&used[shorter]) &&
            (!hours_are_used(&used[longer]) || used[shorter].elapsed > used[longer].elapsed));
}

bool vehicle_couples_clocks(const VehicleSpec *spec, Seconds longest_ride, bool paid,
                            bool late_fees) {
    const HoursLimit *rest = unpaid_rest(spec->hours);
    bool coupled = rest && ((paid && rest->handling_counts) ||
                            (late_fees && paid && spec->max_duration != FOREVER));
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        HoursLimit limit = binding_hours_limit(spec, row);
        if (limit.elapsed == FOREVER) {
            continue;
        }
        bool runs_before_departure = spec->shifts.items || hours_are_used(&spec->used[row]);
        coupled |= runs_before_departure && spec->max_duration != FOREVER &&
                   spec->max_duration >= limit.pause;
        coupled |= longest_ride >= limit.pause || late_fees;
        coupled |= paid && runs_before_departure && (!rest || limit.pause < rest->pause);
        for (int32_t longer = row + 1; longer < spec->hours->count; longer++) {
            coupled |= binding_hours_limit(spec, longer).elapsed != FOREVER &&
                       may_be_younger(spec, longer, row);
        }
    }
    return coupled;
}

/* Shifts with less than the row's pause between them form a block. A block of several must be too
 * short to reach the row's limits. */
static bool row_keeps_shifts_apart(const VehicleSpec *spec, int32_t row) {
    const HoursLimit *limit = &spec->hours->limits[row];
    const HoursUsed *used = &spec->used[row];
    Window block = {spec->shift.from - used->elapsed, spec->shift.from};
    Seconds worked = max64(used->driving, used->work);
    bool linked = hours_are_used(used);
    for (int32_t i = periods_find(spec->shifts, spec->shift.from);
         i < spec->shifts.count && spec->shifts.items[i].from <= spec->shift.until; i++) {
        Window period = window_overlap(spec->shifts.items[i], spec->shift);
        linked &= period.from - block.until < limit->pause;
        block = (Window){linked ? block.from : period.from, period.until};
        worked = (linked ? worked : 0) + period.until - period.from;
        if (linked && (worked > min64(limit->driving, limit->work) ||
                       block.until - block.from > limit->elapsed)) {
            return false;
        }
        linked = true;
    }
    return true;
}

bool shifts_are_independent(const VehicleSpec *spec) {
    bool independent = spec->end == spec->start;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        independent &= row_keeps_shifts_apart(spec, row);
    }
    return independent;
}
