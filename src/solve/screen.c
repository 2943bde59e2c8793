/* Most loads can be served by some vehicle on their own. One that cannot may still follow or lead
 * another, since legs need not obey the triangle inequality, so it is set aside only if even the
 * quickest chains of loads cannot bring a vehicle to it and home in time. */
#include "solve/screen.h"

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/chains.h"
#include "haulplan/rules/evaluate.h"
#include "haulplan/rules/features.h"
#include "haulplan/rules/segment.h"

#include <stdlib.h>

enum { WORK_PER_ROUTE = 60, WORK_PER_WALK = 3000, WORK_PER_LEG = 20 };

/* Past this many leg look-ups, vehicle types are taken together; past it again, nothing is proven.
 */
#define MOST_LOOK_UPS 2e7

/* Later than anything that a route can reach. */
#define NEVER (4 * FOREVER)

typedef enum Servable { IMPOSSIBLE, DOUBTFUL, POSSIBLE } Servable;

static Servable judge_alone(const Problem *problem, ClassId c, Budget *budget) {
    const LoadClass *load = &problem->classes[c];
    Segment segment;
    if (load->weight == UNKNOWN || !segment_of_load(problem, load, &segment) ||
        problem->max_vehicles == 0) {
        return IMPOSSIBLE;
    }
    Servable servable = IMPOSSIBLE;
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleType *type = &problem->types[t];
        if (frame_of_vehicle(&type->spec).max_loads > 0 && problem_may_carry(problem, t, c)) {
            if (!budget_spend(budget, problem->needs_walk ? WORK_PER_WALK : WORK_PER_ROUTE) ||
                !(evaluate_route(problem, type->members[0], &c, 1, NULL).faults &
                  ~(Faults)FAULT_CHAIN)) {
                return POSSIBLE;
            }
            servable = DOUBTFUL;
        }
    }
    return servable;
}

/* One shortest-path search over chains of loads. Backwards, time is negated and the two ends of a
 * load swap. */
typedef struct Chains {
    const Problem *problem;
    const bool *usable; /* by class */
    bool backwards;
    bool by_clock; /* else it counts time since departure, without windows */
} Chains;

static Segment segment_for(const Chains *chains, const LoadClass *load) {
    Segment segment = load_segment(chains->problem, load);
    if (!chains->by_clock) {
        return segment_of(WINDOW_OPEN, segment_duration(segment));
    }
    return chains->backwards ? segment_reversed(segment) : segment;
}

static PlaceId entry_of(const Chains *chains, const LoadClass *load) {
    return chains->backwards ? load->destination : load->origin;
}

/* Labels by place: when a vehicle can be ready to start a load there, or free after one. */
typedef struct ChainFrontier {
    Instant *ready, *free;
    bool *ready_settled, *free_settled;
    ClassId *first_class, *next_class; /* the usable classes that start at each place */
} ChainFrontier;

static void drive_from(const Chains *chains, ChainFrontier *frontier, PlaceId place, Instant time) {
    const Problem *problem = chains->problem;
    for (PlaceId other = 0; other < problem->network.place_count; other++) {
        if (frontier->first_class[other] == NONE || frontier->ready[other] <= time) {
            continue;
        }
        Seconds travel = 0;
        if (place != NONE) {
            Leg leg = chains->backwards ? network_leg(&problem->network, other, place)
                                        : network_leg(&problem->network, place, other);
            if (problem_weigh_empty(problem, leg) == UNKNOWN) {
                continue;
            }
            travel = least_leg_time(problem, leg.empty_time);
        }
        frontier->ready[other] = min64(frontier->ready[other], time + travel);
    }
}

static void carry_from(const Chains *chains, ChainFrontier *frontier, PlaceId place) {
    for (ClassId c = frontier->first_class[place]; c != NONE; c = frontier->next_class[c]) {
        const LoadClass *load = &chains->problem->classes[c];
        Segment segment = segment_for(chains, load);
        if (frontier->ready[place] <= segment_latest_start(segment)) {
            Instant *free = &frontier->free[chains->backwards ? load->origin : load->destination];
            *free = min64(*free, segment_end_after(segment, frontier->ready[place]));
        }
    }
}

