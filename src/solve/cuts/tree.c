/* Takes the node with the least bound and dives from it, giving the heuristics their share. */
#include "solve/cuts/tree.h"

#include "solve/cuts/basis.h"
#include "solve/cuts/branching.h"
#include "solve/cuts/separate.h"
#include "solve/cuts/tuning.h"
#include "solve/graph/min_heap.h"

#include <assert.h>
#include <stdlib.h>

/* A node is its parent with new limits on one row. */
typedef struct CutTreeNode {
    int32_t parent, depth;
    ArcRow *row; /* NULL at the root */
    int32_t lower, upper;
    Weight bound;
    SavedBasis *start; /* its parent's basis while it waits, if there is room; else NULL */

    /* For the pseudocosts; `key` is 0 if there is nothing to learn. */
    uint64_t key;
    double value, parent_objective;
    BranchSide side;
} CutTreeNode;

typedef struct CutTree {
    CutsIncumbent *incumbent;
    Budget *budget;
    bool any_plan;
    Work began, heuristic_work;
    int32_t heuristic_turns;
    ArcLp relaxation;
    ArcBrancher brancher;
    CutTreeNode *nodes;
    int32_t node_count, node_capacity;
    MinHeap open;
    int32_t entered;  /* the node whose limits the rows have */
    Weight abandoned; /* the least bound of the nodes that could be neither solved nor split */
} CutTree;

enum { CUT_TREE_ROOT = 0 };

static int32_t add_node(CutTree *tree, CutTreeNode node) {
    RESERVE(tree->nodes, tree->node_capacity, tree->node_count + 1);
    tree->nodes[tree->node_count] = node;
    return tree->node_count++;
}

static int32_t add_child(CutTree *tree, int32_t parent, ArcRow *row, int32_t lower, int32_t upper) {
    const CutTreeNode *above = &tree->nodes[parent];
    row->pins++;
    return add_node(tree, (CutTreeNode){.parent = parent,
                                        .depth = above->depth + 1,
                                        .row = row,
                                        .lower = lower,
                                        .upper = upper,
                                        .bound = above->bound});
}

static void open_node(CutTree *tree, int32_t node) {
    min_heap_push(&tree->open, tree->nodes[node].bound, node);
}

static void open_with_basis(CutTree *tree, int32_t node) {
    if ((int64_t)tree->open.count * graph_node_count(tree->relaxation.graph) < SAVED_BASIS_LINES) {
        tree->nodes[node].start = basis_save(&tree->relaxation);
    }
    open_node(tree, node);
}

static void drop_basis(CutTreeNode *node) {
    saved_basis_free(node->start);
    node->start = NULL;
}

static void enter(CutTree *tree, int32_t node) {
    for (int32_t at = tree->entered; at != CUT_TREE_ROOT; at = tree->nodes[at].parent) {
        ArcRow *row = tree->nodes[at].row;
        row->lower = row->least;
        row->upper = row->most;
    }
    for (int32_t at = node; at != CUT_TREE_ROOT; at = tree->nodes[at].parent) {
        ArcRow *row = tree->nodes[at].row;
        row->lower = max32(row->lower, tree->nodes[at].lower);
        row->upper = min32(row->upper, tree->nodes[at].upper);
    }
    if (tree->nodes[node].start) {
        basis_restore(tree->nodes[node].start, &tree->relaxation);
        drop_basis(&tree->nodes[node]);
    }
    arc_lp_drop_slack_rows(&tree->relaxation);
    for (int32_t at = node; at != CUT_TREE_ROOT; at = tree->nodes[at].parent) {
        arc_lp_add_row(&tree->relaxation, tree->nodes[at].row);
    }
    tree->entered = node;
}

static Weight least_open_bound(const CutTree *tree) {
    Weight open = tree->open.count > 0 ? tree->open.entries[0].key : NO_ARC;
    return min64(min64(open, tree->abandoned), tree->incumbent->cutoff);
}

/* Takes the relaxation's bound for the entered node. */
static void note_bound(CutTree *tree) {
    CutTreeNode *node = &tree->nodes[tree->entered];
    node->bound = max64(node->bound, tree->relaxation.bound);
    incumbent_prove(tree->incumbent, min64(node->bound, least_open_bound(tree)));
}

