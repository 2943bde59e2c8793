/* Compares the states of a walk, and keeps sets of those that nothing dominates. */
#include "haulplan/rules/dominance.h"

#include "rules/activity.h"
#include "rules/prices.h"

#include <math.h>

enum { COMPARISON_WORK = 18, DAY = 24 * 3600 };

/* For guessing when the driving limit will be reached. */
#define DRIVING_SHARE 0.75

/* Whether the stopwatch of `a` can break its limit only if that of `b` does. `rigid` says that a
 * pause may yet take in waiting which `b` has already done. */
static bool shows_no_more(const Walk *walk, const WalkState *a, const WalkState *b, int32_t id,
                          bool rigid) {
    const Stopwatch *watch = &a->watches[id];
    Seconds limit = walk->limits[id];
    if (id != WATCH_RIDE && limit != FOREVER && !walk->spec->shifts.items &&
        watch->latest + limit >= b->shift_end &&
        limit - watch->least >= b->shift_end - min64(a->ready, a->lulls[1].since)) {
        return true;
    }
    return b->running & watch_bit(id) && watch->latest >= b->watches[id].latest &&
           watch->least <= (rigid ? b->watches[id].least : watch_elapsed(b, id));
}

/* The levels under which `a` has less left than `b`, and less than there is time for. */
static Watches tighter_levels(const Walk *walk, const WalkState *a, const WalkState *b,
                              bool rigid) {
    Seconds time_left = walk->spec->shifts.items ? FOREVER : b->shift_end - b->ready;
    Watches tighter = 0;
    FOR_EACH_WATCH(id, a->running & walk->levels) {
        const HoursLimit *level = walk_level(walk, id);
        int32_t row = id - WATCH_HOURS;
        if ((a->driving[row] > b->driving[row] && level->driving != FOREVER &&
             level->driving - a->driving[row] < time_left) ||
            (a->work[row] > b->work[row] && level->work != FOREVER &&
             level->work - a->work[row] < time_left) ||
            (level->elapsed != FOREVER && !shows_no_more(walk, a, b, id, rigid))) {
            tighter |= watch_bit(id);
        }
    }
    return tighter;
}

/* The levels whose pause `b` could finish sooner, or at less cost to its stopwatches, than `a`. */
static Watches levels_with_less_credit(const Walk *walk, const WalkState *a, const WalkState *b,
                                       bool *rigid) {
    Watches less = 0;
    for (int counts = 0; counts < 2; counts++) {
        Watches levels = levels_to_pause(walk, a) &
                         (counts ? walk->levels & ~walk->work_levels : walk->work_levels);
        const Lull *own = &a->lulls[counts];
        const Lull *other = &b->lulls[counts];
        bool younger = b->running & walk->limited & ~other->older;
        if (levels && (lull_has_credit(b, counts) || younger)) {
            *rigid = true;
            bool as_good = own->since <= other->since && own->least >= other->least &&
                           !(own->older & a->running & walk->limited & ~other->older) &&
                           (!counts || !a->handled || b->handled);
            less |= as_good ? 0 : levels;
        }
    }
    return less;
}

/* As walk_handicap(), for states that are alike but for their clocks. */
static Weight clock_handicap(Walk *walk, const WalkState *a, const WalkState *b, bool may_pause) {
    bool rigid = false;
    Watches behind = levels_with_less_credit(walk, a, b, &rigid);
    behind |= tighter_levels(walk, a, b, rigid);
    if (behind) {
        /* There may be time for the pause that would put it right. */
        int32_t longest = 31 - __builtin_clz(behind);
        const HoursLimit *level = walk_level(walk, longest);
        if (!may_pause || a->lulls[level->handling_counts].since + level->pause > b->ready) {
            return FOREVER;
        }
        WalkState rested = *a;
        WalkLog *log = walk->log;
        walk->log = NULL;
        activity_pause(walk, &rested, longest);
        walk->log = log;
        return rested.running == a->running ? FOREVER : clock_handicap(walk, &rested, b, true);
    }
    FOR_EACH_WATCH(id, a->running & walk->limited & ~walk->levels & ~watch_bit(WATCH_PAY)) {
        if (!shows_no_more(walk, a, b, id, rigid)) {
            return FOREVER;
        }
    }
    Weight pay = walk->problem->times_have_prices ? pay_handicap(walk, a, b, rigid) : 0;
    return pay == FOREVER ? FOREVER : a->weight - b->weight + pay;
}

