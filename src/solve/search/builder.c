/* Fills each gap of each tour, and then idle vehicles, with a chain of nearest loads.
 *
 * Loads go in tiers: perhaps by priority, and within it the pinned, then those that only some
 * vehicles may carry, then the rest. What the chains miss of a tier is tried by cheapest insertion.
 */
#include "solve/search/builder.h"

#include "solve/search/insert.h"
#include "solve/search/tuning.h"

#include <stdlib.h>

enum {
    CANDIDATE_WORK = 14,
    SORT_WORK = 150, /* for each class */
};

typedef enum Scarcity { PINNED, RESTRICTED, UNRESTRICTED, SCARCITY_COUNT } Scarcity;
typedef enum BuildPass { PASS_GAPS, PASS_IDLE, PASS_INSERT } BuildPass;

typedef struct ClassEntry {
    Instant latest;
    uint32_t shuffle;
    int32_t tier;
    ClassId load;
    int32_t skip; /* no entry from here to before that index has loads left */
} ClassEntry;

typedef struct TypeEntry {
    Weight weight;
    TypeId type;
} TypeEntry;

struct Builder {
    Fleet *fleet;
    Random random;
    int32_t candidates; /* looked at for each next load */
    Work insertion_allowance;
    ClassEntry *entries; /* by tier, then by the end of the window */
    int32_t entry_count;
    TypeEntry *types; /* the cheapest first */

    int32_t first, end; /* the present tier's entries */
    Seconds shortest;   /* of its classes */
    BuildPass pass;
    int32_t cursor, at; /* the pass's tour and gap, type or entry */
    ClassId *chain;
    int32_t chain_capacity;
};

static int compare_entries(const void *left, const void *right) {
    const ClassEntry *a = left;
    const ClassEntry *b = right;
    if (a->tier != b->tier) {
        return compare64(a->tier, b->tier);
    }
    if (a->latest != b->latest) {
        return compare64(a->latest, b->latest);
    }
    return a->shuffle != b->shuffle ? compare64(a->shuffle, b->shuffle)
                                    : compare64(a->load, b->load);
}

static int compare_types(const void *left, const void *right) {
    const TypeEntry *a = left;
    const TypeEntry *b = right;
    return a->weight != b->weight ? compare64(a->weight, b->weight) : compare64(a->type, b->type);
}

static void list_classes_and_types(Builder *builder, bool by_priority) {
    const Instance *instance = builder->fleet->instance;
    Carriage common = carriage_of_whole_fleet(instance->problem);
    for (TypeId type = 0; type < instance->type_count; type++) {
        const InstanceType *vehicle = &instance->types[type];
        builder->types[type] = (TypeEntry){vehicle->weight, type};
    }
    qsort(builder->types, (size_t)instance->type_count, sizeof(TypeEntry), compare_types);
    for (ClassId c = 0; c < instance->class_count; c++) {
        const InstanceClass *load = &instance->classes[c];
        bool restricted = carriage_faults(&common, &load->needs);
        Scarcity scarcity = carriage_is_pinned(&load->needs) ? PINNED
                            : restricted                     ? RESTRICTED
                                                             : UNRESTRICTED;
        int32_t group = by_priority ? load->rank * MOST_RANK_GROUPS / instance->rank_count : 0;
        if (builder->fleet->left[c] > 0) {
            builder->entries[builder->entry_count++] = (ClassEntry){
                segment_latest_start(load->segment), (uint32_t)random_next(&builder->random),
                group * SCARCITY_COUNT + (int32_t)scarcity, c, 0};
        }
    }
    qsort(builder->entries, (size_t)builder->entry_count, sizeof(ClassEntry), compare_entries);
    for (int32_t i = 0; i < builder->entry_count; i++) {
        builder->entries[i].skip = i + 1;
    }
    builder->fleet->work += (Work)(builder->entry_count + instance->type_count) * SORT_WORK;
}

static void begin_pass(Builder *builder, BuildPass pass) {
    builder->pass = pass;
    builder->cursor = pass == PASS_INSERT ? builder->first : 0;
    builder->at = 0;
}

static void begin_next_tier(Builder *builder) {
    const ClassEntry *entries = builder->entries;
    builder->first = builder->end;
    builder->shortest = FOREVER;
    while (builder->end < builder->entry_count &&
           entries[builder->end].tier == entries[builder->first].tier) {
        const InstanceClass *load =
            &builder->fleet->instance->classes[entries[builder->end++].load];
        builder->shortest = min64(builder->shortest, segment_duration(load->segment));
    }
    bool pinned =
        builder->first < builder->end && entries[builder->first].tier % SCARCITY_COUNT == PINNED;
    begin_pass(builder, pinned ? PASS_INSERT : PASS_GAPS);
}

