/* Two routes that pass the same node can exchange what follows, and two that meet twice can
 * exchange what lies between; a closed loop is the case where one of the two parts is empty. The
 * same legs are driven, so the weight stays.
 *
 * Each step samples the meetings of two routes and makes the exchange that leaves the longer one
 * shortest. Exchanges that gain nothing are made too: they bring about new meetings. */
#include "solve/flow/even.h"

#include "haulplan/random.h"
#include "solve/stages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_MEETINGS = 24,        /* sampled in a step */
    MEETINGS_WHEN_CHECKED = 6, /* a smaller sample varies more, for when limits refuse the best */
    STEP_WORK = 150,
    POINT_WORK = 4,
    PAIR_WORK = 2,
    COPY_WORK = 2,
    CHECK_WORK = 40,
    CHECKED_EFFORT = 20, /* times the effort below, where limits make steps dear and often vain */
    STALL_WORK_PER_LOAD = 30,
    STALL_WORK_PER_PAIR = 300, /* of loads: a tiny plan has few exchanges to try */
    MOST_WORK_PER_LOAD = 150,
};

/* It gives up after this much without a gain, and after this much in all, besides the above. */
#define STALL_WORK (WORK_PER_MS * 3 / 4)
#define MOST_WORK WORK_PER_MS

typedef struct Lane {
    PlaceId origin, destination;
    int64_t length; /* of carrying one load */
} Lane;

/* A route's points are its start (0), each pickup (2i + 1) and delivery (2i + 2), and its end. */
typedef struct Trip {
    VehicleId vehicle;
    int32_t count, stop_capacity, reached_capacity;
    ClassId *stops;
    int64_t *reached; /* by point: the length up to it, without waiting */
    int64_t length;   /* with waiting, where limits are checked */
} Trip;

typedef struct Meeting {
    int32_t a, b; /* a point of each trip */
    int64_t lead; /* of the first trip's length there over the second's */
} Meeting;

typedef struct Exchange {
    Meeting from, to;
} Exchange;

typedef struct Evener {
    const Problem *problem;
    EvenMeasure measure;
    bool checked; /* against the limits */
    Budget budget;
    Random random;
    Lane *lanes; /* by class */
    Trip *trips;
    int32_t trip_count, working_count;
    Trip drafts[2];
    int64_t goal;      /* no longest route can be shorter */
    int32_t reach;     /* points of two trips in which a sample's worth of meetings is likely */
    int32_t *point_at; /* by node: a point of the shorter trip of a step, or NONE */
} Evener;

static int32_t end_point(const Trip *trip) { return 2 * trip->count + 1; }

/* A start counts as a delivery at its place: the same legs lead on from both. */
static inline int32_t node_at(const Evener *evener, const Trip *trip, int32_t point) {
    if (point == 0) {
        return 2 * evener->problem->vehicles[trip->vehicle].spec.start;
    }
    const Lane *lane = &evener->lanes[trip->stops[(point - 1) / 2]];
    return point % 2 ? 2 * lane->origin + 1 : 2 * lane->destination;
}

static void reserve_trip(Trip *trip, VehicleId vehicle, int32_t count) {
    trip->vehicle = vehicle;
    trip->count = count;
    RESERVE(trip->stops, trip->stop_capacity, count);
    RESERVE(trip->reached, trip->reached_capacity, 2 * count + 2);
    trip->reached[0] = 0;
}

static int64_t empty_length(const Evener *evener, PlaceId from, PlaceId to) {
    if (evener->measure == EVEN_LOADS || to == NONE) {
        return 0;
    }
    return max64(network_leg(&evener->problem->network, from, to).empty_time, 0);
}

