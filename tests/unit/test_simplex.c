/* The network simplex and its pricing, against successive shortest paths. */
#include "fixture.h"
#include "haulplan/base/random.h"
#include "solve/flow/transport.h"
#include "unit.h"

#include <stdlib.h>

enum { MOST_NODES = 48, MOST_ARCS = 700 };

typedef struct TestArc {
    int32_t from, to, capacity;
    Weight cost;
} TestArc;

typedef struct TestGraph {
    int32_t node_count, arc_count;
    int32_t supplies[MOST_NODES];
    TestArc arcs[MOST_ARCS];
} TestGraph;

typedef struct Optimum {
    bool feasible;
    Weight cost;
} Optimum;

/* Bellman and Ford's method from every node with supply. `via` is 2a for arc a, 2a + 1 against it.
 */
static void find_paths(const TestGraph *graph, const int32_t *flows, Weight *distance,
                       int32_t *via) {
    for (int32_t n = 0; n < graph->node_count; n++) {
        distance[n] = graph->supplies[n] > 0 ? 0 : INT64_MAX;
        via[n] = NONE;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int32_t step = 0; step < 2 * graph->arc_count; step++) {
            TestArc arc = graph->arcs[step / 2];
            bool open = flows[step / 2] < arc.capacity;
            if (step % 2) {
                arc = (TestArc){arc.to, arc.from, 0, -arc.cost};
                open = flows[step / 2] > 0;
            }
            if (open && distance[arc.from] < INT64_MAX &&
                distance[arc.from] + arc.cost < distance[arc.to]) {
                distance[arc.to] = distance[arc.from] + arc.cost;
                via[arc.to] = step;
                changed = true;
            }
        }
    }
}

/* Sends one unit at a time. No cost may be negative. */
static Optimum shortest_paths(TestGraph graph) {
    int32_t flows[MOST_ARCS] = {0};
    Weight cost = 0;
    for (int32_t sink = 0; sink < graph.node_count; sink++) {
        for (; graph.supplies[sink] < 0; graph.supplies[sink]++) {
            Weight distance[MOST_NODES];
            int32_t via[MOST_NODES];
            find_paths(&graph, flows, distance, via);
            if (distance[sink] == INT64_MAX) {
                return (Optimum){false, 0};
            }
            cost += distance[sink];
            int32_t node = sink;
            while (via[node] != NONE) {
                int32_t step = via[node];
                flows[step / 2] += step % 2 ? -1 : 1;
                node = step % 2 ? graph.arcs[step / 2].to : graph.arcs[step / 2].from;
            }
            graph.supplies[node]--;
        }
    }
    return (Optimum){true, cost};
}

/* Few cost levels make for ties, and so for degenerate pivots. */
static TestGraph random_graph(Random *random, Weight unit) {
    TestGraph graph = {.node_count = 2 + random_below(random, 11)};
    for (int32_t units = random_below(random, 12); units > 0; units--) {
        graph.supplies[random_below(random, graph.node_count)]++;
        graph.supplies[random_below(random, graph.node_count)]--;
    }
    int32_t levels = random_below(random, 2) ? 3 : 100;
    graph.arc_count = random_below(random, 6 * graph.node_count);
    for (int32_t a = 0; a < graph.arc_count; a++) {
        int32_t from = random_below(random, graph.node_count);
        int32_t to = (from + 1 + random_below(random, graph.node_count - 1)) % graph.node_count;
        int32_t capacity = random_below(random, 4) ? 1 + random_below(random, 3) : UNCAPPED;
        graph.arcs[a] = (TestArc){from, to, capacity, unit * random_below(random, levels)};
    }
    return graph;
}

static void add_arcs(Simplex *simplex, const TestGraph *graph, int32_t first, int32_t beyond) {
    for (const TestArc *arc = graph->arcs + first; arc < graph->arcs + beyond; arc++) {
        simplex_add_arc(simplex, arc->from, arc->to, arc->cost, arc->capacity);
    }
}

static bool run(Simplex *simplex) {
    SolveControl control = fixture_control(1000);
    Budget budget = budget_begin(&control);
    return CHECK(simplex_run(simplex, INT64_MAX, &budget));
}

/* The simplex's first arcs are the graph's. */
static bool matches_shortest_paths(const Simplex *simplex, TestGraph graph) {
    Optimum optimum = shortest_paths(graph);
    bool sound = CHECK_EQUAL(simplex_is_feasible(simplex), optimum.feasible);
    if (!sound || !optimum.feasible) {
        return sound;
    }
    ArcFlow *flows = simplex_flows(simplex);
    Weight cost = 0;
    for (int32_t a = 0; a < graph.arc_count; a++) {
        sound &= CHECK(flows[a].flow >= 0 && flows[a].flow <= graph.arcs[a].capacity);
        cost += flows[a].flow * graph.arcs[a].cost;
        graph.supplies[graph.arcs[a].from] -= flows[a].flow;
        graph.supplies[graph.arcs[a].to] += flows[a].flow;
    }
    free(flows);
    for (int32_t n = 0; n < graph.node_count; n++) {
        sound &= CHECK_EQUAL(graph.supplies[n], 0);
    }
    return sound && CHECK_EQUAL(cost, optimum.cost);
}

