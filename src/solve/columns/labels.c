/* Extends labels backwards in time, bucket by bucket.
 *
 * A "cell" holds a place's labels in one bucket. Its "front" holds, by weight, those of the buckets
 * done that can still dominate; their time no longer matters, since all that follow are earlier. */
#include "solve/columns/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LABELS = 1 << 20, MOST_LAYERS = 32, MOST_BUCKETS = 128 };
enum { HEURISTIC_COMPARISON_WORK = 4, EXACT_COMPARISON_WORK = 11 };
enum { LABEL_WORK = 45, OFFER_WORK = 10, STEP_WORK = 2, CLASS_WORK = 12 };

/* A class that the group can still carry. */
typedef struct ClassArc {
    Segment segment;
    double weight; /* reduced */
    int32_t load, pickup, left;
} ClassArc;

typedef struct LabelPass {
    const TypeGroup *group;
    const MasterDuals *duals;
    PricingMode mode;
    bool one_resource;  /* time is the only one */
    double bucket_rate; /* buckets a second */
    Work comparison_work;
    Work work; /* not yet charged */

    ClassArc *arcs;
    int32_t *first_arc; /* by source, and one more */
    int32_t *sources;   /* that have arcs */
    int32_t source_count;
    Instant *source_ready; /* the earliest that a load can be delivered there */
    Instant *class_ready;  /* likewise */
    double *best_start;    /* by target: the least reduced weight of starting there, or -INFINITY */

    int32_t *cells;  /* [bucket * nodes + node]: its first label */
    int32_t *fronts; /* by node */
    /* [loads * nodes + node]: any new label that weighs this much is dominated. The last layer
     * serves for any more loads. */
    double *ceilings;
    int32_t layer_count;
    int32_t first_in[MOST_BUCKETS], last_in[MOST_BUCKETS];
} LabelPass;

void labels_init(Labels *labels, const PricingGraph *graph) {
    LabelPass *pass = NEW_ARRAY(LabelPass, 1);
    pass->arcs = NEW_ARRAY(ClassArc, graph->class_count);
    pass->first_arc = NEW_ARRAY(int32_t, graph->source_count + 1);
    pass->sources = NEW_ARRAY(int32_t, graph->source_count);
    pass->source_ready = NEW_ARRAY(Instant, graph->source_count);
    pass->class_ready = NEW_ARRAY(Instant, graph->class_count);
    pass->best_start = NEW_ARRAY(double, graph->target_count);
    pass->cells = NEW_ARRAY(int32_t, MOST_BUCKETS * node_count(graph));
    pass->fronts = NEW_ARRAY(int32_t, node_count(graph));
    pass->ceilings = NEW_ARRAY(double, MOST_LAYERS *node_count(graph));
    *labels = (Labels){.graph = graph,
                       .recall_words = graph->class_count / 64 + 1,
                       .closures = NEW_ARRAY(PricedRoute, graph->class_count + graph->type_count),
                       .pass = pass};
}

void labels_free(Labels *labels) {
    LabelPass *pass = labels->pass;
    free(pass->arcs);
    free(pass->first_arc);
    free(pass->sources);
    free(pass->source_ready);
    free(pass->class_ready);
    free(pass->best_start);
    free(pass->cells);
    free(pass->fronts);
    free(pass->ceilings);
    free(pass);
    free(labels->recall);
    free(labels->labels);
    free(labels->closures);
    *labels = (Labels){0};
}

bool labels_learn(Labels *labels, int32_t after, int32_t load) {
    bool known = labels_recalls(labels, after, load);
    if (!labels->recall) {
        labels->recall = NEW_ARRAY(uint64_t, labels->graph->class_count * labels->recall_words);
    }
    labels->recall[after * labels->recall_words + load / 64] |= (uint64_t)1 << (load % 64);
    return !known;
}

void labels_forget(Labels *labels) {
    free(labels->recall);
    labels->recall = NULL;
}

int32_t labels_bucket(const Labels *labels, Instant time) {
    const LabelPass *pass = labels->pass;
    double bucket = (double)max64(pass->group->last_due - time, 0) * pass->bucket_rate;
    return bucket < labels->bucket_count ? (int32_t)bucket : labels->bucket_count - 1;
}