/* Sets its length. False if it breaks a limit that is checked. */
static bool measure_trip(Evener *evener, Trip *trip) {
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

static void add_trip(Evener *evener, VehicleId vehicle, const ClassId *stops, int32_t count) {
    const VehicleSpec *spec = &evener->problem->vehicles[vehicle].spec;
    Trip *trip = &evener->trips[evener->trip_count++];
    reserve_trip(trip, vehicle, count);
    PlaceId at = spec->start;
    int64_t *reached = trip->reached;
    for (int32_t i = 0; i < count; i++, reached += 2) {
        const Lane *lane = &evener->lanes[stops[i]];
        trip->stops[i] = stops[i];
        reached[1] = reached[0] + empty_length(evener, at, lane->origin);
        reached[2] = reached[1] + lane->length;
        at = lane->destination;
    }
    reached[1] = reached[0] + empty_length(evener, at, spec->end);
    measure_trip(evener, trip);
}

/* Whether the vehicle, idle, is like one whose route has no loads and weighs nothing. */
static bool is_free_to_use(const Problem *problem, const VehicleSpec *spec) {
    Leg home =
        spec->end == NONE ? (Leg){0} : network_leg(&problem->network, spec->start, spec->end);
    return problem_vehicle_weight(problem, spec) == 0 && problem_weigh_empty(problem, home) == 0;
}

static void add_trips(Evener *evener, const Plan *plan) {
    const Problem *problem = evener->problem;
    bool *working = NEW_ARRAY(bool, problem->vehicle_count);
    for (int32_t r = 0; r < plan->route_count; r++) {
        add_trip(evener, plan->routes[r].vehicle, plan_stops(plan, r), plan->routes[r].count);
        working[plan->routes[r].vehicle] = true;
    }
    evener->working_count = plan->route_count;
    bool room = plan->route_count < problem->max_vehicles;
    for (VehicleId v = 0; room && v < problem->vehicle_count; v++) {
        if (!working[v] && is_free_to_use(problem, &problem->vehicles[v].spec)) {
            add_trip(evener, v, NULL, 0);
        }
    }
    free(working);
    int64_t total = 0;
    for (int32_t t = 0; t < evener->trip_count; t++) {
        total += evener->trips[t].reached[end_point(&evener->trips[t])];
    }
    int32_t most = max32(min32(evener->trip_count, problem->max_vehicles), 1);
    evener->goal = (total + most - 1) / most;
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

/* Where the trip passes a node more than once, chance decides which point is kept. */
static void mark_points(Evener *evener, const Trip *trip, Stretch stretch) {
    int32_t turn = stretch.first + random_below(&evener->random, stretch.beyond - stretch.first);
    for (int32_t point = turn; point < stretch.beyond; point++) {
        evener->point_at[node_at(evener, trip, point)] = point;
    }
    for (int32_t point = stretch.first; point < turn; point++) {
        evener->point_at[node_at(evener, trip, point)] = point;
    }
}

/* Samples from stretches that are long enough to hold the difference between the trips. Returns
 * how many meetings it gives. */
static int32_t sample_meetings(Evener *evener, const Trip *a, const Trip *b,
                               Meeting meetings[MOST_MEETINGS + 1]) {
    int32_t most = evener->checked ? MEETINGS_WHEN_CHECKED : MOST_MEETINGS;
    double share = (double)(a->length - b->length) / (double)max64(a->length, 1);
    int32_t width = evener->reach + (int32_t)(2 * share * end_point(a));
    Stretch in_a = choose_stretch(evener, a, width);
    Stretch in_b = choose_stretch(evener, b, width);
    mark_points(evener, b, in_b);
    int32_t seen = 0;
    for (int32_t point = in_a.first; point < in_a.beyond; point++) {
        int32_t met = evener->point_at[node_at(evener, a, point)];
        if (met != NONE) {
            int32_t slot = seen < most ? seen : random_below(&evener->random, seen + 1);
            meetings[min32(slot, most)] = meeting_of(a, point, b, met);
            seen++;
        }
    }
    for (int32_t point = in_b.first; point < in_b.beyond; point++) {
        evener->point_at[node_at(evener, b, point)] = NONE;
    }
    int32_t count = min32(seen, most);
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
    int32_t ties = 0;
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count; j++) {
            Exchange exchange = {meetings[i], meetings[j]};
            int64_t passed = exchange.to.lead - exchange.from.lead;
            int64_t longest = max64(max64(a->length - passed, b->length + passed), evener->goal);
            if ((longest > least) | (exchange.from.a >= exchange.to.a) |
                (exchange.from.b > exchange.to.b)) {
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
    reserve_trip(draft, trip->vehicle, points / 2);
    int32_t at = append(draft, 0, trip, 0, out.first);
    at = append(draft, at, other, in.first, in.beyond);
    append(draft, at, trip, out.beyond, end_point(trip));
    budget_spend(&evener->budget, (Work)points * COPY_WORK);
    return measure_trip(evener, draft);
}

static void swap_trips(Trip *a, Trip *b) {
    Trip kept = *a;
    *a = *b;
    *b = kept;
}

static void step(Evener *evener, Trip *one, Trip *other) {
    Trip *a = one->length >= other->length ? one : other;
    Trip *b = a == one ? other : one;
    bool full = evener->working_count >= evener->problem->max_vehicles;
    Exchange exchange = {0};
    if (a == b || a->count == 0 || (b->count == 0 && full) ||
        !choose_exchange(evener, a, b, &exchange)) {
        return;
    }
    Stretch in_a = {exchange.from.a, exchange.to.a};
    Stretch in_b = {exchange.from.b, exchange.to.b};
    Trip *drafts = evener->drafts;
    if (draft_trip(evener, &drafts[0], a, in_a, b, in_b) &&
        draft_trip(evener, &drafts[1], b, in_b, a, in_a) &&
        max64(drafts[0].length, drafts[1].length) <= max64(a->length, evener->goal)) {
        evener->working_count += b->count == 0;
        swap_trips(a, &drafts[0]);
        swap_trips(b, &drafts[1]);
    }
}

static Trip *any_trip(Evener *evener) {
    return &evener->trips[random_below(&evener->random, evener->trip_count)];
}

static Trip *short_trip(Evener *evener) {
    Trip *one = any_trip(evener);
    Trip *other = any_trip(evener);
    return one->length <= other->length ? one : other;
}

typedef struct Excess {
    int64_t sum, most; /* of the lengths above the goal */
} Excess;

static Excess excess_of(Evener *evener) {
    Excess excess = {0};
    for (int32_t t = 0; t < evener->trip_count; t++) {
        int64_t over = max64(evener->trips[t].length - evener->goal, 0);
        excess = (Excess){excess.sum + over, max64(excess.most, over)};
    }
    budget_spend(&evener->budget, STEP_WORK + (Work)evener->trip_count * POINT_WORK);
    return excess;
}

/* Each pass works on the trips in the upper half of the excess, and stirs one pair of any. */
static void run_passes(Evener *evener, Work stall) {
    Work gained_at = evener->budget.done;
    Excess excess = excess_of(evener);
    for (Excess best = excess;
         excess.sum > 0 && evener->budget.done - gained_at < stall && !evener->budget.ended;) {
        for (int32_t t = 0; t < evener->trip_count && !evener->budget.ended; t++) {
            if (evener->trips[t].length - evener->goal > excess.most / 2) {
                step(evener, &evener->trips[t], short_trip(evener));
            }
        }
        Trip *stirred = any_trip(evener);
        step(evener, stirred, any_trip(evener));
        excess = excess_of(evener);
        if (excess.sum < best.sum || excess.most < best.most) {
            best = excess;
            gained_at = evener->budget.done;
        }
    }
}

static void prepare_lanes(Evener *evener) {
    const Problem *problem = evener->problem;
    const Place *places = problem->network.places;
    int32_t node_count = 2 * problem->network.place_count;
    evener->lanes = NEW_ARRAY(Lane, problem->class_count);
    evener->point_at = NEW_ARRAY(int32_t, node_count);
    memset(evener->point_at, NONE, (size_t)node_count * sizeof(int32_t));
    evener->reach = (int32_t)(2 * sqrt((double)MOST_MEETINGS * node_count));
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        Seconds time = places[load->origin].load_time + max64(load->leg.loaded_time, 0) +
                       places[load->destination].unload_time;
        evener->lanes[c] =
            (Lane){load->origin, load->destination, evener->measure == EVEN_LOADS ? 1 : time};
    }
}

static void free_trips(Trip *trips, int32_t count) {
    for (int32_t t = 0; t < count; t++) {
        free(trips[t].stops);
        free(trips[t].reached);
    }
}

/* True if `evened` was given the routes, because the longest became shorter. */
static bool even_routes(Evener *evener, const Plan *plan, Budget *budget, Plan *evened) {
    Work loads = plan->stop_count;
    Work effort = evener->checked ? min64(loads / 2 + 1, CHECKED_EFFORT) : 1;
    evener->budget = budget_share(budget, effort * (MOST_WORK + loads * MOST_WORK_PER_LOAD));
    evener->random = (Random){budget->control->seed};
    evener->trips = NEW_ARRAY(Trip, evener->problem->vehicle_count);
    prepare_lanes(evener);
    add_trips(evener, plan);
    int64_t before = excess_of(evener).most;
    Work stall = min64(STALL_WORK, loads * loads * STALL_WORK_PER_PAIR);
    run_passes(evener, effort * (stall + loads * STALL_WORK_PER_LOAD));
    bool shorter = excess_of(evener).most < before;
    if (shorter) {
        plan_clear(evened);
        for (int32_t t = 0; t < evener->trip_count; t++) {
            const Trip *trip = &evener->trips[t];
            plan_add_route(evened, trip->vehicle, trip->stops, trip->count);
        }
    }
    budget_settle(budget, &evener->budget);
    free_trips(evener->trips, evener->trip_count);
    free_trips(evener->drafts, ARRAY_LENGTH(evener->drafts));
    free(evener->trips);
    free(evener->lanes);
    free(evener->point_at);
    return shorter;
}

bool even_plan(const Problem *problem, EvenMeasure measure, Budget *budget, Plan *plan) {
    return even_routes(&(Evener){.problem = problem, .measure = measure}, plan, budget, plan);
}

void even_out(Solution *solution, Budget *budget) {
    const Problem *problem = solution->problem;
    if (solution->plan.route_count == 0 || problem->max_vehicles < 2 || !budget_check(budget)) {
        return;
    }
    Evener evener = {.problem = problem,
                     .measure = solution->result.scheduled ? EVEN_MINUTES : EVEN_LOADS,
                     .checked = problem_has_limits(problem)};
    Plan evened = {0};
    if (even_routes(&evener, &solution->plan, budget, &evened)) {
        solution_offer(solution, &evened);
    }
    plan_free(&evened);
}
