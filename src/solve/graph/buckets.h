/* Items grouped by a small key, such as arcs by their node. */
#ifndef HAULPLAN_SOLVE_GRAPH_BUCKETS_H
#define HAULPLAN_SOLVE_GRAPH_BUCKETS_H

#include <stdint.h>

/* The items with key k are items[first[k]] up to items[first[k + 1]], in ascending order. */
typedef struct Buckets {
    int32_t *first, *items;
} Buckets;

/* Item i has the key keys[i], and is left out if that is negative. */
Buckets buckets_of(const int32_t *keys, int32_t item_count, int32_t key_count);
void buckets_free(Buckets *buckets);

static inline int32_t buckets_size(const Buckets *buckets, int32_t key) {
    return buckets->first[key + 1] - buckets->first[key];
}

/* An array of indexes that are all NONE. The caller frees it. */
int32_t *no_indexes(int32_t count);

#endif
