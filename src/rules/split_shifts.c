/* A vehicle that goes home after each shift starts the next one there, so its shifts are like
 * separate vehicles. Two things are left out: the hours that link them, and that a vehicle's first
 * shift, whichever that is, starts from its own place. A vehicle with no end_location is simply
 * given one long shift. */
#include "haulplan/rules/split_shifts.h"

#include "haulplan/rules/evaluate.h"
#include "haulplan/rules/features.h"
#include "haulplan/rules/route_walker.h"
#include "rules/hours.h"

#include <stdlib.h>
#include <string.h>

typedef struct Splitter {
    Problem *problem;
    int32_t type_capacity, vehicle_capacity;
} Splitter;

/* The new type's `owner` stays the original type. */
static void add_type(Splitter *splitter, const Problem *original, TypeId owner, VehicleSpec spec) {
    Problem *problem = splitter->problem;
    const VehicleType *type = &original->types[owner];
    int32_t count = min32(min32(type->count, original->max_vehicles), original->load_count);
    VehicleId *members = arena_zeroed(&problem->arena, (size_t)count, sizeof *members);
    RESERVE(problem->types, splitter->type_capacity, problem->type_count + 1);
    RESERVE(problem->vehicles, splitter->vehicle_capacity, problem->vehicle_count + count);
    for (int32_t i = 0; i < count; i++) {
        members[i] = problem->vehicle_count++;
        problem->vehicles[members[i]] =
            (Vehicle){original->vehicles[type->members[i]].code, spec, problem->type_count};
    }
    problem->types[problem->type_count++] = (VehicleType){spec, members, count, owner};
}

/* The shifts in which the vehicle is available, and in which some load could be delivered. */
static Periods useful_shifts(const VehicleSpec *spec, Window work) {
    Window useful = window_overlap(spec->shift, work);
    int32_t first = periods_find(spec->shifts, useful.from);
    int32_t end = first;
    while (end < spec->shifts.count && spec->shifts.items[end].from <= useful.until) {
        end++;
    }
    return (Periods){spec->shifts.items + first, end - first};
}

/* A vehicle that resumes its work is at its own start only in its first shift. */
static int32_t loads_in_shift(const VehicleSpec *spec, PlaceId start) {
    return spec->max_loads == NO_LIMIT ? NO_LIMIT
           : start == spec->start      ? spec->max_loads - spec->loads_used
                                       : spec->max_loads - spec->resumes;
}

/* A chain that may span shifts falls into parts. False if there is none. */
static bool cut_chains(Problem *problem) {
    bool cut = false;
    for (ClassId c = 0; problem->has_chains && c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        if (load->leader != NONE && load->terms.may_open_shift) {
            problem->classes[load->leader].follower = NONE;
            load->leader = NONE;
            cut = true;
        }
    }
    return cut;
}

/* Returns the most shifts that one of the type's vehicles can work. */
static int32_t split_type(Splitter *splitter, const Problem *original, TypeId owner, Window work) {
    const VehicleSpec *whole = &original->types[owner].spec;
    VehicleSpec spec = *whole;
    spec.shifts = (Periods){0};
    Periods shifts = whole->shifts.items ? useful_shifts(whole, work) : (Periods){&whole->shift, 1};
    if (shifts.count > 1 && whole->end == NONE) {
        Window all = {shifts.items[0].from, shifts.items[shifts.count - 1].until};
        spec.shift.until = min64(spec.shift.until, all.until);
        spec.max_duration = FOREVER;
        spec.hourly_cost = 0; /* the time between its shifts is not paid */
        spec.max_loads = (int32_t)min64((int64_t)spec.max_loads * shifts.count, NO_LIMIT);
        add_type(splitter, original, owner, spec);
        return 1;
    }
    for (int32_t i = 0; i < shifts.count; i++) {
        spec.shift = window_overlap(shifts.items[i], whole->shift);
        spec.toll = whole->toll / shifts.count;
        spec.start = whole->end == NONE || i == 0 ? whole->start : whole->end;
        if (spec.shift.from > whole->shift.from) {
            memset(spec.used, 0, sizeof spec.used);
            memset(spec.idle, 0, sizeof spec.idle);
        }
        spec.max_loads = loads_in_shift(whole, spec.start);
        add_type(splitter, original, owner, spec);
        if (spec.start != whole->start) {
            spec.start = whole->start;
            spec.max_loads = loads_in_shift(whole, spec.start);
            add_type(splitter, original, owner, spec);
        }
    }
    return shifts.count;
}

SplitProblem split_shifts(const Problem *original) {
    SplitProblem split = {*original, original, original->max_vehicles == original->vehicle_count};
    Problem *problem = &split.problem;
    Splitter splitter = {.problem = problem};
    problem->arena = (Arena){0};
    problem->shifts_are_types = true;
    problem->types = NULL;
    problem->vehicles = NULL;
    problem->type_count = problem->vehicle_count = 0;
    problem->classes = COPY_ARRAY(original->classes, original->class_count);
    split.exact &= !cut_chains(problem);
    Window work = {FOREVER, -FOREVER};
    for (const LoadClass *load = problem->classes; load < problem->classes + problem->class_count;
         load++) {
        work.from = min64(work.from, max64(load->pickup.from, load->delivery.from));
        work.until = max64(work.until, min64(load->pickup.until, load->delivery.until));
    }
    int64_t most_shifts = 0;
    for (TypeId t = 0; t < original->type_count; t++) {
        const VehicleSpec *spec = &original->types[t].spec;
        most_shifts = max64(most_shifts, split_type(&splitter, original, t, work));
        split.exact &= (!spec->shifts.items || shifts_are_independent(spec)) && spec->toll == 0;
    }
    split.exact &= original->vehicle_use != VEHICLE_USE_ALL;
    problem->vehicle_use = VEHICLE_USE_AS_NEEDED;
    problem->max_vehicles =
        (int32_t)min64(most_shifts * original->max_vehicles, problem->vehicle_count);
    problem_note_features(problem);
    return split;
}

