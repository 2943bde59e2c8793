/* Two routes that pass the same node can exchange what follows, and two that meet twice can
 * exchange what lies between; a closed loop is the case where one of the two parts is empty. The
 * same legs are driven, so the weight stays. */
#include "solve/flow/trips.h"

#include "haulplan/model/evaluate.h"

#include <string.h>

enum { STEP_WORK = 200, POINT_WORK = 4, PAIR_WORK = 2, COPY_WORK = 2, CHECK_WORK = 40 };

typedef struct Meeting {
    int32_t a, b; /* a point of each trip */
    int64_t lead; /* of the first trip's length there over the second's */
} Meeting;

typedef struct Exchange {
    Meeting from, to;
} Exchange;

void trip_reserve(Trip *trip, VehicleId vehicle, int32_t count) {
    trip->vehicle = vehicle;
    trip->count = count;
    RESERVE(trip->stops, trip->stop_capacity, count);
    RESERVE(trip->reached, trip->reached_capacity, 2 * count + 2);
    trip->reached[0] = 0;
}

bool trip_measure(Evener *evener, Trip *trip) {
    trip->length = trip->reached[end_point(trip)];
    if (!evener->checked || trip->count == 0) {
        return true;
    }
    budget_spend(&evener->budget, (Work)trip->count * CHECK_WORK + STEP_WORK);
    RouteResult result =
        evaluate_route(evener->problem, trip->vehicle, trip->stops, trip->count, NULL);
    if (evener->measure == EVEN_MINUTES) {
        trip->length = result.end_at - result.start_at;
    }
    return !result.faults;
}

typedef struct Stretch {
    int32_t first, beyond; /* points, the end left out */
} Stretch;

static Stretch choose_stretch(Evener *evener, const Trip *trip, int32_t width) {
    int32_t points = end_point(trip);
    if (points <= width) {
        return (Stretch){0, points};
    }
    int32_t first = random_below(&evener->random, points - width + 1);
    return (Stretch){first, first + width};
}

static Meeting meeting_of(const Trip *a, int32_t a_point, const Trip *b, int32_t b_point) {
    return (Meeting){a_point, b_point, a->reached[a_point] - b->reached[b_point]};
}

/* An end counts as a pickup at its place: the same legs lead to both. */
static void mark_end(Evener *evener, const Trip *trip, int32_t point) {
    PlaceId end = evener->problem->vehicles[trip->vehicle].spec.end;
    if (end != NONE) {
        evener->point_at[2 * end + 1] = point;
    }
}

/* Where the trip passes a node more than once, chance decides which point is kept. */
static void mark_points(Evener *evener, const Trip *trip, Stretch stretch) {
    mark_end(evener, trip, end_point(trip));
    int32_t turn = stretch.first + random_below(&evener->random, stretch.beyond - stretch.first);
    for (int32_t point = turn; point < stretch.beyond; point++) {
        evener->point_at[node_at(evener, trip, point)] = point;
    }
    for (int32_t point = stretch.first; point < turn; point++) {
        evener->point_at[node_at(evener, trip, point)] = point;
    }
}

static void unmark_points(Evener *evener, const Trip *trip, Stretch stretch) {
    mark_end(evener, trip, NONE);
    for (int32_t point = stretch.first; point < stretch.beyond; point++) {
        int32_t node = node_at(evener, trip, point);
        evener->point_at[node] = NONE;
        evener->visitor[node] = (int32_t)(trip - evener->trips);
    }
}

/* Samples from stretches that are long enough to hold the difference between the trips. Returns
 * how many meetings it gives, in the order of the first trip. */
static int32_t sample_meetings(Evener *evener, const Trip *a, const Trip *b,
                               Meeting meetings[MOST_MEETINGS + 1]) {
    double share = (double)(a->length - b->length) / (double)max64(a->length, 1);
    int32_t width = evener->reach + (int32_t)(2 * share * end_point(a));
    Stretch in_a = choose_stretch(evener, a, width);
    Stretch in_b = choose_stretch(evener, b, width);
    mark_points(evener, b, in_b);
    RESERVE(evener->shared, evener->shared_capacity, in_a.beyond - in_a.first);
    int64_t seen = 0;
    for (int32_t point = in_a.first; point < in_a.beyond; point++) {
        evener->shared[seen] = point;
        seen += evener->point_at[node_at(evener, a, point)] != NONE;
    }
    int32_t count = (int32_t)min64(seen, MOST_MEETINGS);
    for (int32_t i = 0; i < count; i++) {
        int32_t from = (int32_t)(seen * i / count);
        int32_t choices = (int32_t)(seen * (i + 1) / count) - from;
        int32_t point = evener->shared[from + random_below(&evener->random, choices)];
        meetings[i] = meeting_of(a, point, b, evener->point_at[node_at(evener, a, point)]);
    }
    unmark_points(evener, b, in_b);
    const Vehicle *vehicles = evener->problem->vehicles;
    if (vehicles[a->vehicle].spec.end == vehicles[b->vehicle].spec.end) {
        meetings[count++] = meeting_of(a, end_point(a), b, end_point(b));
    }
    Work points = in_a.beyond - in_a.first + 2 * (in_b.beyond - in_b.first);
    budget_spend(&evener->budget, STEP_WORK + points * POINT_WORK + count * count * PAIR_WORK);
    return count;
}

