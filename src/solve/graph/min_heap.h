/* A binary heap of items by key. Among equal keys the highest item comes first. */
#ifndef HAULPLAN_SOLVE_GRAPH_MIN_HEAP_H
#define HAULPLAN_SOLVE_GRAPH_MIN_HEAP_H

#include <stdint.h>

typedef struct MinHeapEntry {
    int64_t key;
    int32_t item;
} MinHeapEntry;

/* A zeroed heap is empty. entries[0] is the least. The owner frees `entries`. */
typedef struct MinHeap {
    MinHeapEntry *entries;
    int32_t count, capacity;
} MinHeap;

void min_heap_push(MinHeap *heap, int64_t key, int32_t item);
MinHeapEntry min_heap_pop(MinHeap *heap);

#endif
