/* Walks routes forwards, and prunes with the labels of an exact pass backwards. */
#include "solve/columns/enumerate.h"

#include "haulplan/rules/walk.h"
#include "solve/columns/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_DEPTH = 100 };
enum { CLASS_WORK = 5, ROUTE_WORK = 150, LABEL_WORK = 10 };

typedef struct Enumeration {
    Pricer *pricer;
    const MasterDuals *duals;
    double limit;
    int32_t most;
    Pool *routes;
    Budget *budget;

    const TypeGroup *group;
    const PricingType *vehicle;
    double *completions;
    int32_t *left; /* by class: loads that the group may carry and the route has not */
    ClassId stops[MOST_DEPTH];
    Walk walk;
    WalkStates states[MOST_DEPTH + 1]; /* after so many loads, if segments are not exact */
} Enumeration;

/* A route so far. */
typedef struct Prefix {
    Segment segment;
    double weight; /* reduced */
    int32_t at, loads;
} Prefix;

static void finish(Enumeration *listing, const Prefix *prefix) {
    const PricingGraph *graph = &listing->pricer->graph;
    if (prefix->weight +
            graph_moves_to(graph, listing->group, listing->group->end)[prefix->at].weight >
        listing->limit) {
        return;
    }
    Column column = {listing->vehicle->type, prefix->loads, listing->stops, 0};
    column.weight =
        instance_weigh_route(graph->demand->instance, column.type, column.stops, column.count);
    if (column.weight != UNKNOWN) {
        pool_merge(listing->routes, column);
    }
    budget_spend(listing->budget,
                 ROUTE_WORK + instance_walk_work(graph->demand->instance, column.count));
}

/* False if the class cannot come next in a route within the limit. */
static bool extend(const Enumeration *listing, const Prefix *prefix, const PricingClass *load,
                   Prefix *longer) {
    const Labels *labels = &listing->pricer->labels;
    PricingArc move = graph_moves_to(labels->graph, listing->group, load->pickup)[prefix->at];
    const double *completions = listing->completions + load->delivery * labels->bucket_count;
    double weight = prefix->weight + move.weight +
                    listing->group->rates->weights[load - labels->graph->classes] -
                    listing->duals->load[load->class_id];
    if (weight + completions[labels->bucket_count - 1] > listing->limit ||
        !segment_can_join(prefix->segment, move.time, load->segment)) {
        return false;
    }
    Segment segment = segment_join(prefix->segment, move.time, load->segment);
    Instant ready = segment_earliest_end(segment);
    *longer = (Prefix){segment, weight, load->delivery, prefix->loads + 1};
    return ready <= listing->group->until &&
           segment_duration(segment) <= listing->vehicle->max_duration &&
           weight + completions[labels_bucket(labels, ready)] <= listing->limit;
}

/* False if the walk refuses the last load, or finds it done too late for the limit. */
static bool confirm(Enumeration *listing, Prefix *prefix) {
    if (!listing->pricer->walk_pass) {
        return true;
    }
    WalkStates *states = &listing->states[prefix->loads];
    const ClassId *last = &listing->stops[prefix->loads - 1];
    states->count = 0;
    walk_add_load(&listing->walk, states - 1, prefix->loads > 1 ? last[-1] : NONE, *last, states);
    budget_spend(listing->budget, listing->walk.work);
    listing->walk.work = 0;
    Instant ready = FOREVER;
    for (int32_t i = 0; i < states->count; i++) {
        ready = min64(ready, states->items[i].ready);
    }
    const Labels *labels = &listing->pricer->labels;
    prefix->segment = segment_ending_from(prefix->segment, ready);
    return states->count > 0 &&
           prefix->weight + listing->completions[prefix->at * labels->bucket_count +
                                                 labels_bucket(labels, ready)] <=
               listing->limit;
}

