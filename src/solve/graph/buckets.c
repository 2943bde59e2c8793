/* A counting sort. */
#include "solve/graph/buckets.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"

#include <stdlib.h>
#include <string.h>

Buckets buckets_of(const int32_t *keys, int32_t item_count, int32_t key_count) {
    Buckets buckets = {NEW_ARRAY(int32_t, key_count + 1), NEW_ARRAY(int32_t, item_count)};
    for (int32_t i = 0; i < item_count; i++) {
        if (keys[i] >= 0) {
            buckets.first[keys[i]]++;
        }
    }
    for (int32_t key = 0; key < key_count; key++) {
        buckets.first[key + 1] += buckets.first[key];
    }
    for (int32_t i = item_count - 1; i >= 0; i--) {
        if (keys[i] >= 0) {
            buckets.items[--buckets.first[keys[i]]] = i;
        }
    }
    return buckets;
}

void buckets_free(Buckets *buckets) {
    free(buckets->first);
    free(buckets->items);
    *buckets = (Buckets){0};
}

int32_t *no_indexes(int32_t count) {
    return memset(NEW_ARRAY(int32_t, count), NONE, (size_t)count * sizeof(int32_t));
}
