/* A point of the relaxation: how many trucks take each arc that any take. */
#ifndef HAULPLAN_SOLVE_CUTS_SUPPORT_H
#define HAULPLAN_SOLVE_CUTS_SUPPORT_H

#include "solve/graph/truck_flow.h"

#include <math.h>

/* For exact sums that may pass 64 bits. */
typedef __int128 WideWeight;

/* The component of every start and end. */
enum { DEPOT_COMPONENT = 0 };

/* How many vehicles a plan may put to work. */
typedef struct FleetRange {
    int32_t least, most;
} FleetRange;

/* Amounts that differ by less are equal. */
#define AMOUNT_TOLERANCE 1e-6

typedef struct SupportArc {
    int32_t tail, head;
    double amount;
} SupportArc;

/* A zeroed support is empty. The owner frees `arcs`. */
typedef struct ArcSupport {
    SupportArc *arcs;
    int32_t count, capacity;
} ArcSupport;

static inline void support_add(ArcSupport *support, int32_t tail, int32_t head, double amount) {
    RESERVE(support->arcs, support->capacity, support->count + 1);
    support->arcs[support->count++] = (SupportArc){tail, head, amount};
}

static inline bool amount_is_integral(double amount) {
    return fabs(amount - round(amount)) < AMOUNT_TOLERANCE;
}

static inline bool support_is_integral(const ArcSupport *support) {
    for (int32_t i = 0; i < support->count; i++) {
        if (!amount_is_integral(support->arcs[i].amount)) {
            return false;
        }
    }
    return true;
}

#endif