double *labels_completions(const Labels *labels) {
    int32_t buckets = labels->bucket_count;
    int32_t size = node_count(labels->graph) * buckets;
    double *least = NEW_ARRAY(double, size);
    for (int32_t i = 0; i < size; i++) {
        least[i] = INFINITY;
    }
    for (int32_t i = 0; i < labels->count; i++) {
        const Label *label = &labels->labels[i];
        double *cell = &least[label->node * buckets +
                              labels_bucket(labels, segment_latest_start(label->segment))];
        *cell = fmin(*cell, label->weight);
    }
    for (int32_t i = 0; i < size; i++) {
        least[i] = i % buckets > 0 && least[i - 1] < least[i] ? least[i - 1] : least[i];
    }
    return least;
}

/* Whether `a` may take on every class that `b` may. */
static bool remembers_less(const LabelPass *pass, const Label *a, const Label *b) {
    for (int32_t i = 0; i < a->memory.count; i++) {
        int32_t load = a->memory.classes[i];
        if (pass->class_ready[load] <= segment_latest_start(b->segment) &&
            ng_times(&a->memory, load) > ng_times(&b->memory, load)) {
            return false;
        }
    }
    return true;
}

/* Dominance in all but weight and the latest start. */
static inline bool needs_less(const LabelPass *pass, const Label *a, const Label *b) {
    if (!pass->one_resource) {
        if (pass->group->counts_loads && a->loads > b->loads) {
            return false;
        }
        if (pass->group->counts_duration &&
            (segment_duration(a->segment) > segment_duration(b->segment) ||
             (pass->mode == PRICING_EXACT &&
              segment_earliest_end(a->segment) > segment_earliest_end(b->segment)))) {
            return false;
        }
    }
    return pass->mode != PRICING_EXACT || remembers_less(pass, a, b);
}

static inline bool dominates_in_cell(const LabelPass *pass, const Label *a, const Label *b) {
    return a->weight <= b->weight &&
           (pass->mode == PRICING_HEURISTIC ||
            segment_latest_start(a->segment) >= segment_latest_start(b->segment)) &&
           needs_less(pass, a, b);
}

static bool is_beaten_by_front(const Labels *labels, const Label *label) {
    LabelPass *pass = labels->pass;
    for (int32_t i = pass->fronts[label->node];
         i != NONE && labels->labels[i].weight <= label->weight; i = labels->labels[i].next) {
        pass->work += pass->comparison_work;
        if (needs_less(pass, &labels->labels[i], label)) {
            return true;
        }
    }
    return false;
}

/* Keeps a new label unless it is dominated, and drops those of its cell that it dominates. */
static void offer(Labels *labels, Label *label) {
    LabelPass *pass = labels->pass;
    int32_t bucket = labels_bucket(labels, segment_latest_start(label->segment));
    int32_t *cell = &pass->cells[bucket * node_count(labels->graph) + label->node];
    pass->work += OFFER_WORK;
    for (int32_t i = *cell; i != NONE; i = labels->labels[i].next) {
        pass->work += pass->comparison_work;
        if (dominates_in_cell(pass, &labels->labels[i], label)) {
            return;
        }
    }
    if (is_beaten_by_front(labels, label)) {
        return;
    }
    for (int32_t *link = cell; *link != NONE;) {
        Label *other = &labels->labels[*link];
        other->beaten = dominates_in_cell(pass, label, other);
        pass->work += pass->comparison_work;
        if (other->beaten) {
            *link = other->next;
        } else {
            link = &other->next;
        }
    }
    RESERVE(labels->labels, labels->capacity, labels->count + 1);
    int32_t index = labels->count++;
    label->next = *cell;
    label->following = NONE;
    labels->labels[index] = *label;
    *cell = index;
    if (pass->first_in[bucket] == NONE) {
        pass->first_in[bucket] = index;
    } else {
        labels->labels[pass->last_in[bucket]].following = index;
    }
    pass->last_in[bucket] = index;
    pass->work += LABEL_WORK;
}

