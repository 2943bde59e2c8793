/* Takes the node with the least bound and dives from it, giving the heuristics their share. */
#include "solve/cuts/tree.h"

#include "solve/cuts/branching.h"
#include "solve/cuts/min_heap.h"
#include "solve/cuts/separate.h"
#include "solve/cuts/snapshot.h"

#include <stdlib.h>

/* Snapshots are kept while the open nodes, times the terminals, stay below this. */
enum { MOST_SNAPSHOT_LINES = 4 << 20 };
enum { MOST_NODES = 1 << 21, MOST_EXCLUDED_HAULS = 400 };

/* Cutting stops after so many rounds in a row that close less than LEAST_PROGRESS of the gap. */
enum { ROOT_STALLS = 12, NODE_STALLS = 1, ROUNDS_PER_PRICING = 4 };
#define LEAST_PROGRESS 0.01

/* A dive goes on while it is within this share of the gap from the least bound. */
#define DIVE_SHARE 0.3

/* The heuristics get one part of the work in so many, in turns that grow with it. */
enum { HEURISTIC_PARTS = 4, TURN_PARTS = 16, TURNS_PER_POLISH = 3 };

/* A node is its parent with new limits on one row. */
typedef struct Node {
    int32_t parent, depth;
    Row *row; /* NULL at the root */
    int32_t lower, upper;
    Weight bound;
    Snapshot *start; /* its parent's basis while it waits, if there is room; else NULL */

    /* For the brancher's history; `key` is 0 if there is nothing to learn. */
    uint64_t key;
    double value, parent_objective;
    Side side;
} Node;

typedef struct Tree {
    Incumbent *incumbent;
    Budget *budget;
    bool any_plan;
    Work began, heuristic_work;
    int32_t heuristic_turns;
    Relaxation relaxation;
    Brancher brancher;
    Node *nodes;
    int32_t node_count, node_capacity;
    MinHeap open;
    int32_t entered;  /* the node whose limits the rows have */
    Weight abandoned; /* the least bound of the nodes that could be neither solved nor split */
    Duals root_duals;
    Weight ruled_out_at; /* the cutoff with which they were last used */
} Tree;

enum { ROOT = 0 };

static int32_t add_node(Tree *tree, Node node) {
    RESERVE(tree->nodes, tree->node_capacity, tree->node_count + 1);
    tree->nodes[tree->node_count] = node;
    return tree->node_count++;
}

static int32_t add_child(Tree *tree, int32_t parent, Row *row, int32_t lower, int32_t upper) {
    const Node *above = &tree->nodes[parent];
    row->pins++;
    return add_node(tree, (Node){.parent = parent,
                                 .depth = above->depth + 1,
                                 .row = row,
                                 .lower = lower,
                                 .upper = upper,
                                 .bound = above->bound});
}

static void open_node(Tree *tree, int32_t node) {
    min_heap_push(&tree->open, tree->nodes[node].bound, node);
}

static void open_with_basis(Tree *tree, int32_t node) {
    if ((int64_t)tree->open.count * graph_node_count(tree->relaxation.graph) <
        MOST_SNAPSHOT_LINES) {
        tree->nodes[node].start = snapshot_take(&tree->relaxation);
    }
    open_node(tree, node);
}

static void drop_snapshot(Node *node) {
    snapshot_free(node->start);
    node->start = NULL;
}

static void enter(Tree *tree, int32_t node) {
    for (int32_t at = tree->entered; at != ROOT; at = tree->nodes[at].parent) {
        Row *row = tree->nodes[at].row;
        row->lower = row->least;
        row->upper = row->most;
    }
    for (int32_t at = node; at != ROOT; at = tree->nodes[at].parent) {
        Row *row = tree->nodes[at].row;
        row->lower = max32(row->lower, tree->nodes[at].lower);
        row->upper = min32(row->upper, tree->nodes[at].upper);
    }
    if (tree->nodes[node].start) {
        snapshot_restore(tree->nodes[node].start, &tree->relaxation);
        drop_snapshot(&tree->nodes[node]);
    }
    relaxation_drop_slack_rows(&tree->relaxation);
    for (int32_t at = node; at != ROOT; at = tree->nodes[at].parent) {
        relaxation_add_row(&tree->relaxation, tree->nodes[at].row);
    }
    tree->entered = node;
}

static Weight least_open_bound(const Tree *tree) {
    Weight open = tree->open.count > 0 ? tree->open.entries[0].key : NO_ARC;
    return min64(min64(open, tree->abandoned), tree->incumbent->cutoff);
}

/* Takes the relaxation's bound for the entered node. */
static void note_bound(Tree *tree) {
    Node *node = &tree->nodes[tree->entered];
    node->bound = max64(node->bound, tree->relaxation.bound);
    incumbent_prove(tree->incumbent, min64(node->bound, least_open_bound(tree)));
}