Weight walk_handicap(Walk *walk, const WalkState *a, const WalkState *b) {
    walk->work += COMPARISON_WORK;
    bool on_duty = b->loads > 0;
    bool comparable = a->ready <= b->ready && a->to_drive <= b->to_drive &&
                      (a->loads > 0) == on_duty &&
                      (on_duty ? a->shift == b->shift : a->shift <= b->shift) &&
                      (a->loads <= b->loads || walk->spec->max_loads == NO_LIMIT);
    /* On the road, the choice of a pause is already made. */
    Weight handicap = comparable ? clock_handicap(walk, a, b, b->to_drive == 0) : FOREVER;
    return handicap == FOREVER ? FOREVER : handicap + (a->discomfort > b->discomfort);
}

static bool is_better(const WalkState *a, const WalkState *b) {
    if (a->weight != b->weight || a->discomfort != b->discomfort) {
        return a->weight != b->weight ? a->weight < b->weight : a->discomfort < b->discomfort;
    }
    return a->ready != b->ready ? a->ready < b->ready : walk_duration(a) < walk_duration(b);
}

const WalkState *walk_states_best(const WalkStates *states) {
    const WalkState *best = NULL;
    for (int32_t i = 0; i < states->count; i++) {
        best = !best || is_better(&states->items[i], best) ? &states->items[i] : best;
    }
    return best;
}

/* Drops the latest state, but never the best. */
static void drop_latest(Walk *walk, WalkStates *states) {
    const WalkState *best = walk_states_best(states);
    WalkState *latest = &states->items[best == states->items];
    for (WalkState *state = latest; state < states->items + states->count; state++) {
        if (state != best && state->ready + state->to_drive > latest->ready + latest->to_drive) {
            latest = state;
        }
    }
    *latest = states->items[--states->count];
    walk->incomplete = true;
}

void walk_keep(Walk *walk, const WalkState *state, WalkStates *states) {
    for (int32_t i = 0; i < states->count; i++) {
        if (walk_dominates(walk, &states->items[i], state)) {
            return;
        }
    }
    for (int32_t i = states->count - 1; i >= 0; i--) {
        if (walk_dominates(walk, state, &states->items[i])) {
            states->items[i] = states->items[--states->count];
        }
    }
    RESERVE(states->items, states->capacity, states->count + 1);
    states->items[states->count++] = *state;
    if (states->count > (int32_t)walk->width) {
        drop_latest(walk, states);
    }
}

void walk_states_reset(WalkStates *states, WalkState state) {
    RESERVE(states->items, states->capacity, 1);
    states->items[0] = state;
    states->count = 1;
}

Seconds walk_duration(const WalkState *state) { return watch_elapsed(state, WATCH_ROUTE); }

/* The pauses of one level that a driver needs to go on working for so long. */
static Seconds pauses_ahead(const HoursLimit *level, int32_t driven, int32_t worked, Seconds time) {
    Seconds room =
        min64((Seconds)((double)(level->driving - driven) / DRIVING_SHARE), level->work - worked);
    Seconds stint = min64((Seconds)((double)level->driving / DRIVING_SHARE), level->work);
    Seconds beyond = max64(time - max64(room, 0), 0);
    return beyond / (level->pause + stint) * level->pause +
           min64(beyond % (level->pause + stint), level->pause);
}

/* Within a day, what counts is the pauses still to come. Over longer, it is the share of the next
 * pause that has been earned; the longest kind seldom comes at all. */
Instant walk_effective_time(const Walk *walk, const WalkState *state) {
    bool one_day = walk->spec->shift.until - walk->spec->shift.from <= DAY;
    Seconds debt = 0;
    Seconds shorter_pause = 0;
    FOR_EACH_WATCH(id, walk->levels) {
        const HoursLimit *level = walk_level(walk, id);
        int32_t driven = state->driving[id - WATCH_HOURS];
        int32_t worked = state->work[id - WATCH_HOURS];
        if (one_day) {
            debt =
                max64(debt, pauses_ahead(level, driven, worked, state->shift_end - state->ready));
        } else if (level->kind != PAUSE_WEEKLY_REST) {
            double used =
                fmax(driven / (double)(level->driving + 1), worked / (double)(level->work + 1));
            debt += (Seconds)(used * (double)(level->pause - shorter_pause));
        }
        shorter_pause = level->pause;
    }
    return state->ready + debt;
}