/* False if the listing must be given up. */
static bool list_from(Enumeration *listing, const Prefix *prefix) {
    const PricingGraph *graph = &listing->pricer->graph;
    if (prefix->loads == listing->vehicle->max_loads) {
        return true;
    }
    bool goes_on = prefix->loads < MOST_DEPTH &&
                   budget_spend(listing->budget, graph->class_count * CLASS_WORK);
    for (int32_t h = 0; goes_on && h < graph->class_count; h++) {
        Prefix longer;
        if (listing->left[h] > 0 && extend(listing, prefix, &graph->classes[h], &longer)) {
            listing->stops[prefix->loads] = graph->classes[h].class_id;
            if (!confirm(listing, &longer)) {
                continue;
            }
            finish(listing, &longer);
            listing->left[h]--;
            goes_on = listing->routes->count <= listing->most && list_from(listing, &longer);
            listing->left[h]++;
        }
    }
    return goes_on;
}

static bool list_group(Enumeration *listing, const TypeGroup *group) {
    const PricingGraph *graph = &listing->pricer->graph;
    const Demand *demand = graph->demand;
    Labels *labels = &listing->pricer->labels;
    if (!labels_run(labels, group, listing->duals, PRICING_EXACT, listing->budget)) {
        return false;
    }
    listing->group = group;
    listing->completions = labels_completions(labels);
    for (int32_t h = 0; h < graph->class_count; h++) {
        ClassId c = graph->classes[h].class_id;
        bool may = instance_may_carry(demand->instance, graph->types[group->first].type, c);
        listing->left[h] = may ? demand->loads[c] : 0;
    }
    bool goes_on =
        budget_spend(listing->budget, (Work)labels->count * LABEL_WORK +
                                          graph->source_count * labels->bucket_count * 3);
    for (int32_t s = group->first; goes_on && s < group->first + group->count; s++) {
        const PricingType *vehicle = listing->vehicle = &graph->types[s];
        Prefix start = {segment_of((Window){vehicle->from, FOREVER}, 0),
                        vehicle->weight - listing->duals->vehicle[vehicle->type], vehicle->start,
                        0};
        walk_set_type(&listing->walk, vehicle->type);
        walk_states_reset(&listing->states[0], walk_begin(&listing->walk, vehicle->type));
        goes_on = list_from(listing, &start) && !listing->walk.incomplete;
    }
    free(listing->completions);
    return goes_on;
}

static bool list_all(Enumeration *listing) {
    const PricingGraph *graph = &listing->pricer->graph;
    bool goes_on = true;
    pool_truncate(listing->routes, 0);
    for (int32_t g = 0; goes_on && g < graph->group_count; g++) {
        goes_on = list_group(listing, &graph->groups[g]);
    }
    return goes_on;
}

double enumerate_routes(Pricer *pricer, const MasterDuals *duals, double wanted, int32_t most,
                        Pool *routes, Budget *budget) {
    Pool listed = {0};
    Enumeration listing = {.pricer = pricer,
                           .duals = duals,
                           .limit = wanted * FIRST_SHARE,
                           .most = most,
                           .routes = &listed,
                           .budget = budget,
                           .walk = walk_new(pricer->graph.demand->instance->problem, WALK_WIDE),
                           .left = NEW_ARRAY(int32_t, pricer->graph.class_count)};
    double reached = -1;
    for (int32_t try = 0; try < MOST_TRIES && reached < wanted && !budget->ended; try++) {
        double widening = 1 / MOST_WIDENING;
        if (list_all(&listing)) {
            Pool earlier = *routes;
            *routes = listed;
            listed = earlier;
            reached = listing.limit;
            widening = fmin(pow(most / (routes->count + 1.0), 1 / GROWTH_POWER), MOST_WIDENING);
        }
        if (reached >= 0 && widening < LEAST_WIDENING) {
            break;
        }
        listing.limit = fmin(listing.limit * widening, wanted);
    }
    for (int32_t i = 0; i <= MOST_DEPTH; i++) {
        free(listing.states[i].items);
    }
    walk_free(&listing.walk);
    free(listing.left);
    pool_free(&listed);
    return reached;
}
