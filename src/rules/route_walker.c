/* Keeps the states after each stop of the last route. */
#include "haulplan/rules/route_walker.h"

#include "rules/hours.h"
#include "rules/timing.h"

#include <stdlib.h>

enum { MOST_STOPS_WALKED_WIDELY = 64, STOP_WORK = 12, TIMING_WORK_PER_STOP = 250 };

typedef struct WalkedStop {
    ClassId class_id;
    Seconds driving, work; /* so far */
    WalkStates states;
} WalkedStop;

RouteWalker route_walker_new(const Problem *problem, WalkWidth width) {
    return (RouteWalker){.walk = walk_new(problem, width)};
}

void route_walker_free(RouteWalker *walker) {
    for (int32_t i = 0; i < walker->capacity; i++) {
        free(walker->stops[i].states.items);
    }
    free(walker->stops);
    free(walker->begun.items);
    free(walker->ended.items);
    walk_free(&walker->walk);
}

/* Forgets what does not hold for this route. */
static void prepare(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count) {
    Walk *walk = &walker->walk;
    int32_t had = walker->capacity;
    RESERVE(walker->stops, walker->capacity, count);
    for (int32_t i = had; i < walker->capacity; i++) {
        walker->stops[i] = (WalkedStop){0};
    }
    uint64_t version = walk->bays ? bays_version(walk->bays) : 0;
    if (walk->type != type || version != walker->bays_version ||
        (walk->bays && (walk->overlooked.first != walker->overlooked.first ||
                        walk->overlooked.second != walker->overlooked.second))) {
        walker->known = 0;
    }
    walker->bays_version = version;
    walker->overlooked = walk->overlooked;
    int32_t same = 0;
    while (same < min32(walker->known, count) && walker->stops[same].class_id == stops[same]) {
        same++;
    }
    walker->known = same;
    if (same == 0) {
        walk_set_type(walk, type);
        walk_states_reset(&walker->begun, walk_begin(walk, type));
    }
}

/* Most routes that fail have more work than the vehicle has time for, with its pauses. */
static bool has_time_for_work(RouteWalker *walker, const ClassId *stops, int32_t count) {
    const Problem *problem = walker->walk.problem;
    const VehicleSpec *spec = walker->walk.spec;
    Seconds available = min64(spec->max_duration, spec->shift.until - spec->shift.from);
    int32_t known = walker->known;
    Seconds driving = known > 0 ? walker->stops[known - 1].driving : 0;
    Seconds work = known > 0 ? walker->stops[known - 1].work : 0;
    PlaceId here = known > 0 ? problem->classes[stops[known - 1]].destination : spec->start;
    for (int32_t i = known; i < count; i++) {
        const LoadClass *load = &problem->classes[stops[i]];
        Seconds time = max64(vehicle_leg(problem, spec, here, load->origin).empty_time, 0) +
                       max64(vehicle_haul(problem, spec, load).loaded_time, 0);
        walker->stops[i].driving = driving += time;
        walker->stops[i].work = work += time + load->terms.load_time + load->terms.unload_time;
        here = load->destination;
    }
    walker->walk.work += (int64_t)(count - known + 2) * STOP_WORK;
    Seconds home = max64(problem_leg_home(problem, spec, here).empty_time, 0);
    return spec->shifts.items ||
           work + home + fewest_pauses(spec->hours, driving + home, work + home) <= available;
}

static const WalkState *walk_route(RouteWalker *walker, TypeId type, const ClassId *stops,
                                   int32_t count, const Booking *bookings) {
    Walk *walk = &walker->walk;
    prepare(walker, type, stops, count);
    if (!has_time_for_work(walker, stops, count)) {
        return NULL;
    }
    const WalkStates *states =
        walker->known > 0 ? &walker->stops[walker->known - 1].states : &walker->begun;
    for (int32_t i = walker->known; i < count && states->count > 0; i = ++walker->known) {
        WalkedStop *stop = &walker->stops[i];
        stop->class_id = stops[i];
        stop->states.count = 0;
        walk->booking = bookings ? &bookings[i] : NULL;
        walk_add_load(walk, states, i > 0 ? stops[i - 1] : NONE, stops[i], &stop->states);
        states = &stop->states;
    }
    walk->booking = NULL;
    walker->ended.count = 0;
    walk_end(walk, states, stops[count - 1], &walker->ended);
    return walk_states_best(&walker->ended);
}

Weight route_walker_weigh(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count) {
    const WalkState *best = walk_route(walker, type, stops, count, NULL);
    return best ? best->weight : UNKNOWN;
}

Instant route_walker_done_at(const RouteWalker *walker, int32_t stop) {
    const WalkStates *states = &walker->stops[stop].states;
    Instant earliest = FOREVER;
    for (int32_t i = 0; i < states->count; i++) {
        earliest = min64(earliest, states->items[i].ready);
    }
    return earliest;
}

/* What it learns is not kept, since a narrow walk must not depend on what was walked before. */
static Weight weigh_widely(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count,
                           const Booking *bookings) {
    int32_t width = walker->walk.width;
    walker->walk.width = count <= MOST_STOPS_WALKED_WIDELY ? WALK_WIDE : WALK_MIDDLING;
    walker->walk.incomplete = false;
    walker->known = 0;
    const WalkState *best = walk_route(walker, type, stops, count, bookings);
    walker->known = 0;
    walker->walk.width = width;
    return best ? best->weight : UNKNOWN;
}

Weight route_walker_weigh_surely(RouteWalker *walker, TypeId type, const ClassId *stops,
                                 int32_t count) {
    Weight weight = route_walker_weigh(walker, type, stops, count);
    if (weight != UNKNOWN && !walker->walk.problem->times_have_prices) {
        return weight;
    }
    Weight wide = weigh_widely(walker, type, stops, count, NULL);
    return wide != UNKNOWN && (weight == UNKNOWN || wide < weight) ? wide : weight;
}

Weight route_walker_weigh_booked(RouteWalker *walker, TypeId type, const ClassId *stops,
                                 int32_t count, const Booking *bookings) {
    return weigh_widely(walker, type, stops, count, bookings);
}

Weight route_walker_book(RouteWalker *walker, TypeId type, const ClassId *stops, int32_t count,
                         Booking *bookings) {
    WalkLog log = {0};
    RESERVE(log.items, log.capacity, 8 * count);
    walker->known = 0;
    walker->walk.log = &log;
    const WalkState *best = walk_route(walker, type, stops, count, NULL);
    walker->walk.log = NULL;
    walker->known = 0;
    if (best) {
        Timeline timeline = timeline_at_earliest(&log, best->logged);
        best = timeline.items ? best : NULL;
        timeline_read_bookings(&timeline, bookings);
        timeline_free(&timeline);
        walker->walk.work += (int64_t)count * TIMING_WORK_PER_STOP;
    }
    free(log.items);
    return best ? best->weight : UNKNOWN;
}
