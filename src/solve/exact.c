/* Dynamic programming over sets of loads: first the best route of each vehicle type for each set,
 * then the best way to share the loads among the vehicles. */
#include "solve/stages.h"

#include "haulplan/rules/walk.h"

#include <stdlib.h>
#include <string.h>

/* Loads of one class are always taken in order, so repeated loads cost far fewer routes. */
enum {
    MOST_LOADS = 12,
    MOST_LABELS = 1 << 19,
    MOST_ROUTES = 1 << 20,
    WORK_PER_LABEL = 12,
    WORK_PER_SHARE = 3
};

#define MOST_WORK (150 * WORK_PER_MS)

typedef uint32_t LoadSet;

/* Goals 3 and 4. Length stands for both minutes and loads, as only one of them varies. */
typedef struct PlanValue {
    Weight weight; /* UNKNOWN: there is no such route or plan */
    int64_t length;
} PlanValue;

/* The start of a route, up to a delivery. */
typedef struct SetLabel {
    WalkState state;
    int32_t load, previous; /* the last load, and the label before it or NONE */
    int32_t sibling;        /* the next label with the same set and last load */
} SetLabel;

typedef struct BestRoute {
    PlanValue value;
    int8_t loads[MOST_LOADS];
} BestRoute;

typedef struct Exact {
    const Problem *problem;
    Budget *budget;
    int32_t count;
    LoadSet sets;
    ClassId class_of[MOST_LOADS];
    Walk walk; /* of the type in hand */
    WalkStates reached;
    LoadSet *canonical; /* each set with its loads moved to the front of their classes */
    BestRoute *routes;  /* by type and canonical set */
    SetLabel *labels;
    int32_t label_count, label_capacity;
    int32_t *first_label; /* by set and last load */
} Exact;

static bool improves(PlanValue value, PlanValue best) {
    return best.weight == UNKNOWN || value.weight < best.weight ||
           (value.weight == best.weight && value.length < best.length);
}

/* Without times, the states differ only in weight and length. */
static bool dominates(Exact *exact, const SetLabel *a, const SetLabel *b) {
    if (!exact->problem->timed) {
        return !improves((PlanValue){b->state.weight, b->state.ready},
                         (PlanValue){a->state.weight, a->state.ready});
    }
    return walk_dominates(&exact->walk, &a->state, &b->state);
}

static void keep_label(Exact *exact, LoadSet set, SetLabel label) {
    int32_t *head = &exact->first_label[set * MOST_LOADS + (LoadSet)label.load];
    for (int32_t *link = head; *link != NONE;) {
        SetLabel *other = &exact->labels[*link];
        exact->budget->done += WORK_PER_SHARE;
        if (dominates(exact, other, &label)) {
            return;
        }
        if (dominates(exact, &label, other)) {
            *link = other->sibling;
        } else {
            link = &other->sibling;
        }
    }
    RESERVE(exact->labels, exact->label_capacity, exact->label_count + 1);
    label.sibling = *head;
    *head = exact->label_count;
    exact->labels[exact->label_count++] = label;
}

static ClassId last_class(const Exact *exact, int32_t label) {
    return label == NONE ? NONE : exact->class_of[exact->labels[label].load];
}

static void extend(Exact *exact, LoadSet set, int32_t from) {
    WalkState state =
        from == NONE ? walk_begin(&exact->walk, exact->walk.type) : exact->labels[from].state;
    for (int32_t load = 0; load < exact->count; load++) {
        LoadSet larger = set | 1U << load;
        if (larger == set || exact->canonical[larger] != larger) {
            continue;
        }
        exact->budget->done += WORK_PER_LABEL;
        exact->reached.count = 0;
        walk_add_load(&exact->walk, &(WalkStates){&state, 1, 1}, last_class(exact, from),
                      exact->class_of[load], &exact->reached);
        for (int32_t i = 0; i < exact->reached.count; i++) {
            keep_label(exact, larger, (SetLabel){exact->reached.items[i], load, from, NONE});
        }
    }
}

static void finish(Exact *exact, LoadSet set, int32_t last) {
    BestRoute *best = &exact->routes[(LoadSet)exact->walk.type * exact->sets + set];
    exact->reached.count = 0;
    walk_end(&exact->walk, &(WalkStates){&exact->labels[last].state, 1, 1}, last_class(exact, last),
             &exact->reached);
    for (int32_t i = 0; i < exact->reached.count; i++) {
        const WalkState *ended = &exact->reached.items[i];
        int32_t count = __builtin_popcount(set);
        PlanValue value = {ended->weight, walk_duration(ended) + count};
        if (improves(value, best->value)) {
            best->value = value;
            for (int32_t at = last; at != NONE; at = exact->labels[at].previous) {
                best->loads[--count] = (int8_t)exact->labels[at].load;
            }
        }
    }
}

