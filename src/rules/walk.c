/* Takes a walk from load to load, and from shift to shift. */
#include "haulplan/rules/walk.h"

#include "haulplan/base/random.h"
#include "haulplan/rules/carrying.h"
#include "haulplan/rules/chains.h"
#include "rules/driving.h"
#include "rules/handling.h"
#include "rules/hours.h"
#include "rules/prices.h"

#include <stdlib.h>

/* A narrow walk tries so many shifts for a load, and stops once so many have taken it. */
enum { NARROW_SHIFTS_TRIED = 16, NARROW_SHIFTS_KEPT = 2, LEG_WORK = 20 };

Walk walk_new(const Problem *problem, WalkWidth width) {
    return (Walk){.problem = problem, .type = NONE, .width = width, .overlooked = NO_HOLDERS};
}

void walk_free(Walk *walk) {
    free(walk->off_duty.items);
    free(walk->approached.items);
    free(walk->loaded.items);
    free(walk->arrived.items);
    free(walk->en_route.items);
}

void walk_set_type(Walk *walk, TypeId type) {
    const VehicleSpec *spec = walk->spec = &walk->problem->types[type].spec;
    walk->type = type;
    walk->levels = walk->work_levels = walk->rest_level = 0;
    walk->limits[WATCH_ROUTE] = spec->max_duration;
    walk->limits[WATCH_RIDE] = FOREVER;
    walk->limited =
        watch_bit(WATCH_RIDE) | (spec->max_duration != FOREVER ? watch_bit(WATCH_ROUTE) : 0);
    walk->limits[WATCH_PAY] = FOREVER;
    walk->hourly_cost = walk->problem->objective == OBJECTIVE_COST ? spec->hourly_cost : 0;
    walk->limited |= walk->hourly_cost > 0 ? watch_bit(WATCH_PAY) : 0;
    walk->unpaid_rest = FOREVER;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        HoursLimit *level = &walk->hours[row];
        *level = spec->hours->limits[row];
        level->driving = level->work = level->elapsed = FOREVER;
    }
    walk_admit_type(walk, type);
}

bool walk_rules_are_alike(const VehicleSpec *a, const VehicleSpec *b) {
    return a->end == b->end && a->shift.until == b->shift.until &&
           a->max_duration == b->max_duration && a->max_loads == b->max_loads &&
           a->shifts.items == b->shifts.items && a->hours == b->hours && rates_are_alike(a, b);
}

uint64_t walk_rules_hash(const VehicleSpec *spec) {
    uint64_t hash = random_mix((uint64_t)spec->max_duration) + (uint64_t)spec->max_loads;
    hash = random_mix(random_mix(hash + (uint64_t)spec->table) + (uint64_t)spec->hourly_cost);
    hash += (uint64_t)spec->badge;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        const HoursLimit *limit = &spec->hours->limits[row];
        hash = random_mix(hash + (uint64_t)(limit->pause + limit->driving + limit->work));
    }
    return hash;
}

void walk_admit_type(Walk *walk, TypeId type) {
    const VehicleSpec *spec = &walk->problem->types[type].spec;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        HoursLimit binding = binding_hours_limit(spec, row);
        HoursLimit *level = &walk->hours[row];
        Watches bit = watch_bit(WATCH_HOURS + row);
        level->driving = min64(level->driving, binding.driving);
        level->work = min64(level->work, binding.work);
        level->elapsed = walk->limits[WATCH_HOURS + row] = min64(level->elapsed, binding.elapsed);
        bool saves_pay = walk->hourly_cost > 0 && level->kind == PAUSE_REST &&
                         level->pause < spec->shift.until - spec->shift.from;
        /* Without pay, a rest matters to the fees only by starting a limit on elapsed time. */
        if (saves_pay || (level->kind == PAUSE_REST && level->elapsed != FOREVER)) {
            walk->unpaid_rest = level->pause;
        }
        walk->rest_level |= saves_pay && !level->handling_counts ? bit : 0;
        if (hours_limit_binds(level) || saves_pay) {
            walk->levels |= bit;
            walk->work_levels |= level->handling_counts ? 0 : bit;
            walk->limited |= level->elapsed != FOREVER ? bit : 0;
        }
    }
}

