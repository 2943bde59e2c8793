/* Chooses a part of the plan by the relaxation's advice, and plans it again.
 *
 * A route's reduced weight is its share of the gap, so a part starts from a wasteful route. It
 * grows by the routes whose loads the relaxation would rather combine with those already in it. */
#include "solve/columns/rework.h"

#include "solve/columns/branch.h"
#include "solve/columns/route_lp.h"

#include <math.h>
#include <stdlib.h>

/* A part's size grows while parts are solved within their work, and shrinks when one is not. */
#define FIRST_LOADS 60.0
#define FEWEST_LOADS 10.0
#define GROWTH 1.03
#define SHRINKAGE 0.9
#define PART_WORK (150 * WORK_PER_MS)
#define WASTEFUL_SHARE 0.15 /* of a part's routes: chosen for their waste alone */
#define LEAST_WASTE_IN_LEEWAYS 0.1
enum { LISTED_ROUTES = 3000, ADVISERS_PER_CLASS = 2 };
enum { MOST_IDLE_TYPES = 60, MOST_LEFT_OUT = 30, TRIES_PER_ROUTE = 20, PLAN_WORK_PER_LOAD = 80 };

typedef struct Part {
    Rework *rework;
    Pool plan;
    Carriers in_plan;
    double *waste; /* by route of the plan: its reduced weight plus that of all before it */
    bool *taken;   /* by route of the plan */
    Pool routes;   /* those taken */
    Demand demand;
    bool serves_more; /* the demand asks for better service than the plan gives */
} Part;

static Carriers carriers_of(const Pool *pool, int32_t route_count, int32_t class_count) {
    Carriers carriers = {NEW_ARRAY(int32_t, class_count + 2), NEW_ARRAY(int32_t, pool->stop_count)};
    for (int32_t r = 0; r < route_count; r++) {
        Column column = pool_column(pool, r);
        for (int32_t i = 0; i < column.count; i++) {
            carriers.first[column.stops[i] + 2]++;
        }
    }
    for (ClassId c = 0; c < class_count; c++) {
        carriers.first[c + 2] += carriers.first[c + 1];
    }
    for (int32_t r = 0; r < route_count; r++) {
        Column column = pool_column(pool, r);
        for (int32_t i = 0; i < column.count; i++) {
            carriers.routes[carriers.first[column.stops[i] + 1]++] = r;
        }
    }
    return carriers;
}

static void carriers_free(Carriers *carriers) {
    free(carriers->first);
    free(carriers->routes);
}

/* NONE if no route carries the class. */
static int32_t any_carrier(const Carriers *carriers, ClassId class_id, Random *random) {
    int32_t count = carriers->first[class_id + 1] - carriers->first[class_id];
    return count > 0 ? carriers->routes[carriers->first[class_id] + random_below(random, count)]
                     : NONE;
}

static ClassId any_stop(const Pool *pool, int32_t route, Random *random) {
    Column column = pool_column(pool, route);
    return column.stops[random_below(random, column.count)];
}

void rework_init(Rework *rework, Workshop *shop, const Pool *library) {
    int32_t classes = shop->instance->problem->class_count;
    int32_t advisers = min32(library->count, ADVISERS_PER_CLASS * classes);
    *rework = (Rework){shop, library, carriers_of(library, advisers, classes), FIRST_LOADS};
}

void rework_free(Rework *rework) {
    carriers_free(&rework->in_library);
    *rework = (Rework){0};
}

