/* Splits a flow into Euler trails. All vehicles drive at once, one load in turn, which gives
 * trails of similar length. The closed loops that remain are spliced in where a trail meets them.
 */
#include "solve/graph/ends.h"
#include "solve/graph/truck_flow.h"

#include <assert.h>
#include <stdlib.h>

enum { EULER_STOP_WORK = 40, EULER_PATH_WORK = 40 };

typedef struct EulerExit {
    int32_t to;     /* a node */
    int32_t trucks; /* that have yet to take it */
    ClassId load;   /* NONE for an empty move */
} EulerExit;

typedef struct EulerExits {
    int32_t first, count; /* those that still have trucks, in EulerWalker.exits */
} EulerExits;

/* A trail is a list that begins with a link of no load. */
typedef struct TrailLink {
    ClassId load;
    int32_t next;
} TrailLink;

/* Nodes are the tails, then the heads, then each delivery once more for its moves to ends. */
typedef struct EulerWalker {
    const TruckFlow *flow;
    EulerExits *from; /* by node */
    EulerExit *exits;
    TrailLink *links; /* link v begins the trail of vehicle v */
    int32_t link_count;
    int32_t loads_left;
    Random *random;

    /* For the exhaustive search. */
    Budget *budget;
    int32_t *visitor; /* by node: one more than the last vehicle whose path passes it */
} EulerWalker;

static int32_t last_exits_node(const MoveGraph *graph, int32_t delivery) {
    return graph->tail_count + graph->head_count + delivery;
}

/* Only counts it while there is no room for exits. */
static void add_exit(EulerWalker *walker, int32_t node, EulerExit exit) {
    if (exit.trucks > 0) {
        EulerExits *from = &walker->from[node];
        if (walker->exits) {
            walker->exits[from->first + from->count] = exit;
        }
        from->count++;
    }
}

static void add_exits(EulerWalker *walker) {
    const TruckFlow *flow = walker->flow;
    const MoveGraph *graph = flow->graph;
    walker->loads_left = 0;
    for (ClassId c = 0; c < flow->graph->problem->class_count; c++) {
        EulerExit exit = {graph->delivery_of[c], truck_flow_carried(flow, c), c};
        add_exit(walker, graph->tail_count + graph->pickup_of[c], exit);
        walker->loads_left += exit.trucks;
    }
    for (int32_t m = 0; m < flow->moves.count; m++) {
        EmptyMove move = flow->moves.items[m];
        EulerExit exit = {graph->tail_count + move.head, move.trucks, NONE};
        if (move.head < graph->pickup_count) {
            add_exit(walker, move.tail, exit);
        } else if (move.tail < graph->delivery_count) {
            add_exit(walker, last_exits_node(graph, move.tail), exit);
        }
    }
}

static EulerWalker walker_of(const TruckFlow *flow, Random *random) {
    int32_t node_count = last_exits_node(flow->graph, flow->graph->delivery_count);
    EulerWalker walker = {.flow = flow,
                          .random = random,
                          .from = NEW_ARRAY(EulerExits, node_count),
                          .link_count = flow->graph->problem->vehicle_count};
    add_exits(&walker);
    int32_t exit_count = 0;
    for (int32_t node = 0; node < node_count; node++) {
        int32_t count = walker.from[node].count;
        walker.from[node] = (EulerExits){exit_count, 0};
        exit_count += count;
    }
    walker.exits = NEW_ARRAY(EulerExit, exit_count);
    add_exits(&walker);
    walker.links = NEW_ARRAY(TrailLink, walker.link_count + walker.loads_left);
    for (int32_t link = 0; link < walker.link_count; link++) {
        walker.links[link] = (TrailLink){NONE, NONE};
    }
    return walker;
}

/* Takes a truck off an exit. The node's last exit fills the place of one that runs out. */
static void use_exit(EulerWalker *walker, int32_t node, EulerExit *exit) {
    EulerExits *from = &walker->from[node];
    if (--exit->trucks == 0) {
        *exit = walker->exits[from->first + --from->count];
    }
}

