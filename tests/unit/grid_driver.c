/* The rules, in the words of the contract and one tick at a time. */
#include "grid_driver.h"

static const VehicleSpec *spec_of(const GridDriver *driver) {
    return &driver->problem->vehicles[driver->vehicle].spec;
}

static const Order *order_of(const GridDriver *driver) {
    return &driver->problem->orders[driver->state.sequence % 8 - 1];
}

static Instant clock_time(const GridDriver *driver) { return (Instant)driver->now * TICK; }

OrderTerms grid_terms(const Problem *problem, int32_t order) {
    return order != NONE && problem->orders[order].terms ? *problem->orders[order].terms
                                                         : NO_ORDER_TERMS;
}

/* Those of the last order that the vehicle set off for. */
static OrderTerms terms_of(const GridDriver *driver) {
    return grid_terms(driver->problem, driver->state.sequence % 8 - 1);
}

int grid_orders_in(uint16_t sequence) {
    return sequence ? (1 << sequence % 8) / 2 | grid_orders_in(sequence / 8) : 0;
}

GridDriver grid_driver_at_start(const Problem *problem, VehicleId vehicle) {
    const VehicleSpec *spec = &problem->vehicles[vehicle].spec;
    GridDriver driver = {problem, vehicle, (int32_t)(spec->shift.from / TICK), .weight = 0};
    driver.state.here = (uint8_t)spec->start;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        driver.state.clocks[row].begun = spec->used[row].given;
        driver.state.clocks[row].driven = (uint8_t)(spec->used[row].driving / TICK);
        driver.state.clocks[row].worked = (uint8_t)(spec->used[row].work / TICK);
        driver.state.clocks[row].elapsed = (uint8_t)(spec->used[row].elapsed / TICK);
        Seconds idle = spec->idle[spec->hours->limits[row].handling_counts];
        driver.state.clocks[row].pause = (uint8_t)(spec->used[row].given ? idle / TICK : 0);
    }
    return driver;
}

/* The number, from 1, of the period that holds all of the time; 0 if none does. */
static int32_t period_holding(Periods periods, Instant from, Instant until) {
    for (int32_t i = 0; i < periods.count; i++) {
        if (periods.items[i].from <= from && until <= periods.items[i].until) {
            return i + 1;
        }
    }
    return 0;
}

static void pay(GridDriver *driver, Money money, Seconds time) {
    driver->weight += driver->problem->objective == OBJECTIVE_COST ? money : time;
}

static bool begin_leg(GridDriver *driver, PlaceId to, GridPhase phase) {
    int32_t table = spec_of(driver)->table;
    Leg leg =
        network_leg(table == NONE ? &driver->problem->network : &driver->problem->tables[table],
                    driver->state.here, to);
    Money cost = phase == TO_DELIVERY ? leg.loaded_cost : leg.empty_cost;
    Seconds time = phase == TO_DELIVERY ? leg.loaded_time : leg.empty_time;
    pay(driver, cost, time);
    driver->state.here = (uint8_t)to;
    driver->state.phase = phase;
    driver->state.left = (uint8_t)(time / TICK);
    return time != UNKNOWN && (cost != UNKNOWN || driver->problem->objective == OBJECTIVE_TIME);
}

bool grid_set_off(GridDriver *driver, int32_t order) {
    GridState *state = &driver->state;
    const VehicleSpec *spec = spec_of(driver);
    const Order *next = &driver->problem->orders[order];
    int64_t leader = grid_terms(driver->problem, order).follows;
    int64_t follower = terms_of(driver).followed_by;
    if (follower != (leader == NONE ? NONE : order)) {
        return false;
    }
    OrderTerms terms = grid_terms(driver->problem, order);
    driver->weight += terms.badge == spec->badge ? 0 : terms.change_weight;
    if (state->phase == OFF_DUTY) {
        int32_t shift = spec->shifts.items
                            ? period_holding(spec->shifts, clock_time(driver), clock_time(driver))
                            : 1;
        if (shift <= state->shift || (leader != NONE && !terms.may_open_shift)) {
            return false;
        }
        state->shift = (uint8_t)shift;
        pay(driver, spec->fixed_cost, 0);
    } else if (state->phase != FREE) {
        return false;
    }
    if (order < 0 || grid_orders_in(state->sequence) >> order & 1 ||
        state->loads >= spec->max_loads ||
        (next->pinned != NONE && next->pinned != driver->vehicle)) {
        return false;
    }
    state->loads += spec->max_loads != NO_LIMIT;
    state->sequence = (uint16_t)(state->sequence * 8 + order + 1);
    return begin_leg(driver, next->origin, TO_PICKUP);
}

bool grid_go_home(GridDriver *driver) {
    int32_t follower = (int32_t)terms_of(driver).followed_by;
    if (driver->state.phase != FREE ||
        (follower != NONE && !grid_terms(driver->problem, follower).may_open_shift)) {
        return false;
    }
    driver->state.phase = GOING_HOME;
    return spec_of(driver)->end == NONE || begin_leg(driver, spec_of(driver)->end, GOING_HOME);
}