static PlaceId soonest(const Instant *times, const bool *settled, int32_t count, Instant *best) {
    PlaceId found = NONE;
    for (PlaceId place = 0; place < count; place++) {
        if (times[place] < *best && !settled[place]) {
            *best = times[place];
            found = place;
        }
    }
    return found;
}

static ChainFrontier frontier_begin(const Chains *chains) {
    const Problem *problem = chains->problem;
    int32_t places = problem->network.place_count;
    ChainFrontier frontier = {NEW_ARRAY(Instant, places), NEW_ARRAY(Instant, places),
                              NEW_ARRAY(bool, places),    NEW_ARRAY(bool, places),
                              NEW_ARRAY(ClassId, places), NEW_ARRAY(ClassId, problem->class_count)};
    for (PlaceId place = 0; place < places; place++) {
        frontier.ready[place] = frontier.free[place] = NEVER;
        frontier.first_class[place] = NONE;
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        if (chains->usable[c]) {
            ClassId *first = &frontier.first_class[entry_of(chains, &problem->classes[c])];
            frontier.next_class[c] = *first;
            *first = c;
        }
    }
    return frontier;
}

/* For each place, the soonest that a vehicle of these types can start a load there. The answer is
 * unfinished if the budget ends. */
static Instant *find_ready_times(const Chains *chains, TypeId first, TypeId end, Budget *budget) {
    int32_t places = chains->problem->network.place_count;
    ChainFrontier frontier = frontier_begin(chains);
    Instant anywhere = NEVER; /* backwards from an open end */
    for (TypeId t = first; t < end; t++) {
        const VehicleSpec *spec = &chains->problem->types[t].spec;
        PlaceId place = chains->backwards ? spec->end : spec->start;
        RouteFrame frame = frame_of_vehicle(spec);
        Instant by_clock =
            chains->backwards ? -frame_last_arrival(&frame) : frame_first_departure(&frame);
        Instant *time = place == NONE ? &anywhere : &frontier.free[place];
        *time = min64(*time, chains->by_clock ? by_clock : 0);
        if (vehicle_features(chains->problem, spec) & FEATURE_SHIFTS && spec->end != NONE) {
            frontier.free[spec->end] =
                min64(frontier.free[spec->end], *time); /* for a later shift */
        }
    }
    drive_from(chains, &frontier, NONE, anywhere);
    while (budget_spend(budget, places * (WORK_PER_LEG / 2))) {
        Instant time = NEVER;
        PlaceId ready = soonest(frontier.ready, frontier.ready_settled, places, &time);
        PlaceId free = soonest(frontier.free, frontier.free_settled, places, &time);
        if (free != NONE) {
            frontier.free_settled[free] = true;
            drive_from(chains, &frontier, free, time);
        } else if (ready != NONE) {
            frontier.ready_settled[ready] = true;
            carry_from(chains, &frontier, ready);
        } else {
            break;
        }
    }
    free(frontier.free);
    free(frontier.ready_settled);
    free(frontier.free_settled);
    free(frontier.first_class);
    free(frontier.next_class);
    return frontier.ready;
}

/* Clears `usable` for the classes that no chain can fit: inside their windows if `by_clock`, else
 * within `most_time`. */
static void drop_unreachable(const Problem *problem, bool *usable, TypeId first, TypeId end,
                             bool by_clock, Seconds most_time, Budget *budget) {
    Chains forwards = {problem, usable, false, by_clock};
    Chains backwards = {problem, usable, true, by_clock};
    Instant *arrive = find_ready_times(&forwards, first, end, budget);
    Instant *leave = find_ready_times(&backwards, first, end, budget);
    for (ClassId c = 0; c < problem->class_count && !budget->ended; c++) {
        const LoadClass *load = &problem->classes[c];
        Segment segment = segment_for(&forwards, load);
        Instant finish = segment_end_after(segment, arrive[load->origin]);
        usable[c] &= arrive[load->origin] <= segment_latest_start(segment) &&
                     finish + leave[load->destination] <= most_time;
    }
    free(arrive);
    free(leave);
}