/* Of two exits drawn at random it takes the busier, so that all run out at about the same time. */
static EulerExit take_exit(EulerWalker *walker, int32_t node) {
    EulerExits *from = &walker->from[node];
    EulerExit *exits = walker->exits + from->first;
    EulerExit *one = &exits[random_below(walker->random, from->count)];
    EulerExit *other = &exits[random_below(walker->random, from->count)];
    EulerExit *exit = one->trucks >= other->trucks ? one : other;
    EulerExit taken = *exit;
    use_exit(walker, node, exit);
    return taken;
}

/* A truck at a node, whose next load goes after a link. */
typedef struct TrailCursor {
    int32_t node, link;
} TrailCursor;

static void follow_exit(EulerWalker *walker, TrailCursor *truck, EulerExit exit) {
    truck->node = exit.to;
    if (exit.load != NONE) {
        walker->links[walker->link_count] = (TrailLink){exit.load, walker->links[truck->link].next};
        walker->links[truck->link].next = walker->link_count;
        truck->link = walker->link_count++;
        walker->loads_left--;
    }
}

/* Drives on until it has delivered a load. False if it comes to a node with no exit first. */
static bool carry_one(EulerWalker *walker, TrailCursor *truck) {
    int32_t link = truck->link;
    while (truck->link == link && walker->from[truck->node].count > 0) {
        follow_exit(walker, truck, take_exit(walker, truck->node));
    }
    return truck->link != link;
}

static void drive_all(EulerWalker *walker) {
    int32_t driving = walker->flow->graph->problem->vehicle_count;
    TrailCursor *trucks = NEW_ARRAY(TrailCursor, driving);
    for (VehicleId v = 0; v < driving; v++) {
        trucks[v] = (TrailCursor){walker->flow->graph->start_of[v], v};
    }
    while (driving > 0) {
        int32_t still = 0;
        for (int32_t i = 0; i < driving; i++) {
            if (carry_one(walker, &trucks[i])) {
                trucks[still++] = trucks[i];
            }
        }
        driving = still;
    }
    free(trucks);
}

static void splice_loop(EulerWalker *walker, int32_t node, int32_t after) {
    TrailCursor truck = {node, after};
    while (carry_one(walker, &truck)) {
    }
}

/* Reads a vehicle's trail into `stops`, with the loops that it meets, and returns its length. */
static int32_t read_trail(EulerWalker *walker, VehicleId vehicle, ClassId *stops) {
    const MoveGraph *graph = walker->flow->graph;
    const TrailLink *links = walker->links;
    int32_t count = 0;
    for (int32_t at = vehicle; links[at].next != NONE;) {
        if (walker->loads_left > 0) {
            ClassId next = links[links[at].next].load;
            splice_loop(walker, graph->tail_count + graph->pickup_of[next], at);
        }
        at = links[at].next;
        stops[count++] = links[at].load;
        if (walker->loads_left > 0) {
            splice_loop(walker, graph->delivery_of[links[at].load], at);
        }
    }
    return count;
}

/* The exit from a last delivery to an end: to the given one if there is one, else any; or NULL. */
static EulerExit *exit_to_end(EulerWalker *walker, int32_t delivery, int32_t end) {
    const MoveGraph *graph = walker->flow->graph;
    EulerExits from = walker->from[last_exits_node(graph, delivery)];
    EulerExit *found = NULL;
    for (int32_t i = from.first; i < from.first + from.count; i++) {
        EulerExit *exit = &walker->exits[i];
        if (exit->trucks > 0 && (!found || exit->to == graph_head_node(graph, end))) {
            found = exit;
        }
    }
    return found;
}

/* Completes the trails that have been begun. False if their ends had to be
 * repaired at a price. */
