/* Builds the flow between trips, and the one that gives its chains to vehicles. */
#include "solve/depots/trip_flow.h"

#include "solve/depots/tuning.h"
#include "solve/flow/simplex.h"

#include <stdlib.h>

/* Its nodes are the trips' exits, their entries, the types' starts, a source and a sink. */
typedef struct TripNetwork {
    const TripGraph *graph;
    const Weight *tolls;
    Simplex *simplex;
    Weight *weights; /* by arc */
    int32_t capacity;
    int32_t first_start, source, sink;
} TripNetwork;

static void add_arc(TripNetwork *network, int32_t from, int32_t to, Weight weight, int32_t room) {
    if (room > 0) {
        int32_t arc = simplex_add_arc(network->simplex, from, to, weight, room);
        RESERVE(network->weights, network->capacity, arc + 1);
        network->weights[arc] = weight;
    }
}

static TripNetwork network_new(const TripGraph *graph, const OpenTrips *open, const Weight *tolls) {
    int32_t trips = graph->trip_count;
    TripNetwork network = {graph, tolls, .first_start = 2 * trips,
                           .source = 2 * trips + graph->type_count};
    network.sink = network.source + 1;
    RESERVE(network.weights, network.capacity, network.sink);
    int32_t *supplies = NEW_ARRAY(int32_t, network.sink + 1);
    for (int32_t trip = 0; trip < trips; trip++) {
        supplies[trip] = open->is_open[trip];
        supplies[trips + trip] = -supplies[trip];
    }
    supplies[network.source] = open->most;
    supplies[network.sink] = -open->most;
    network.simplex = simplex_new(network.sink + 1, supplies);
    free(supplies);
    add_arc(&network, network.source, network.sink, 0, open->most - max32(open->fewest, 0));
    for (TypeId t = 0; t < graph->type_count; t++) {
        add_arc(&network, network.source, network.first_start + t, graph->instance->types[t].weight,
                open->vehicles[t]);
    }
    return network;
}

static Weight with_tolls(const TripNetwork *network, TypedMove move) {
    return move.weight + network->tolls[typed_node(network->graph, move.type, move.tail)] -
           network->tolls[typed_node(network->graph, move.type, move.head)];
}

static int32_t tail_node(const TripNetwork *network, TypedMove move) {
    return move.tail == network->graph->trip_count ? network->first_start + move.type : move.tail;
}

static int32_t head_node(const TripNetwork *network, TypedMove move) {
    int32_t yard = network->graph->trip_count;
    return move.head == yard ? network->sink : yard + move.head;
}

static void add_move(TripNetwork *network, TypedMove move, Weight weight) {
    add_arc(network, tail_node(network, move), head_node(network, move), weight, UNCAPPED);
}

/* Frees the network. */
static TripFlow solve_network(TripNetwork *network, Budget *budget) {
    int32_t trips = network->graph->trip_count;
    Simplex *simplex = network->simplex;
    TripFlow flow = {.next = NEW_ARRAY(int32_t, trips),
                     .entry_price = NEW_ARRAY(Weight, trips),
                     .exit_price = NEW_ARRAY(Weight, trips)};
    flow.solved = budget_spend(budget, (Work)simplex_arc_count(simplex) * FLOW_ARC_WORK) &&
                  simplex_run(simplex, INT64_MAX, budget) && simplex_is_feasible(simplex);
    ArcFlow *arcs = simplex_flows(simplex);
    for (int32_t arc = 0; flow.solved && arc < simplex_arc_count(simplex); arc++) {
        flow.weight += arcs[arc].flow * network->weights[arc];
        if (arcs[arc].flow > 0 && arcs[arc].from < trips) {
            flow.next[arcs[arc].from] = min32(arcs[arc].to - trips, trips);
        }
    }
    const Weight *potentials = simplex_potentials(simplex);
    for (int32_t trip = 0; flow.solved && trip < trips; trip++) {
        flow.entry_price[trip] = potentials[trips + trip] - potentials[network->sink];
        flow.exit_price[trip] = potentials[network->sink] - potentials[trip];
    }
    free(arcs);
    free(network->weights);
    simplex_free(simplex);
    return flow;
}

