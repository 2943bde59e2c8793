/* A binary heap of items by key. Among equal keys the highest item comes first. */
#ifndef HAULPLAN_SOLVE_CUTS_MIN_HEAP_H
#define HAULPLAN_SOLVE_CUTS_MIN_HEAP_H

#include <stdint.h>

typedef struct Keyed {
    int64_t key;
    int32_t item;
} Keyed;

/* A zeroed heap is empty. entries[0] is the least. The owner frees `entries`. */
typedef struct MinHeap {
    Keyed *entries;
    int32_t count, capacity;
} MinHeap;

void min_heap_push(MinHeap *heap, int64_t key, int32_t item);
Keyed min_heap_pop(MinHeap *heap);

#endif
