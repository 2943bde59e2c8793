/* Walks routes forwards, and prunes with the labels of an exact pass backwards. */
#include "solve/columns/enumerate.h"

#include <math.h>
#include <stdlib.h>

#define FIRST_SHARE (1.0 / 32) /* of the limit wanted */
#define LEAST_WIDENING 1.15
#define MOST_WIDENING 4.0
#define GROWTH_POWER 2.5 /* the routes grow about as the limit to this power */
enum { MOST_DEPTH = 100, MOST_TRIES = 10 };
enum { HAUL_WORK = 5, ROUTE_WORK = 150, LABEL_WORK = 10 };

typedef struct Walk {
    Pricer *pricer;
    const Prices *prices;
    double limit;
    int32_t most;
    Pool *routes;
    Budget *budget;

    const Group *group;
    const Starter *starter;
    double *completions;
    int32_t *left; /* by haul: loads that the group may carry and the route has not */
    ClassId stops[MOST_DEPTH];
} Walk;

/* A route so far. */
typedef struct Prefix {
    Span span;
    double weight; /* reduced */
    int32_t at, loads;
} Prefix;

static void finish(Walk *walk, const Prefix *prefix) {
    const Graph *graph = &walk->pricer->graph;
    if (prefix->weight + graph_moves_to(graph, walk->group->end)[prefix->at].weight > walk->limit) {
        return;
    }
    Column column = {walk->starter->type, prefix->loads, walk->stops, 0};
    column.weight =
        instance_weigh_route(graph->demand->instance, column.type, column.stops, column.count);
    if (column.weight != UNKNOWN) {
        pool_merge(walk->routes, column);
    }
    budget_spend(walk->budget, ROUTE_WORK);
}

/* False if the haul cannot come next in a route within the limit. */
static bool extend(const Walk *walk, const Prefix *prefix, const Haul *haul, Prefix *longer) {
    const Labels *labels = &walk->pricer->labels;
    Move move = graph_moves_to(labels->graph, haul->pickup)[prefix->at];
    const double *completions = walk->completions + haul->delivery * labels->bucket_count;
    double weight =
        prefix->weight + move.weight + haul->weight - walk->prices->load[haul->class_id];
    if (weight + completions[labels->bucket_count - 1] > walk->limit ||
        !span_can_join(prefix->span, move.time, haul->span)) {
        return false;
    }
    Span span = span_join(prefix->span, move.time, haul->span);
    Instant ready = span.earliest + span.duration;
    *longer = (Prefix){span, weight, haul->delivery, prefix->loads + 1};
    return ready <= walk->group->until && span.duration <= walk->starter->max_duration &&
           weight + completions[labels_bucket(labels, ready)] <= walk->limit;
}

/* False if the walk must be given up. */
static bool walk_on(Walk *walk, const Prefix *prefix) {
    const Graph *graph = &walk->pricer->graph;
    if (prefix->loads == walk->starter->max_loads) {
        return true;
    }
    bool goes_on =
        prefix->loads < MOST_DEPTH && budget_spend(walk->budget, graph->haul_count * HAUL_WORK);
    for (int32_t h = 0; goes_on && h < graph->haul_count; h++) {
        Prefix longer;
        if (walk->left[h] > 0 && extend(walk, prefix, &graph->hauls[h], &longer)) {
            walk->stops[prefix->loads] = graph->hauls[h].class_id;
            finish(walk, &longer);
            walk->left[h]--;
            goes_on = walk->routes->count <= walk->most && walk_on(walk, &longer);
            walk->left[h]++;
        }
    }
    return goes_on;
}

static bool walk_group(Walk *walk, const Group *group) {
    const Graph *graph = &walk->pricer->graph;
    const Demand *demand = graph->demand;
    Labels *labels = &walk->pricer->labels;
    if (!labels_run(labels, group, walk->prices, RIGOUR_EXACT, walk->budget)) {
        return false;
    }
    walk->group = group;
    walk->completions = labels_completions(labels);
    for (int32_t h = 0; h < graph->haul_count; h++) {
        ClassId c = graph->hauls[h].class_id;
        bool may = instance_may_carry(demand->instance, graph->starters[group->first].type, c);
        walk->left[h] = may ? demand->loads[c] : 0;
    }
    bool goes_on = budget_spend(walk->budget, (Work)labels->count * LABEL_WORK +
                                                  graph->source_count * labels->bucket_count * 3);
    for (int32_t s = group->first; goes_on && s < group->first + group->count; s++) {
        const Starter *starter = walk->starter = &graph->starters[s];
        Prefix start = {{0, starter->from, FOREVER},
                        starter->weight - walk->prices->vehicle[starter->type],
                        starter->start,
                        0};
        goes_on = walk_on(walk, &start);
    }
    free(walk->completions);
    return goes_on;
}

static bool walk_all(Walk *walk) {
    const Graph *graph = &walk->pricer->graph;
    bool goes_on = true;
    pool_truncate(walk->routes, 0);
    for (int32_t g = 0; goes_on && g < graph->group_count; g++) {
        goes_on = walk_group(walk, &graph->groups[g]);
    }
    return goes_on;
}

double enumerate_routes(Pricer *pricer, const Prices *prices, double wanted, int32_t most,
                        Pool *routes, Budget *budget) {
    Pool listed = {0};
    Walk walk = {.pricer = pricer,
                 .prices = prices,
                 .limit = wanted * FIRST_SHARE,
                 .most = most,
                 .routes = &listed,
                 .budget = budget,
                 .left = NEW_ARRAY(int32_t, pricer->graph.haul_count)};
    double reached = -1;
    for (int32_t try = 0; try < MOST_TRIES && reached < wanted && !budget->ended; try++) {
        double widening = 1 / MOST_WIDENING;
        if (walk_all(&walk)) {
            Pool earlier = *routes;
            *routes = listed;
            listed = earlier;
            reached = walk.limit;
            widening = fmin(pow(most / (routes->count + 1.0), 1 / GROWTH_POWER), MOST_WIDENING);
        }
        if (reached >= 0 && widening < LEAST_WIDENING) {
            break;
        }
        walk.limit = fmin(walk.limit * widening, wanted);
    }
    free(walk.left);
    pool_free(&listed);
    return reached;
}
