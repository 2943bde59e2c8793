/* The limits that are left to a vehicle, after the work that it has done. */
#include "solve/replan/replanner.h"

#include "haulplan/rules/worked.h"

enum { BREAK_ALLOWANCE = 3600, REST_ALLOWANCE = 13 * 3600 };

/* The shift that a vehicle is working, or has last worked. */
typedef struct PresentShift {
    int32_t loads;
    Instant deadline;    /* by its period, available_until and max_minutes */
    int32_t next_period; /* the first that comes later */
} PresentShift;

static PresentShift find_present_shift(const VehicleSpec *spec, const DayRoute *past) {
    const Outing *first = &past->outings[past->outing_count - 1];
    PresentShift shift = {first->loads, spec->shift.until, 0};
    while (first->resumed) {
        shift.loads += (--first)->loads;
    }
    if (past->scheduled && spec->max_duration != FOREVER) {
        shift.deadline = min64(shift.deadline, first->start + spec->max_duration);
    }
    if (spec->shifts.items) {
        int32_t at = periods_find(spec->shifts, first->start);
        bool inside = at < spec->shifts.count && spec->shifts.items[at].from <= first->start;
        shift.deadline = min64(shift.deadline, inside ? spec->shifts.items[at].until : -FOREVER);
        shift.next_period = at + inside;
    }
    return shift;
}

/* The present shift, and then what the later ones have left once the vehicle is ready. */
static void cut_periods(VehicleSpec *spec, Window present, int32_t next, Instant ready,
                        Arena *arena) {
    Window *periods = arena_zeroed(arena, (size_t)(spec->shifts.count - next) + 1, sizeof *periods);
    Window later = {max64(ready, present.until + 1), spec->shift.until};
    int32_t count = 1;
    periods[0] = present;
    for (; next < spec->shifts.count; next++) {
        periods[count] = window_overlap(spec->shifts.items[next], later);
        count += periods[count].from <= periods[count].until;
    }
    spec->shifts = (Periods){periods, count};
    spec->shift.until = max64(spec->shift.until, present.until);
}

/* The opener counts as one more load in any shift. */
static void count_loads(VehicleSpec *spec, int32_t used, bool closed, int32_t open_loads) {
    if (spec->max_loads == NO_LIMIT && !closed) {
        return;
    }
    int32_t limit = min32(spec->max_loads, open_loads + used);
    used = closed ? limit : min32(used, limit);
    spec->resumes = true;
    spec->loads_used = spec->shifts.items ? used : 0;
    spec->max_loads = limit + 1 - (used - spec->loads_used);
}

static void drop_limits(VehicleSpec *spec, Concession concession) {
    spec->shifts = (Periods){0};
    spec->shift.until = spec->max_duration = FOREVER;
    if (concession == CONCEDE_WAY_HOME) {
        spec->end = NONE;
        spec->hours = NULL;
        spec->hourly_cost = 0;
    }
}

/* A vehicle under way waits for its orders on duty, so its opener spans that wait. One at home
 * begins whenever it leaves again. */
static void resume_shift(const Replanner *planner, const Resumption *own, VehicleSpec *spec,
                         Order *opener, Arena *arena) {
    const Problem *whole = planner->whole;
    Concession concession = own->concession;
    if (concession >= (spec->shifts.items ? CONCEDE_ALL_WORK : CONCEDE_OVERTIME)) {
        drop_limits(spec, concession);
    }
    PresentShift shift = find_present_shift(spec, &own->past);
    Instant ready = max64(own->ready, spec->shift.from);
    bool closed = concession >= CONCEDE_OVERTIME || ready > shift.deadline;
    bool goes_home = own->standing == STANDING_UNDER_WAY && spec->end != NONE;
    Instant resumes = goes_home || !closed ? ready : own->free;
    Instant begins = whole->timed && own->standing == STANDING_UNDER_WAY ? own->free : resumes;
    if (closed && (!goes_home || concession >= CONCEDE_OVERTIME)) {
        Seconds way_home = max64(problem_leg_home(whole, spec, own->place).empty_time, 0);
        Seconds pauses = concession == CONCEDE_OVERTIME_WITH_REST    ? REST_ALLOWANCE
                         : concession == CONCEDE_OVERTIME_WITH_BREAK ? BREAK_ALLOWANCE
                                                                     : 0;
        shift.deadline = spec->shifts.items ? resumes + way_home + pauses : FOREVER;
    }
    shift.deadline = max64(shift.deadline, begins);
    spec_after_steps(spec, own->past.steps, own->past.step_count, begins);
    if (spec->shifts.items) {
        cut_periods(spec, (Window){begins, shift.deadline}, shift.next_period, ready, arena);
    } else {
        spec->shift.until = shift.deadline;
        spec->max_duration = FOREVER;
        spec->fixed_cost = 0;
    }
    count_loads(spec, shift.loads, closed, planner->load_count);
    if (whole->timed) {
        bool is_fixed = closed || own->standing == STANDING_UNDER_WAY || spec->hourly_cost == 0;
        opener->pickup = (Window){begins, is_fixed ? begins : shift.deadline};
        opener->delivery = (Window){resumes, is_fixed ? resumes : shift.deadline};
    }
}

VehicleSpec resumed_spec(const Replanner *planner, VehicleId vehicle, Order *opener, Arena *arena) {
    const Resumption *own = &planner->vehicles[vehicle];
    VehicleSpec spec = is_in_fleet(planner, vehicle) ? planner->whole->vehicles[vehicle].spec
                                                     : vehicle_spec_at(own->place);
    spec.start = own->place == NONE ? 0 : own->place;
    spec.shift.from = max64(spec.shift.from, planner->whole->plan_start);
    if (own->standing != STANDING_FRESH) {
        resume_shift(planner, own, &spec, opener, arena);
        return spec;
    }
    spec_after_steps(&spec, NULL, 0, max64(spec.shift.from, own->ready));
    if (own->opener != NONE) {
        count_loads(&spec, 0, false, planner->load_count);
    } else if (own->concession != CONCEDE_NOTHING) {
        spec.max_loads = 0;
    }
    return spec;
}
