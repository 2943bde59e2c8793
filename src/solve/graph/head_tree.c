/* The tree is balanced and complete, and splits each box across its longest side. */
#include "solve/graph/head_tree.h"

#include "solve/graph/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { KD_AXES = 3, KD_MOST_DEPTH = 64, KD_BOX_WORK = 12, KD_POINT_WORK = 4, LISTED_LEG_WORK = 5 };

/* Keeps a bound below the weight that the network computes in floating point. */
#define SAFETY (1 - 1e-9)

/* Rounding to a whole unit moves a weight by less than this, before any ratio is applied. */
#define ROUNDING 2.0

static int compare_points(const void *left, const void *right, void *axis) {
    const HeadPoint *a = left;
    const HeadPoint *b = right;
    double step = a->at[*(int *)axis] - b->at[*(int *)axis];
    return step != 0 ? (step > 0) - (step < 0) : compare64(a->head, b->head);
}

/* Returns its longest axis. */
static int fit_box(HeadBox *box, const HeadPoint *points) {
    int longest = 0;
    for (int axis = 0; axis < KD_AXES; axis++) {
        box->low[axis] = box->high[axis] = points[box->first].at[axis];
        for (int32_t i = box->first; i < box->first + box->count; i++) {
            box->low[axis] = fmin(box->low[axis], points[i].at[axis]);
            box->high[axis] = fmax(box->high[axis], points[i].at[axis]);
        }
        if (box->high[axis] - box->low[axis] > box->high[longest] - box->low[longest]) {
            longest = axis;
        }
    }
    return longest;
}

static void split_boxes(HeadTree *tree, int32_t count) {
    for (tree->first_leaf = 1; tree->first_leaf * KD_LEAF_POINTS < count;) {
        tree->first_leaf *= 2;
    }
    tree->boxes = NEW_ARRAY(HeadBox, 2 * tree->first_leaf);
    tree->boxes[1].count = count;
    for (int32_t b = 1; b < 2 * tree->first_leaf; b++) {
        HeadBox *box = &tree->boxes[b];
        int axis = fit_box(box, tree->points);
        if (b < tree->first_leaf) {
            qsort_r(tree->points + box->first, (size_t)box->count, sizeof(HeadPoint),
                    compare_points, &axis);
            int32_t half = box->count / 2;
            tree->boxes[2 * b] = (HeadBox){.first = box->first, .count = half};
            tree->boxes[2 * b + 1] =
                (HeadBox){.first = box->first + half, .count = box->count - half};
        }
    }
}

HeadTree head_tree_of(const MoveGraph *graph) {
    const Problem *problem = graph->problem;
    const Network *network = &problem->network;
    double longest_km = M_PI * EARTH_RADIUS_KM * network->rules.road_factor;
    Weight longest = problem_weigh_empty(problem, network_leg_of_length(network, longest_km));
    if (longest == UNKNOWN) {
        return (HeadTree){.graph = graph};
    }
    /* Weight grows in proportion to length until it is capped, so it lies above this line. */
    double slack = fmin(ROUNDING * (1 + fmax(network->rules.empty_ratio, 0)), (double)WEIGHT_MAX);
    HeadTree tree = {.graph = graph,
                     .points = NEW_ARRAY(HeadPoint, graph->head_count),
                     .weight_per_radian = (double)longest / M_PI * SAFETY,
                     .slack = (Weight)slack};
    int32_t count = 0;
    for (int32_t head = 0; head < graph->head_count; head++) {
        PlaceId place = graph->heads[head].place;
        if (place != NONE && network->places[place].has_position) {
            const double *at = network->places[place].direction;
            tree.points[count++] = (HeadPoint){{at[0], at[1], at[2]}, 0, head};
        }
    }
    if (count > 0) {
        split_boxes(&tree, count);
    }
    return tree;
}

void head_tree_free(HeadTree *tree) {
    free(tree->points);
    free(tree->boxes);
}

