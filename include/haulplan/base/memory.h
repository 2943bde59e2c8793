/* Allocation that never returns NULL.
 *
 * Everything that matters is in the database, so a process that runs out of memory exits with
 * MEMORY_EXIT_STATUS and its work is done again. */
#ifndef HAULPLAN_BASE_MEMORY_H
#define HAULPLAN_BASE_MEMORY_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

enum { MEMORY_EXIT_STATUS = 71 };

/* For callers whose library reported that it could not allocate. */
_Noreturn void memory_exhausted(void);

/* Makes C++ libraries, such as Clp, exit in the same way. They would otherwise abort. */
void memory_watch_libraries(void);

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_grow(void *block, int32_t *capacity, int64_t needed, size_t size)
    __attribute__((returns_nonnull));

#define NEW_ARRAY(type, count) ((type *)memory_zeroed((size_t)(count), sizeof(type)))
#define COPY_ARRAY(array, count) memory_copy((array), (size_t)(count), sizeof *(array))
#define ARRAY_LENGTH(array) ((int32_t)(sizeof(array) / sizeof *(array)))

/* Makes room for `needed` items in a growing array. New items are not cleared. */
#define RESERVE(array, capacity, needed)                                                           \
    ((array) = (array) && (needed) <= (capacity)                                                   \
                   ? (array)                                                                       \
                   : memory_grow((array), &(capacity), (needed), sizeof *(array)))

/* Many small blocks that are freed together. A zeroed Arena is empty. */
typedef struct Arena {
    struct ArenaChunk *newest;
} Arena;

void *arena_zeroed(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
/* Copies `text`; NULL stays NULL. */
char *arena_text(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *arena_vformat(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void arena_free(Arena *arena);

#endif
