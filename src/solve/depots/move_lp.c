/* Keeps the program's values, and chooses its moves. */
#include "solve/depots/move_lp.h"

#include "solve/depots/tuning.h"

#include <math.h>
#include <stdlib.h>

static int32_t typed_node_count(const TripGraph *graph) {
    return typed_node(graph, graph->type_count, 0);
}

/* The mean of each trip's cheapest way home and the link that the flow takes from it. */
static double typical_weight(const TripGraph *graph, const TripFlow *flow) {
    double sum = 0;
    for (int32_t trip = 0; trip < graph->trip_count; trip++) {
        Weight home = UNKNOWN;
        for (TypeId t = 0; t < graph->type_count; t++) {
            Weight weight = trip_access(graph, t, trip)->to_yard;
            home = home == UNKNOWN || (weight != UNKNOWN && weight < home) ? weight : home;
        }
        sum += (double)max64(home, 0);
        for (int32_t l = graph->first_link[trip]; l < graph->first_link[trip + 1]; l++) {
            sum += graph->links[l].head == flow->next[trip] ? (double)graph->links[l].weight : 0;
        }
    }
    return fmax(sum / (2 * graph->trip_count), 1);
}

MoveLp move_lp_new(const TripGraph *graph, const TripFlow *flow) {
    int32_t yard = graph->trip_count;
    MoveLp lp = {.graph = graph,
                 .nodes = NEW_ARRAY(NodeValues, typed_node_count(graph)),
                 .node_price = NEW_ARRAY(double, yard + 1),
                 .typical = typical_weight(graph, flow)};
    lp.step_ratio = FIRST_STEP_RATIO * lp.typical;
    lp.node_price[yard] = INFINITY;
    for (TypeId t = 0; t < graph->type_count; t++) {
        double leaving = INFINITY;
        for (int32_t trip = 0; trip < yard; trip++) {
            NodeValues node = {0, (double)flow->entry_price[trip], (double)flow->exit_price[trip]};
            Weight from_yard = trip_access(graph, t, trip)->from_yard;
            lp.nodes[typed_node(graph, t, trip)] = node;
            lp.node_price[trip] = node.entry_price + node.exit_price;
            if (from_yard != UNKNOWN) {
                leaving = fmin(leaving, (double)from_yard - node.entry_price);
            }
        }
        leaving = isinf(leaving) ? 0 : leaving;
        lp.nodes[typed_node(graph, t, yard)].exit_price = leaving;
        lp.node_price[yard] =
            fmin(lp.node_price[yard], fmax(leaving + (double)graph->instance->types[t].weight, 0));
    }
    return lp;
}

MoveLp move_lp_copy(const MoveLp *lp) {
    MoveLp copy = *lp;
    copy.moves.items = COPY_ARRAY(lp->moves.items, lp->moves.count);
    copy.moves.capacity = lp->moves.count;
    copy.nodes = COPY_ARRAY(lp->nodes, typed_node_count(lp->graph));
    copy.node_price = COPY_ARRAY(lp->node_price, lp->graph->trip_count + 1);
    return copy;
}

void move_lp_free(MoveLp *lp) {
    free(lp->moves.items);
    free(lp->nodes);
    free(lp->node_price);
    *lp = (MoveLp){0};
}

/* The best moves at one end of a trip, the best first. */
typedef struct Shortlist {
    double reduced[MOVES_KEPT];
    TypedMove moves[MOVES_KEPT];
} Shortlist;

static void shortlist_offer(Shortlist *list, TypedMove move, double reduced) {
    int32_t at = MOVES_KEPT - 1;
    if (reduced >= list->reduced[at]) {
        return;
    }
    for (; at > 0 && reduced < list->reduced[at - 1]; at--) {
        list->reduced[at] = list->reduced[at - 1];
        list->moves[at] = list->moves[at - 1];
    }
    list->reduced[at] = reduced;
    list->moves[at] = move;
}

static bool may_visit(const MoveLp *lp, const OpenTrips *open, TypeId type, int32_t node) {
    return node == lp->graph->trip_count ||
           (open->is_open[node] && trip_access(lp->graph, type, node)->carries);
}

