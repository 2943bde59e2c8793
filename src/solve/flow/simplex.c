/* The basis is a spanning tree under an artificial root, threaded in preorder. It is kept strongly
 * feasible (every node can send flow to the root), which rules out cycling.
 *
 * An arc at its capacity is stored reversed, and a tree arc has a reduced cost of zero, so the
 * search for an entering arc needs no states. */
#include "solve/flow/simplex.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"
#include "solve/flow/tuning.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* The cost of a unit of unmet demand: more than any path's. */
#define PENALTY (2 * WEIGHT_MAX)

/* How far the root's potential may stray from zero. */
#define MOST_DRIFT (WEIGHT_MAX / 2)

enum {
    SIMPLEX_PIVOT_WORK = 100,
    SIMPLEX_ARC_WORK = 2,
    SIMPLEX_NODE_WORK = 4,
    SIMPLEX_PRUNE_WORK = 10
};

/* In the direction in which it has room, unless it is in the tree. A held arc is a loop. */
typedef struct SimplexArc {
    int32_t from, to;
    Weight cost;
} SimplexArc;

typedef struct SimplexArcOrigin {
    int32_t from, to, capacity;
    bool reversed;
    bool is_artificial; /* it carries supply that was moved, at the penalty */
} SimplexArcOrigin;

typedef struct SimplexNode {
    int32_t parent;
    int32_t size;     /* of its subtree */
    int32_t up, down; /* room for flow to its parent, and from it */
    int32_t arc;      /* to its parent; NONE for an artificial one */
    int32_t last;     /* of its subtree, in preorder */
    int32_t previous; /* in preorder */
} SimplexNode;

struct Simplex {
    int32_t root; /* the number of real nodes */
    SimplexNode *nodes;
    int32_t *next; /* in preorder, and round to the root */
    Weight *potentials;
    SimplexArc *arcs;
    SimplexArcOrigin *origins;
    int32_t arc_count, arc_capacity, origin_capacity;
    int32_t cursor;    /* where the search for an entering arc goes on */
    int32_t first_new; /* of the arcs added since the last run, which are searched first */
    Work work;         /* not yet charged */
};

static void link_nodes(Simplex *simplex, int32_t first, int32_t second) {
    simplex->next[first] = second;
    simplex->nodes[second].previous = first;
}

Simplex *simplex_new(int32_t node_count, const int32_t *supplies) {
    Simplex *simplex = NEW_ARRAY(Simplex, 1);
    int32_t root = node_count;
    *simplex = (Simplex){.root = root,
                         .nodes = NEW_ARRAY(SimplexNode, root + 1),
                         .next = NEW_ARRAY(int32_t, root + 1),
                         .potentials = NEW_ARRAY(Weight, root + 1)};
    for (int32_t n = 0; n < root; n++) {
        int32_t up = supplies[n] < 0 ? -supplies[n] : UNCAPPED - supplies[n];
        simplex->nodes[n] =
            (SimplexNode){root, 1, up, UNCAPPED - up, NONE, n, n > 0 ? n - 1 : root};
        simplex->next[n] = n + 1;
        simplex->potentials[n] = supplies[n] < 0 ? PENALTY : 0;
    }
    simplex->nodes[root] = (SimplexNode){NONE, root + 1, 0, 0, NONE, root - 1, root - 1};
    return simplex;
}

void simplex_free(Simplex *simplex) {
    if (simplex) {
        free(simplex->nodes);
        free(simplex->next);
        free(simplex->potentials);
        free(simplex->arcs);
        free(simplex->origins);
        free(simplex);
    }
}

int32_t simplex_add_arc(Simplex *simplex, int32_t from, int32_t to, Weight cost, int32_t capacity) {
    assert(from != to && capacity > 0);
    int32_t arc = simplex->arc_count++;
    RESERVE(simplex->arcs, simplex->arc_capacity, arc + 1);
    RESERVE(simplex->origins, simplex->origin_capacity, arc + 1);
    simplex->arcs[arc] = (SimplexArc){from, to, cost};
    simplex->origins[arc] = (SimplexArcOrigin){from, to, capacity, false, false};
    return arc;
}

int32_t simplex_node_count(const Simplex *simplex) { return simplex->root; }

int32_t simplex_arc_count(const Simplex *simplex) { return simplex->arc_count; }

const Weight *simplex_potentials(const Simplex *simplex) { return simplex->potentials; }

