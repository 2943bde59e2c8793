/* A list of routes, each for a vehicle type and with its weight: the columns of the programs here.
 */
#ifndef HAULPLAN_SOLVE_COLUMNS_POOL_H
#define HAULPLAN_SOLVE_COLUMNS_POOL_H

#include "solve/instance/instance.h"

#include "haulplan/model/plan.h"

typedef struct Column {
    TypeId type;
    int32_t count;
    const ClassId *stops; /* good until its pool changes */
    Weight weight;
} Column;

/* A zeroed pool is empty. */
typedef struct Pool {
    struct PoolEntry {
        TypeId type;
        int32_t first, count; /* its part of `stops` */
        Weight weight;
        uint64_t key; /* of its type and its loads, in whatever order */
    } * entries;
    int32_t count, capacity;
    ClassId *stops;
    int32_t stop_count, stop_capacity;
    int32_t *slots; /* a hash table of entry numbers plus one, for the first `hashed` entries */
    int32_t slot_count, hashed;
} Pool;

static inline Column pool_column(const Pool *pool, int32_t index) {
    const struct PoolEntry *entry = &pool->entries[index];
    return (Column){entry->type, entry->count, pool->stops + entry->first, entry->weight};
}

void pool_append(Pool *pool, Column column);
/* Of routes with the same type and loads, this keeps only the lightest. True if the pool grew. */
bool pool_merge(Pool *pool, Column column);
/* Removes entries, given in ascending order; the rest keep their order. */
void pool_remove(Pool *pool, const int32_t *indexes, int32_t count);
void pool_truncate(Pool *pool, int32_t count);
void pool_free(Pool *pool);

Weight pool_weight(const Pool *pool);

/* A route of a valid plan. */
Column column_of_route(const Instance *instance, const Plan *plan, int32_t route);
/* Appends every route of a valid plan. */
void pool_append_plan(Pool *pool, const Instance *instance, const Plan *plan);
/* Replaces `plan` by the pool's routes. No type may have more routes than vehicles. `bookings` is
 * for each stop, or NULL. */
void pool_to_plan(const Pool *pool, const Booking *bookings, const Problem *problem, Plan *plan);

#endif
