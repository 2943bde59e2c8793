/* Deliveries and starts supply trucks; pickups and ends demand them.
 *
 * An idle vehicle goes from its start to an end without driving. Where their number is bounded,
 * idle vehicles pass through a yard: its gate takes in, and its exit gives out, those that must
 * stay idle, and one arc between the two carries those that may.
 *
 * If no flow serves everything, each class gets an arc that skips its loads, and the goals are met
 * one after another, each among the optima of those before. */
#include "solve/flow/relaxation.h"

#include <stdlib.h>

/* One objective weighs several ranks at once while it stays below this. */
#define MOST_RANK_WEIGHT ((Weight)1 << 36)

/* Where there is a yard, and vehicles that may pass it, its arc is the first. */
enum { BOTTLENECK_ARC = 0, SETUP_WORK = 30 };

void flow_relaxation_init(FlowRelaxation *relaxation, const Problem *problem, FlowKind kind,
                          Budget *budget) {
    *relaxation = (FlowRelaxation){.terminals = terminals_of(problem, kind)};
    relaxation->pricing = flow_pricing_of(&relaxation->terminals, problem, budget);
}

void flow_relaxation_free(FlowRelaxation *relaxation) {
    simplex_free(relaxation->simplex);
    flow_pricing_free(&relaxation->pricing);
    terminals_free(&relaxation->terminals);
}

static int32_t entry_node(const Layout *layout) { return layout->tail_count + layout->head_count; }
static int32_t exit_node(const Layout *layout) { return entry_node(layout) + 1; }
static int32_t node_count(const Layout *layout) { return entry_node(layout) + 2; }

static int32_t most_at_work(const Problem *problem) {
    return min32(problem->max_vehicles, problem->load_count);
}

static bool has_one_end(const Layout *layout) {
    return layout->head_count - layout->pickup_count == 1;
}

/* The yard forgets whose end an idle vehicle takes, so it is avoided where that costs more than
 * counting vehicles gains. */
static bool has_bottleneck(const Layout *layout, const Problem *problem) {
    return problem->vehicle_use == VEHICLE_USE_ALL ||
           problem->max_vehicles < problem->vehicle_count || has_one_end(layout);
}

static void add_idle_arcs(FlowRelaxation *relaxation, bool bottleneck, int32_t least) {
    const Terminals *terminals = &relaxation->terminals;
    const Layout *layout = &terminals->layout;
    Simplex *simplex = relaxation->simplex;
    if (bottleneck && least < relaxation->fleet) {
        simplex_add_arc(simplex, entry_node(layout), exit_node(layout), 0,
                        relaxation->fleet - least);
    }
    for (int32_t start = layout->delivery_count; start < layout->tail_count; start++) {
        int32_t own_end = layout->tail_count + terminals->tails[start].end;
        simplex_add_arc(simplex, start, bottleneck ? entry_node(layout) : own_end, 0, UNCAPPED);
    }
    for (int32_t end = layout->pickup_count; bottleneck && end < layout->head_count; end++) {
        simplex_add_arc(simplex, exit_node(layout), layout->tail_count + end, 0, UNCAPPED);
    }
}

static int32_t *full_supplies(const Terminals *terminals) {
    const Layout *layout = &terminals->layout;
    int32_t *supplies = NEW_ARRAY(int32_t, node_count(layout));
    for (int32_t tail = 0; tail < layout->tail_count; tail++) {
        supplies[tail] = terminals->tails[tail].trucks;
    }
    for (int32_t head = 0; head < layout->head_count; head++) {
        supplies[layout->tail_count + head] = -terminals->heads[head].trucks;
    }
    return supplies;
}

