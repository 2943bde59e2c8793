/* Stores routes compactly, and finds those that carry the same loads. */
#include "solve/columns/pool.h"

#include "haulplan/base/random.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { FEWEST_SLOTS = 64 };

static uint64_t key_of(Column column) {
    uint64_t key = random_mix(~(uint64_t)column.type);
    for (int32_t i = 0; i < column.count; i++) {
        key += random_mix((uint64_t)column.stops[i] + 1);
    }
    return key;
}

void pool_append(Pool *pool, Column column) {
    assert(column.count > 0 && column.weight != UNKNOWN);
    RESERVE(pool->entries, pool->capacity, pool->count + 1);
    RESERVE(pool->stops, pool->stop_capacity, (int64_t)pool->stop_count + column.count);
    memcpy(pool->stops + pool->stop_count, column.stops, (size_t)column.count * sizeof(ClassId));
    pool->entries[pool->count++] = (struct PoolEntry){column.type, pool->stop_count, column.count,
                                                      column.weight, key_of(column)};
    pool->stop_count += column.count;
}

static int32_t occurrences(Column column, ClassId class_id) {
    int32_t found = 0;
    for (int32_t i = 0; i < column.count; i++) {
        found += column.stops[i] == class_id;
    }
    return found;
}

/* Proofs rest on merging, so equal keys are not taken on trust. */
static bool carry_the_same(Column a, Column b) {
    bool same = a.type == b.type && a.count == b.count;
    for (int32_t i = 0; same && i < a.count; i++) {
        same = occurrences(a, a.stops[i]) == occurrences(b, a.stops[i]);
    }
    return same;
}

/* The slot of the route's like, or the free one where it belongs. */
static int32_t *slot_for(Pool *pool, Column column, uint64_t key) {
    uint64_t mask = (uint64_t)pool->slot_count - 1;
    for (uint64_t at = key;; at++) {
        int32_t *slot = &pool->slots[at & mask];
        if (*slot == 0 || (pool->entries[*slot - 1].key == key &&
                           carry_the_same(pool_column(pool, *slot - 1), column))) {
            return slot;
        }
    }
}

static void forget_slots(Pool *pool) { pool->slot_count = pool->hashed = 0; }

static void update_slots(Pool *pool) {
    if (2 * pool->count >= pool->slot_count) {
        forget_slots(pool);
        for (pool->slot_count = FEWEST_SLOTS; pool->slot_count < 4 * pool->count;) {
            pool->slot_count *= 2;
        }
        free(pool->slots);
        pool->slots = NEW_ARRAY(int32_t, pool->slot_count);
    }
    for (; pool->hashed < pool->count; pool->hashed++) {
        *slot_for(pool, pool_column(pool, pool->hashed), pool->entries[pool->hashed].key) =
            pool->hashed + 1;
    }
}

bool pool_merge(Pool *pool, Column column) {
    update_slots(pool);
    int32_t found = *slot_for(pool, column, key_of(column));
    if (found == 0) {
        pool_append(pool, column);
        return true;
    }
    struct PoolEntry *entry = &pool->entries[found - 1];
    if (column.weight < entry->weight) {
        entry->weight = column.weight;
        memcpy(pool->stops + entry->first, column.stops, (size_t)column.count * sizeof(ClassId));
    }
    return false;
}

void pool_remove(Pool *pool, const int32_t *indexes, int32_t count) {
    int32_t kept = 0;
    pool->stop_count = 0;
    for (int32_t i = 0; i < pool->count; i++) {
        if (i - kept < count && indexes[i - kept] == i) {
            continue;
        }
        struct PoolEntry entry = pool->entries[i];
        memmove(pool->stops + pool->stop_count, pool->stops + entry.first,
                (size_t)entry.count * sizeof(ClassId));
        entry.first = pool->stop_count;
        pool->stop_count += entry.count;
        pool->entries[kept++] = entry;
    }
    pool->count = kept;
    forget_slots(pool);
}

void pool_truncate(Pool *pool, int32_t count) {
    if (count < pool->count) {
        pool->stop_count = pool->entries[count].first;
        pool->count = count;
        forget_slots(pool);
    }
}

void pool_free(Pool *pool) {
    free(pool->entries);
    free(pool->stops);
    free(pool->slots);
    *pool = (Pool){0};
}

Weight pool_weight(const Pool *pool) {
    Weight weight = 0;
    for (int32_t i = 0; i < pool->count; i++) {
        weight += pool->entries[i].weight;
    }
    return weight;
}

Column column_of_route(const Instance *instance, const Plan *plan, int32_t route) {
    Column column = {instance->problem->vehicles[plan->routes[route].vehicle].type,
                     plan->routes[route].count, plan_stops(plan, route), 0};
    column.weight = instance_weigh_route(instance, column.type, column.stops, column.count);
    return column;
}

void pool_append_plan(Pool *pool, const Instance *instance, const Plan *plan) {
    for (int32_t route = 0; route < plan->route_count; route++) {
        pool_append(pool, column_of_route(instance, plan, route));
    }
}

void pool_to_plan(const Pool *pool, const Booking *bookings, const Problem *problem, Plan *plan) {
    int32_t *taken = NEW_ARRAY(int32_t, problem->type_count);
    plan_clear(plan);
    for (int32_t i = 0; i < pool->count; i++) {
        Column column = pool_column(pool, i);
        assert(taken[column.type] < problem->types[column.type].count);
        VehicleId vehicle = problem->types[column.type].members[taken[column.type]++];
        plan_add_booked_route(plan, vehicle, column.stops,
                              bookings ? bookings + pool->entries[i].first : NULL, column.count);
    }
    free(taken);
}