void head_tree_set_potentials(HeadTree *tree, const Weight *potentials) {
    for (int32_t b = 2 * tree->first_leaf - 1; b >= 1; b--) {
        HeadBox *box = &tree->boxes[b];
        if (b < tree->first_leaf) {
            box->highest = max64(tree->boxes[2 * b].highest, tree->boxes[2 * b + 1].highest);
            continue;
        }
        box->highest = INT64_MIN;
        for (HeadPoint *point = tree->points + box->first;
             point < tree->points + box->first + box->count; point++) {
            point->potential = potentials[point->head];
            box->highest = max64(box->highest, point->potential);
        }
    }
}

/* The angle under a chord c is at least c + c^3 / 24 + 3 c^5 / 640. */
static Weight least_weight(const HeadTree *tree, const HeadSearch *search, double squared_chord) {
    if (search->weightless) {
        return 0;
    }
    double angle =
        sqrt(squared_chord) * (1 + squared_chord * (1.0 / 24 + squared_chord * (3.0 / 640)));
    return (Weight)(angle * tree->weight_per_radian) - tree->slack;
}

typedef struct PendingBox {
    int32_t box;
    Weight least; /* weight minus potential of any head in it */
} PendingBox;

static PendingBox pending_box(const HeadTree *tree, const HeadSearch *search, int32_t b) {
    const double *from = tree->graph->problem->network.places[search->from].direction;
    const HeadBox *box = &tree->boxes[b];
    double squared = 0;
    for (int axis = 0; axis < KD_AXES; axis++) {
        double at = from[axis];
        double nearest = at > box->low[axis] ? at : box->low[axis];
        nearest = nearest < box->high[axis] ? nearest : box->high[axis];
        squared += (at - nearest) * (at - nearest);
    }
    return (PendingBox){b, least_weight(tree, search, squared) - box->highest};
}

static void search_leaf(const HeadTree *tree, const HeadSearch *search, const HeadBox *box) {
    const double *from = tree->graph->problem->network.places[search->from].direction;
    for (int32_t i = box->first; i < box->first + box->count; i++) {
        const HeadPoint *point = &tree->points[i];
        double squared = 0;
        for (int axis = 0; axis < KD_AXES; axis++) {
            double step = from[axis] - point->at[axis];
            squared += step * step;
        }
        if (least_weight(tree, search, squared) - point->potential < *search->limit) {
            search->visit(search->context, point->head, NULL);
        }
    }
}

static Work search_boxes(const HeadTree *tree, const HeadSearch *search) {
    PendingBox stack[KD_MOST_DEPTH];
    int32_t depth = 0;
    Work work = 0;
    if (tree->boxes) {
        stack[depth++] = pending_box(tree, search, 1);
    }
    while (depth > 0) {
        PendingBox top = stack[--depth];
        if (top.least >= *search->limit) {
            continue;
        }
        if (top.box >= tree->first_leaf) {
            search_leaf(tree, search, &tree->boxes[top.box]);
            work += (Work)tree->boxes[top.box].count * KD_POINT_WORK;
            continue;
        }
        PendingBox left = pending_box(tree, search, 2 * top.box);
        PendingBox right = pending_box(tree, search, 2 * top.box + 1);
        stack[depth++] = left.least < right.least ? right : left;
        stack[depth++] = left.least < right.least ? left : right;
        work += 2 * (Work)KD_BOX_WORK;
    }
    return work;
}

static void visit_place(const HeadTree *tree, const HeadSearch *search, PlaceId to,
                        const Leg *leg) {
    if (tree->graph->pickup_at[to] != NONE) {
        search->visit(search->context, tree->graph->pickup_at[to], leg);
    }
    if (tree->graph->end_at[to] != NONE) {
        search->visit(search->context, tree->graph->end_at[to], leg);
    }
}

Work head_tree_search(const HeadTree *tree, const HeadSearch *search) {
    const Network *network = &tree->graph->problem->network;
    if (tree->graph->open_end != NONE) {
        search->visit(search->context, tree->graph->open_end, NULL);
    }
    visit_place(tree, search, search->from, NULL);
    Work work = 0;
    for (int32_t i = network->first_listed[search->from];
         i < network->first_listed[search->from + 1]; i++) {
        visit_place(tree, search, network->listed_target[i], &network->listed_leg[i]);
        work += LISTED_LEG_WORK;
    }
    return work + (network->places[search->from].has_position ? search_boxes(tree, search) : 0);
}