static void run_heuristics(CutTree *tree) {
    Work before = tree->budget->done;
    Work elapsed = before - tree->began;
    if (tree->heuristic_work >= elapsed / HEURISTIC_PARTS) {
        return;
    }
    if (++tree->heuristic_turns % TURNS_PER_POLISH == 0) {
        incumbent_polish(tree->incumbent, elapsed / HEURISTIC_TURN_PARTS);
    } else {
        incumbent_round(tree->incumbent, &tree->relaxation.support, elapsed / HEURISTIC_TURN_PARTS);
    }
    tree->heuristic_work += tree->budget->done - before;
}

static bool is_worth_going_on(CutTree *tree) {
    const CutsIncumbent *incumbent = tree->incumbent;
    return !(tree->any_plan && incumbent_exists(incumbent)) && !incumbent_yields(incumbent) &&
           !solution_is_optimal(incumbent->solution) && tree->node_count < CUT_TREE_MOST_NODES &&
           arc_row_pool_trim(&tree->relaxation.pool, incumbent->graph) &&
           budget_spend(tree->budget, 0);
}

static ArcLpStatus price(CutTree *tree) {
    ArcLpStatus result = arc_lp_price(&tree->relaxation, tree->incumbent->cutoff);
    note_bound(tree);
    return result;
}

/* Zero-half cuts are dense, so they wait until no other cut is left. */
static bool separate(ArcLp *relaxation, bool with_zero_half) {
    int32_t added = separate_subtours(relaxation) + separate_depots(relaxation);
    added += separate_from_pool(relaxation);
    if (added == 0 && with_zero_half && !support_is_integral(&relaxation->support)) {
        added = separate_zero_half(relaxation);
    }
    return added > 0;
}

/* Now and then the root brings in arcs, so that there is a bound and a plan to show. */
static ArcLpStatus price_root(CutTree *tree, int32_t round) {
    ArcLp *relaxation = &tree->relaxation;
    ArcLpStatus result = ARC_LP_SOLVED;
    if (round % CUT_ROUNDS_PER_PRICING == 0 && (result = price(tree)) == ARC_LP_SOLVED) {
        arc_pricing_rank(&relaxation->pricing, &relaxation->duals, &tree->incumbent->candidates);
        run_heuristics(tree);
        arc_lp_drop_slack_rows(relaxation);
        arc_lp_fix_arcs(relaxation, tree->incumbent->cutoff);
    }
    return result;
}

/* Cuts and prices the entered node until that stops paying. An integral point is cut to the last.
 */
static ArcLpStatus solve_node(CutTree *tree) {
    ArcLp *relaxation = &tree->relaxation;
    const CutTreeNode *node = &tree->nodes[tree->entered];
    bool is_root = tree->entered == CUT_TREE_ROOT;
    double reached = -INFINITY;
    for (int32_t round = 0, stalls = 0; round == 0 || is_worth_going_on(tree); round++) {
        Weight cutoff = tree->incumbent->cutoff;
        ArcLpStatus result =
            node->bound < cutoff ? arc_lp_solve(relaxation, cutoff) : ARC_LP_CUT_OFF;
        if (round == 0 && node->key && result != ARC_LP_FAILED) {
            double objective = result == ARC_LP_SOLVED ? relaxation->objective : (double)cutoff;
            brancher_learn(&tree->brancher, node->key, node->value, node->side,
                           objective - node->parent_objective);
        }
        if (result == ARC_LP_SOLVED && is_root) {
            result = price_root(tree, round);
        }
        if (result != ARC_LP_SOLVED) {
            return result;
        }
        double progress = relaxation->objective - reached;
        reached = relaxation->objective;
        stalls = progress < LEAST_PROGRESS * ((double)cutoff - reached) ? stalls + 1 : 0;
        bool eager = stalls < (is_root ? CUT_STALLS_AT_ROOT : CUT_STALLS_AT_NODE);
        bool may_cut = eager || is_root || support_is_integral(&relaxation->support);
        if (may_cut && separate(relaxation, eager)) {
            continue;
        }
        int32_t columns = relaxation->column_count;
        result = price(tree);
        if (result != ARC_LP_SOLVED || relaxation->column_count == columns) {
            return result;
        }
    }
    return ARC_LP_FAILED;
}

/* Splits the node so as to leave out just its integral point. Every other point has fewer trucks on
 * one of this one's arcs, and each child takes the first such arc to be a different one. */
static void exclude_point(CutTree *tree) {
    ArcLp *relaxation = &tree->relaxation;
    int32_t parent = tree->entered;
    for (int32_t i = 0; i < relaxation->support.count; i++) {
        const SupportArc *arc = &relaxation->support.arcs[i];
        ArcRow *row = branching_arc_row(relaxation, arc->tail, arc->head);
        int32_t trucks = (int32_t)lround(arc_row_activity(row, &relaxation->support));
        if (trucks > row->lower) {
            open_node(tree, add_child(tree, parent, row, 0, trucks - 1));
            parent = add_child(tree, parent, row, trucks, INT32_MAX);
        }
    }
}

