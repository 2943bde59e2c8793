/* Labels are settled in order of time, and compete at places. A heuristic pass keeps one label for
 * each place and bucket of time, and only if it is lighter than every earlier one there. */
#include "solve/columns/walk_labels.h"

#include "haulplan/rules/walk.h"
#include "solve/columns/tuning.h"
#include "solve/graph/min_heap.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_WALK_LABELS = 900000 }; /* about 300 MB */
enum { LABEL_WORK = 220, OFFER_WORK = 25, SCAN_WORK = 8, ARC_WORK = 5 };

typedef struct WalkLabel {
    WalkState state;
    double earned;  /* by the duals */
    double reduced; /* its weight so far, less what it has earned */
    int32_t parent; /* the label after its last load but one, or NONE */
    int32_t load;   /* its last, or NONE */
    int32_t node, type;
    int32_t cell; /* in a heuristic pass */
    NgMemory memory;
} WalkLabel;

/* A node's settled labels, the lightest first. */
typedef struct Front {
    struct FrontEntry {
        double reduced;
        int32_t label;
    } * entries;
    int32_t count, capacity;
} Front;

struct WalkPass {
    const PricingGraph *graph;
    int32_t *first_at, *next_at; /* the classes that start at each target */
    Walk walk;
    WalkStates reached;
    WalkLabel *labels;
    int32_t count, capacity;
    MinHeap queue;
    Front *fronts;
    double *cells; /* [node * buckets + bucket]: the least reduced weight offered */

    Labels *backward;
    const TypeGroup *group;
    const MasterDuals *duals;
    PricingMode mode;
    bool pays_for_waiting;
    int32_t buckets;
    double *completions;
    PricedRoute *closures; /* as in Labels, but with these labels */
};

WalkPass *walk_pass_new(const PricingGraph *graph) {
    WalkPass *pass = NEW_ARRAY(WalkPass, 1);
    *pass = (WalkPass){.graph = graph,
                       .first_at = NEW_ARRAY(int32_t, graph->target_count),
                       .next_at = NEW_ARRAY(int32_t, graph->class_count),
                       .walk = walk_new(graph->demand->instance->problem, WALK_WIDE),
                       .fronts = NEW_ARRAY(Front, node_count(graph)),
                       .cells = NEW_ARRAY(double, node_count(graph) * FINE_WALK_BUCKETS),
                       .closures = NEW_ARRAY(PricedRoute, graph->class_count + graph->type_count)};
    return pass;
}

void walk_pass_free(WalkPass *pass) {
    if (pass) {
        for (int32_t node = 0; node < node_count(pass->graph); node++) {
            free(pass->fronts[node].entries);
        }
        walk_free(&pass->walk);
        free(pass->queue.entries);
        free(pass->first_at);
        free(pass->next_at);
        free(pass->reached.items);
        free(pass->labels);
        free(pass->fronts);
        free(pass->cells);
        free(pass->closures);
        free(pass);
    }
}

/* No rest of a route from there, for a vehicle that is ready then, has a lower reduced weight. */
static double completion(const WalkPass *pass, int32_t node, Instant ready) {
    const Labels *backward = pass->backward;
    return pass->completions[node * backward->bucket_count + labels_bucket(backward, ready)];
}

static bool remembers_less(const WalkPass *pass, const WalkLabel *a, const WalkLabel *b) {
    for (int32_t i = 0; i < a->memory.count; i++) {
        int32_t load = a->memory.classes[i];
        if (segment_latest_start(pass->graph->classes[load].segment) >= b->state.ready &&
            ng_times(&a->memory, load) > ng_times(&b->memory, load)) {
            return false;
        }
    }
    return true;
}

/* A quick test that a label of at least this reduced weight would be dropped. */
static bool is_surely_beaten(const WalkPass *pass, int32_t node, double reduced) {
    const Front *front = &pass->fronts[node];
    return pass->mode == PRICING_HEURISTIC && !pass->group->counts_loads &&
           !pass->pays_for_waiting && front->count > 0 && front->entries[0].reduced <= reduced;
}