/* Starts a flow that puts at least so many vehicles to work. */
static void restart(FlowRelaxation *relaxation, const Problem *problem, int32_t least) {
    const Terminals *terminals = &relaxation->terminals;
    const Layout *layout = &terminals->layout;
    bool bottleneck = has_bottleneck(layout, problem);
    relaxation->fleet = most_at_work(problem);
    int32_t *supplies = full_supplies(terminals);
    supplies[exit_node(layout)] = bottleneck ? problem->vehicle_count - relaxation->fleet : 0;
    supplies[entry_node(layout)] = -supplies[exit_node(layout)];
    simplex_free(relaxation->simplex);
    relaxation->simplex = simplex_new(node_count(layout), supplies);
    free(supplies);
    add_idle_arcs(relaxation, bottleneck, least);
    relaxation->first_skip = relaxation->first_priced = simplex_arc_count(relaxation->simplex);
    relaxation->resumable = bottleneck && least == relaxation->fleet;
}

static bool run(FlowRelaxation *relaxation, Budget *budget) {
    TransportPricer pricer = flow_pricing_pricer(&relaxation->pricing, relaxation->first_priced);
    return transport_solve(relaxation->simplex, &pricer, budget);
}

/* Aims at every load and at the vehicle target. */
static bool solve_for_everything(FlowRelaxation *relaxation, const Problem *problem,
                                 Budget *budget) {
    const Layout *layout = &relaxation->terminals.layout;
    int32_t target = problem_vehicle_target(problem);
    if (!relaxation->resumable || target < relaxation->fleet) {
        restart(relaxation, problem, max32(target, 1));
    } else if (target > relaxation->fleet) {
        simplex_move_supply(relaxation->simplex, exit_node(layout), entry_node(layout),
                            target - relaxation->fleet);
        relaxation->fleet = target;
    }
    return run(relaxation, budget);
}

typedef struct LevelKey {
    Weight potential;
    int32_t level, node;
} LevelKey;

static int compare_level_keys(const void *left, const void *right) {
    const LevelKey *a = left;
    const LevelKey *b = right;
    return a->level != b->level ? compare64(a->level, b->level)
                                : compare64(a->potential, b->potential);
}

/* While moves are free, one keeps the last objective at its best only between equal potentials. */
static void split_levels(const FlowRelaxation *relaxation, int32_t *levels) {
    int32_t count = entry_node(&relaxation->terminals.layout);
    const Weight *potentials = simplex_potentials(relaxation->simplex);
    LevelKey *keys = NEW_ARRAY(LevelKey, count);
    for (int32_t node = 0; node < count; node++) {
        keys[node] = (LevelKey){potentials[node], levels[node], node};
    }
    qsort(keys, (size_t)count, sizeof *keys, compare_level_keys);
    for (int32_t i = 0, level = 0; i < count; i++) {
        level += i > 0 && compare_level_keys(&keys[i - 1], &keys[i]) != 0;
        levels[keys[i].node] = level;
    }
    free(keys);
}

/* Turns to a new objective, given as costs by arc, which it frees. */
static bool run_objective(FlowRelaxation *relaxation, Weight *costs, int32_t *levels,
                          Budget *budget) {
    split_levels(relaxation, levels);
    simplex_next_objective(relaxation->simplex, costs);
    free(costs);
    budget_spend(budget, (Work)simplex_arc_count(relaxation->simplex) * SETUP_WORK);
    return run(relaxation, budget);
}

static Weight *zero_costs(const FlowRelaxation *relaxation) {
    return NEW_ARRAY(Weight, simplex_arc_count(relaxation->simplex));
}

/* Costs for skipping the loads of the ranks from *rank on, each of which outweighs all that follow.
 * Moves *rank past those that fit. */
static Weight *rank_costs(const FlowRelaxation *relaxation, const Problem *problem, int32_t *rank) {
    Weight *loads = NEW_ARRAY(Weight, problem->rank_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        loads[problem->classes[c].rank] += problem->classes[c].count;
    }
    int32_t first = *rank;
    Weight span = 1;
    while (*rank < problem->rank_count && span * (loads[*rank] + 1) <= MOST_RANK_WEIGHT) {
        span *= loads[(*rank)++] + 1;
    }
    Weight *worth = NEW_ARRAY(Weight, problem->rank_count);
    for (int32_t r = first; r < *rank; r++) {
        worth[r] = span /= loads[r] + 1;
    }
    Weight *costs = zero_costs(relaxation);
    for (ClassId c = 0; c < problem->class_count; c++) {
        costs[relaxation->first_skip + c] = worth[problem->classes[c].rank];
    }
    free(loads);
    free(worth);
    return costs;
}

