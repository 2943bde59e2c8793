/* Splits a traffic into Euler trails. All vehicles drive at once, one load in turn, which gives
 * trails of similar length. The closed loops that remain are spliced in where a trail meets them.
 */
#include "solve/flow/homes.h"
#include "solve/flow/moves.h"

#include "haulplan/base/random.h"

#include <stdlib.h>

enum { STOP_WORK = 40 };

typedef struct Exit {
    int32_t to;     /* a node */
    int32_t trucks; /* that have yet to take it */
    ClassId load;   /* NONE for an empty move */
} Exit;

typedef struct Exits {
    int32_t first, count; /* those that still have trucks, in Walker.exits */
} Exits;

/* A trail is a list that begins with a link of no load. */
typedef struct Link {
    ClassId load;
    int32_t next;
} Link;

/* Nodes are the tails, then the heads, then each delivery once more for its moves to ends. */
typedef struct Walker {
    const Traffic *traffic;
    Exits *from; /* by node */
    Exit *exits;
    Link *links; /* link v begins the trail of vehicle v */
    int32_t link_count;
    int32_t loads_left;
    Random random;
} Walker;

static int32_t last_exits_node(const Layout *layout, int32_t delivery) {
    return layout->tail_count + layout->head_count + delivery;
}

/* Only counts it while there is no room for exits. */
static void add_exit(Walker *walker, int32_t node, Exit exit) {
    if (exit.trucks > 0) {
        Exits *from = &walker->from[node];
        if (walker->exits) {
            walker->exits[from->first + from->count] = exit;
        }
        from->count++;
    }
}

static void add_exits(Walker *walker) {
    const Traffic *traffic = walker->traffic;
    const Layout *layout = &traffic->layout;
    walker->loads_left = 0;
    for (ClassId c = 0; c < traffic->problem->class_count; c++) {
        Exit exit = {layout->delivery_of[c], traffic_carried(traffic, c), c};
        add_exit(walker, layout->tail_count + layout->pickup_of[c], exit);
        walker->loads_left += exit.trucks;
    }
    for (int32_t m = 0; m < traffic->moves.count; m++) {
        Move move = traffic->moves.items[m];
        Exit exit = {layout->tail_count + move.head, move.trucks, NONE};
        if (move.head < layout->pickup_count) {
            add_exit(walker, move.tail, exit);
        } else if (move.tail < layout->delivery_count) {
            add_exit(walker, last_exits_node(layout, move.tail), exit);
        }
    }
}

static Walker walker_of(const Traffic *traffic) {
    int32_t node_count = last_exits_node(&traffic->layout, traffic->layout.delivery_count);
    Walker walker = {.traffic = traffic,
                     .from = NEW_ARRAY(Exits, node_count),
                     .link_count = traffic->problem->vehicle_count};
    add_exits(&walker);
    int32_t exit_count = 0;
    for (int32_t node = 0; node < node_count; node++) {
        int32_t count = walker.from[node].count;
        walker.from[node] = (Exits){exit_count, 0};
        exit_count += count;
    }
    walker.exits = NEW_ARRAY(Exit, exit_count);
    add_exits(&walker);
    walker.links = NEW_ARRAY(Link, walker.link_count + walker.loads_left);
    for (int32_t link = 0; link < walker.link_count; link++) {
        walker.links[link] = (Link){NONE, NONE};
    }
    return walker;
}

/* Of two exits drawn at random it takes the busier, so that all run out at about the same time. */
static Exit take_exit(Walker *walker, int32_t node) {
    Exits *from = &walker->from[node];
    Exit *exits = walker->exits + from->first;
    Exit *one = &exits[random_below(&walker->random, from->count)];
    Exit *other = &exits[random_below(&walker->random, from->count)];
    Exit *exit = one->trucks >= other->trucks ? one : other;
    Exit taken = *exit;
    if (--exit->trucks == 0) {
        *exit = exits[--from->count];
    }
    return taken;
}

