/* Moves a state's weight as its paid stretch is fixed, shifted or ended. */
#include "rules/prices.h"

static bool is_paid(const WalkState *state) { return state->running & watch_bit(WATCH_PAY); }

static void begin_no_sooner(WalkState *state, Instant time) {
    if (state->late_rate > 0 && time > state->paid_from) {
        state->weight += price_of_time(state->late_rate, time - state->paid_from);
        state->paid_from = time;
    }
}

void pay_follow_limit(const Walk *walk, WalkState *state, int32_t id) {
    Seconds lead = state->watches[id].least - state->watches[WATCH_PAY].least;
    if (lead >= 0 && id != WATCH_RIDE) {
        begin_no_sooner(state, state->ready - walk->limits[id] + lead);
    }
}

void pay_stop(Walk *walk, WalkState *state, bool at_lull) {
    const Stopwatch *watch = &state->watches[WATCH_PAY];
    const Lull *lull = &state->lulls[0];
    if (!is_paid(state) || (at_lull && !(lull->older & watch_bit(WATCH_PAY)))) {
        return;
    }
    state->running &= ~watch_bit(WATCH_PAY);
    Instant end = at_lull ? lull->since : state->ready;
    Seconds least = watch->least - (at_lull ? lull->least : 0);
    end = state->late_rate > 0 ? max64(end, state->paid_from + least) : end;
    bool starts_late = state->late_rate == 0 || state->late_rate < walk->hourly_cost;
    Instant began = starts_late ? min64(watch->latest, end - least) : state->paid_from;
    if (state->late_rate > 0) {
        begin_no_sooner(state, began);
        FOR_EACH_WATCH(id, state->running) {
            Seconds lead = state->watches[id].least - watch->least;
            Instant *latest = &state->watches[id].latest;
            *latest = lead >= 0 ? min64(*latest, began - lead) : *latest;
        }
        state->late_rate = 0;
    }
    for (Lull *own = state->lulls; own < state->lulls + ARRAY_LENGTH(state->lulls); own++) {
        if (own->older & watch_bit(WATCH_PAY)) {
            own->since = max64(own->since, began + watch->least - own->least);
        }
    }
    if (walk->hourly_cost == 0) {
        return;
    }
    state->weight += price_of_time(walk->hourly_cost, state->paid + end - began) -
                     price_of_time(walk->hourly_cost, state->paid);
    state->paid += end - began;
    walk_log(walk, state,
             (Activity){.kind = at_lull ? ACTIVITY_PAID_TO_LULL : ACTIVITY_PAID,
                        .duration = end - began});
}

Window lateness_keep(WalkState *state, const OrderTerms *terms, Instant start) {
    state->weight += price_of_time(terms->late_rate, max64(start - terms->due, 0));
    return (Window){-FOREVER, max64(start, terms->due)};
}

bool lateness_grow(const Walk *walk, WalkState *state, const OrderTerms *terms, Instant start,
                   Window *starts) {
    const Stopwatch *watch = &state->watches[WATCH_PAY];
    Instant late_from = max64(start, terms->due);
    bool may_be_forced =
        state->running & walk->limited & ~watch_bit(WATCH_RIDE) & ~watch_bit(WATCH_PAY);
    if (!is_paid(state) || watch->latest + watch->least <= late_from ||
        (state->late_rate + terms->late_rate >= walk->hourly_cost && !may_be_forced)) {
        return false;
    }
    lateness_keep(state, terms, start);
    begin_no_sooner(state, late_from - watch->least);
    state->paid_from = late_from - watch->least;
    state->late_rate += terms->late_rate;
    /* A stopwatch that started later than the pay must not move the unloading on its own. */
    FOR_EACH_WATCH(id, state->running & walk->levels) {
        Stopwatch *other = &state->watches[id];
        if (other->least < watch->least) {
            other->latest = min64(other->latest, late_from - other->least);
        }
    }
    *starts = (Window){late_from, FOREVER};
    return true;
}

/* Rounded away from zero, so that a comparison errs towards keeping a state. */
static Weight pay_for(const Walk *walk, Seconds time) {
    return time >= 0 ? price_of_time_up(walk->hourly_cost, time)
                     : -price_of_time_down(walk->hourly_cost, -time);
}

Weight pay_handicap(const Walk *walk, const WalkState *a, const WalkState *b, bool rigid) {
    const Stopwatch *own = &a->watches[WATCH_PAY];
    const Stopwatch *other = &b->watches[WATCH_PAY];
    Seconds passed = !is_paid(b) ? 0 : rigid ? other->least : watch_elapsed(b, WATCH_PAY);
    if (!is_paid(a)) {
        return pay_for(walk, -passed);
    }
    if (walk->rest_level &&
        b->running & b->lulls[0].older & ~a->lulls[0].older & watch_bit(WATCH_PAY)) {
        return FOREVER;
    }
    if (a->late_rate > 0) {
        bool covers =
            a->late_rate <= b->late_rate && own->least <= passed && own->latest >= other->latest;
        return covers ? price_of_time_up(a->late_rate, max64(b->paid_from - a->paid_from, 0))
                      : FOREVER;
    }
    if (walk->hourly_cost == 0) {
        return 0;
    }
    Instant other_latest = is_paid(b) ? other->latest : b->shift_end;
    if (own->latest < FOREVER / 2 && other_latest > FOREVER / 2) {
        return FOREVER;
    }
    Seconds sooner = own->latest > FOREVER / 2 ? -FOREVER : other_latest - own->latest;
    return pay_for(walk, max64(own->least - passed, sooner));
}

Weight weight_with_pay(const Walk *walk, const WalkState *state, Instant time) {
    const Stopwatch *watch = &state->watches[WATCH_PAY];
    Seconds paid = max64(watch->least, max64(time, state->ready) - watch->latest);
    return state->weight + (is_paid(state) ? price_of_time_down(walk->hourly_cost, paid) : 0);
}
