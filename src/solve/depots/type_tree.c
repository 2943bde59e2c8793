/* Branch and bound, depth first. One side keeps a trip for a type, and the other bars that type
 * from it. Once each trip has one type the flow is exact, and every bound comes from the flow, so a
 * rough program costs time but never truth. */
#include "solve/depots/depot_search.h"
#include "solve/depots/tuning.h"

#include <math.h>
#include <stdlib.h>

typedef struct TypeTree {
    DepotSearch *search;
    Work began, allowance;
    double closed; /* the share of the tree, if each side is half of its parent */
} TypeTree;

typedef struct TypeChoice {
    int32_t trip;
    TypeId type;
} TypeChoice;

/* A tree that closes too slowly to finish is given up early. */
static bool is_promising(const TypeTree *tree) {
    double spent = (double)(tree->search->budget->done - tree->began);
    return spent < (double)tree->allowance * (TREE_TRIAL_SHARE + TREE_OPTIMISM * tree->closed) &&
           depots_go_on(tree->search);
}

static bool has_choice(const TripGraph *graph, int32_t trip) {
    int32_t types = 0;
    for (TypeId t = 0; t < graph->type_count; t++) {
        types += trip_access(graph, t, trip)->carries;
    }
    return types > 1;
}

/* The share nearest to a half. Its trip is NONE if all are nearly whole. */
static TypeChoice most_divided(const MoveLp *lp) {
    const TripGraph *graph = lp->graph;
    TypeChoice choice = {NONE, NONE};
    double most = LEAST_DIVISION;
    for (TypeId t = 0; t < graph->type_count; t++) {
        for (int32_t trip = 0; trip < graph->trip_count; trip++) {
            double share = lp->nodes[typed_node(graph, t, trip)].share;
            if (trip_access(graph, t, trip)->carries && fmin(share, 1 - share) > most &&
                has_choice(graph, trip)) {
                most = fmin(share, 1 - share);
                choice = (TypeChoice){trip, t};
            }
        }
    }
    return choice;
}

static Weight bound_node(DepotSearch *search, MoveLp *lp) {
    bool settled = false;
    for (int32_t round = 0; round < NODE_ROUNDS && !settled; round++) {
        move_lp_price(lp, &search->all, search->budget);
        settled = move_lp_improve(lp, &search->all, ROOT_STEPS, search->budget);
    }
    Weight bound = depots_bound(search, lp);
    if (bound < search->best_weight) {
        TripRoutes routes = depots_round(search, lp, &search->all, &(TripRoutes){0});
        trip_routes_free(&routes);
    }
    return bound;
}

static Weight explore(TypeTree *tree, const MoveLp *parent, Weight bound, int32_t depth);

static Weight explore_side(TypeTree *tree, const MoveLp *lp, TypeChoice choice, bool keeps,
                           Weight bound, int32_t depth) {
    TripGraph *graph = &tree->search->graph;
    TripAccess before[DEPOTS_MOST_TYPES];
    int32_t types = graph->type_count;
    for (TypeId t = 0; t < types; t++) {
        TripAccess *access = &graph->access[t * graph->trip_count + choice.trip];
        before[t] = *access;
        *access = (t == choice.type) == keeps ? *access : (TripAccess){false, UNKNOWN, UNKNOWN};
    }
    bound = explore(tree, lp, bound, depth + 1);
    for (TypeId t = 0; t < types; t++) {
        graph->access[t * graph->trip_count + choice.trip] = before[t];
    }
    return bound;
}

/* Raises `bound`, which holds for the plans that the graph now allows. */
static Weight explore(TypeTree *tree, const MoveLp *parent, Weight bound, int32_t depth) {
    DepotSearch *search = tree->search;
    if (depth > TREE_MOST_DEPTH || !is_promising(tree)) {
        return bound;
    }
    MoveLp lp = move_lp_copy(parent);
    bound = bound < search->best_weight ? max64(bound, bound_node(search, &lp)) : bound;
    TypeChoice choice = most_divided(&lp);
    if (bound >= search->best_weight || choice.trip == NONE) {
        tree->closed += ldexp(1, -depth);
    } else {
        Weight kept = explore_side(tree, &lp, choice, true, bound, depth);
        bound = min64(kept, explore_side(tree, &lp, choice, false, bound, depth));
    }
    move_lp_free(&lp);
    return bound;
}

Weight depots_branch(DepotSearch *search, Work allowance) {
    TypeTree tree = {search, search->budget->done, allowance, 0};
    Weight bound = explore(&tree, &search->root, search->root_bound, 0);
    return min64(bound, search->best_weight);
}