Builder *builder_create(Fleet *fleet, uint64_t seed, Work effort, bool by_priority) {
    const Instance *instance = fleet->instance;
    Work each = effort / (fleet->score.unrouted + 1) / (CANDIDATE_WORK + instance->deadhead_work);
    Builder *builder = NEW_ARRAY(Builder, 1);
    *builder =
        (Builder){.fleet = fleet,
                  .random = {seed},
                  .candidates = (int32_t)max64(FEWEST_CANDIDATES, min64(each, MOST_CANDIDATES)),
                  .insertion_allowance = effort + WORK_PER_MS,
                  .entries = NEW_ARRAY(ClassEntry, instance->class_count),
                  .types = NEW_ARRAY(TypeEntry, instance->type_count)};
    list_classes_and_types(builder, by_priority);
    begin_next_tier(builder);
    return builder;
}

void builder_free(Builder *builder) {
    if (builder) {
        free(builder->entries);
        free(builder->types);
        free(builder->chain);
        free(builder);
    }
}

/* The tier's first entry from `index` on that has loads left, or its end. */
static int32_t next_entry(Builder *builder, int32_t index) {
    ClassEntry *entries = builder->entries;
    int32_t found = index;
    while (found < builder->end && builder->fleet->left[entries[found].load] == 0) {
        found = entries[found].skip;
    }
    while (index < found) {
        int32_t next = entries[index].skip;
        entries[index].skip = found;
        index = next;
    }
    return found;
}