static void reverse_arc(Simplex *simplex, int32_t arc) {
    SimplexArc old = simplex->arcs[arc];
    simplex->arcs[arc] = (SimplexArc){old.to, old.from, -old.cost};
    simplex->origins[arc].reversed = !simplex->origins[arc].reversed;
}

static inline Weight reduced_cost(const Simplex *simplex, int32_t arc) {
    const SimplexArc *a = &simplex->arcs[arc];
    return a->cost + simplex->potentials[a->from] - simplex->potentials[a->to];
}

/* The best arc of the first block that has one that helps, or NONE. */
static int32_t find_entering(Simplex *simplex, int32_t block) {
    int32_t count = simplex->arc_count;
    int32_t entering = NONE;
    Weight least = 0;
    int32_t at = simplex->cursor;
    int32_t seen = 0;
    while (entering == NONE && seen < count) {
        int32_t end = min32(at + block, count);
        seen += end - at;
        for (; at < end; at++) {
            Weight reduced = reduced_cost(simplex, at);
            entering = reduced < least ? at : entering;
            least = min64(reduced, least);
        }
        at = at == count ? 0 : at;
    }
    simplex->cursor = at;
    simplex->work += (Work)seen * SIMPLEX_ARC_WORK;
    return entering;
}

/* The cycle that an arc closes in the tree. Flow goes down from the apex to the arc, and up again.
 */
typedef struct PivotCycle {
    int32_t apex;
    int32_t room;    /* for more flow */
    int32_t leaving; /* the node below the last arc that has no more room; NONE: the arc itself */
    bool leaves_going_up;
} PivotCycle;

static PivotCycle find_cycle(Simplex *simplex, int32_t arc) {
    const SimplexNode *nodes = simplex->nodes;
    int32_t from = simplex->arcs[arc].from;
    int32_t to = simplex->arcs[arc].to;
    int32_t room_down = simplex->origins[arc].capacity;
    int32_t room_up = INT32_MAX;
    int32_t tight_down = NONE;
    int32_t tight_up = NONE;
    Work steps = 0;
    for (; from != to; steps++) {
        if (nodes[from].size < nodes[to].size) {
            tight_down = nodes[from].down < room_down ? from : tight_down;
            room_down = min32(nodes[from].down, room_down);
            from = nodes[from].parent;
        } else {
            tight_up = nodes[to].up <= room_up ? to : tight_up;
            room_up = min32(nodes[to].up, room_up);
            to = nodes[to].parent;
        }
    }
    simplex->work += steps * 2 * SIMPLEX_NODE_WORK;
    return room_up <= room_down ? (PivotCycle){from, room_up, tight_up, true}
                                : (PivotCycle){from, room_down, tight_down, false};
}

/* Sends flow up from a node to the apex, and lets the subtrees on the way grow. */
static void send_up(SimplexNode *nodes, int32_t node, int32_t apex, int32_t flow, int32_t growth) {
    for (; node != apex; node = nodes[node].parent) {
        nodes[node].up -= flow;
        nodes[node].down += flow;
        nodes[node].size += growth;
    }
}

/* The subtrees of `node` and above that ended at one node now end at another. */
static void replace_last(SimplexNode *nodes, int32_t node, int32_t old, int32_t last) {
    for (; node != NONE && nodes[node].last == old; node = nodes[node].parent) {
        nodes[node].last = last;
    }
}

static void cut_from_thread(Simplex *simplex, int32_t top) {
    SimplexNode *nodes = simplex->nodes;
    int32_t before = nodes[top].previous;
    link_nodes(simplex, before, simplex->next[nodes[top].last]);
    replace_last(nodes, nodes[top].parent, nodes[top].last, before);
}

/* Threads the subtree of `top` as it will be when it hangs from `bottom`: each node on the way up
 * follows with what it had before and after its child. Returns the last node. */
static int32_t thread_from(Simplex *simplex, int32_t bottom, int32_t top) {
    const SimplexNode *nodes = simplex->nodes;
    int32_t before = nodes[bottom].previous;
    int32_t last = nodes[bottom].last;
    int32_t after = simplex->next[last];
    int32_t end = last;
    for (int32_t node = bottom; node != top;) {
        node = nodes[node].parent;
        int32_t node_before = nodes[node].previous;
        link_nodes(simplex, end, node);
        end = before;
        if (nodes[node].last != last) {
            link_nodes(simplex, end, after);
            end = last = nodes[node].last;
            after = simplex->next[last];
        }
        before = node_before;
    }
    return end;
}

