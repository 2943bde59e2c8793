/* A binary heap in a growing array. */
#include "solve/graph/min_heap.h"

#include "haulplan/base/memory.h"

#include <assert.h>
#include <stdbool.h>

static bool precedes(MinHeapEntry a, MinHeapEntry b) {
    return a.key != b.key ? a.key < b.key : a.item > b.item;
}

void min_heap_push(MinHeap *heap, int64_t key, int32_t item) {
    RESERVE(heap->entries, heap->capacity, heap->count + 1);
    MinHeapEntry entry = {key, item};
    int32_t at = heap->count++;
    for (; at > 0 && precedes(entry, heap->entries[(at - 1) / 2]); at = (at - 1) / 2) {
        heap->entries[at] = heap->entries[(at - 1) / 2];
    }
    heap->entries[at] = entry;
}

MinHeapEntry min_heap_pop(MinHeap *heap) {
    assert(heap->count > 0);
    MinHeapEntry *entries = heap->entries;
    MinHeapEntry least = entries[0];
    MinHeapEntry last = entries[--heap->count];
    int32_t at = 0;
    for (int32_t child = 1; child < heap->count; child = 2 * at + 1) {
        child += child + 1 < heap->count && precedes(entries[child + 1], entries[child]);
        if (!precedes(entries[child], last)) {
            break;
        }
        entries[at] = entries[child];
        at = child;
    }
    entries[at] = last;
    return least;
}