static void run_heuristics(Tree *tree) {
    Work before = tree->budget->done;
    Work elapsed = before - tree->began;
    if (tree->heuristic_work >= elapsed / HEURISTIC_PARTS) {
        return;
    }
    if (++tree->heuristic_turns % TURNS_PER_POLISH == 0) {
        incumbent_polish(tree->incumbent, elapsed / TURN_PARTS);
    } else {
        incumbent_round(tree->incumbent, &tree->relaxation.support, elapsed / TURN_PARTS);
    }
    tree->heuristic_work += tree->budget->done - before;
}

static bool is_worth_going_on(Tree *tree) {
    const Incumbent *incumbent = tree->incumbent;
    return !(tree->any_plan && incumbent_exists(incumbent)) && !incumbent_yields(incumbent) &&
           !solution_is_optimal(incumbent->solution) && tree->node_count < MOST_NODES &&
           row_pool_trim(&tree->relaxation.pool, incumbent->graph) && budget_spend(tree->budget, 0);
}

static Relaxed price(Tree *tree) {
    Relaxed result = relaxation_price(&tree->relaxation, tree->incumbent->cutoff);
    note_bound(tree);
    return result;
}

/* Parity cuts are dense, so they wait until no other cut is left. */
static bool separate(Relaxation *relaxation, bool with_parity) {
    int32_t added = separate_reach(relaxation) + separate_homes(relaxation);
    added += separate_from_pool(relaxation);
    if (added == 0 && with_parity && !support_is_whole(&relaxation->support)) {
        added = separate_parity(relaxation);
    }
    return added > 0;
}

/* Now and then the root brings in arcs, so that there is a bound and a plan to show. */
static Relaxed attend_to_root(Tree *tree, int32_t round) {
    Relaxation *relaxation = &tree->relaxation;
    Relaxed result = RELAXED_SOLVED;
    if (round % ROUNDS_PER_PRICING == 0 && (result = price(tree)) == RELAXED_SOLVED) {
        if (round == 0) {
            guide_set_prices(&tree->incumbent->guide, relaxation->graph, &relaxation->duals);
        }
        guide_by_duals(&tree->incumbent->guide, &relaxation->pricing, &relaxation->duals);
        run_heuristics(tree);
        relaxation_drop_slack_rows(relaxation);
        relaxation_rule_out(relaxation, &relaxation->duals, tree->incumbent->cutoff);
    }
    return result;
}

/* Cuts and prices the entered node until that stops paying. A whole point is cut to the last. */
static Relaxed solve_node(Tree *tree) {
    Relaxation *relaxation = &tree->relaxation;
    const Node *node = &tree->nodes[tree->entered];
    bool is_root = tree->entered == ROOT;
    double reached = -INFINITY;
    for (int32_t round = 0, stalls = 0; round == 0 || is_worth_going_on(tree); round++) {
        Weight cutoff = tree->incumbent->cutoff;
        Relaxed result =
            node->bound < cutoff ? relaxation_solve(relaxation, cutoff) : RELAXED_CUT_OFF;
        if (round == 0 && node->key && result != RELAXED_FAILED) {
            double objective = result == RELAXED_SOLVED ? relaxation->objective : (double)cutoff;
            brancher_learn(&tree->brancher, node->key, node->value, node->side,
                           objective - node->parent_objective);
        }
        if (result == RELAXED_SOLVED && is_root) {
            result = attend_to_root(tree, round);
        }
        if (result != RELAXED_SOLVED) {
            return result;
        }
        double progress = relaxation->objective - reached;
        reached = relaxation->objective;
        stalls = progress < LEAST_PROGRESS * ((double)cutoff - reached) ? stalls + 1 : 0;
        bool eager = stalls < (is_root ? ROOT_STALLS : NODE_STALLS);
        bool may_cut = eager || is_root || support_is_whole(&relaxation->support);
        if (may_cut && separate(relaxation, eager)) {
            continue;
        }
        int32_t columns = relaxation->column_count;
        result = price(tree);
        if (result != RELAXED_SOLVED || relaxation->column_count == columns) {
            return result;
        }
    }
    return RELAXED_FAILED;
}

/* Rules out arcs whenever the incumbent has improved. */
static void use_root_duals(Tree *tree) {
    Weight cutoff = tree->incumbent->cutoff;
    if (tree->root_duals.at_node && cutoff < tree->ruled_out_at) {
        tree->ruled_out_at = cutoff;
        relaxation_rule_out(&tree->relaxation, &tree->root_duals, cutoff);
    }
}

static void keep_root_duals(Tree *tree) {
    Relaxation *relaxation = &tree->relaxation;
    guide_by_duals(&tree->incumbent->guide, &relaxation->pricing, &relaxation->duals);
    tree->root_duals = relaxation->duals;
    relaxation->duals = (Duals){0};
    for (int32_t r = 0; r < tree->root_duals.row_count; r++) {
        tree->root_duals.rows[r].row->pins++;
    }
}

/* Splits the node so as to leave out just its whole point. Every other point has fewer trucks on
 * one of this one's arcs, and each child takes the first such arc to be a different one. */