static void abandon(CutTree *tree) {
    tree->abandoned = min64(tree->abandoned, tree->nodes[tree->entered].bound);
}

/* An integral point usually is a plan that meets the node's bound. It need not be if vehicles
 * cannot all reach their own ends along it, or if floating point has left the bound short. */
static void close_integral_point(CutTree *tree) {
    bool settled = incumbent_take_integral(tree->incumbent, &tree->relaxation.support);
    if (tree->nodes[tree->entered].bound >= tree->incumbent->cutoff) {
        return;
    }
    bool small = tree->relaxation.support.count <= NO_GOOD_MOST_ARCS;
    if (!settled || !small) {
        abandon(tree);
    }
    if (small) {
        exclude_point(tree);
    }
}

/* Returns the child to dive into, or NONE. */
static int32_t branch(CutTree *tree) {
    ArcLp *relaxation = &tree->relaxation;
    Weight cutoff = tree->incumbent->cutoff;
    ArcBranch chosen =
        brancher_choose(&tree->brancher, relaxation, tree->nodes[tree->entered].depth, cutoff);
    assert(chosen.value != floor(chosen.value));
    int32_t below = (int32_t)floor(chosen.value);
    int32_t children[BRANCH_SIDES] = {add_child(tree, tree->entered, chosen.row, 0, below), NONE};
    children[BRANCH_SIDE_UP] = add_child(tree, tree->entered, chosen.row, below + 1, INT32_MAX);
    for (BranchSide side = BRANCH_SIDE_DOWN; side < BRANCH_SIDES; side++) {
        CutTreeNode *child = &tree->nodes[children[side]];
        child->key = chosen.key;
        child->value = chosen.value;
        child->parent_objective = relaxation->objective;
        child->side = side;
    }
    BranchSide better = chosen.estimate[BRANCH_SIDE_UP] <= chosen.estimate[BRANCH_SIDE_DOWN]
                            ? BRANCH_SIDE_UP
                            : BRANCH_SIDE_DOWN;
    open_with_basis(tree, children[better == BRANCH_SIDE_UP ? BRANCH_SIDE_DOWN : BRANCH_SIDE_UP]);
    double least = (double)least_open_bound(tree);
    if (relaxation->objective <= least + DIVE_SHARE * ((double)cutoff - least)) {
        return children[better];
    }
    open_with_basis(tree, children[better]);
    return NONE;
}

/* Returns the child to dive into, or NONE. */
static int32_t explore(CutTree *tree, int32_t node) {
    enter(tree, node);
    ArcLpStatus result = solve_node(tree);
    if (result == ARC_LP_FAILED) {
        abandon(tree);
    }
    if (result != ARC_LP_SOLVED) {
        return NONE;
    }
    if (node == CUT_TREE_ROOT) {
        arc_pricing_rank(&tree->relaxation.pricing, &tree->relaxation.duals,
                         &tree->incumbent->candidates);
    }
    if (support_is_integral(&tree->relaxation.support)) {
        close_integral_point(tree);
    }
    if (tree->nodes[node].bound < tree->incumbent->cutoff) {
        run_heuristics(tree);
    }
    bool closed = tree->nodes[node].bound >= tree->incumbent->cutoff ||
                  support_is_integral(&tree->relaxation.support);
    return closed ? NONE : branch(tree);
}

bool cut_tree_search(CutsIncumbent *incumbent, bool any_plan) {
    CutTree tree = {.incumbent = incumbent,
                    .budget = incumbent->budget,
                    .any_plan = any_plan,
                    .began = incumbent->budget->done,
                    .abandoned = NO_ARC};
    arc_lp_init(&tree.relaxation, incumbent->graph, incumbent->fleet, incumbent->cutoff,
                tree.budget);
    arc_lp_add_arcs(&tree.relaxation, &incumbent->candidates);
    arc_lp_add_plan(&tree.relaxation, &incumbent->plan);
    brancher_init(&tree.brancher);
    open_node(&tree, add_node(&tree, (CutTreeNode){.bound = -NO_ARC}));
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
        drop_basis(&tree.nodes[node]);
    }
    arc_lp_free(&tree.relaxation);
    brancher_free(&tree.brancher);
    free(tree.nodes);
    free(tree.open.entries);
    return bound >= incumbent->cutoff;
}