static const double *ceilings_for(const Labels *labels, int32_t loads) {
    const LabelPass *pass = labels->pass;
    return pass->ceilings + min32(loads, pass->layer_count - 1) * node_count(labels->graph);
}

/* Puts each empty move before a label that stands at a target. */
static void extend_by_moves(Labels *labels, const Label *from, int32_t index) {
    LabelPass *pass = labels->pass;
    const PricingArc *moves =
        graph_moves_to(labels->graph, pass->group, from->node - labels->graph->source_count);
    const double *ceilings = ceilings_for(labels, from->loads);
    Label label = *from;
    label.rest = index;
    label.load = NONE;
    for (int32_t i = 0; i < pass->source_count; i++) {
        int32_t source = pass->sources[i];
        PricingArc move = moves[source];
        if (from->weight + move.weight < ceilings[source] &&
            segment_latest_start(from->segment) - move.time >= pass->source_ready[source]) {
            label.weight = from->weight + move.weight;
            label.segment = segment_after_drive(move.time, from->segment);
            label.node = source;
            offer(labels, &label);
        }
    }
    pass->work += pass->source_count * STEP_WORK;
}

static int32_t times_carried(const Labels *labels, const Label *label, int32_t load) {
    int32_t times = 0;
    if (label->carried >> (load % 64) & 1) {
        for (int32_t i = label->rest; i != NONE; i = labels->labels[i].rest) {
            times += labels->labels[i].load == load;
        }
        labels->pass->work += label->loads * STEP_WORK;
    }
    return times;
}

/* Forgetting is always safe: it only lets more routes through. */
static void remember(const Labels *labels, Label *label, const Label *from) {
    label->memory.count = 0;
    if (labels_recalls(labels, label->load, label->load)) {
        label->memory.classes[label->memory.count++] = (uint16_t)label->load;
    }
    for (int32_t i = 0; i < from->memory.count && label->memory.count < MEMORY_SIZE; i++) {
        uint16_t load = from->memory.classes[i];
        if (labels->pass->class_ready[load] <= segment_latest_start(label->segment) &&
            labels_recalls(labels, label->load, load)) {
            label->memory.classes[label->memory.count++] = load;
        }
    }
}

/* Puts each class before a label that stands at a source. */
static void extend_by_classes(Labels *labels, const Label *from) {
    LabelPass *pass = labels->pass;
    bool exact = pass->mode == PRICING_EXACT;
    const double *ceilings = ceilings_for(labels, from->loads + 1);
    const ClassArc *end = pass->arcs + pass->first_arc[from->node + 1];
    for (const ClassArc *arc = pass->arcs + pass->first_arc[from->node]; arc < end; arc++) {
        pass->work += STEP_WORK;
        if (!(from->weight + arc->weight < ceilings[arc->pickup]) ||
            pass->class_ready[arc->load] > segment_latest_start(from->segment) ||
            (exact ? ng_times(&from->memory, arc->load) : times_carried(labels, from, arc->load)) >=
                arc->left) {
            continue;
        }
        Label label = {.weight = from->weight + arc->weight,
                       .segment = segment_join(arc->segment, 0, from->segment),
                       .rest = from->rest,
                       .load = arc->load,
                       .node = arc->pickup,
                       .loads = from->loads + 1};
        if (pass->group->counts_duration &&
            segment_duration(label.segment) > pass->group->max_duration) {
            continue;
        }
        if (exact) {
            remember(labels, &label, from);
        } else {
            label.carried = from->carried | (uint64_t)1 << (arc->load % 64);
        }
        pass->work += CLASS_WORK;
        offer(labels, &label);
    }
}

static double start_weight(const Labels *labels, const PricingType *vehicle,
                           const PricingArc *moves) {
    return labels->graph->demand->vehicles[vehicle->type] > 0
               ? vehicle->weight - labels->pass->duals->vehicle[vehicle->type] +
                     moves[vehicle->start].weight
               : INFINITY;
}

static void keep_better(PricedRoute *kept, PricedRoute closure) {
    *kept = closure.weight < kept->weight ? closure : *kept;
}