/* The loads that the first trip loses. */
static int32_t loads_passed(Exchange exchange) {
    return exchange.to.a / 2 - exchange.from.a / 2 - (exchange.to.b / 2 - exchange.from.b / 2);
}

/* False if each would make `b` longer than `a` is, or leave a vehicle without work. */
static bool choose_exchange(Evener *evener, const Trip *a, const Trip *b, Exchange *best) {
    Meeting meetings[MOST_MEETINGS + 1];
    int32_t count = sample_meetings(evener, a, b, meetings);
    int64_t least = max64(a->length, evener->goal);
    /* Limits may refuse the best exchange every time, so now and then any gain will do. */
    bool modest = evener->checked && random_below(&evener->random, 2);
    int64_t enough = max64(modest ? a->length - 1 : 0, evener->goal);
    int32_t ties = 0;
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = i + 1; j < count; j++) {
            Exchange exchange = {meetings[i], meetings[j]};
            int64_t passed = exchange.to.lead - exchange.from.lead;
            int64_t longest = max64(max64(a->length - passed, b->length + passed), enough);
            if ((longest > least) | (exchange.from.b > exchange.to.b)) {
                continue;
            }
            if (a->count > loads_passed(exchange) && b->count > -loads_passed(exchange)) {
                ties = longest < least ? 1 : ties + 1;
                least = longest;
                *best = random_below(&evener->random, ties) == 0 ? exchange : *best;
            }
        }
    }
    return ties > 0;
}

/* Appends the part of `source` between two of its points to a trip that has got to point `at`.
 * Returns the point to which that brings it. */
static int32_t append(Trip *trip, int32_t at, const Trip *source, int32_t from, int32_t to) {
    memcpy(trip->stops + at / 2, source->stops + from / 2,
           (size_t)(to / 2 - from / 2) * sizeof(ClassId));
    int64_t offset = trip->reached[at] - source->reached[from];
    for (int32_t point = from + 1; point <= to; point++) {
        trip->reached[at + point - from] = source->reached[point] + offset;
    }
    return at + to - from;
}

/* Makes `draft` the trip with a stretch of another in place of one of its own. Here a stretch
 * includes its point `beyond`. */
static bool draft_trip(Evener *evener, Trip *draft, const Trip *trip, Stretch out,
                       const Trip *other, Stretch in) {
    int32_t points = end_point(trip) - (out.beyond - out.first) + (in.beyond - in.first);
    trip_reserve(draft, trip->vehicle, points / 2);
    int32_t at = append(draft, 0, trip, 0, out.first);
    at = append(draft, at, other, in.first, in.beyond);
    append(draft, at, trip, out.beyond, end_point(trip));
    budget_spend(&evener->budget, (Work)points * COPY_WORK);
    return trip_measure(evener, draft);
}

static void swap_trips(Trip *a, Trip *b) {
    Trip kept = *a;
    *a = *b;
    *b = kept;
}

bool trips_exchange(Evener *evener, Trip *one, Trip *other) {
    Trip *a = one->length >= other->length ? one : other;
    Trip *b = a == one ? other : one;
    bool full = evener->working_count >= evener->problem->max_vehicles;
    Exchange exchange = {0};
    if (a == b || a->count == 0 || (b->count == 0 && full) ||
        !choose_exchange(evener, a, b, &exchange)) {
        return false;
    }
    Stretch in_a = {exchange.from.a, exchange.to.a};
    Stretch in_b = {exchange.from.b, exchange.to.b};
    Trip *drafts = evener->drafts;
    if (!draft_trip(evener, &drafts[0], a, in_a, b, in_b) ||
        !draft_trip(evener, &drafts[1], b, in_b, a, in_a) ||
        max64(drafts[0].length, drafts[1].length) > max64(a->length, evener->goal)) {
        return false;
    }
    evener->working_count += b->count == 0;
    swap_trips(a, &drafts[0]);
    swap_trips(b, &drafts[1]);
    return true;
}
