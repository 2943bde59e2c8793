/* Seeded random numbers (SplitMix64): the same sequence on every machine. */
#ifndef HAULPLAN_BASE_RANDOM_H
#define HAULPLAN_BASE_RANDOM_H

#include <stdint.h>

/* Any state is a valid seed. */
typedef struct Random {
    uint64_t state;
} Random;

/* Spreads the bits of a value; also serves as a hash. */
static inline uint64_t random_mix(uint64_t value) {
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9U;
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBU;
    return value ^ (value >> 31);
}

static inline uint64_t random_next(Random *random) {
    random->state += 0x9E3779B97F4A7C15U;
    return random_mix(random->state);
}

/* In [0, limit), for a positive limit. */
static inline int32_t random_below(Random *random, int32_t limit) {
    return (int32_t)(((random_next(random) >> 32) * (uint64_t)limit) >> 32);
}

/* In [0, 1). */
static inline double random_unit(Random *random) {
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

#endif
