/* Two routes that pass the same node can exchange what follows, and two that meet twice can
 * exchange what lies between; a closed loop is the case where one of the two parts is empty. The
 * same legs are driven, so the weight stays. */
#include "solve/graph/cross_exchange.h"

#include "haulplan/rules/evaluate.h"

#include <string.h>

enum {
    CROSS_STEP_WORK = 200,
    CROSS_POINT_WORK = 4,
    CROSS_PAIR_WORK = 2,
    CROSS_COPY_WORK = 2,
    CROSS_CHECK_WORK = 40
};

typedef struct RouteMeeting {
    int32_t a, b; /* a point of each route */
    int64_t lead; /* of the first route's length there over the second's */
} RouteMeeting;

typedef struct CrossExchange {
    RouteMeeting from, to;
} CrossExchange;

void measured_route_reserve(MeasuredRoute *route, VehicleId vehicle, int32_t count) {
    route->vehicle = vehicle;
    route->count = count;
    RESERVE(route->stops, route->stop_capacity, count);
    RESERVE(route->reached, route->reached_capacity, 2 * count + 2);
    route->reached[0] = 0;
}

bool measured_route_measure(RouteEvener *evener, MeasuredRoute *route) {
    route->length = route->reached[end_point(route)];
    if (!evener->checked || route->count == 0) {
        return true;
    }
    budget_spend(&evener->budget, (Work)route->count * CROSS_CHECK_WORK + CROSS_STEP_WORK);
    RouteResult result =
        evaluate_route(evener->problem, route->vehicle, route->stops, route->count, NULL);
    if (evener->by_minutes) {
        route->length = result.end_at - result.start_at;
    }
    return !result.faults;
}

typedef struct PointRange {
    int32_t first, beyond; /* points, the end left out */
} PointRange;

static PointRange choose_range(RouteEvener *evener, const MeasuredRoute *route, int32_t width) {
    int32_t points = end_point(route);
    if (points <= width) {
        return (PointRange){0, points};
    }
    int32_t first = random_below(&evener->random, points - width + 1);
    return (PointRange){first, first + width};
}

static RouteMeeting meeting_of(const MeasuredRoute *a, int32_t a_point, const MeasuredRoute *b,
                               int32_t b_point) {
    return (RouteMeeting){a_point, b_point, a->reached[a_point] - b->reached[b_point]};
}

/* An end counts as a pickup at its place: the same legs lead to both. */
static void mark_end(RouteEvener *evener, const MeasuredRoute *route, int32_t point) {
    PlaceId end = evener->problem->vehicles[route->vehicle].spec.end;
    if (end != NONE) {
        evener->point_at[2 * end + 1] = point;
    }
}

/* Where the route passes a node more than once, chance decides which point is kept. */
static void mark_points(RouteEvener *evener, const MeasuredRoute *route, PointRange range) {
    mark_end(evener, route, end_point(route));
    int32_t turn = range.first + random_below(&evener->random, range.beyond - range.first);
    for (int32_t point = turn; point < range.beyond; point++) {
        evener->point_at[node_at(evener, route, point)] = point;
    }
    for (int32_t point = range.first; point < turn; point++) {
        evener->point_at[node_at(evener, route, point)] = point;
    }
}

static void unmark_points(RouteEvener *evener, const MeasuredRoute *route, PointRange range) {
    mark_end(evener, route, NONE);
    for (int32_t point = range.first; point < range.beyond; point++) {
        int32_t node = node_at(evener, route, point);
        evener->point_at[node] = NONE;
        evener->visitor[node] = (int32_t)(route - evener->routes);
    }
}

/* Samples from stretches that are long enough to hold the difference between the routes. Returns
 * how many meetings it gives, in the order of the first route. */