static LogEntry *log_history(Walk *walk, WalkState *state, Instant at) {
    return walk_log(walk, state, (Activity){ACTIVITY_HISTORY, 0, {at, at}, WINDOW_OPEN, FOREVER});
}

/* Starts the clocks of a driver who is not fresh, the oldest first. */
static void take_hours_used(Walk *walk, WalkState *state, const HoursUsed *used) {
    Watches pending = 0;
    FOR_EACH_WATCH(id, walk->levels) {
        pending |= hours_are_used(&used[id - WATCH_HOURS]) ? watch_bit(id) : 0;
    }
    state->running = pending;
    while (pending) {
        int32_t oldest = __builtin_ctz(pending);
        FOR_EACH_WATCH(id, pending) {
            oldest =
                used[id - WATCH_HOURS].elapsed > used[oldest - WATCH_HOURS].elapsed ? id : oldest;
        }
        const HoursUsed *own = &used[oldest - WATCH_HOURS];
        pending &= ~watch_bit(oldest);
        state->driving[oldest - WATCH_HOURS] = (int32_t)own->driving;
        state->work[oldest - WATCH_HOURS] = (int32_t)own->work;
        state->watches[oldest] = (Stopwatch){own->elapsed, state->ready - own->elapsed};
        LogEntry *entry = log_history(walk, state, state->ready - own->elapsed);
        if (entry) {
            entry->started = watch_bit(oldest);
        }
    }
}

/* A pause may have begun before the vehicle is ready. What lies between its last driving and the
 * end of its last work was handling. */
static void take_idle_time(Walk *walk, WalkState *state, const Seconds *idle) {
    for (int counts = 0; counts < 2; counts++) {
        state->lulls[counts] =
            (Lull){state->ready - idle[counts], (int32_t)idle[counts], state->running};
    }
    log_history(walk, state, state->lulls[1].since);
    state->handled = idle[1] > idle[0];
    LogEntry *handling = state->handled ? log_history(walk, state, state->lulls[1].since) : NULL;
    if (handling) {
        handling->activity.duration = idle[1] - idle[0];
    }
}

WalkState walk_begin(Walk *walk, TypeId type) {
    const VehicleSpec *spec = &walk->problem->types[type].spec;
    WalkState state = {.weight = problem_vehicle_weight(walk->problem, spec),
                       .ready = spec->shift.from,
                       .shift_end = spec->shift.until,
                       .shift = NONE,
                       .logged = NONE};
    take_hours_used(walk, &state, spec->used);
    take_idle_time(walk, &state, spec->idle);
    return state;
}

/* False if the weight is unknown, and the rule that forbids such a leg is not waived. */
static bool charge(const Walk *walk, WalkState *state, Weight weight, Faults rule) {
    state->weight += max64(weight, 0);
    return weight != UNKNOWN || walk->waived & rule;
}

/* A departure that takes no time leaves a pause unbroken, yet a rest is unpaid only if it is whole
 * after the departure. This state counts its lull from there. */
static void depart_into_rest(Walk *walk, WalkState state, WalkStates *next) {
    if (activity_perform(walk, &state,
                         (Activity){ACTIVITY_EMPTY, 0, WINDOW_OPEN, WINDOW_OPEN, FOREVER})) {
        state.lulls[0] = state.lulls[1] = (Lull){state.ready, 0, state.running};
        state.handled = false;
        walk_log(walk, &state, (Activity){ACTIVITY_HISTORY, 0, WINDOW_OPEN, WINDOW_OPEN, FOREVER});
        walk_keep(walk, &state, next);
    }
}

/* `counted`: loads that count against this shift before this one. */
static void approach(Walk *walk, const WalkState *state, Leg leg, int32_t counted,
                     WalkStates *next) {
    WalkState leaving = *state;
    leaving.loads += counted;
    if (++leaving.loads <= unless_waived(walk, FAULT_MAX_LOADS, walk->spec->max_loads) &&
        charge(walk, &leaving, problem_weigh_empty(walk->problem, leg), FAULT_EMPTY_LEG)) {
        drive_leg(walk, &leaving, ACTIVITY_EMPTY, leg.empty_time, next);
        if (walk->rest_level && state->loads == 0 && leg.empty_time <= 0) {
            depart_into_rest(walk, leaving, next);
        }
    }
}