/* Moves the subtree of `top` so that its node `bottom` hangs as `hung` says, with the subtree's
 * size. `flow` is sent up the stem between the two before it is turned over. */
static void rehang(Simplex *simplex, int32_t bottom, int32_t top, SimplexNode hung, int32_t flow) {
    SimplexNode *nodes = simplex->nodes;
    int32_t parent = hung.parent;
    int32_t size = hung.size;
    cut_from_thread(simplex, top);
    int32_t last = thread_from(simplex, bottom, top);
    link_nodes(simplex, last, simplex->next[parent]);
    link_nodes(simplex, parent, bottom);
    replace_last(nodes, parent, parent, last);
    for (int32_t node = bottom;;) {
        SimplexNode old = nodes[node];
        nodes[node] =
            (SimplexNode){hung.parent, hung.size, hung.up, hung.down, hung.arc, last, old.previous};
        if (node == top) {
            return;
        }
        hung = (SimplexNode){node, size - old.size, old.down + flow, old.up - flow, .arc = old.arc};
        node = old.parent;
    }
}

/* Raises a subtree's potentials, or lowers all the others if they are fewer. */
static void shift_potentials(Simplex *simplex, int32_t top, Weight shift) {
    Weight *potentials = simplex->potentials;
    const int32_t *next = simplex->next;
    const SimplexNode *nodes = simplex->nodes;
    int32_t count = nodes[top].size;
    int32_t front = top;
    int32_t back = nodes[top].last;
    if (2 * count > simplex->root && llabs(potentials[simplex->root] - shift) < MOST_DRIFT) {
        count = simplex->root + 1 - count;
        shift = -shift;
        front = next[back];
        back = nodes[top].previous;
    }
    simplex->work += (Work)count * SIMPLEX_NODE_WORK / 2;
    /* From both ends at once, since each step must wait for the one before. */
    for (; count > 1; count -= 2) {
        potentials[front] += shift;
        potentials[back] += shift;
        front = next[front];
        back = nodes[back].previous;
    }
    potentials[front] += count * shift;
}

static void pivot(Simplex *simplex, int32_t entering) {
    SimplexNode *nodes = simplex->nodes;
    SimplexArc arc = simplex->arcs[entering];
    PivotCycle cycle = find_cycle(simplex, entering);
    assert(cycle.room >= 0);
    if (cycle.leaving == NONE) {
        send_up(nodes, arc.to, cycle.apex, cycle.room, 0);
        send_up(nodes, arc.from, cycle.apex, -cycle.room, 0);
        reverse_arc(simplex, entering);
        return;
    }
    bool up = cycle.leaves_going_up;
    SimplexNode top = nodes[cycle.leaving];
    if (top.arc != NONE && (simplex->arcs[top.arc].from == cycle.leaving) == up) {
        reverse_arc(simplex, top.arc);
    }
    int32_t bottom = up ? arc.to : arc.from;
    int32_t parent = up ? arc.from : arc.to;
    int32_t flow = up ? cycle.room : -cycle.room;
    int32_t capacity = simplex->origins[entering].capacity;
    int32_t room_up = up ? cycle.room : capacity - cycle.room;
    Weight reduced = reduced_cost(simplex, entering);
    send_up(nodes, top.parent, cycle.apex, flow, -top.size);
    send_up(nodes, parent, cycle.apex, -flow, top.size);
    SimplexNode hung = {parent, top.size, room_up, capacity - room_up, .arc = entering};
    rehang(simplex, bottom, cycle.leaving, hung, flow);
    shift_potentials(simplex, bottom, up ? reduced : -reduced);
    assert(reduced < 0 && reduced_cost(simplex, entering) == 0);
}

bool simplex_run(Simplex *simplex, int64_t most_pivots, Budget *budget) {
    int32_t block = max32((int32_t)sqrt(simplex->arc_count), SIMPLEX_LEAST_BLOCK);
    if (simplex->first_new < simplex->arc_count) {
        simplex->cursor = simplex->first_new;
        simplex->first_new = simplex->arc_count;
    }
    for (int64_t pivots = 0; pivots < most_pivots; pivots++) {
        int32_t entering = find_entering(simplex, block);
        Work work = simplex->work + SIMPLEX_PIVOT_WORK;
        simplex->work = 0;
        if (!budget_spend(budget, work) || entering == NONE) {
            return entering == NONE;
        }
        pivot(simplex, entering);
    }
    return false;
}