static Weight *true_costs(const FlowRelaxation *relaxation, const Problem *problem) {
    int32_t tail_count = relaxation->terminals.layout.tail_count;
    Weight *costs = zero_costs(relaxation);
    for (ClassId c = 0; c < problem->class_count; c++) {
        costs[relaxation->first_skip + c] = -problem->classes[c].weight;
    }
    ArcFlow *arcs = simplex_flows(relaxation->simplex);
    for (int32_t a = relaxation->first_priced; a < simplex_arc_count(relaxation->simplex); a++) {
        costs[a] = terminals_move_weight(&relaxation->terminals, problem, arcs[a].from,
                                         arcs[a].to - tail_count);
    }
    free(arcs);
    return costs;
}

static bool solve_goal_by_goal(FlowRelaxation *relaxation, const Problem *problem, Budget *budget) {
    const Layout *layout = &relaxation->terminals.layout;
    restart(relaxation, problem, 0);
    for (ClassId c = 0; c < problem->class_count; c++) {
        simplex_add_arc(relaxation->simplex, layout->delivery_of[c],
                        layout->tail_count + layout->pickup_of[c], 0, problem->classes[c].count);
    }
    relaxation->first_priced = simplex_arc_count(relaxation->simplex);
    int32_t *levels = NEW_ARRAY(int32_t, entry_node(layout));
    relaxation->pricing.levels = levels;
    relaxation->pricing.weightless = true;
    bool on = run(relaxation, budget);
    for (int32_t rank = 0; on && rank < problem->rank_count;) {
        on = run_objective(relaxation, rank_costs(relaxation, problem, &rank), levels, budget);
    }
    if (on && problem->vehicle_use == VEHICLE_USE_ALL) {
        Weight *costs = zero_costs(relaxation);
        costs[BOTTLENECK_ARC] = 1;
        on = run_objective(relaxation, costs, levels, budget);
    }
    relaxation->pricing.weightless = false;
    on = on && run_objective(relaxation, true_costs(relaxation, problem), levels, budget);
    relaxation->pricing.levels = NULL;
    free(levels);
    return on;
}

FlowSolution flow_relaxation_solve(FlowRelaxation *relaxation, const Problem *problem,
                                   Budget *budget) {
    bool optimal = solve_for_everything(relaxation, problem, budget);
    if (optimal && !simplex_is_feasible(relaxation->simplex)) {
        optimal = solve_goal_by_goal(relaxation, problem, budget);
    }
    FlowSolution relaxed = flow_solution_read(relaxation, problem);
    relaxed.optimal = optimal;
    return relaxed;
}

bool flow_relaxation_commit_fleet(const FlowRelaxation *relaxation, const FlowSolution *relaxed,
                                  Budget *budget, FlowSolution *committed) {
    const Problem *problem = relaxed->flow.problem;
    const Layout *layout = &relaxation->terminals.layout;
    if (!has_bottleneck(layout, problem) || has_one_end(layout) ||
        relaxed->vehicles == problem->vehicle_count) {
        return false;
    }
    int32_t *supplies = full_supplies(&relaxation->terminals);
    for (int32_t m = 0; m < relaxed->flow.moves.count; m++) {
        EmptyMove move = relaxed->flow.moves.items[m];
        if (move_is_idle(layout, move)) {
            supplies[move.tail] -= move.trucks;
            supplies[layout->tail_count + move.head] += move.trucks;
        }
    }
    FlowRelaxation narrow = {.terminals = relaxation->terminals,
                             .pricing = relaxation->pricing,
                             .simplex = simplex_new(node_count(layout), supplies),
                             .fleet = relaxation->fleet};
    bool found = run(&narrow, budget) && simplex_is_feasible(narrow.simplex);
    if (found) {
        *committed = flow_solution_read(&narrow, problem);
    }
    simplex_free(narrow.simplex);
    free(supplies);
    return found;
}