static bool begin_handling(GridDriver *driver, GridPhase phase) {
    const Problem *problem = driver->problem;
    const Order *order = order_of(driver);
    GridState *state = &driver->state;
    OrderTerms terms = terms_of(driver);
    const Place *place = &problem->network.places[state->here];
    Seconds time = phase == LOADING ? terms.load_time : terms.unload_time;
    time = time != UNKNOWN ? time : phase == LOADING ? place->load_time : place->unload_time;
    Window window = phase == LOADING ? order->pickup : order->delivery;
    Instant now = clock_time(driver);
    const Site *site = problem->sites ? &problem->sites[state->here] : &(Site){.bays = 0};
    state->phase = phase;
    state->left = (uint8_t)(time / TICK);
    state->ride = 0;
    state->bay_ticks |= site->bays ? (((uint64_t)1 << state->left) - 1) << driver->now : 0;
    pay(driver,
        phase == UNLOADING && now > terms.due ? terms.late_rate * (now - terms.due) / 3600 : 0,
        time);
    return window.from <= now && now <= window.until &&
           (!site->opening.items || period_holding(site->opening, now, now + time));
}

bool grid_next_phase(GridDriver *driver) {
    GridState *state = &driver->state;
    switch (state->left > 0 ? OFF_DUTY : state->phase) {
    case TO_PICKUP:
        return begin_handling(driver, LOADING);
    case LOADING:
        return begin_leg(driver, order_of(driver)->destination, TO_DELIVERY);
    case TO_DELIVERY:
        return begin_handling(driver, UNLOADING);
    case UNLOADING:
        state->phase = FREE;
        return true;
    case GOING_HOME:
        state->phase = OFF_DUTY;
        state->loads = state->on_duty = state->standing = 0;
        return true;
    default:
        return false;
    }
}

/* Counts up only where there is a limit, and only to just beyond it. */
static uint8_t count(int value, Seconds limit) {
    return limit == FOREVER ? 0 : (uint8_t)min64(value, limit / TICK + 1);
}

static bool keeps_hours(GridDriver *driver, int32_t row, GridAct act) {
    const HoursLimit *limit = &spec_of(driver)->hours->limits[row];
    __typeof__(driver->state.clocks[0]) *clock = &driver->state.clocks[row];
    bool pausing = act == STAND || (act == HANDLE && limit->handling_counts);
    if (pausing && (!clock->begun || ++clock->pause * TICK >= limit->pause)) {
        *clock = (__typeof__(*clock)){0};
        return true;
    }
    clock->elapsed = count(clock->elapsed + 1, limit->elapsed);
    if (pausing) {
        clock->handled = count(clock->handled + (act == HANDLE), limit->work);
        return true;
    }
    clock->driven = count(clock->driven + (act == DRIVE), limit->driving);
    clock->worked = count(clock->worked + clock->handled + 1, limit->work);
    clock->begun = true;
    clock->pause = clock->handled = 0;
    return clock->driven * TICK <= limit->driving && clock->worked * TICK <= limit->work &&
           clock->elapsed * TICK <= limit->elapsed;
}

/* Standing is paid until it has lasted as long as a rest, and is then paid back. */
static void pay_for_tick(GridDriver *driver, GridAct act) {
    const VehicleSpec *spec = spec_of(driver);
    Seconds rest = FOREVER;
    for (int32_t row = 0; spec->hourly_cost > 0 && spec->hours && row < spec->hours->count; row++) {
        rest = spec->hours->limits[row].kind == PAUSE_REST ? spec->hours->limits[row].pause : rest;
    }
    Seconds standing =
        (driver->state.standing = act == STAND ? count(driver->state.standing + 1, rest) : 0) *
        TICK;
    Seconds paid = standing < rest ? TICK : standing == rest ? TICK - rest : 0;
    pay(driver, spec->hourly_cost * paid / 3600, 0);
}

bool grid_tick(GridDriver *driver, GridAct act) {
    GridState *state = &driver->state;
    const VehicleSpec *spec = spec_of(driver);
    bool handling = state->phase == LOADING || state->phase == UNLOADING;
    if (handling != (act == HANDLE) || (act != STAND && state->left == 0)) {
        return false;
    }
    state->left -= act != STAND;
    driver->now++;
    bool kept = clock_time(driver) <= spec->shift.until;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        kept &= keeps_hours(driver, row, act);
    }
    if (state->phase == OFF_DUTY) {
        return kept;
    }
    pay_for_tick(driver, act);
    state->on_duty = count(state->on_duty + 1, spec->max_duration);
    if (state->phase == LOADING || state->phase == TO_DELIVERY) {
        Seconds max_ride = terms_of(driver).max_ride;
        state->ride = count(state->ride + 1, max_ride);
        kept &= state->ride * TICK <= max_ride;
    }
    return kept && state->on_duty * TICK <= spec->max_duration &&
           (!spec->shifts.items ||
            clock_time(driver) <= spec->shifts.items[state->shift - 1].until);
}
