/* Finds the loads, and the vehicles, that are interchangeable. A difference that nothing in the
 * batch depends on, such as equipment that no order asks for, does not keep two apart. */
#include "model/grouping.h"

#include "haulplan/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KEY_FIELDS = 16 };

/* All that tells two loads, or two vehicles, apart. */
typedef struct GroupingKey {
    int64_t fields[KEY_FIELDS];
    TagSet tags;
    const void *more; /* or NULL: further members, all 64 bits wide */
    size_t more_size;
} GroupingKey;

/* Numbers distinct keys in the order in which they are first met. */
typedef struct Groups {
    GroupingKey *keys;
    int32_t count, capacity;
    int32_t *slots; /* open addressing: a group plus one, or 0 */
    uint64_t slot_mask;
} Groups;

static uint64_t hash_key(const GroupingKey *key) {
    uint64_t hash = 0;
    for (int i = 0; i < KEY_FIELDS; i++) {
        hash = (hash ^ (hash >> 29) ^ (uint64_t)key->fields[i]) * 0x9E3779B97F4A7C15U;
    }
    for (int32_t i = 0; i < key->tags.count; i++) {
        hash = random_mix(hash + (uint64_t)key->tags.tags[i] + 1);
    }
    for (size_t at = 0; at < key->more_size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)key->more + at, sizeof word);
        hash = (hash ^ (hash >> 29) ^ word) * 0x9E3779B97F4A7C15U;
    }
    return random_mix(hash);
}

static bool are_equal(const GroupingKey *a, const GroupingKey *b) {
    return memcmp(a->fields, b->fields, sizeof a->fields) == 0 && a->tags.count == b->tags.count &&
           tag_set_covers(a->tags, b->tags) && a->more_size == b->more_size &&
           (a->more_size == 0 || memcmp(a->more, b->more, a->more_size) == 0);
}

static int32_t *find_slot(const Groups *groups, const GroupingKey *key) {
    for (uint64_t at = hash_key(key);; at++) {
        int32_t *slot = &groups->slots[at & groups->slot_mask];
        const GroupingKey *held = *slot ? &groups->keys[*slot - 1] : NULL;
        if (!held || are_equal(held, key)) {
            return slot;
        }
    }
}

static int32_t group_of(Groups *groups, const GroupingKey *key) {
    if ((uint64_t)groups->count * 2 >= groups->slot_mask) {
        groups->slot_mask = groups->slot_mask * 4 + 3;
        free(groups->slots);
        groups->slots = NEW_ARRAY(int32_t, groups->slot_mask + 1);
        for (int32_t g = 0; g < groups->count; g++) {
            *find_slot(groups, &groups->keys[g]) = g + 1;
        }
    }
    int32_t *slot = find_slot(groups, key);
    if (!*slot) {
        RESERVE(groups->keys, groups->capacity, groups->count + 1);
        groups->keys[groups->count++] = *key;
        *slot = groups->count;
    }
    return *slot - 1;
}

static void groups_free(Groups *groups) {
    free(groups->keys);
    free(groups->slots);
}