static bool seems_dominated(WalkPass *pass, const WalkLabel *label) {
    const Front *front = &pass->fronts[label->node];
    for (int32_t i = 0; i < front->count && front->entries[i].reduced <= label->reduced; i++) {
        const WalkLabel *other = &pass->labels[front->entries[i].label];
        pass->walk.work += SCAN_WORK;
        if ((!pass->group->counts_loads || other->state.loads <= label->state.loads) &&
            (!pass->pays_for_waiting ||
             (double)walk_weight_at(&pass->walk, &other->state, label->state.ready) -
                     other->earned <=
                 label->reduced)) {
            return true;
        }
    }
    return false;
}

static bool is_dominated(WalkPass *pass, const WalkLabel *label) {
    const Front *front = &pass->fronts[label->node];
    if (pass->mode == PRICING_HEURISTIC) {
        return seems_dominated(pass, label);
    }
    for (int32_t i = 0; i < front->count && front->entries[i].reduced <= label->reduced; i++) {
        const WalkLabel *other = &pass->labels[front->entries[i].label];
        pass->walk.work += SCAN_WORK;
        Weight handicap =
            remembers_less(pass, other, label) &&
                    (!pass->group->counts_loads || other->state.loads <= label->state.loads)
                ? walk_handicap(&pass->walk, &other->state, &label->state)
                : FOREVER;
        if (handicap != FOREVER && (pass->graph->demand->weighed ? (double)handicap : 0) <=
                                       other->earned - label->earned) {
            return true;
        }
    }
    return false;
}

static void settle(WalkPass *pass, int32_t index) {
    const WalkLabel *label = &pass->labels[index];
    Front *front = &pass->fronts[label->node];
    RESERVE(front->entries, front->capacity, front->count + 1);
    int32_t at = front->count++;
    for (; at > 0 && front->entries[at - 1].reduced >= label->reduced; at--) {
        front->entries[at] = front->entries[at - 1];
    }
    front->entries[at] = (struct FrontEntry){label->reduced, index};
    pass->walk.work += (front->count - at) / 2;
}

/* Queues a label for each state just reached, unless it cannot lead to a route of use. */
static void offer_reached(WalkPass *pass, WalkLabel *label) {
    const TypeGroup *group = pass->group;
    for (int32_t i = 0; i < pass->reached.count; i++) {
        const WalkState *state = &pass->reached.items[i];
        Instant time = state->ready;
        label->reduced =
            (pass->graph->demand->weighed ? (double)walk_weight_at(&pass->walk, state, time) : 0) -
            label->earned;
        pass->walk.work += OFFER_WORK;
        if (label->reduced + completion(pass, label->node, time) >= 0) {
            continue;
        }
        if (pass->mode == PRICING_HEURISTIC) {
            time = walk_effective_time(&pass->walk, state);
            double share =
                (double)(time - group->from) / (double)(group->last_due - group->from + 1);
            label->cell = label->node * pass->buckets +
                          (int32_t)(fmin(fmax(share, 0), 1) * (pass->buckets - 1));
            if (pass->cells[label->cell] <= label->reduced) {
                continue;
            }
            pass->cells[label->cell] = label->reduced;
        }
        label->state = *state;
        if (!is_dominated(pass, label)) {
            RESERVE(pass->labels, pass->capacity, pass->count + 1);
            pass->labels[pass->count] = *label;
            min_heap_push(&pass->queue, time, pass->count++);
            pass->walk.work += LABEL_WORK;
        }
    }
    pass->reached.count = 0;
}

static void keep_better(PricedRoute *kept, PricedRoute route) {
    *kept = route.weight < kept->weight ? route : *kept;
}

static void close_route(WalkPass *pass, const WalkLabel *label, int32_t index) {
    const PricingGraph *graph = pass->graph;
    if (label->reduced + graph_moves_to(graph, pass->group, pass->group->end)[label->node].weight >=
        0) {
        return;
    }
    WalkState state = label->state;
    walk_end(&pass->walk, &(WalkStates){&state, 1, 1}, graph->classes[label->load].class_id,
             &pass->reached);
    const WalkState *best = walk_states_best(&pass->reached);
    if (best) {
        double weight = graph->demand->weighed ? (double)best->weight : 0;
        PricedRoute route = {weight - label->earned, index, label->type};
        keep_better(&pass->closures[label->load], route);
        keep_better(&pass->closures[graph->class_count + label->type], route);
    }
    pass->reached.count = 0;
}

