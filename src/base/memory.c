/* Checked allocation and arenas. */
#include "haulplan/base/memory.h"

#include <malloc.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 16, ARENA_CHUNK_BYTES = 64 * 1024, LARGE_BLOCK_BYTES = 4 << 20 };

typedef struct ArenaChunk {
    struct ArenaChunk *older;
    size_t used, size;
    alignas(max_align_t) char bytes[];
} ArenaChunk;

void memory_exhausted(void) {
    fputs("haulplan: out of memory\n", stderr);
    _exit(MEMORY_EXIT_STATUS);
}

/* std::set_new_handler, by its name in the Itanium C++ ABI. */
typedef void (*NewHandler)(void);
NewHandler cxx_set_new_handler(NewHandler handler) __asm__("_ZSt15set_new_handlerPFvvE");

void memory_watch_libraries(void) { cxx_set_new_handler(memory_exhausted); }

/* A large batch's arrays are read at random, and huge pages spare most page faults and TLB misses.
 * The advice covers the block's whole mapping: one that was split could only grow by copying. */
static void advise_huge_pages(char *block) {
    size_t into_page = (uintptr_t)block % (size_t)getpagesize();
    madvise(block - into_page, into_page + malloc_usable_size(block), MADV_HUGEPAGE);
}

static void *checked(void *block, size_t bytes) {
    if (!block) {
        memory_exhausted();
    }
    if (bytes >= LARGE_BLOCK_BYTES) {
        advise_huge_pages(block);
    }
    return block;
}

/* Never 0, for which the allocator may return NULL. */
static size_t bytes_for(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2) {
        memory_exhausted();
    }
    return bytes ? bytes : 1;
}

void *memory_zeroed(size_t count, size_t size) {
    size_t bytes = bytes_for(count, size);
    return checked(calloc(1, bytes), bytes);
}

void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = bytes_for(count, size);
    return checked(realloc(block, bytes), bytes);
}

void *memory_copy(const void *block, size_t count, size_t size) {
    void *copy = memory_resize(NULL, count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

void *memory_grow(void *block, int32_t *capacity, int64_t needed, size_t size) {
    if (needed > INT32_MAX) {
        memory_exhausted();
    }
    int64_t wanted = *capacity ? (int64_t)*capacity * 2 : FIRST_CAPACITY;
    *capacity = (int32_t)(wanted < needed || wanted > INT32_MAX ? needed : wanted);
    return memory_resize(block, (size_t)*capacity, size);
}

static void *arena_take(Arena *arena, size_t bytes, size_t alignment) {
    ArenaChunk *chunk = arena->newest;
    size_t start = chunk ? (chunk->used + alignment - 1) / alignment * alignment : 0;
    if (!chunk || start + bytes > chunk->size) {
        size_t size = bytes > ARENA_CHUNK_BYTES ? bytes : ARENA_CHUNK_BYTES;
        chunk = memory_resize(NULL, 1, sizeof *chunk + size);
        chunk->older = arena->newest;
        chunk->size = size;
        arena->newest = chunk;
        start = 0;
    }
    chunk->used = start + bytes;
    return chunk->bytes + start;
}

void *arena_zeroed(Arena *arena, size_t count, size_t size) {
    size_t bytes = bytes_for(count, size);
    return memset(arena_take(arena, bytes, alignof(max_align_t)), 0, bytes);
}

char *arena_text(Arena *arena, const char *text) {
    if (!text) {
        return NULL;
    }
    size_t bytes = strlen(text) + 1;
    return memcpy(arena_take(arena, bytes, 1), text, bytes);
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments) {
    char *formatted = NULL;
    if (vasprintf(&formatted, format, arguments) < 0) {
        memory_exhausted();
    }
    char *text = arena_text(arena, formatted);
    free(formatted);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    while (arena->newest) {
        ArenaChunk *chunk = arena->newest;
        arena->newest = chunk->older;
        free(chunk);
    }
}