/* Without potentials, every move counts as helpful. */
static bool add_if_helpful(TripNetwork *network, TypedMove move, const Weight *potentials) {
    Weight weight = with_tolls(network, move);
    bool helps = !potentials || weight + potentials[tail_node(network, move)] <
                                    potentials[head_node(network, move)];
    if (helps) {
        add_move(network, move, weight);
    }
    return helps;
}

/* Only the cheapest type's move matters. Its type is NONE if none carries both trips. */
static TypedMove cheapest_move(const TripNetwork *network, int32_t tail, TripLink link) {
    const TripGraph *graph = network->graph;
    TypedMove move = {0, tail, link.head, link.weight, 0};
    TypeId cheapest = NONE;
    for (Weight least = INT64_MAX; move.type < graph->type_count; move.type++) {
        Weight weight = with_tolls(network, move);
        if (weight < least && trip_access(graph, move.type, tail)->carries &&
            trip_access(graph, move.type, link.head)->carries) {
            least = weight;
            cheapest = move.type;
        }
    }
    move.type = cheapest;
    return move;
}

/* True if there were any. */
static bool add_helpful_moves(TripNetwork *network, const Weight *potentials, Budget *budget) {
    const TripGraph *graph = network->graph;
    int32_t yard = graph->trip_count;
    bool added = false;
    for (int32_t trip = 0; trip < yard; trip++) {
        for (TypeId t = 0; t < graph->type_count; t++) {
            const TripAccess *access = trip_access(graph, t, trip);
            TypedMove out = {t, yard, trip, access->from_yard, 0};
            TypedMove home = {t, trip, yard, access->to_yard, 0};
            added |= out.weight != UNKNOWN && add_if_helpful(network, out, potentials);
            added |= home.weight != UNKNOWN && add_if_helpful(network, home, potentials);
        }
        for (int32_t l = graph->first_link[trip]; l < graph->first_link[trip + 1]; l++) {
            TypedMove move = cheapest_move(network, trip, graph->links[l]);
            added |= move.type != NONE && add_if_helpful(network, move, potentials);
        }
    }
    budget_spend(budget, (Work)graph->first_link[yard] * graph->type_count * LINK_PRICING_WORK);
    return added;
}

static void add_moves(TripNetwork *network, const TypedMoves *moves, double bonus) {
    for (int32_t i = 0; i < moves->count; i++) {
        TypedMove move = moves->items[i];
        add_move(network, move, with_tolls(network, move) - (Weight)(bonus * move.use));
    }
}

TripFlow trip_flow_over_all(const TripGraph *graph, const OpenTrips *open, const Weight *tolls,
                            const TypedMoves *likely, Budget *budget) {
    TripNetwork network = network_new(graph, open, tolls);
    if (likely) {
        add_moves(&network, likely, 0);
    } else {
        add_helpful_moves(&network, NULL, budget);
    }
    for (bool added = likely != NULL; added;) {
        added = simplex_run(network.simplex, INT64_MAX, budget) &&
                add_helpful_moves(&network, simplex_potentials(network.simplex), budget);
    }
    return solve_network(&network, budget);
}

TripFlow trip_flow_over(const TripGraph *graph, const OpenTrips *open, const Weight *tolls,
                        const TypedMoves *moves, double bonus, Budget *budget) {
    TripNetwork network = network_new(graph, open, tolls);
    add_moves(&network, moves, bonus);
    return solve_network(&network, budget);
}

void trip_flow_free(TripFlow *flow) {
    free(flow->next);
    free(flow->entry_price);
    free(flow->exit_price);
    *flow = (TripFlow){0};
}