void walk_approach(Walk *walk, const WalkState *state, PlaceId from, PlaceId to, WalkStates *next) {
    walk->work += LEG_WORK;
    approach(walk, state, vehicle_leg(walk->problem, walk->spec, from, to), 0, next);
}

static void carry(Walk *walk, const WalkState *states, int32_t count, ClassId class_id,
                  WalkStates *next) {
    const LoadClass *load = &walk->problem->classes[class_id];
    Seconds max_ride = unless_waived(walk, FAULT_RIDE, load->terms.max_ride);
    walk->limits[WATCH_RIDE] = max_ride == FOREVER ? FOREVER : max_ride + load->terms.unload_time;
    Leg haul = vehicle_haul(walk->problem, walk->spec, load);
    walk->loaded.count = walk->arrived.count = 0;
    for (int32_t i = 0; i < count; i++) {
        handle_load(walk, &states[i], ACTIVITY_LOAD, load, &walk->loaded);
    }
    for (int32_t i = 0; i < walk->loaded.count; i++) {
        WalkState *state = &walk->loaded.items[i];
        state->weight += weigh_change(load, walk->spec->badge);
        if (charge(walk, state, weigh_haul(walk->problem, load, haul), FAULT_LOADED_LEG)) {
            drive_leg(walk, state, ACTIVITY_LOADED, haul.loaded_time, &walk->arrived);
        }
    }
    for (int32_t i = 0; i < walk->arrived.count; i++) {
        handle_load(walk, &walk->arrived.items[i], ACTIVITY_UNLOAD, load, next);
    }
}

void walk_carry(Walk *walk, const WalkState *state, ClassId class_id, WalkStates *next) {
    carry(walk, state, 1, class_id, next);
}

static PlaceId place_after(const Walk *walk, ClassId previous) {
    return previous == NONE ? walk->spec->start : walk->problem->classes[previous].destination;
}

static void end_shift(Walk *walk, WalkState state, WalkStates *next) {
    pay_stop(walk, &state, false);
    state.running &= ~watch_bit(WATCH_ROUTE);
    state.loads = 0;
    state.paid = 0;
    walk_keep(walk, &state, next);
}

/* A long wait for a last stop that takes no time is an unpaid rest. */
static void end_shift_after_rest(Walk *walk, WalkState state, WalkStates *next) {
    FOR_EACH_WATCH(id, lull_has_credit(&state, false) ? walk->rest_level : 0) {
        if (levels_to_pause(walk, &state) & watch_bit(id)) {
            activity_pause(walk, &state, id);
            if (activity_perform(
                    walk, &state,
                    (Activity){ACTIVITY_RETURN, 0, WINDOW_OPEN, WINDOW_OPEN, FOREVER})) {
                end_shift(walk, state, next);
            }
        }
    }
}

static void go_home(Walk *walk, const WalkStates *states, ClassId previous, WalkStates *next) {
    Leg home = problem_leg_home(walk->problem, walk->spec, place_after(walk, previous));
    walk->arrived.count = 0;
    walk->work += LEG_WORK;
    for (int32_t i = 0; i < states->count; i++) {
        WalkState state = states->items[i];
        if (charge(walk, &state, problem_weigh_empty(walk->problem, home), FAULT_RETURN_LEG)) {
            drive_leg(walk, &state, ACTIVITY_RETURN, home.empty_time, &walk->arrived);
        }
    }
    for (int32_t i = 0; i < walk->arrived.count; i++) {
        end_shift(walk, walk->arrived.items[i], next);
        end_shift_after_rest(walk, walk->arrived.items[i], next);
    }
}

void walk_end(Walk *walk, const WalkStates *states, ClassId previous, WalkStates *next) {
    if (may_follow(walk->problem, previous, NONE) || walk->waived & FAULT_CHAIN) {
        go_home(walk, states, previous, next);
    }
}