void split_problem_free(SplitProblem *split) {
    free(split->problem.classes);
    free(split->problem.types);
    free(split->problem.vehicles);
    arena_free(&split->problem.arena);
}

/* What one of the original's vehicles has been given so far. */
typedef struct Roster {
    ClassId *stops;
    Booking *bookings;
    int32_t count, stop_capacity, booking_capacity;
    Instant busy_until; /* the end of its last shift */
} Roster;

typedef struct Joiner {
    const SplitProblem *split;
    Roster *rosters; /* by vehicle */
    int32_t used;
    RouteWalker walker;
} Joiner;

/* The vehicle of the owner's type that is free for the shift and has had the least work, among the
 * idle ones or among the others. NONE if there is none. */
static VehicleId choose_vehicle(const Joiner *joiner, const VehicleType *shift, bool idle) {
    const Problem *original = joiner->split->original;
    const VehicleType *type = &original->types[shift->owner];
    VehicleId chosen = NONE;
    for (int32_t i = 0; i < type->count && !(idle && joiner->used == original->max_vehicles); i++) {
        const Roster *roster = &joiner->rosters[type->members[i]];
        if ((roster->count == 0) == idle && (idle || roster->busy_until < shift->spec.shift.from) &&
            (chosen == NONE || roster->count < joiner->rosters[chosen].count)) {
            chosen = type->members[i];
        }
    }
    return chosen;
}

static bool try_vehicle(Joiner *joiner, const VehicleType *shift, bool idle, const ClassId *stops,
                        int32_t count, const StopResult *times) {
    VehicleId vehicle = choose_vehicle(joiner, shift, idle);
    if (vehicle == NONE) {
        return false;
    }
    Roster *roster = &joiner->rosters[vehicle];
    RESERVE(roster->stops, roster->stop_capacity, roster->count + count);
    RESERVE(roster->bookings, roster->booking_capacity, roster->count + count);
    for (int32_t i = 0; i < count; i++) {
        roster->stops[roster->count + i] = stops[i];
        roster->bookings[roster->count + i] = (Booking){times[i].load_at, times[i].unload_at};
    }
    const VehicleSpec *spec = &joiner->split->original->types[shift->owner].spec;
    if (!shifts_are_independent(spec) && spec->end != NONE &&
        route_walker_weigh(&joiner->walker, shift->owner, roster->stops, roster->count + count) ==
            UNKNOWN) {
        return false;
    }
    joiner->used += idle;
    roster->count += count;
    roster->busy_until = shift->spec.shift.until;
    return true;
}

/* By the start of the shift; within one, the fullest routes choose first. */
static int compare_routes(const void *left, const void *right, void *vehicles) {
    const Route *a = left;
    const Route *b = right;
    const Vehicle *fleet = vehicles;
    int sooner = compare64(fleet[a->vehicle].spec.shift.from, fleet[b->vehicle].spec.shift.from);
    if (sooner != 0) {
        return sooner;
    }
    return a->count != b->count ? compare64(b->count, a->count) : compare64(a->vehicle, b->vehicle);
}

void join_shifts(const SplitProblem *split, const Plan *shifts, Plan *plan) {
    const Problem *original = split->original;
    Joiner joiner = {split, NEW_ARRAY(Roster, original->vehicle_count), 0,
                     route_walker_new(original, WALK_NARROW)};
    Plan sorted = *shifts;
    sorted.routes = COPY_ARRAY(shifts->routes, shifts->route_count);
    qsort_r(sorted.routes, (size_t)sorted.route_count, sizeof(Route), compare_routes,
            split->problem.vehicles);
    RouteDetails details = {0};
    for (int32_t r = 0; r < sorted.route_count; r++) {
        RouteQuery query = query_of_route(&sorted, r, NULL);
        const VehicleType *shift =
            &split->problem.types[split->problem.vehicles[query.vehicle].type];
        const VehicleSpec *owner = &original->types[shift->owner].spec;
        bool idle_first = original->vehicle_use == VEHICLE_USE_ALL ||
                          (shift->spec.start == owner->start && owner->start != owner->end);
        evaluate_query(&split->problem, &query, &details);
        if (!try_vehicle(&joiner, shift, idle_first, query.stops, query.count, details.stops)) {
            try_vehicle(&joiner, shift, !idle_first, query.stops, query.count, details.stops);
        }
    }
    plan_clear(plan);
    for (VehicleId v = 0; v < original->vehicle_count; v++) {
        Roster *roster = &joiner.rosters[v];
        plan_add_booked_route(plan, v, roster->stops, roster->bookings, roster->count);
        free(roster->stops);
        free(roster->bookings);
    }
    route_details_free(&details);
    route_walker_free(&joiner.walker);
    free(sorted.routes);
    free(joiner.rosters);
}