TripRoutes trip_routes_new(const TripGraph *graph) {
    return (TripRoutes){NEW_ARRAY(int32_t, graph->trip_count),
                        NEW_ARRAY(int32_t, graph->trip_count), NEW_ARRAY(TypeId, graph->trip_count),
                        0};
}

void trip_routes_free(TripRoutes *routes) {
    free(routes->next);
    free(routes->first);
    free(routes->type);
    *routes = (TripRoutes){0};
}

void trip_routes_take(TripRoutes *routes, const TripGraph *graph, const TripRoutes *source,
                      int32_t route) {
    routes->first[routes->count] = source->first[route];
    routes->type[routes->count++] = source->type[route];
    for (int32_t trip = source->first[route]; trip < graph->trip_count; trip = source->next[trip]) {
        routes->next[trip] = source->next[trip];
    }
}

int32_t trip_routes_stops(const TripRoutes *routes, const TripGraph *graph, int32_t route,
                          ClassId *stops) {
    int32_t count = 0;
    for (int32_t trip = routes->first[route]; trip < graph->trip_count; trip = routes->next[trip]) {
        stops[count++] = graph->class_of[trip];
    }
    return count;
}

/* Its nodes are the routes, the types and a sink. */
static void choose_types(TripRoutes *routes, const TripGraph *graph, const OpenTrips *open,
                         Budget *budget) {
    int32_t sink = routes->count + graph->type_count;
    int32_t *supplies = NEW_ARRAY(int32_t, sink + 1);
    for (int32_t r = 0; r < routes->count; r++) {
        supplies[r] = 1;
    }
    supplies[sink] = -routes->count;
    Simplex *simplex = simplex_new(sink + 1, supplies);
    ClassId *stops = NEW_ARRAY(ClassId, graph->trip_count);
    for (TypeId t = 0; t < graph->type_count; t++) {
        if (open->vehicles[t] == 0) {
            continue;
        }
        simplex_add_arc(simplex, routes->count + t, sink, 0, open->vehicles[t]);
        for (int32_t r = 0; r < routes->count; r++) {
            int32_t count = trip_routes_stops(routes, graph, r, stops);
            Weight weight = instance_weigh_route(graph->instance, t, stops, count);
            if (weight != UNKNOWN) {
                simplex_add_arc(simplex, r, routes->count + t, weight, 1);
            }
        }
    }
    simplex_run(simplex, INT64_MAX, budget);
    ArcFlow *arcs = simplex_flows(simplex);
    for (int32_t arc = 0; arc < simplex_arc_count(simplex); arc++) {
        if (arcs[arc].flow > 0 && arcs[arc].from < routes->count) {
            routes->type[arcs[arc].from] = arcs[arc].to - routes->count;
        }
    }
    /* A flow that could not place every route may have left too many with one type. */
    int32_t *left = COPY_ARRAY(open->vehicles, graph->type_count);
    for (TypeId *type = routes->type; type < routes->type + routes->count; type++) {
        *type = *type != NONE && left[*type]-- > 0 ? *type : NONE;
    }
    free(left);
    free(arcs);
    free(stops);
    free(supplies);
    simplex_free(simplex);
}

TripRoutes trip_routes_of_flow(const TripGraph *graph, const OpenTrips *open, const TripFlow *flow,
                               Budget *budget) {
    TripRoutes routes = trip_routes_new(graph);
    bool *follows = NEW_ARRAY(bool, graph->trip_count + 1);
    for (int32_t trip = 0; trip < graph->trip_count; trip++) {
        routes.next[trip] = flow->next[trip];
        follows[flow->next[trip]] |= open->is_open[trip];
    }
    for (int32_t trip = 0; trip < graph->trip_count; trip++) {
        if (open->is_open[trip] && !follows[trip]) {
            routes.first[routes.count] = trip;
            routes.type[routes.count++] = NONE;
        }
    }
    free(follows);
    choose_types(&routes, graph, open, budget);
    return routes;
}