static int compare_weights(const void *left, const void *right) {
    return compare64(*(const Weight *)left, *(const Weight *)right);
}

void simplex_prune(Simplex *simplex, int32_t first) {
    Weight sample[PRUNE_SAMPLE];
    int64_t count = simplex->arc_count - first;
    for (int32_t i = 0; i < PRUNE_SAMPLE; i++) {
        sample[i] = reduced_cost(simplex, first + (int32_t)(count * i / PRUNE_SAMPLE));
    }
    qsort(sample, PRUNE_SAMPLE, sizeof *sample, compare_weights);
    SimplexNode **holder = NEW_ARRAY(SimplexNode *, simplex->arc_count);
    for (SimplexNode *node = simplex->nodes; node < simplex->nodes + simplex->root; node++) {
        if (node->arc != NONE) {
            holder[node->arc] = node;
        }
    }
    int32_t kept = first;
    for (int32_t arc = first; arc < simplex->arc_count; arc++) {
        /* One that ties with the tree is likely to be a copy of an arc in it. */
        Weight reduced = reduced_cost(simplex, arc);
        if (holder[arc]) {
            holder[arc]->arc = kept;
        }
        if (holder[arc] || simplex->origins[arc].reversed ||
            (reduced != 0 && reduced < sample[PRUNE_SAMPLE_KEPT])) {
            simplex->arcs[kept] = simplex->arcs[arc];
            simplex->origins[kept++] = simplex->origins[arc];
        }
    }
    simplex->work += count * SIMPLEX_PRUNE_WORK;
    simplex->arc_count = simplex->first_new = kept;
    simplex->cursor = 0;
    free(holder);
}

/* An artificial arc is uncapped, so its flow is the lesser room. */
static int32_t artificial_flow(const SimplexNode *node) { return min32(node->up, node->down); }

ArcFlow *simplex_flows(const Simplex *simplex) {
    ArcFlow *flows = NEW_ARRAY(ArcFlow, simplex->arc_count);
    for (int32_t arc = 0; arc < simplex->arc_count; arc++) {
        const SimplexArcOrigin *origin = &simplex->origins[arc];
        flows[arc] = (ArcFlow){origin->from, origin->to, origin->reversed ? origin->capacity : 0};
    }
    for (int32_t n = 0; n < simplex->root; n++) {
        const SimplexNode *node = &simplex->nodes[n];
        if (node->arc != NONE) {
            flows[node->arc].flow = flows[node->arc].from == n ? node->down : node->up;
        }
    }
    return flows;
}

bool simplex_is_feasible(const Simplex *simplex) {
    bool feasible = true;
    for (int32_t n = 0; n < simplex->root; n++) {
        feasible &= simplex->nodes[n].arc != NONE || artificial_flow(&simplex->nodes[n]) == 0;
    }
    ArcFlow *flows = simplex_flows(simplex);
    for (int32_t arc = 0; arc < simplex->arc_count; arc++) {
        feasible &= !simplex->origins[arc].is_artificial || flows[arc].flow == 0;
    }
    free(flows);
    return feasible;
}

void simplex_move_supply(Simplex *simplex, int32_t from, int32_t to, int32_t amount) {
    int32_t arc = simplex_add_arc(simplex, to, from, PENALTY, amount);
    simplex->origins[arc].is_artificial = true;
    reverse_arc(simplex, arc);
}

void simplex_next_objective(Simplex *simplex, const Weight *costs) {
    for (int32_t a = 0; a < simplex->arc_count; a++) {
        SimplexArc *arc = &simplex->arcs[a];
        if (reduced_cost(simplex, a) != 0 || arc->from == arc->to) {
            *arc = (SimplexArc){0};
        } else {
            arc->cost = simplex->origins[a].reversed ? -costs[a] : costs[a];
        }
    }
    simplex->potentials[simplex->root] = 0;
    for (int32_t n = simplex->next[simplex->root]; n != simplex->root; n = simplex->next[n]) {
        const SimplexNode *node = &simplex->nodes[n];
        Weight rise = 0;
        if (node->arc != NONE) {
            const SimplexArc *arc = &simplex->arcs[node->arc];
            rise = arc->to == n ? arc->cost : -arc->cost;
        }
        simplex->potentials[n] = simplex->potentials[node->parent] + rise;
    }
}