static int64_t bits_of(double value) {
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* How many of the ascending values are below `value`. */
static int32_t count_below(const double *values, int32_t count, double value) {
    int32_t low = 0;
    while (low < count) {
        int32_t middle = low + (count - low) / 2;
        if (values[middle] < value) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

/* Until the types exist, `pinned` is a vehicle. */
static LoadClass make_class(const Problem *problem, const Order *order, double capacity) {
    OrderTerms terms = order->terms ? *order->terms : NO_ORDER_TERMS;
    const Place *places = problem->network.places;
    terms.load_time =
        terms.load_time == UNKNOWN ? places[order->origin].load_time : terms.load_time;
    terms.unload_time =
        terms.unload_time == UNKNOWN ? places[order->destination].unload_time : terms.unload_time;
    return (LoadClass){.origin = order->origin,
                       .destination = order->destination,
                       .pinned = order->pinned,
                       .equipment = order->equipment,
                       .capacity = capacity,
                       .pickup = order->pickup,
                       .delivery = order->delivery,
                       .terms = terms,
                       .leader = NONE,
                       .follower = NONE,
                       .outside = UNKNOWN,
                       .leg = network_leg(&problem->network, order->origin, order->destination)};
}

/* Makes the classes in the order first met, and returns each load's class. */
static ClassId *find_classes(Problem *problem) {
    double *capacities = NEW_ARRAY(double, problem->vehicle_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        capacities[v] = problem->vehicles[v].spec.capacity;
    }
    qsort(capacities, (size_t)problem->vehicle_count, sizeof *capacities, compare_doubles);

    ClassId *class_of = NEW_ARRAY(ClassId, problem->load_count);
    Groups groups = {0};
    int32_t room = 0;
    RESERVE(problem->classes, room, 1);
    for (int32_t l = 0; l < problem->load_count; l++) {
        const Order *order = &problem->orders[problem->loads[l].order];
        double quantity = isnan(problem->loads[l].quantity) ? 0 : problem->loads[l].quantity;
        int32_t too_small = count_below(capacities, problem->vehicle_count, quantity);
        double capacity = too_small < problem->vehicle_count ? capacities[too_small] : quantity;
        GroupingKey key = {{order->origin, order->destination, order->pickup.from,
                            order->pickup.until, order->delivery.from, order->delivery.until,
                            order->priority, order->pinned, bits_of(capacity)},
                           order->equipment,
                           order->terms,
                           order->terms ? sizeof *order->terms : 0};
        class_of[l] = group_of(&groups, &key);
        if (class_of[l] == problem->class_count) {
            RESERVE(problem->classes, room, problem->class_count + 1);
            problem->classes[problem->class_count++] = make_class(problem, order, capacity);
            problem->classes[class_of[l]].first_load = l;
        }
        problem->classes[class_of[l]].count++;
    }
    groups_free(&groups);
    free(capacities);
    return class_of;
}

static int compare_lanes(const void *left, const void *right) {
    const LoadClass *a = left;
    const LoadClass *b = right;
    if (a->origin != b->origin) {
        return compare64(a->origin, b->origin);
    }
    return a->destination != b->destination ? compare64(a->destination, b->destination)
                                            : compare64(a->first_load, b->first_load);
}

static void sort_by_lane(Problem *problem, const ClassId *class_of) {
    qsort(problem->classes, (size_t)problem->class_count, sizeof(LoadClass), compare_lanes);
    int32_t *next = NEW_ARRAY(int32_t, problem->class_count);
    for (ClassId c = 0, first = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        next[class_of[load->first_load]] = first;
        load->first_load = first;
        first += load->count;
    }
    Load *sorted = NEW_ARRAY(Load, problem->load_count);
    for (int32_t l = 0; l < problem->load_count; l++) {
        sorted[next[class_of[l]]++] = problem->loads[l];
    }
    free(problem->loads);
    problem->loads = sorted;
    free(next);
}

typedef struct RankedClass {
    int64_t priority;
    ClassId class_id;
} RankedClass;

static int compare_priorities(const void *left, const void *right) {
    return compare64(((const RankedClass *)right)->priority, ((const RankedClass *)left)->priority);
}

void rank_classes(Problem *problem) {
    RankedClass *ranked = NEW_ARRAY(RankedClass, problem->class_count);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const Load *load = &problem->loads[problem->classes[c].first_load];
        ranked[c] = (RankedClass){class_has_carrier(&problem->classes[c])
                                      ? INT64_MIN
                                      : max64(problem->orders[load->order].priority, INT64_MIN + 1),
                                  c};
    }
    qsort(ranked, (size_t)problem->class_count, sizeof *ranked, compare_priorities);
    for (int32_t i = 0; i < problem->class_count; i++) {
        problem->rank_count += i == 0 || ranked[i].priority != ranked[i - 1].priority;
        problem->classes[ranked[i].class_id].rank = problem->rank_count - 1;
    }
    free(ranked);
}

/* What the loads ask of the fleet. */
typedef struct Demands {
    bool *tag_needed;
    bool *vehicle_pinned;
    double *capacities; /* one for each class, ascending */
} Demands;

static Demands find_demands(const Problem *problem) {
    Demands demands = {NEW_ARRAY(bool, problem->tag_count), NEW_ARRAY(bool, problem->vehicle_count),
                       NEW_ARRAY(double, problem->class_count)};
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        for (int32_t i = 0; i < load->equipment.count; i++) {
            demands.tag_needed[load->equipment.tags[i]] = true;
        }
        if (load->pinned != NONE) {
            demands.vehicle_pinned[load->pinned] = true;
        }
        demands.capacities[c] = load->capacity;
    }
    qsort(demands.capacities, (size_t)problem->class_count, sizeof(double), compare_doubles);
    return demands;
}

static GroupingKey vehicle_key(Problem *problem, const Demands *demands, VehicleId v) {
    const VehicleSpec *spec = &problem->vehicles[v].spec;
    int32_t *tags = arena_zeroed(&problem->arena, (size_t)spec->equipment.count, sizeof *tags);
    int32_t tag_count = 0;
    for (int32_t i = 0; i < spec->equipment.count; i++) {
        if (demands->tag_needed[spec->equipment.tags[i]]) {
            tags[tag_count++] = spec->equipment.tags[i];
        }
    }
    int32_t light_enough = isinf(spec->capacity)
                               ? problem->class_count
                               : count_below(demands->capacities, problem->class_count,
                                             nextafter(spec->capacity, INFINITY));
    return (GroupingKey){{spec->start, spec->end, spec->fixed_cost, spec->shift.from,
                          spec->shift.until, spec->max_duration, spec->max_loads, light_enough,
                          demands->vehicle_pinned[v] ? v : NONE, (intptr_t)spec->shifts.items,
                          (intptr_t)spec->hours, spec->table, spec->hourly_cost, spec->idle[0],
                          spec->idle[1], spec->badge},
                         {tags, tag_count},
                         spec->used,
                         sizeof spec->used};
}

static void find_types(Problem *problem) {
    Demands demands = find_demands(problem);
    Groups groups = {0};
    problem->types = NEW_ARRAY(VehicleType, problem->vehicle_count);
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        GroupingKey key = vehicle_key(problem, &demands, v);
        TypeId type = problem->vehicles[v].type = group_of(&groups, &key);
        if (problem->types[type].count++ == 0) {
            problem->types[type].spec = problem->vehicles[v].spec;
        }
    }
    problem->type_count = groups.count;

    VehicleId *members =
        arena_zeroed(&problem->arena, (size_t)problem->vehicle_count, sizeof(VehicleId));
    int32_t *next = NEW_ARRAY(int32_t, problem->type_count);
    for (TypeId t = 0, first = 0; t < problem->type_count; first += problem->types[t++].count) {
        problem->types[t].members = members + first;
        problem->types[t].owner = t;
        next[t] = first;
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        members[next[problem->vehicles[v].type]++] = v;
    }
    free(next);
    groups_free(&groups);
    free(demands.tag_needed);
    free(demands.vehicle_pinned);
    free(demands.capacities);
}

void group_loads_and_vehicles(Problem *problem) {
    ClassId *class_of = find_classes(problem);
    sort_by_lane(problem, class_of);
    free(class_of);
    find_types(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        load->pinned = load->pinned == NONE ? NONE : problem->vehicles[load->pinned].type;
    }
}