static void extend_to_pickups(WalkPass *pass, const WalkLabel *from, int32_t index) {
    const PricingGraph *graph = pass->graph;
    WalkLabel label = *from;
    label.parent = from->load == NONE ? NONE : index;
    for (int32_t target = 0; target < graph->target_count; target++) {
        PricingArc arc = graph_moves_to(graph, pass->group, target)[from->node];
        label.node = graph->source_count + target;
        double reduced = from->reduced + arc.weight;

        if (pass->first_at[target] == NONE || is_surely_beaten(pass, label.node, reduced) ||
            !(reduced + completion(pass, label.node, from->state.ready + arc.time) < 0)) {
            continue;
        }
        walk_approach(&pass->walk, &from->state, graph->source_places[from->node],
                      graph->target_places[target], &pass->reached);
        offer_reached(pass, &label);
    }
    pass->walk.work += (Work)graph->target_count * ARC_WORK;
}

static int32_t times_carried(const WalkPass *pass, const WalkLabel *label, int32_t load) {
    if (pass->mode == PRICING_EXACT) {
        return ng_times(&label->memory, load);
    }
    int32_t times = 0;
    for (int32_t at = label->parent; at != NONE; at = pass->labels[at].parent) {
        times += pass->labels[at].load == load;
    }
    return times;
}

static NgMemory remember(const WalkPass *pass, const WalkLabel *from, int32_t load) {
    NgMemory memory = {0};
    if (labels_recalls(pass->backward, load, load)) {
        memory.classes[memory.count++] = (uint16_t)load;
    }
    for (int32_t i = 0; i < from->memory.count && memory.count < MEMORY_SIZE; i++) {
        if (labels_recalls(pass->backward, load, from->memory.classes[i])) {
            memory.classes[memory.count++] = from->memory.classes[i];
        }
    }
    return memory;
}

static void extend_by_loads(WalkPass *pass, const WalkLabel *from) {
    const PricingGraph *graph = pass->graph;
    WalkLabel label = *from;
    Instant ready = from->state.ready;
    for (int32_t at = pass->first_at[from->node - graph->source_count]; at != NONE;
         at = pass->next_at[at]) {
        const PricingClass *load = &graph->classes[at];
        double dual = pass->duals->load[load->class_id];
        double reduced = from->reduced + pass->group->rates->weights[at] - dual;

        pass->walk.work += ARC_WORK;
        if (ready > segment_latest_start(load->segment) ||
            is_surely_beaten(pass, load->delivery, reduced) ||
            !(reduced + completion(pass, load->delivery, segment_end_after(load->segment, ready)) <
              0) ||
            times_carried(pass, from, at) >= graph->demand->loads[load->class_id]) {
            continue;
        }
        label.load = at;
        label.node = load->delivery;
        label.earned = from->earned + dual;
        label.memory = remember(pass, from, at);
        walk_carry(&pass->walk, &from->state, load->class_id, &pass->reached);
        offer_reached(pass, &label);
    }
}

static void clear(WalkPass *pass) {
    const PricingGraph *graph = pass->graph;
    const Demand *demand = graph->demand;
    TypeId type = graph->types[pass->group->first].type;
    for (int32_t node = 0; node < node_count(graph); node++) {
        pass->fronts[node].count = 0;
    }
    for (int32_t i = 0; pass->mode == PRICING_HEURISTIC && i < node_count(graph) * pass->buckets;
         i++) {
        pass->cells[i] = INFINITY;
    }
    for (int32_t target = 0; target < graph->target_count; target++) {
        pass->first_at[target] = NONE;
    }
    for (int32_t at = graph->class_count - 1; at >= 0; at--) {
        const PricingClass *load = &graph->classes[at];
        if (demand->loads[load->class_id] > 0 &&
            segment_latest_start(load->segment) >= pass->group->from &&
            segment_earliest_end(load->segment) <= pass->group->until &&
            instance_may_carry(demand->instance, type, load->class_id)) {
            pass->next_at[at] = pass->first_at[load->pickup];
            pass->first_at[load->pickup] = at;
        }
    }
    for (int32_t i = 0; i < graph->class_count + graph->type_count; i++) {
        pass->closures[i] = (PricedRoute){0};
    }
    pass->count = pass->queue.count = 0;
    pass->walk.width = pass->mode == PRICING_HEURISTIC ? WALK_NARROW : WALK_WIDE;
    pass->walk.incomplete = false;
    pass->walk.work = node_count(graph) * pass->buckets / 2 + graph->class_count * SCAN_WORK;
}