static void exclude_point(Tree *tree) {
    Relaxation *relaxation = &tree->relaxation;
    int32_t parent = tree->entered;
    for (int32_t i = 0; i < relaxation->support.count; i++) {
        const Haul *haul = &relaxation->support.hauls[i];
        Row *row = branching_arc_row(relaxation, haul->tail, haul->head);
        int32_t trucks = (int32_t)lround(row_activity(row, &relaxation->support));
        if (trucks > row->lower) {
            open_node(tree, add_child(tree, parent, row, 0, trucks - 1));
            parent = add_child(tree, parent, row, trucks, INT32_MAX);
        }
    }
}

static void abandon(Tree *tree) {
    tree->abandoned = min64(tree->abandoned, tree->nodes[tree->entered].bound);
}

/* A whole point usually is a plan that meets the node's bound. It need not be if vehicles cannot
 * all get home along it, or if floating point has left the bound short. */
static void close_whole_point(Tree *tree) {
    bool settled = incumbent_settle(tree->incumbent, &tree->relaxation.support);
    if (tree->nodes[tree->entered].bound >= tree->incumbent->cutoff) {
        return;
    }
    bool small = tree->relaxation.support.count <= MOST_EXCLUDED_HAULS;
    if (!settled || !small) {
        abandon(tree);
    }
    if (small) {
        exclude_point(tree);
    }
}

/* Returns the child to dive into, or NONE. */
static int32_t branch(Tree *tree) {
    Relaxation *relaxation = &tree->relaxation;
    Weight cutoff = tree->incumbent->cutoff;
    Branch chosen =
        brancher_choose(&tree->brancher, relaxation, tree->nodes[tree->entered].depth, cutoff);
    int32_t below = (int32_t)floor(chosen.value);
    int32_t children[SIDES] = {add_child(tree, tree->entered, chosen.row, 0, below), NONE};
    children[SIDE_UP] = add_child(tree, tree->entered, chosen.row, below + 1, INT32_MAX);
    for (Side side = SIDE_DOWN; side < SIDES; side++) {
        Node *child = &tree->nodes[children[side]];
        child->key = chosen.key;
        child->value = chosen.value;
        child->parent_objective = relaxation->objective;
        child->side = side;
    }
    Side better = chosen.estimate[SIDE_UP] <= chosen.estimate[SIDE_DOWN] ? SIDE_UP : SIDE_DOWN;
    open_with_basis(tree, children[better == SIDE_UP ? SIDE_DOWN : SIDE_UP]);
    double least = (double)least_open_bound(tree);
    if (relaxation->objective <= least + DIVE_SHARE * ((double)cutoff - least)) {
        return children[better];
    }
    open_with_basis(tree, children[better]);
    return NONE;
}

/* Returns the child to dive into, or NONE. */
static int32_t explore(Tree *tree, int32_t node) {
    use_root_duals(tree);
    enter(tree, node);
    Relaxed result = solve_node(tree);
    if (result == RELAXED_FAILED) {
        abandon(tree);
    }
    if (result != RELAXED_SOLVED) {
        return NONE;
    }
    if (node == ROOT) {
        keep_root_duals(tree);
    }
    if (support_is_whole(&tree->relaxation.support)) {
        close_whole_point(tree);
    }
    if (tree->nodes[node].bound < tree->incumbent->cutoff) {
        run_heuristics(tree);
    }
    bool closed = tree->nodes[node].bound >= tree->incumbent->cutoff ||
                  support_is_whole(&tree->relaxation.support);
    return closed ? NONE : branch(tree);
}

bool tree_search(Incumbent *incumbent, bool any_plan) {
    Tree tree = {.incumbent = incumbent,
                 .budget = incumbent->budget,
                 .any_plan = any_plan,
                 .began = incumbent->budget->done,
                 .abandoned = NO_ARC,
                 .ruled_out_at = NO_ARC};
    relaxation_init(&tree.relaxation, incumbent->graph, incumbent->fleet, incumbent->cutoff,
                    tree.budget);
    relaxation_add_arcs(&tree.relaxation, &incumbent->guide.arcs);
    relaxation_add_plan(&tree.relaxation, &incumbent->plan);
    brancher_init(&tree.brancher);
    open_node(&tree, add_node(&tree, (Node){.bound = -NO_ARC}));
    int32_t dive = NONE;
    while (
        (dive != NONE || (tree.open.count > 0 && tree.open.entries[0].key < incumbent->cutoff)) &&
        is_worth_going_on(&tree)) {
        dive = explore(&tree, dive != NONE ? dive : min_heap_pop(&tree.open).item);
    }
    if (dive != NONE) {
        open_node(&tree, dive);
    }
    Weight bound = least_open_bound(&tree);
    incumbent_prove(incumbent, bound);
    for (int32_t node = 0; node < tree.node_count; node++) {
        drop_snapshot(&tree.nodes[node]);
    }
    relaxation_free(&tree.relaxation);
    brancher_free(&tree.brancher);
    duals_free(&tree.root_duals);
    free(tree.nodes);
    free(tree.open.entries);
    return bound >= incumbent->cutoff;
}