static bool finish_trails(EulerWalker *walker, Budget *budget, Plan *plan) {
    const MoveGraph *graph = walker->flow->graph;
    int32_t vehicle_count = graph->problem->vehicle_count;
    int32_t load_count = walker->link_count - vehicle_count + walker->loads_left;
    ClassId *stops = NEW_ARRAY(ClassId, load_count);
    int32_t *sent_to = NEW_ARRAY(int32_t, vehicle_count);
    plan_clear(plan);
    RESERVE(plan->stops, plan->stop_capacity, load_count);
    bool at_own_ends = true;
    for (VehicleId v = 0; v < vehicle_count; v++) {
        int32_t count = read_trail(walker, v, stops);
        if (count > 0) {
            int32_t own = graph_end_of(graph, v);
            int32_t end = own;
            EulerExit *exit = exit_to_end(walker, graph->delivery_of[stops[count - 1]], own);
            if (exit) {
                exit->trucks--;
                end = exit->to - graph->tail_count;
            }
            at_own_ends &= end == own;
            sent_to[plan->route_count] = end;
            plan_add_route(plan, v, stops, count);
        }
    }
    assert(plan->stop_count + walker->loads_left == load_count);
    budget_spend(budget, (Work)plan->stop_count * EULER_STOP_WORK);
    at_own_ends = at_own_ends || repair_ends(graph, sent_to, walker->random, budget, plan);
    free(stops);
    free(sent_to);
    return at_own_ends;
}

static void walker_free(EulerWalker *walker) {
    free(walker->from);
    free(walker->exits);
    free(walker->links);
    free(walker->visitor);
}

bool truck_flow_to_plan(const TruckFlow *flow, Random *random, Budget *budget, Plan *plan) {
    EulerWalker walker = walker_of(flow, random);
    drive_all(&walker);
    bool exact = finish_trails(&walker, budget, plan);
    walker_free(&walker);
    return exact;
}

/* A flow is a plan exactly when it holds a path for each vehicle at work to its own end, with no
 * truck used twice. What the paths leave is closed loops, which any vehicle that passes can take.
 */
static bool find_paths_from(EulerWalker *walker, VehicleId vehicle);

/* Tries to end the vehicle's path at a delivery. Its move is given back for finish_trails(). */
static bool end_path(EulerWalker *walker, VehicleId vehicle, int32_t delivery) {
    const MoveGraph *graph = walker->flow->graph;
    int32_t own = graph_end_of(graph, vehicle);
    EulerExit *exit = exit_to_end(walker, delivery, own);
    if (!exit || exit->to != graph_head_node(graph, own)) {
        return false;
    }
    exit->trucks--;
    bool found = find_paths_from(walker, vehicle + 1);
    exit->trucks++;
    return found;
}

/* Tries every way to finish the vehicle's path without passing a node twice, and then the later
 * vehicles' paths. */
static bool extend_path(EulerWalker *walker, VehicleId vehicle, TrailCursor at) {
    int32_t earlier_visitor = walker->visitor[at.node];
    if (earlier_visitor == vehicle + 1 || !budget_spend(walker->budget, EULER_PATH_WORK)) {
        return false;
    }
    walker->visitor[at.node] = vehicle + 1;
    if (at.node < walker->flow->graph->delivery_count && end_path(walker, vehicle, at.node)) {
        return true;
    }
    EulerExits *from = &walker->from[at.node];
    EulerExit *exits = walker->exits + from->first;
    for (int32_t i = 0; i < from->count; i++) {
        EulerExit exit = exits[i];
        TrailCursor next = at;
        use_exit(walker, at.node, &exits[i]);
        follow_exit(walker, &next, exit);
        if (extend_path(walker, vehicle, next)) {
            return true;
        }
        if (exit.trucks == 1) {
            exits[from->count++] = exits[i];
        }
        exits[i] = exit;
        walker->links[at.link].next = NONE;
        walker->link_count -= exit.load != NONE;
        walker->loads_left += exit.load != NONE;
    }
    walker->visitor[at.node] = earlier_visitor;
    return false;
}

static bool find_paths_from(EulerWalker *walker, VehicleId vehicle) {
    const MoveGraph *graph = walker->flow->graph;
    for (; vehicle < graph->problem->vehicle_count; vehicle++) {
        if (walker->from[graph->start_of[vehicle]].count > 0) {
            return extend_path(walker, vehicle, (TrailCursor){graph->start_of[vehicle], vehicle});
        }
    }
    return true;
}

bool truck_flow_to_plan_exactly(const TruckFlow *flow, Random *random, Budget *budget, Plan *plan) {
    EulerWalker walker = walker_of(flow, random);
    walker.budget = budget;
    walker.visitor = NEW_ARRAY(int32_t, graph_node_count(flow->graph));
    bool found = find_paths_from(&walker, 0) && finish_trails(&walker, budget, plan);
    walker_free(&walker);
    return found;
}