static int32_t sample_meetings(RouteEvener *evener, const MeasuredRoute *a, const MeasuredRoute *b,
                               RouteMeeting meetings[EVEN_MEETINGS + 1]) {
    double share = (double)(a->length - b->length) / (double)max64(a->length, 1);
    int32_t width = evener->reach + (int32_t)(2 * share * end_point(a));
    PointRange in_a = choose_range(evener, a, width);
    PointRange in_b = choose_range(evener, b, width);
    mark_points(evener, b, in_b);
    RESERVE(evener->shared, evener->shared_capacity, in_a.beyond - in_a.first);
    int64_t seen = 0;
    for (int32_t point = in_a.first; point < in_a.beyond; point++) {
        evener->shared[seen] = point;
        seen += evener->point_at[node_at(evener, a, point)] != NONE;
    }
    int32_t count = (int32_t)min64(seen, EVEN_MEETINGS);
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
    budget_spend(&evener->budget,
                 CROSS_STEP_WORK + points * CROSS_POINT_WORK + count * count * CROSS_PAIR_WORK);
    return count;
}

/* The loads that the first route loses. */
static int32_t loads_passed(CrossExchange exchange) {
    return exchange.to.a / 2 - exchange.from.a / 2 - (exchange.to.b / 2 - exchange.from.b / 2);
}

/* False if each would make `b` longer than `a` is, or leave a vehicle without work. */
static bool choose_exchange(RouteEvener *evener, const MeasuredRoute *a, const MeasuredRoute *b,
                            CrossExchange *best) {
    RouteMeeting meetings[EVEN_MEETINGS + 1];
    int32_t count = sample_meetings(evener, a, b, meetings);
    int64_t least = max64(a->length, evener->goal);
    /* Limits may refuse the best exchange every time, so now and then any gain will do. */
    bool modest = evener->checked && random_below(&evener->random, 2);
    int64_t enough = max64(modest ? a->length - 1 : 0, evener->goal);
    int32_t ties = 0;
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = i + 1; j < count; j++) {
            CrossExchange exchange = {meetings[i], meetings[j]};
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

/* Appends the part of `source` between two of its points to a route that has got to point `at`.
 * Returns the point to which that brings it. */
static int32_t append(MeasuredRoute *route, int32_t at, const MeasuredRoute *source, int32_t from,
                      int32_t to) {
    memcpy(route->stops + at / 2, source->stops + from / 2,
           (size_t)(to / 2 - from / 2) * sizeof(ClassId));
    int64_t offset = route->reached[at] - source->reached[from];
    for (int32_t point = from + 1; point <= to; point++) {
        route->reached[at + point - from] = source->reached[point] + offset;
    }
    return at + to - from;
}

/* Makes `draft` the route with a stretch of another in place of one of its own. Here a stretch
 * includes its point `beyond`. */
static bool draft_route(RouteEvener *evener, MeasuredRoute *draft, const MeasuredRoute *route,
                        PointRange out, const MeasuredRoute *other, PointRange in) {
    int32_t points = end_point(route) - (out.beyond - out.first) + (in.beyond - in.first);
    measured_route_reserve(draft, route->vehicle, points / 2);
    int32_t at = append(draft, 0, route, 0, out.first);
    at = append(draft, at, other, in.first, in.beyond);
    append(draft, at, route, out.beyond, end_point(route));
    budget_spend(&evener->budget, (Work)points * CROSS_COPY_WORK);
    return measured_route_measure(evener, draft);
}

static void swap_routes(MeasuredRoute *a, MeasuredRoute *b) {
    MeasuredRoute kept = *a;
    *a = *b;
    *b = kept;
}

bool cross_exchange(RouteEvener *evener, MeasuredRoute *one, MeasuredRoute *other) {
    MeasuredRoute *a = one->length >= other->length ? one : other;
    MeasuredRoute *b = a == one ? other : one;
    bool full = evener->working_count >= evener->problem->max_vehicles;
    CrossExchange exchange = {0};
    if (a == b || a->count == 0 || (b->count == 0 && full) ||
        !choose_exchange(evener, a, b, &exchange)) {
        return false;
    }
    PointRange in_a = {exchange.from.a, exchange.to.a};
    PointRange in_b = {exchange.from.b, exchange.to.b};
    MeasuredRoute *drafts = evener->drafts;
    if (!draft_route(evener, &drafts[0], a, in_a, b, in_b) ||
        !draft_route(evener, &drafts[1], b, in_b, a, in_a) ||
        max64(drafts[0].length, drafts[1].length) > max64(a->length, evener->goal)) {
        return false;
    }
    evener->working_count += b->count == 0;
    swap_routes(a, &drafts[0]);
    swap_routes(b, &drafts[1]);
    return true;
}