static void judge_by_chains(const Problem *problem, Servable *servable, TypeId first, TypeId end,
                            Budget *budget) {
    bool *usable = NEW_ARRAY(bool, problem->class_count);
    bool needed = false;
    for (ClassId c = 0; c < problem->class_count; c++) {
        usable[c] =
            servable[c] != IMPOSSIBLE && (end - first > 1 || problem_may_carry(problem, first, c));
        needed |= usable[c] && servable[c] == DOUBTFUL;
    }
    Seconds max_duration = 0;
    int32_t max_loads = 0;
    for (TypeId t = first; t < end; t++) {
        RouteFrame frame = frame_of_vehicle(&problem->types[t].spec);
        max_duration = max64(max_duration, frame.max_duration);
        max_loads = max32(max_loads, frame.max_loads);
    }
    if (needed && (max_loads > 1 || problem->has_chains)) {
        drop_unreachable(problem, usable, first, end, true, 0, budget);
        if (max_duration != FOREVER) {
            drop_unreachable(problem, usable, first, end, false, max_duration, budget);
        }
        for (ClassId c = 0; c < problem->class_count; c++) {
            servable[c] = usable[c] ? POSSIBLE : servable[c];
        }
    }
    free(usable);
}

static void settle_doubts(const Problem *problem, Servable *servable, Budget *budget) {
    double places = problem->network.place_count;
    double look_ups = places * places + problem->class_count;
    if (look_ups > MOST_LOOK_UPS) {
        for (ClassId c = 0; c < problem->class_count; c++) {
            servable[c] = servable[c] == DOUBTFUL ? POSSIBLE : servable[c];
        }
        return;
    }
    int32_t together = look_ups * problem->type_count > MOST_LOOK_UPS ? problem->type_count : 1;
    for (TypeId first = 0; first < problem->type_count; first += together) {
        judge_by_chains(problem, servable, first, first + together, budget);
    }
}

static void drop_broken_chains(const Problem *problem, Servable *servable) {
    for (ClassId c = 0; problem->has_chains && c < problem->class_count; c++) {
        if (servable[c] != POSSIBLE) {
            for (ClassId link = problem->classes[c].leader; link != NONE;
                 link = problem->classes[link].leader) {
                servable[link] = IMPOSSIBLE;
            }
            for (ClassId link = problem->classes[c].follower; link != NONE;
                 link = problem->classes[link].follower) {
                servable[link] = IMPOSSIBLE;
            }
        }
    }
}

Screened screen_problem(const Problem *whole, Budget *budget) {
    Servable *servable = NEW_ARRAY(Servable, whole->class_count);
    bool doubts = false;
    for (ClassId c = 0; c < whole->class_count; c++) {
        servable[c] = judge_alone(whole, c, budget);
        doubts |= servable[c] == DOUBTFUL;
    }
    if (doubts) {
        settle_doubts(whole, servable, budget);
    }
    drop_broken_chains(whole, servable);
    Screened screened = {*whole, NEW_ARRAY(ClassId, whole->class_count), 0};
    Problem *problem = &screened.problem;
    problem->classes = NEW_ARRAY(LoadClass, whole->class_count);
    problem->class_count = problem->load_count = 0;
    for (ClassId c = 0; c < whole->class_count; c++) {
        if (servable[c] == POSSIBLE) {
            screened.original[problem->class_count] = c;
            problem->classes[problem->class_count++] = whole->classes[c];
            problem->load_count += whole->classes[c].count;
        } else {
            screened.outside += whole->classes[c].count * max64(whole->classes[c].outside, 0);
        }
    }
    if (whole->has_chains) {
        link_chains(problem);
    }
    free(servable);
    problem_note_features(problem);
    return screened;
}

void screened_free(Screened *screened) {
    free(screened->problem.classes);
    free(screened->original);
    *screened = (Screened){0};
}

void screened_restore(const Screened *screened, Plan *plan) {
    for (int32_t i = 0; i < plan->stop_count; i++) {
        plan->stops[i] = screened->original[plan->stops[i]];
    }
}