static bool find_routes(Exact *exact, TypeId type) {
    walk_set_type(&exact->walk, type);
    memset(exact->first_label, NONE, exact->sets * MOST_LOADS * sizeof(int32_t));
    exact->label_count = 0;
    extend(exact, 0, NONE);
    for (LoadSet set = 0; set < exact->sets; set++) {
        exact->routes[(LoadSet)type * exact->sets + set].value.weight = UNKNOWN;
        for (LoadSet last = 0; last < (LoadSet)exact->count; last++) {
            int32_t at = exact->first_label[set * MOST_LOADS + last];
            for (; at != NONE; at = exact->labels[at].sibling) {
                finish(exact, set, at);
                extend(exact, set, at);
            }
        }
        Work walked = exact->problem->needs_walk ? exact->walk.work : 0;
        exact->walk.work = 0;
        if (!budget_spend(exact->budget, WORK_PER_LABEL + walked) || exact->walk.incomplete ||
            exact->label_count > MOST_LABELS) {
            return false;
        }
    }
    return true;
}

/* The best plans of the vehicles so far, by canonical set and number of vehicles at work. */
typedef struct Shares {
    int32_t columns; /* vehicles at work, from 0 */
    PlanValue *values;
    VehicleId *vehicles; /* those that can matter: no more of a type than may be at work */
    int32_t vehicle_count;
    uint16_t *taken; /* for each of those vehicles, what it carries in each cell */
} Shares;

static size_t cell_of(const Shares *shares, LoadSet set, int32_t used) {
    return (size_t)set * (size_t)shares->columns + (size_t)used;
}

/* Larger sets go first, so that each builds on plans that do not have this vehicle yet. */
static bool add_vehicle(const Exact *exact, Shares *shares, int32_t index) {
    TypeId type = exact->problem->vehicles[shares->vehicles[index]].type;
    const BestRoute *routes = &exact->routes[(LoadSet)type * exact->sets];
    uint16_t *taken = shares->taken + (size_t)index * cell_of(shares, exact->sets, 0);
    for (LoadSet set = exact->sets - 1; set > 0; set--) {
        for (LoadSet own = exact->canonical[set] == set ? set : 0; own; own = (own - 1) & set) {
            PlanValue route = routes[own].value;
            LoadSet rest = exact->canonical[set & ~own];
            int32_t most = min32(shares->columns - 2, min32(index, __builtin_popcount(rest)));
            for (int32_t used = 0; route.weight != UNKNOWN && used <= most; used++) {
                PlanValue others = shares->values[cell_of(shares, rest, used)];
                PlanValue both = {others.weight + route.weight, max64(others.length, route.length)};
                size_t cell = cell_of(shares, set, used + 1);
                if (others.weight != UNKNOWN && improves(both, shares->values[cell])) {
                    shares->values[cell] = both;
                    taken[cell] = (uint16_t)own;
                }
                exact->budget->done += WORK_PER_SHARE;
            }
            exact->budget->done += WORK_PER_SHARE;
        }
    }
    return budget_check(exact->budget);
}

/* Goal 1 as a number: a hexadecimal digit for each priority. */
static int64_t service_of(const Exact *exact, LoadSet set) {
    const LoadClass *classes = exact->problem->classes;
    int64_t service = 0;
    for (int32_t load = 0; load < exact->count; load++) {
        int32_t lower = 0;
        for (int32_t other = 0; other < exact->count; other++) {
            lower += classes[exact->class_of[other]].rank > classes[exact->class_of[load]].rank;
        }
        bool served = set >> load & 1 || classes[exact->class_of[load]].outside != UNKNOWN;
        service += (int64_t)served << (4 * lower);
    }
    return service;
}

/* With the loads that go to carriers. */
static PlanValue value_of(const Exact *exact, const Shares *shares, LoadSet set, int32_t used) {
    PlanValue value = shares->values[cell_of(shares, set, used)];
    for (int32_t load = 0; load < exact->count; load++) {
        Weight outside = exact->problem->classes[exact->class_of[load]].outside;
        value.weight = add_known(value.weight, set >> load & 1 ? 0 : max64(outside, 0));
    }
    return value;
}