/* Tries each of the group's types before a label that stands at a pickup. */
static void close_route(Labels *labels, const Label *label, int32_t index) {
    LabelPass *pass = labels->pass;
    const PricingGraph *graph = labels->graph;
    const TypeGroup *group = pass->group;
    int32_t target = label->node - graph->source_count;
    if (label->weight + pass->best_start[target] >= 0) {
        return;
    }
    const PricingArc *moves = graph_moves_to(graph, group, target);
    double best_start = INFINITY;
    for (int32_t s = group->first; s < group->first + group->count; s++) {
        const PricingType *vehicle = &graph->types[s];
        double start = start_weight(labels, vehicle, moves);
        best_start = start < best_start ? start : best_start;
        PricedRoute closure = {label->weight + start, index, s};
        Seconds time = moves[vehicle->start].time;
        Instant from = max64(vehicle->from, group->until - vehicle->max_duration - group->overtime);
        if (closure.weight >= 0 || from + time > segment_latest_start(label->segment) ||
            (group->counts_loads && label->loads > vehicle->max_loads)) {
            continue;
        }
        bool valid = segment_duration(label->segment) + time <= vehicle->max_duration &&
                     label->loads <= vehicle->max_loads;
        if (valid) {
            keep_better(&labels->closures[label->load], closure);
        }
        if (valid || (pass->mode == PRICING_EXACT && !group->counts_duration)) {
            keep_better(&labels->closures[graph->class_count + s], closure);
        }
    }
    pass->best_start[target] = best_start;
    pass->work += pass->group->count * 2 * STEP_WORK;
}

/* Whether nothing in a label's memory can be carried before one that is earlier than `time`. */
static bool has_faded(const LabelPass *pass, const Label *label, Instant time) {
    for (int32_t i = 0; pass->mode == PRICING_EXACT && i < label->memory.count; i++) {
        if (pass->class_ready[label->memory.classes[i]] < time) {
            return false;
        }
    }
    return true;
}

static void lower_ceilings(Labels *labels, const Label *label) {
    LabelPass *pass = labels->pass;
    for (int32_t layer = pass->group->counts_loads ? label->loads : 0; layer < pass->layer_count;
         layer++) {
        double *ceiling = &pass->ceilings[layer * node_count(labels->graph) + label->node];
        if (*ceiling <= label->weight) {
            return;
        }
        *ceiling = label->weight;
    }
}

/* Moves a label of a finished bucket to its front, and drops what can dominate nothing more. */
static void join_front(Labels *labels, int32_t index) {
    LabelPass *pass = labels->pass;
    Label *label = &labels->labels[index];
    int32_t *link = &pass->fronts[label->node];
    for (bool placed = false; *link != NONE || !placed;) {
        if (!placed && (*link == NONE || labels->labels[*link].weight > label->weight)) {
            label->next = *link;
            *link = index;
            placed = true;
        }
        Label *other = &labels->labels[*link];
        pass->work += pass->comparison_work;
        if (placed && other != label && needs_less(pass, label, other)) {
            *link = other->next;
            continue;
        }
        if (!pass->group->counts_duration &&
            has_faded(pass, other, segment_latest_start(label->segment))) {
            lower_ceilings(labels, other);
            if (pass->one_resource) {
                other->next = NONE;
                return;
            }
        }
        link = &other->next;
    }
}

static bool run_bucket(Labels *labels, int32_t bucket, Budget *budget) {
    LabelPass *pass = labels->pass;
    for (int32_t i = pass->first_in[bucket]; i != NONE; i = labels->labels[i].following) {
        Label label = labels->labels[i];
        if (label.beaten || is_beaten_by_front(labels, &label)) {
            labels->labels[i].beaten = true;
            continue;
        }
        if (label.load == NONE) {
            extend_by_classes(labels, &label);
        } else {
            close_route(labels, &label, i);
            bool has_room = !pass->group->counts_loads || label.loads < pass->group->max_loads;
            if (has_room && label.loads == LONGEST_ROUTE && pass->mode == PRICING_EXACT) {
                return false;
            }
            if (has_room && label.loads < LONGEST_ROUTE) {
                extend_by_moves(labels, &label, i);
            }
        }
        bool goes_on = budget_spend(budget, pass->work);
        pass->work = 0;
        if (!goes_on || labels->count > MOST_LABELS) {
            return false;
        }
    }
    for (int32_t i = pass->first_in[bucket]; i != NONE; i = labels->labels[i].following) {
        if (!labels->labels[i].beaten) {
            join_front(labels, i);
        }
    }
    return true;
}

