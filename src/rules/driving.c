/* The driver goes on until a limit is reached, and then pauses for as long as that limit asks or
 * for a longer one's time. A pause before the leg pays only if part of it has already passed, or if
 * it keeps the pause out of a stopwatch. */
#include "rules/driving.h"

#include "haulplan/rules/dominance.h"

/* A leg that needs more pauses than this is taken as impossible. */
enum { MOST_STRETCHES = 20000 };

static bool drive(Walk *walk, WalkState *state, ActivityKind kind, Seconds time) {
    return activity_perform(walk, state, (Activity){kind, time, WINDOW_OPEN, WINDOW_OPEN, FOREVER});
}

static bool pays_to_pause_first(const Walk *walk, const WalkState *state, int32_t id) {
    const HoursLimit *level = walk_level(walk, id);
    const Lull *lull = &state->lulls[level->handling_counts];
    if (walk->width == WALK_NARROW) {
        return 4 * (state->ready - lull->since) >= level->pause ||
               (state->loads == 1 &&
                walk->limited & (watch_bit(WATCH_ROUTE) | watch_bit(WATCH_PAY)) &&
                driving_room(walk, state, id) < state->to_drive);
    }
    Watches unstarted = ~state->running & (watch_bit(WATCH_ROUTE) | watch_bit(WATCH_PAY));
    /* Waiting to finish a pause that handling began may make another kind of pause too. */
    bool counting = state->running & walk->levels & ~walk->work_levels;
    return lull_has_credit(state, level->handling_counts || counting) ||
           walk->problem->couples_clocks ||
           ((state->running & ~lull->older) | unstarted) & walk->limited;
}

/* Pauses that end with any work come first, since they also count towards the others. */
static void pause_before_leg(Walk *walk, const WalkState *state) {
    WalkStates *en_route = &walk->en_route;
    walk_states_reset(en_route, *state);
    for (int counts = 0; counts < 2; counts++) {
        Watches levels = counts ? walk->levels & ~walk->work_levels : walk->work_levels;
        for (int32_t i = en_route->count - 1; i >= 0; i--) {
            FOR_EACH_WATCH(id, levels & levels_to_pause(walk, &en_route->items[i])) {
                if (pays_to_pause_first(walk, &en_route->items[i], id)) {
                    RESERVE(en_route->items, en_route->capacity, en_route->count + 1);
                    en_route->items[en_route->count] = en_route->items[i];
                    activity_pause(walk, &en_route->items[en_route->count++], id);
                }
            }
        }
    }
}

static void pause_on_the_road(Walk *walk, const WalkState *state) {
    Watches choices = 0;
    FOR_EACH_WATCH(id, state->running & walk->levels) {
        Seconds room = driving_room(walk, state, id);
        if (room <= 0) {
            choices = watch_bit(id);
        } else if (choices && (walk->width != WALK_NARROW || room < state->to_drive)) {
            choices |= watch_bit(id);
        }
    }
    FOR_EACH_WATCH(id, choices) {
        WalkState rested = *state;
        activity_pause(walk, &rested, id);
        walk_keep(walk, &rested, &walk->en_route);
    }
}

static Seconds room_to_drive(const Walk *walk, const WalkState *state) {
    Seconds room = FOREVER;
    FOR_EACH_WATCH(id, walk->levels) { room = min64(room, driving_room(walk, state, id)); }
    return room;
}

/* The state that is furthest behind goes first, so that the others can dominate what it becomes. */
static WalkState take_hindmost(WalkStates *states) {
    WalkState *hindmost = states->items;
    for (WalkState *state = hindmost; state < states->items + states->count; state++) {
        hindmost = state->to_drive > hindmost->to_drive ? state : hindmost;
    }
    WalkState taken = *hindmost;
    *hindmost = states->items[--states->count];
    return taken;
}

void drive_leg(Walk *walk, const WalkState *state, ActivityKind kind, Seconds time,
               WalkStates *next) {
    WalkState going = *state;
    if (time <= 0 || !walk->levels || walk->waived & FAULT_HOURS) {
        if (drive(walk, &going, kind, max64(time, 0))) {
            walk_keep(walk, &going, next);
        }
        return;
    }
    going.to_drive = (int32_t)time;
    pause_before_leg(walk, &going);
    for (int32_t stretches = 0; walk->en_route.count > 0; stretches++) {
        if (stretches == MOST_STRETCHES) {
            walk->incomplete = true;
            return;
        }
        going = take_hindmost(&walk->en_route);
        Seconds stretch = min64(room_to_drive(walk, &going), going.to_drive);
        if (stretch > 0 && !drive(walk, &going, kind, stretch)) {
            continue;
        }
        going.to_drive -= (int32_t)max64(stretch, 0);
        if (going.to_drive == 0) {
            walk_keep(walk, &going, next);
        } else {
            pause_on_the_road(walk, &going);
        }
    }
}