/* A truck at a node, whose next load goes after a link. */
typedef struct Truck {
    int32_t node, link;
} Truck;

/* Drives on until it has delivered a load. False if it comes to a node with no exit first. */
static bool carry_one(Walker *walker, Truck *truck) {
    while (walker->from[truck->node].count > 0) {
        Exit exit = take_exit(walker, truck->node);
        truck->node = exit.to;
        if (exit.load != NONE) {
            walker->links[walker->link_count] = (Link){exit.load, walker->links[truck->link].next};
            walker->links[truck->link].next = walker->link_count;
            truck->link = walker->link_count++;
            walker->loads_left--;
            return true;
        }
    }
    return false;
}

static void drive_all(Walker *walker) {
    int32_t driving = walker->traffic->problem->vehicle_count;
    Truck *trucks = NEW_ARRAY(Truck, driving);
    for (VehicleId v = 0; v < driving; v++) {
        trucks[v] = (Truck){walker->traffic->layout.start_of[v], v};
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

static void splice_loop(Walker *walker, int32_t node, int32_t after) {
    Truck truck = {node, after};
    while (carry_one(walker, &truck)) {
    }
}

/* Reads a vehicle's trail into `stops`, with the loops that it meets, and returns its length. */
static int32_t read_trail(Walker *walker, VehicleId vehicle, ClassId *stops) {
    const Layout *layout = &walker->traffic->layout;
    const Link *links = walker->links;
    int32_t count = 0;
    for (int32_t at = vehicle; links[at].next != NONE;) {
        if (walker->loads_left > 0) {
            ClassId next = links[links[at].next].load;
            splice_loop(walker, layout->tail_count + layout->pickup_of[next], at);
        }
        at = links[at].next;
        stops[count++] = links[at].load;
        if (walker->loads_left > 0) {
            splice_loop(walker, layout->delivery_of[links[at].load], at);
        }
    }
    return count;
}

/* The end to which the traffic sends a truck from its last delivery: its own, if it can. */
static int32_t take_end(Walker *walker, int32_t delivery, int32_t own) {
    const Layout *layout = &walker->traffic->layout;
    Exits *from = &walker->from[last_exits_node(layout, delivery)];
    if (from->count == 0) {
        return own;
    }
    Exit *exits = walker->exits + from->first;
    Exit *exit = &exits[from->count - 1];
    while (exit > exits && exit->to != layout->tail_count + own) {
        exit--;
    }
    int32_t end = exit->to - layout->tail_count;
    if (--exit->trucks == 0) {
        *exit = exits[--from->count];
    }
    return end;
}

void traffic_to_plan(const Traffic *traffic, Budget *budget, Plan *plan) {
    const Problem *problem = traffic->problem;
    const Layout *layout = &traffic->layout;
    Walker walker = walker_of(traffic);
    walker.random = (Random){budget->control->seed};
    ClassId *stops = NEW_ARRAY(ClassId, walker.loads_left);
    int32_t *sent_to = NEW_ARRAY(int32_t, problem->vehicle_count);
    plan_clear(plan);
    RESERVE(plan->stops, plan->stop_capacity, walker.loads_left);
    drive_all(&walker);
    bool astray = false;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        int32_t count = read_trail(&walker, v, stops);
        if (count > 0) {
            int32_t end =
                take_end(&walker, layout->delivery_of[stops[count - 1]], layout->end_of[v]);
            astray |= end != layout->end_of[v];
            sent_to[plan->route_count] = end;
            plan_add_route(plan, v, stops, count);
        }
    }
    budget_spend(budget, (Work)plan->stop_count * STOP_WORK);
    if (astray) {
        send_home(problem, layout, sent_to, budget, plan);
    }
    free(stops);
    free(sent_to);
    free(walker.from);
    free(walker.exits);
    free(walker.links);
}