/* A vehicle at its start has not left yet, so it does not compete with those that deliver there. */
static void start_labels(WalkPass *pass) {
    const PricingGraph *graph = pass->graph;
    const PricingType *first = &graph->types[pass->group->first];
    walk_set_type(&pass->walk, first->type);
    pass->pays_for_waiting = graph->demand->weighed && pass->walk.hourly_cost > 0;
    for (const PricingType *type = first; type < first + pass->group->count; type++) {
        walk_admit_type(&pass->walk, type->type);
    }
    for (const PricingType *type = first; type < first + pass->group->count; type++) {
        WalkLabel label = {.state = walk_begin(&pass->walk, type->type),
                           .earned = pass->duals->vehicle[type->type],
                           .load = NONE,
                           .node = type->start,
                           .type = (int32_t)(type - graph->types)};
        label.reduced = type->weight - label.earned;
        if (graph->demand->vehicles[type->type] > 0) {
            extend_to_pickups(pass, &label, NONE);
        }
    }
}

static bool settle_all(WalkPass *pass, Budget *budget) {
    while (pass->queue.count > 0) {
        int32_t index = min_heap_pop(&pass->queue).item;
        WalkLabel label = pass->labels[index];
        if ((pass->mode == PRICING_HEURISTIC && pass->cells[label.cell] < label.reduced) ||
            is_dominated(pass, &label)) {
            continue;
        }
        settle(pass, index);
        if (label.node >= pass->graph->source_count) {
            extend_by_loads(pass, &label);
        } else {
            close_route(pass, &label, index);
            bool has_room =
                !pass->group->counts_loads || label.state.loads < pass->group->max_loads;
            if (has_room && label.state.loads < LONGEST_ROUTE) {
                extend_to_pickups(pass, &label, index);
            }
            pass->walk.incomplete |= has_room && label.state.loads == LONGEST_ROUTE;
        }
        Work work = pass->walk.work;
        pass->walk.work = 0;
        if (!budget_spend(budget, work) || pass->count > MOST_WALK_LABELS) {
            return false;
        }
    }
    return pass->mode == PRICING_HEURISTIC || !pass->walk.incomplete;
}

/* Writes a route as a chain of backward labels, and returns the first. */
static int32_t write_route(const WalkPass *pass, Labels *labels, int32_t last) {
    int32_t rest = NONE;
    for (int32_t at = last, loads = 1; at != NONE; at = pass->labels[at].parent, loads++) {
        RESERVE(labels->labels, labels->capacity, labels->count + 1);
        labels->labels[labels->count] =
            (Label){.rest = rest, .load = pass->labels[at].load, .loads = loads};
        rest = labels->count++;
    }
    return rest;
}

static void write_closures(const WalkPass *pass, Labels *labels) {
    const PricingGraph *graph = pass->graph;
    PricedRoute best = {0};
    labels->count = 0;
    for (int32_t i = 0; i < graph->class_count + graph->type_count; i++) {
        PricedRoute *route = &labels->closures[i];
        *route = pass->closures[i];
        route->label = route->weight < 0 ? write_route(pass, labels, route->label) : 0;
        keep_better(&best, *route);
    }
    labels->least_in_group = best.weight;
}

bool walk_pass_run(WalkPass *pass, Labels *labels, const TypeGroup *group, const MasterDuals *duals,
                   PricingMode mode, bool fine, Budget *budget) {
    TypeGroup loose = *group;
    loose.counts_duration = false;
    uint64_t *recall = labels->recall;
    labels->recall = NULL;
    bool bounded = labels_run(labels, &loose, duals, fine ? PRICING_EXACT : mode, budget);
    labels->recall = recall;
    if (!bounded) {
        return false;
    }
    pass->backward = labels;
    pass->group = &loose;
    pass->duals = duals;
    pass->mode = mode;
    pass->buckets = fine ? FINE_WALK_BUCKETS : WALK_BUCKETS;
    pass->walk.bays = pass->graph->demand->bays;
    pass->completions = labels_completions(labels);
    budget_spend(budget,
                 (Work)node_count(pass->graph) * labels->bucket_count * 2 + labels->count * 5);
    clear(pass);
    start_labels(pass);
    bool complete = settle_all(pass, budget);
    write_closures(pass, labels);
    free(pass->completions);
    return complete;
}