static int32_t wasteful_route(const Part *part) {
    double drawn = random_unit(&part->rework->shop->random) * part->waste[part->plan.count - 1];
    int32_t low = 0;
    for (int32_t high = part->plan.count - 1; low < high;) {
        int32_t middle = (low + high) / 2;
        if (part->waste[middle] <= drawn) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static int32_t advised_route(const Part *part) {
    Random *random = &part->rework->shop->random;
    ClassId inside = any_stop(&part->routes, random_below(random, part->routes.count), random);
    int32_t adviser = any_carrier(&part->rework->in_library, inside, random);
    return adviser == NONE ? NONE
                           : any_carrier(&part->in_plan,
                                         any_stop(part->rework->library, adviser, random), random);
}

static void take_routes(Part *part) {
    Workshop *shop = part->rework->shop;
    double waste = 0;
    for (int32_t r = 0; r < part->plan.count; r++) {
        waste += fmax(prices_reduce(&shop->prices, pool_column(&part->plan, r), true), 0) +
                 shop->tariff.leeway * LEAST_WASTE_IN_LEEWAYS;
        part->waste[r] = waste;
    }
    int64_t tries = TRIES_PER_ROUTE * (int64_t)part->rework->loads;
    while (tries-- > 0 && part->routes.stop_count < part->rework->loads) {
        bool wasteful = part->routes.count == 0 || random_unit(&shop->random) < WASTEFUL_SHARE;
        int32_t route = wasteful ? wasteful_route(part) : advised_route(part);
        if (route != NONE && !part->taken[route]) {
            part->taken[route] = true;
            pool_append(&part->routes, pool_column(&part->plan, route));
        }
    }
}

/* Keeps about `most` of the entries that are not zero. */
static void thin_out(int32_t *counts, int32_t size, int32_t most, Random *random) {
    int32_t present = 0;
    for (int32_t i = 0; i < size; i++) {
        present += counts[i] > 0;
    }
    for (int32_t i = 0; present > most && i < size; i++) {
        counts[i] = random_below(random, present) < most ? counts[i] : 0;
    }
}

/* The part may also use some of the idle vehicles, and swap its loads for some of those left out.
 */
static void frame_demand(Part *part) {
    Workshop *shop = part->rework->shop;
    const Problem *problem = shop->instance->problem;
    Demand *demand = &part->demand;
    for (int32_t r = 0; r < part->plan.count; r++) {
        demand_deduct(demand, pool_column(&part->plan, r), 1);
    }
    thin_out(demand->loads, problem->class_count, MOST_LEFT_OUT, &shop->random);
    thin_out(demand->vehicles, problem->type_count, MOST_IDLE_TYPES, &shop->random);
    int32_t short_rank = problem->rank_count;
    for (ClassId c = 0; c < problem->class_count; c++) {
        int32_t rank = problem->classes[c].rank;
        demand->spare[rank] += demand->loads[c];
        if (demand->loads[c] > 0 && rank >= shop->settled_ranks) {
            short_rank = min32(short_rank, rank);
        }
    }
    for (int32_t r = 0; r < part->routes.count; r++) {
        demand_deduct(demand, pool_column(&part->routes, r), -1);
    }
    demand->fewest = problem->vehicle_use == VEHICLE_USE_ALL ? part->routes.count : 0;
    part->serves_more =
        !solution_has_best_service(shop->solution) && random_below(&shop->random, 2) == 0;
    if (part->serves_more && short_rank < problem->rank_count) {
        demand->spare[short_rank]--;
    } else if (part->serves_more) {
        part->serves_more = demand->fewest > 0 && demand->fewest < demand->most;
        demand->fewest += part->serves_more;
    }
}

static void offer_with_the_rest(const Part *part, Pool *routes) {
    for (int32_t r = 0; r < part->plan.count; r++) {
        if (!part->taken[r]) {
            pool_append(routes, pool_column(&part->plan, r));
        }
    }
    workshop_offer(part->rework->shop, routes);
}

/* False if it ran out of time. */
static bool plan_again(Part *part, RouteLp *relaxation) {
    Workshop *shop = part->rework->shop;
    Weight weight = pool_weight(&part->routes);
    Closing closing = {.cutoff = weight, .most_routes = LISTED_ROUTES};
    if (part->serves_more) {
        closing.cutoff = round_bound(2 * ((double)weight + shop->tariff.route), shop->step);
    }
    route_lp_start(relaxation, &shop->prices, part->rework->library);
    for (int32_t r = 0; r < part->routes.count; r++) {
        master_add(&relaxation->master, pool_column(&part->routes, r));
    }
    double heaviest = (double)(closing.cutoff - shop->step);
    if (!route_lp_solve(relaxation, (Aim){RIGOUR_EXACT, heaviest, 0})) {
        return false;
    }
    close_gap(shop, &relaxation->pricer, &relaxation->proof, &part->demand, &closing);
    if (closing.found) {
        offer_with_the_rest(part, &closing.best);
    }
    pool_free(&closing.best);
    return closing.finished;
}

void rework_part(Rework *rework) {
    Workshop *shop = rework->shop;
    const Problem *problem = shop->instance->problem;
    const Plan *plan = &shop->solution->plan;
    Part part = {.rework = rework,
                 .waste = NEW_ARRAY(double, plan->route_count),
                 .taken = NEW_ARRAY(bool, plan->route_count),
                 .demand = demand_of_batch(shop->instance)};
    pool_append_plan(&part.plan, shop->instance, plan);
    part.in_plan = carriers_of(&part.plan, part.plan.count, problem->class_count);
    budget_spend(shop->budget, (Work)problem->load_count * PLAN_WORK_PER_LOAD);
    take_routes(&part);
    frame_demand(&part);
    workshop_allow(shop, PART_WORK);
    RouteLp *relaxation = route_lp_create(shop, &part.demand, &shop->tariff);
    bool easy = relaxation && plan_again(&part, relaxation);
    rework->loads =
        fmax(fmin(rework->loads * (easy ? GROWTH : SHRINKAGE), problem->load_count), FEWEST_LOADS);
    route_lp_free(relaxation);
    pool_free(&part.plan);
    pool_free(&part.routes);
    carriers_free(&part.in_plan);
    demand_free(&part.demand);
    free(part.waste);
    free(part.taken);
}