static void list_arcs(Labels *labels) {
    LabelPass *pass = labels->pass;
    const PricingGraph *graph = labels->graph;
    TypeId type = graph->types[pass->group->first].type;
    int32_t count = 0;
    pass->source_count = 0;
    for (int32_t source = 0, h = 0; source < graph->source_count; source++) {
        pass->source_ready[source] = FOREVER;
        for (; h < graph->class_count && graph->classes[h].delivery == source; h++) {
            const PricingClass *load = &graph->classes[h];
            int32_t left = graph->demand->loads[load->class_id];
            if (left > 0 && segment_latest_start(load->segment) >= pass->group->from &&
                instance_may_carry(graph->demand->instance, type, load->class_id)) {
                pass->arcs[count++] =
                    (ClassArc){load->segment,
                               pass->group->rates->weights[h] - pass->duals->load[load->class_id],
                               h, graph->source_count + load->pickup, left};
                pass->class_ready[h] = segment_end_after(load->segment, pass->group->from);
                pass->source_ready[source] =
                    min64(pass->source_ready[source], pass->class_ready[h]);
            }
        }
        pass->first_arc[source + 1] = count;
        if (count > pass->first_arc[source]) {
            pass->sources[pass->source_count++] = source;
        }
    }
}

static void clear(Labels *labels) {
    LabelPass *pass = labels->pass;
    const PricingGraph *graph = labels->graph;
    Seconds range = max64(pass->group->last_due - pass->group->from, 0) + 1;
    labels->bucket_count = (int32_t)min64(range, MOST_BUCKETS);
    pass->bucket_rate = labels->bucket_count / (double)range;
    labels->count = 0;
    /* Every byte of NONE is 0xFF. */
    memset(pass->cells, NONE, (size_t)(labels->bucket_count * node_count(graph)) * sizeof(int32_t));
    memset(pass->first_in, NONE, sizeof pass->first_in);
    for (int32_t node = 0; node < node_count(graph); node++) {
        pass->fronts[node] = NONE;
    }
    pass->layer_count =
        pass->group->counts_loads ? min32(pass->group->max_loads, MOST_LAYERS - 1) + 1 : 1;
    for (int32_t i = 0; i < pass->layer_count * node_count(graph); i++) {
        pass->ceilings[i] = INFINITY;
    }
    for (int32_t target = 0; target < graph->target_count; target++) {
        pass->best_start[target] = -INFINITY;
    }
    memset(labels->closures, 0,
           (size_t)(graph->class_count + graph->type_count) * sizeof(PricedRoute));
    pass->work = graph->class_count * CLASS_WORK + labels->bucket_count * node_count(graph) / 4;
}

bool labels_run(Labels *labels, const TypeGroup *group, const MasterDuals *duals, PricingMode mode,
                Budget *budget) {
    LabelPass *pass = labels->pass;
    pass->group = group;
    pass->duals = duals;
    pass->mode = mode;
    pass->comparison_work =
        mode == PRICING_EXACT ? EXACT_COMPARISON_WORK : HEURISTIC_COMPARISON_WORK;
    pass->one_resource = !group->counts_loads && !group->counts_duration;
    clear(labels);
    list_arcs(labels);
    Label end = {.segment = segment_of((Window){-FOREVER, group->until}, 0),
                 .memory = {{0}, 0},
                 .node = labels->graph->source_count + group->end};
    extend_by_moves(labels, &end, NONE);
    for (int32_t bucket = 0; bucket < labels->bucket_count; bucket++) {
        if (!run_bucket(labels, bucket, budget)) {
            return false;
        }
    }
    return budget_spend(budget, pass->work);
}