/* Adds the load as the first of one shift, after any state that is off duty before it. */
static bool open_shift(Walk *walk, const WalkStates *off_duty, int32_t shift, Window period,
                       Leg leg, ClassId class_id, WalkStates *next) {
    walk->approached.count = 0;
    for (int32_t i = 0; i < off_duty->count; i++) {
        WalkState state = off_duty->items[i];
        if (state.shift < shift) {
            int32_t counted = state.shift == NONE ? walk->spec->loads_used : walk->spec->resumes;
            state.weight +=
                state.shift == NONE
                    ? 0
                    : problem_vehicle_weight(walk->problem, walk->spec) - walk->spec->toll;
            state.ready = max64(state.ready, period.from);
            state.shift_end = period.until;
            state.shift = shift;
            approach(walk, &state, leg, counted, &walk->approached);
        }
    }
    carry(walk, walk->approached.items, walk->approached.count, class_id, next);
    for (int32_t i = 0; i < next->count; i++) {
        if (next->items[i].shift == shift) {
            return true;
        }
    }
    return false;
}

static void open_later_shifts(Walk *walk, const WalkStates *off_duty, PlaceId from,
                              ClassId class_id, WalkStates *next) {
    const VehicleSpec *spec = walk->spec;
    const LoadClass *load = &walk->problem->classes[class_id];
    Leg leg = vehicle_leg(walk->problem, walk->spec, from, load->origin);
    Window useful = {FOREVER, spec->shift.until};
    for (int32_t i = 0; i < off_duty->count; i++) {
        useful.from = min64(useful.from, off_duty->items[i].ready);
    }
    useful.from = max64(useful.from, max64(load->pickup.from, load->delivery.from));
    useful.until =
        min64(useful.until, unless_waived(walk, FAULT_PICKUP_WINDOW, load->pickup.until));
    useful.until =
        min64(useful.until, unless_waived(walk, FAULT_DELIVERY_WINDOW, load->delivery.until));
    if (walk->booking) {
        useful = window_overlap(useful, (Window){walk->booking->unload_at, walk->booking->load_at});
    }
    int32_t first = periods_find(spec->shifts, useful.from);
    int32_t kept = 0;
    for (int32_t shift = first;
         shift < spec->shifts.count && spec->shifts.items[shift].from <= useful.until; shift++) {
        if (walk->width == WALK_NARROW &&
            (kept == NARROW_SHIFTS_KEPT || shift - first == NARROW_SHIFTS_TRIED)) {
            return;
        }
        Window period = window_overlap(spec->shifts.items[shift], spec->shift);
        kept += open_shift(walk, off_duty, shift, period, leg, class_id, next);
    }
    /* A route that fits no shift is still timed, to show by how much it misses. */
    if (next->count == 0 && walk->waived & FAULT_SHIFT_END) {
        open_shift(walk, off_duty, spec->shifts.count, spec->shift, leg, class_id, next);
    }
}

void walk_add_load(Walk *walk, const WalkStates *states, ClassId previous, ClassId class_id,
                   WalkStates *next) {
    const Problem *problem = walk->problem;
    const VehicleSpec *spec = walk->spec;
    PlaceId here = place_after(walk, previous);
    walk->work += LEG_WORK;
    Faults faults = carrying_faults(problem, walk->type, class_id) |
                    (may_follow(problem, previous, class_id) ? 0 : FAULT_CHAIN);
    if (faults & ~walk->waived) {
        return;
    }
    if (previous == NONE && spec->shifts.items) {
        open_later_shifts(walk, states, here, class_id, next);
        return;
    }
    Leg leg = vehicle_leg(problem, spec, here, problem->classes[class_id].origin);
    walk->approached.count = 0;
    for (int32_t i = 0; i < states->count; i++) {
        approach(walk, &states->items[i], leg, 0, &walk->approached);
    }
    carry(walk, walk->approached.items, walk->approached.count, class_id, next);
    const LoadClass *load = &problem->classes[class_id];
    if (spec->shifts.items && (load->leader != previous || load->terms.may_open_shift)) {
        walk->off_duty.count = 0;
        go_home(walk, states, previous, &walk->off_duty);
        open_later_shifts(walk, &walk->off_duty, spec->end == NONE ? here : spec->end, class_id,
                          next);
    }
}

Weight walk_weight_at(const Walk *walk, const WalkState *state, Instant time) {
    return weight_with_pay(walk, state, time);
}
