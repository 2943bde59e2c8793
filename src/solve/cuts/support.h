/* A point of the relaxation: how many trucks take each arc that any take. */
#ifndef HAULPLAN_SOLVE_CUTS_SUPPORT_H
#define HAULPLAN_SOLVE_CUTS_SUPPORT_H

#include "solve/cuts/graph.h"

#include <math.h>

/* Amounts that differ by less are equal. */
#define AMOUNT_TOLERANCE 1e-6

typedef struct Haul {
    int32_t tail, head;
    double amount;
} Haul;

/* A zeroed support is empty. The owner frees `hauls`. */
typedef struct Support {
    Haul *hauls;
    int32_t count, capacity;
} Support;

static inline void support_add(Support *support, int32_t tail, int32_t head, double amount) {
    RESERVE(support->hauls, support->capacity, support->count + 1);
    support->hauls[support->count++] = (Haul){tail, head, amount};
}

static inline bool amount_is_whole(double amount) {
    return fabs(amount - round(amount)) < AMOUNT_TOLERANCE;
}

static inline bool support_is_whole(const Support *support) {
    for (int32_t i = 0; i < support->count; i++) {
        if (!amount_is_whole(support->hauls[i].amount)) {
            return false;
        }
    }
    return true;
}

#endif
