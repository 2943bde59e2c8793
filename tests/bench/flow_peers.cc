// Times haulplan's network simplex and LEMON's on the same dense transportation problems.
//
//   flow_peers random|plane SIZE SEEDS REPEATS   prints both times in ms: the sum over the seeds of
//                                                the best of the repeats
//   flow_peers random|plane SIZE                 prints haulplan's time, the optimum and the
//   problem
//
// Each solver starts from the problem in its own form: a matrix, or a graph with maps.
#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

extern "C" {
#include "haulplan/base/random.h"
#include "solve/flow/transport.h"
}

namespace {

constexpr int MEAN_SUPPLY = 100;
constexpr int DEAREST = 10000000;

struct Transport {
    int size;
    std::vector<int32_t> supplies; // of the tails, then the heads
    std::vector<Weight> costs;     // by tail and head
};

// Costs are independent, or distances between points of a square.
Transport draw(bool plane, int size, uint64_t seed) {
    Random random = {seed};
    Transport problem = {size, std::vector<int32_t>(2 * size), {}};
    for (int truck = 0; truck < size * MEAN_SUPPLY; truck++) {
        problem.supplies[random_below(&random, size)]++;
        problem.supplies[size + random_below(&random, size)]--;
    }
    std::vector<double> x(2 * size), y(2 * size);
    for (int node = 0; node < 2 * size; node++) {
        x[node] = random_unit(&random);
        y[node] = random_unit(&random);
    }
    for (int tail = 0; tail < size; tail++) {
        for (int head = size; head < 2 * size; head++) {
            double share =
                plane ? std::hypot(x[tail] - x[head], y[tail] - y[head]) : random_unit(&random);
            problem.costs.push_back(std::llround(share * DEAREST));
        }
    }
    return problem;
}

struct Timed {
    double ms;
    Weight optimum;
};

template <typename Solve> Timed best_of(int repeats, Solve solve) {
    Timed best = {INFINITY, 0};
    for (int i = 0; i < repeats; i++) {
        auto began = std::chrono::steady_clock::now();
        best.optimum = solve();
        std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - began;
        best.ms = std::min(best.ms, taken.count());
    }
    return best;
}

void price_tail(void *context, int32_t tail, TailPricing *priced) {
    const Transport &problem = *static_cast<const Transport *>(context);
    price_row(&problem.costs[size_t(tail) * problem.size], problem.size, priced);
}

Timed time_haulplan(Transport &problem, int repeats) {
    return best_of(repeats, [&] {
        SolveControl control = {};
        control.time_limit_s = INFINITY;
        Budget budget = budget_begin(&control);
        Simplex *simplex = simplex_new(2 * problem.size, problem.supplies.data());
        TransportPricer pricer = {problem.size, &problem, nullptr, price_tail, 0};
        transport_solve(simplex, &pricer, &budget);
        ArcFlow *arcs = simplex_flows(simplex);
        Weight total = 0;
        for (ArcFlow *arc = arcs; arc < arcs + simplex_arc_count(simplex); arc++) {
            if (arc->flow > 0) {
                total += arc->flow * problem.costs[(arc->from - 1) * problem.size + arc->to];
            }
        }
        free(arcs);
        simplex_free(simplex);
        return total;
    });
}

// With its default pivot rule, block search, and the same integer widths.
Timed time_lemon(const Transport &problem, int repeats) {
    using Graph = lemon::StaticDigraph;
    std::vector<std::pair<int, int>> ends;
    for (int tail = 0; tail < problem.size; tail++) {
        for (int head = 0; head < problem.size; head++) {
            ends.emplace_back(tail, problem.size + head);
        }
    }
    Graph graph;
    graph.build(2 * problem.size, ends.begin(), ends.end());
    Graph::ArcMap<Weight> costs(graph);
    Graph::NodeMap<int32_t> supplies(graph);
    for (int arc = 0; arc < graph.arcNum(); arc++) {
        costs[graph.arc(arc)] = problem.costs[arc];
    }
    for (int node = 0; node < graph.nodeNum(); node++) {
        supplies[graph.node(node)] = problem.supplies[node];
    }
    lemon::NetworkSimplex<Graph, int32_t, Weight> simplex(graph);
    simplex.costMap(costs).supplyMap(supplies);
    return best_of(repeats, [&] {
        simplex.run();
        return simplex.totalCost();
    });
}

int compare(bool plane, int size, int seeds, int repeats) {
    double our_ms = 0, lemon_ms = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        Transport problem = draw(plane, size, seed);
        Timed ours = time_haulplan(problem, repeats);
        Timed lemon = time_lemon(problem, repeats);
        if (ours.optimum != lemon.optimum) {
            std::fprintf(stderr, "the optima of seed %d differ\n", seed);
            return 1;
        }
        our_ms += ours.ms;
        lemon_ms += lemon.ms;
    }
    std::printf("%f %f\n", our_ms, lemon_ms);
    return 0;
}

int describe(bool plane, int size) {
    Transport problem = draw(plane, size, 1);
    Timed ours = time_haulplan(problem, 3);
    std::printf("%f %ld\n", ours.ms, ours.optimum);
    for (int32_t supply : problem.supplies) {
        std::printf("%d\n", std::abs(supply));
    }
    for (Weight cost : problem.costs) {
        std::printf("%ld\n", cost);
    }
    return 0;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3 && argc != 5) {
        std::fputs("usage: flow_peers random|plane SIZE [SEEDS REPEATS]\n", stderr);
        return 2;
    }
    bool plane = std::string(argv[1]) == "plane";
    int size = std::atoi(argv[2]);
    return argc == 3 ? describe(plane, size)
                     : compare(plane, size, std::atoi(argv[3]), std::atoi(argv[4]));
}