/* `lists` has room for two a trip. Returns the number of links read. */
static Work price_type(MoveLp *lp, const OpenTrips *open, TypeId type, Shortlist *lists) {
    const TripGraph *graph = lp->graph;
    int32_t yard = graph->trip_count;
    const NodeValues *nodes = &lp->nodes[typed_node(graph, type, 0)];
    Shortlist *entries = lists + yard;
    double *earned = NEW_ARRAY(double, yard);
    for (int32_t trip = 0; trip < yard; trip++) {
        earned[trip] = may_visit(lp, open, type, trip) ? nodes[trip].entry_price : -INFINITY;
        for (int32_t i = 0; i < MOVES_KEPT; i++) {
            lists[trip].reduced[i] = entries[trip].reduced[i] = INFINITY;
        }
    }
    Work read = 0;
    for (int32_t trip = 0; trip < yard; trip++) {
        if (isinf(earned[trip])) {
            continue;
        }
        const TripAccess *access = trip_access(graph, type, trip);
        if (access->from_yard != UNKNOWN) {
            shortlist_offer(&entries[trip], (TypedMove){type, yard, trip, access->from_yard, 0},
                            (double)access->from_yard - nodes[yard].exit_price - earned[trip]);
        }
        double leaving = nodes[trip].exit_price;
        if (access->to_yard != UNKNOWN) {
            shortlist_offer(&lists[trip], (TypedMove){type, trip, yard, access->to_yard, 0},
                            (double)access->to_yard - leaving - nodes[yard].entry_price);
        }
        for (int32_t l = graph->first_link[trip]; l < graph->first_link[trip + 1]; l++, read++) {
            TripLink link = graph->links[l];
            double reduced = (double)link.weight - leaving - earned[link.head];
            TypedMove move = {type, trip, link.head, link.weight, 0};
            shortlist_offer(&lists[trip], move, reduced);
            shortlist_offer(&entries[link.head], move, reduced);
        }
    }
    for (const Shortlist *list = lists; list < lists + 2 * (ptrdiff_t)yard; list++) {
        for (int32_t i = 0; i < MOVES_KEPT && list->reduced[i] < INFINITY; i++) {
            typed_moves_add(&lp->moves, list->moves[i]);
        }
    }
    free(earned);
    return read;
}

static int compare_moves(const void *left, const void *right) {
    const TypedMove *a = left;
    const TypedMove *b = right;
    if (a->type != b->type) {
        return compare64(a->type, b->type);
    }
    return a->tail != b->tail ? compare64(a->tail, b->tail) : compare64(a->head, b->head);
}

static void merge_equal_moves(TypedMoves *moves) {
    if (moves->count == 0) {
        return;
    }
    qsort(moves->items, (size_t)moves->count, sizeof *moves->items, compare_moves);
    TypedMove *last = moves->items;
    for (const TypedMove *move = last + 1; move < moves->items + moves->count; move++) {
        if (compare_moves(last, move) == 0) {
            last->use += move->use;
        } else {
            *++last = *move;
        }
    }
    moves->count = (int32_t)(last - moves->items) + 1;
}

void move_lp_price(MoveLp *lp, const OpenTrips *open, Budget *budget) {
    int32_t kept = 0;
    for (int32_t i = 0; i < lp->moves.count; i++) {
        TypedMove move = lp->moves.items[i];
        lp->moves.items[kept] = move;
        kept += move.use > 0 && open->vehicles[move.type] > 0 &&
                may_visit(lp, open, move.type, move.tail) &&
                may_visit(lp, open, move.type, move.head);
    }
    lp->moves.count = kept;
    int32_t yard = lp->graph->trip_count;
    Shortlist *lists = NEW_ARRAY(Shortlist, 2 * yard);
    Work read = 0;
    for (TypeId t = 0; t < lp->graph->type_count; t++) {
        read += open->vehicles[t] > 0 ? price_type(lp, open, t, lists) + yard : 0;
    }
    free(lists);
    budget_spend(budget, read * LINK_PRICING_WORK + (Work)lp->moves.count * MOVE_SORTING_WORK);
    merge_equal_moves(&lp->moves);
}

Weight *move_lp_tolls(const MoveLp *lp) {
    const TripGraph *graph = lp->graph;
    Weight *tolls = NEW_ARRAY(Weight, typed_node_count(graph));
    /* No path through the flow may overflow. */
    double most = (double)WEIGHT_MAX / (8.0 * (graph->trip_count + graph->type_count + 1));
    for (int32_t i = 0; i < typed_node_count(graph); i++) {
        const NodeValues *node = &lp->nodes[i];
        bool is_yard = i % (graph->trip_count + 1) == graph->trip_count;
        double toll = is_yard ? node->entry_price : (node->entry_price - node->exit_price) / 2;
        tolls[i] = llround(fmax(fmin(toll, most), -most));
    }
    return tolls;
}

double move_lp_use(const MoveLp *lp, TypeId type, int32_t tail, int32_t head) {
    const TypedMove *move = bsearch(&(TypedMove){type, tail, head, 0, 0}, lp->moves.items,
                                    (size_t)lp->moves.count, sizeof *move, compare_moves);
    return move ? move->use : 0;
}