static int32_t first_entry_open_at(const Builder *builder, Instant time) {
    int32_t low = builder->first;
    for (int32_t high = builder->end; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (builder->entries[middle].latest < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* A chain's next load. */
typedef struct NextLoad {
    ClassId load; /* NONE if none was found */
    bool closes;  /* the chain may end with it */
    int64_t score;
    RoutePrefix prefix;
} NextLoad;

/* The chain so far has `length` loads. */
static void consider(const Builder *builder, const Tour *tour, RoutePrefix prefix, int32_t length,
                     ClassId c, NextLoad *best) {
    const Instance *instance = builder->fleet->instance;
    const InstanceType *vehicle = &instance->types[tour->type];
    const Gap *gap = &tour->gaps[builder->at];
    const InstanceClass *load = &instance->classes[c];
    Deadhead in = instance_deadhead(instance, prefix.source, load->pickup);
    Instant ready = segment_earliest_end(prefix.segment);
    Instant begin = max64(ready + in.time, segment_earliest_start(load->segment));
    int64_t score = in.weight;
    if (instance->problem->timed) {
        score = begin - ready +
                min64(segment_latest_start(load->segment) - begin, LONG_SLACK) / URGENCY_DIVISOR;
    }
    if ((best->closes && score >= best->score) || !instance_may_carry(instance, tour->type, c) ||
        !prefix_add(&prefix, in.time, load) || !gap_can_close(gap, vehicle, prefix.segment, 0)) {
        return;
    }
    Deadhead out = instance_deadhead(instance, load->delivery, gap->target);
    bool closes = gap_can_close(gap, vehicle, prefix.segment, out.time);
    builder->chain[length] = c;
    if (closes && !fleet_allows(builder->fleet, (int32_t)(tour - builder->fleet->tours),
                                splice_of(builder->at, 0, builder->chain, length + 1))) {
        return;
    }
    if (closes || (out.weight == UNKNOWN && !best->closes && score < best->score)) {
        *best = (NextLoad){c, closes, score, prefix};
    }
}

/* Looks at the loads whose windows close next, and at as many from a random point after those. */
static NextLoad choose_next(Builder *builder, const Tour *tour, RoutePrefix prefix,
                            int32_t length) {
    RESERVE(builder->chain, builder->chain_capacity, length + 1);
    NextLoad best = {.load = NONE, .score = INT64_MAX};
    int32_t index =
        next_entry(builder, first_entry_open_at(builder, segment_earliest_end(prefix.segment)));
    int32_t seen = 0;
    for (; index < builder->end && seen < builder->candidates; seen++) {
        consider(builder, tour, prefix, length, builder->entries[index].load, &best);
        int32_t spare = builder->end - index - builder->candidates;
        if (seen == builder->candidates / 2 && spare > 0) {
            index += random_below(&builder->random, spare);
        }
        index = next_entry(builder, index + 1);
    }
    builder->fleet->work += (seen + 2) * (CANDIDATE_WORK + builder->fleet->instance->deadhead_work);
    return best;
}

/* Puts a chain into the present gap, and returns its length. */
static int32_t add_chain(Builder *builder, int32_t t, Budget *budget) {
    Fleet *fleet = builder->fleet;
    const Instance *instance = fleet->instance;
    const Tour *tour = &fleet->tours[t];
    int32_t most = instance->types[tour->type].frame.max_loads - tour->count;
    if (instance->wants_all) {
        int32_t still_idle = instance->max_vehicles - fleet->score.used - (tour->count == 0);
        most = min32(most, max32(fleet->score.unrouted - still_idle, tour->count == 0));
    }
    RoutePrefix prefix = gap_prefix(&tour->gaps[builder->at]);
    int32_t length = 0;
    int32_t closed = 0;
    while (length < most && length - closed < MOST_LOOSE_STOPS &&
           (closed == 0 || (!fleet->confirmer && fleet_charge(fleet, budget)))) {
        NextLoad next = choose_next(builder, tour, prefix, length);
        if (next.load == NONE) {
            break;
        }
        builder->chain[length++] = next.load;
        fleet->left[next.load]--;
        prefix = next.prefix;
        closed = next.closes ? length : closed;
    }
    for (int32_t i = 0; i < length; i++) {
        fleet->left[builder->chain[i]]++;
    }
    return closed > 0 &&
                   fleet_try_splice(fleet, t, splice_of(builder->at, 0, builder->chain, closed))
               ? closed
               : 0;
}

/* Where the walk confirms tours, it is asked after each load, so that the next is chosen by the
 * true time. */
static int32_t fill_gap(Builder *builder, int32_t t, Budget *budget) {
    int32_t at = builder->at;
    int32_t added = 0;
    do {
        builder->at += added = add_chain(builder, t, budget);
    } while (added > 0 && builder->fleet->confirmer && fleet_charge(builder->fleet, budget));
    added = builder->at - at;
    builder->at = at;
    return added;
}

/* Each of these takes one step of its pass, or returns false if the pass is over. */

static bool fill_next_gap(Builder *builder, Budget *budget) {
    Fleet *fleet = builder->fleet;
    if (builder->cursor == fleet->tour_count) {
        return false;
    }
    const Tour *tour = &fleet->tours[builder->cursor];
    fleet->work += CANDIDATE_WORK;
    if (tour->room < builder->shortest || builder->at > tour->count) {
        builder->cursor++;
        builder->at = 0;
        return true;
    }
    const Gap *gap = &tour->gaps[builder->at];
    bool roomy = segment_gap(gap->before, gap->after) >= builder->shortest;
    int32_t added = roomy ? fill_gap(builder, builder->cursor, budget) : 0;
    builder->at += added > 0 ? added : 1;
    return true;
}

static bool fill_next_idle(Builder *builder, Budget *budget) {
    Fleet *fleet = builder->fleet;
    if (builder->cursor == fleet->instance->type_count) {
        return false;
    }
    TypeId type = builder->types[builder->cursor].type;
    fleet->work += CANDIDATE_WORK;
    if (!fleet_may_open(fleet, type) ||
        fill_gap(builder, fleet_spare_tour(fleet, type), budget) == 0) {
        builder->cursor++;
    } else if (budget->ended) {
        begin_pass(builder, PASS_GAPS); /* the chain was cut short */
    }
    return true;
}

static bool insert_next(Builder *builder) {
    Fleet *fleet = builder->fleet;
    if (builder->cursor == builder->end) {
        return false;
    }
    const ClassEntry *entry = &builder->entries[builder->cursor];
    bool tries = fleet->left[entry->load] > 0 &&
                 (builder->insertion_allowance > 0 || entry->tier % SCARCITY_COUNT == PINNED);
    Work before = fleet_work(fleet);
    if (!tries || insert_anywhere(fleet, entry->load) == NONE) {
        builder->cursor++;
        builder->insertion_allowance -= fleet_work(fleet) - before;
    }
    return true;
}

bool builder_run(Builder *builder, Budget *budget) {
    while (builder->first < builder->entry_count && builder->fleet->score.unrouted > 0) {
        if (!fleet_charge(builder->fleet, budget)) {
            return false;
        }
        if (builder->pass == PASS_GAPS && !fill_next_gap(builder, budget)) {
            begin_pass(builder, PASS_IDLE);
        } else if (builder->pass == PASS_IDLE && !fill_next_idle(builder, budget)) {
            begin_pass(builder, PASS_INSERT);
        } else if (builder->pass == PASS_INSERT && !insert_next(builder)) {
            begin_next_tier(builder);
        }
    }
    return true;
}