TEST(the_simplex_finds_the_least_cost_as_arcs_are_added_and_at_the_largest_costs) {
    int32_t feasible = 0;
    bool sound = true;
    for (int seed = 1; sound && seed <= 3000; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        TestGraph graph = random_graph(&random, seed % 2 ? 1 : WEIGHT_MAX / 1200);
        Simplex *simplex = simplex_new(graph.node_count, graph.supplies);
        add_arcs(simplex, &graph, 0, graph.arc_count / 2);
        run(simplex);
        add_arcs(simplex, &graph, graph.arc_count / 2, graph.arc_count);
        sound = run(simplex) && matches_shortest_paths(simplex, graph);
        feasible += simplex_is_feasible(simplex);
        simplex_free(simplex);
    }
    CHECK(feasible > 1000 && feasible < 2500);
}

TEST(moving_supply_gives_what_a_fresh_start_would) {
    bool sound = true;
    for (int seed = 1; sound && seed <= 600; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        TestGraph graph = random_graph(&random, seed % 2 ? 1 : WEIGHT_MAX / 2400);
        Simplex *simplex = simplex_new(graph.node_count, graph.supplies);
        add_arcs(simplex, &graph, 0, graph.arc_count);
        sound = run(simplex);
        for (int32_t amount = 1; sound && amount <= 3 && simplex_is_feasible(simplex); amount++) {
            simplex_move_supply(simplex, 0, 1, amount);
            graph.supplies[0] -= amount;
            graph.supplies[1] += amount;
            sound = run(simplex) && matches_shortest_paths(simplex, graph);
        }
        simplex_free(simplex);
    }
}

TEST(a_later_objective_chooses_among_the_optima_of_the_earlier) {
    enum { FIRST_OUTWEIGHS = 100000 };
    bool sound = true;
    for (int seed = 1; sound && seed <= 1000; seed++) {
        unit_context("(seed %d)", seed);
        Random random = {(uint64_t)seed};
        TestGraph graph = random_graph(&random, FIRST_OUTWEIGHS);
        Simplex *simplex = simplex_new(graph.node_count, graph.supplies);
        add_arcs(simplex, &graph, 0, graph.arc_count);
        if (run(simplex) && simplex_is_feasible(simplex)) {
            Weight second[MOST_ARCS];
            for (int32_t a = 0; a < graph.arc_count; a++) {
                second[a] = random_below(&random, 100);
                graph.arcs[a].cost += second[a];
            }
            simplex_next_objective(simplex, second);
            sound = run(simplex) && matches_shortest_paths(simplex, graph);
        }
        simplex_free(simplex);
    }
}

enum { SIDE = 23 };

static void price_tail(void *context, int32_t tail, TailPricing *priced) {
    const Weight *row = (const Weight *)context + tail * SIDE;
    TailPricing portable = *priced;
    price_row_portably(row, SIDE, &portable);
    price_row(row, SIDE, priced);
    CHECK_EQUAL(priced->arc_count, portable.arc_count);
    for (int32_t i = 0; i < priced->arc_count; i++) {
        CHECK_EQUAL(priced->arcs[i].head, portable.arcs[i].head);
    }
}

static TestGraph random_transport(Random *random, Weight *costs) {
    TestGraph graph = {.node_count = 2 * SIDE};
    for (int32_t units = 0; units < 3 * SIDE; units++) {
        graph.supplies[random_below(random, SIDE)]++;
        graph.supplies[SIDE + random_below(random, SIDE)]--;
    }
    int32_t density = 1 + random_below(random, 6);
    for (int32_t cell = 0; cell < SIDE * SIDE; cell++) {
        /* Every tail prefers the same heads, so that it takes many rounds. */
        Weight cost = (cell / SIDE + 1) * (cell % SIDE) + random_below(random, 9);
        costs[cell] = random_below(random, 6) < density ? cost : NO_COST;
        if (costs[cell] != NO_COST) {
            graph.arcs[graph.arc_count++] =
                (TestArc){cell / SIDE, SIDE + cell % SIDE, UNCAPPED, cost};
        }
    }
    return graph;
}

TEST(pricing_rows_in_reaches_the_optimum_with_or_without_vector_instructions) {
    bool sound = true;
    for (int seed = 1; sound && seed <= 100; seed++) {
        unit_context("(seed %d)", seed);
        Weight costs[SIDE * SIDE];
        TestGraph graph = random_transport(&(Random){(uint64_t)seed}, costs);
        Optimum optimum = shortest_paths(graph);
        SolveControl control = fixture_control(1000);
        Budget budget = budget_begin(&control);
        Simplex *simplex = simplex_new(graph.node_count, graph.supplies);
        sound = CHECK(transport_solve(simplex, &(TransportPricer){SIDE, costs, NULL, price_tail, 0},
                                      &budget));
        ArcFlow *flows = simplex_flows(simplex);
        Weight cost = 0;
        for (int32_t a = 0; a < simplex_arc_count(simplex); a++) {
            cost += flows[a].flow * costs[flows[a].from * SIDE + flows[a].to - SIDE];
        }
        sound = sound && CHECK_EQUAL(simplex_is_feasible(simplex), optimum.feasible) &&
                (!optimum.feasible || CHECK_EQUAL(cost, optimum.cost));
        free(flows);
        simplex_free(simplex);
    }
}