static void offer_best(const Exact *exact, const Shares *shares, Solution *solution) {
    bool use_all = exact->problem->vehicle_use == VEHICLE_USE_ALL;
    LoadSet best_set = 0;
    int32_t best_used = 0;
    int64_t best_service = 16 * service_of(exact, 0);
    for (LoadSet set = 1; set < exact->sets; set++) {
        int64_t loads = exact->canonical[set] == set ? service_of(exact, set) : 0;
        for (int32_t used = 1; loads > 0 && used < shares->columns; used++) {
            PlanValue value = value_of(exact, shares, set, used);
            int64_t service = 16 * loads + (use_all ? used : 0);
            if (value.weight != UNKNOWN && service >= best_service &&
                (service > best_service ||
                 improves(value, value_of(exact, shares, best_set, best_used)))) {
                best_set = set;
                best_used = used;
                best_service = service;
            }
        }
    }
    Weight weight = value_of(exact, shares, best_set, best_used).weight;
    Plan plan = {0};
    for (int32_t index = shares->vehicle_count - 1; best_set; index--) {
        LoadSet own = shares->taken[(size_t)index * cell_of(shares, exact->sets, 0) +
                                    cell_of(shares, best_set, best_used)];
        VehicleId vehicle = shares->vehicles[index];
        const BestRoute *route =
            &exact->routes[(LoadSet)exact->problem->vehicles[vehicle].type * exact->sets + own];
        ClassId stops[MOST_LOADS];
        for (int32_t i = 0; i < __builtin_popcount(own); i++) {
            stops[i] = exact->class_of[route->loads[i]];
        }
        plan_add_route(&plan, vehicle, stops, __builtin_popcount(own));
        best_set = exact->canonical[best_set & ~own];
        best_used -= own != 0;
    }
    if (!solution_offer(solution, &plan)) {
        solution_prove_service(solution);
        /* Fees that grow are rounded in steps here, and at once by the evaluator. */
        bool rounded =
            exact->problem->has_late_fees && solution->result.weight - weight <= exact->count;
        solution_bound_present(solution, rounded ? solution->result.weight : weight);
    }
    plan_free(&plan);
}

static void share_loads(const Exact *exact, Solution *solution) {
    const Problem *problem = exact->problem;
    int32_t most_used = min32(problem->max_vehicles, exact->count);
    Shares shares = {.columns = most_used + 1,
                     .vehicles = NEW_ARRAY(VehicleId, problem->vehicle_count)};
    for (TypeId t = 0; t < problem->type_count; t++) {
        for (int32_t i = 0; i < min32(problem->types[t].count, most_used); i++) {
            shares.vehicles[shares.vehicle_count++] = problem->types[t].members[i];
        }
    }
    size_t cells = cell_of(&shares, exact->sets, 0);
    shares.values = NEW_ARRAY(PlanValue, cells);
    shares.taken = NEW_ARRAY(uint16_t, cells * (size_t)shares.vehicle_count);
    for (size_t cell = 1; cell < cells; cell++) {
        shares.values[cell].weight = UNKNOWN;
    }
    int32_t added = 0;
    while (added < shares.vehicle_count && add_vehicle(exact, &shares, added)) {
        added++;
    }
    if (added == shares.vehicle_count) {
        offer_best(exact, &shares, solution);
    }
    free(shares.values);
    free(shares.vehicles);
    free(shares.taken);
}

static void list_loads(Exact *exact) {
    const Problem *problem = exact->problem;
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadSet members = ((1U << problem->classes[c].count) - 1) << exact->count;
        for (LoadSet set = 0; set < exact->sets; set++) {
            exact->canonical[set] |= ((1U << __builtin_popcount(set & members)) - 1)
                                     << exact->count;
        }
        for (int32_t i = 0; i < problem->classes[c].count; i++) {
            exact->class_of[exact->count++] = c;
        }
    }
}

void exact_solve(Solution *solution, Budget *budget) {
    const Problem *problem = solution->problem;
    if (problem->load_count > MOST_LOADS ||
        (int64_t)problem->type_count << problem->load_count > MOST_ROUTES) {
        return;
    }
    solution_enter(solution, "exact");
    Budget share = budget_share(budget, MOST_WORK);
    LoadSet sets = 1U << problem->load_count;
    Exact exact = {.problem = problem,
                   .budget = &share,
                   .walk = walk_new(problem, WALK_WIDEST),
                   .sets = sets,
                   .canonical = NEW_ARRAY(LoadSet, sets),
                   .routes = NEW_ARRAY(BestRoute, sets * (LoadSet)problem->type_count),
                   .first_label = NEW_ARRAY(int32_t, sets * MOST_LOADS)};
    list_loads(&exact);
    TypeId type = 0;
    while (type < problem->type_count && find_routes(&exact, type)) {
        type++;
    }
    if (type == problem->type_count) {
        share_loads(&exact, solution);
    }
    free(exact.canonical);
    free(exact.routes);
    free(exact.labels);
    free(exact.reached.items);
    walk_free(&exact.walk);
    free(exact.first_label);
    budget_settle(budget, &share);
}
