/* One pass of the resource-constrained shortest path that prices routes, for one group of types.
 *
 * A label is the rest of a route from some place to its end. Labels are compared at places, not at
 * loads, so a pass costs about places squared times the number of distinct times. */
#ifndef HAULPLAN_SOLVE_COLUMNS_LABELS_H
#define HAULPLAN_SOLVE_COLUMNS_LABELS_H

#include "solve/columns/graph.h"

typedef enum PricingMode {
    PRICING_HEURISTIC, /* nearby times count as equal, and labels compete whatever they have carried
                        */
    PRICING_EXACT, /* no better route is missed, but one may carry more of a class than there is */
} PricingMode;

enum {
    MEMORY_SIZE = 7,
    LONGEST_ROUTE = 200, /* in loads: a heuristic pass goes no further, and an exact one gives up */
};

/* Those of a label's loads whose classes it must not overdraw. */
typedef struct NgMemory {
    uint16_t classes[MEMORY_SIZE];
    uint16_t count;
} NgMemory;

static inline int32_t ng_times(const NgMemory *memory, int32_t load) {
    int32_t times = 0;
    for (int32_t i = 0; i < memory->count; i++) {
        times += memory->classes[i] == load;
    }
    return times;
}

typedef struct Label {
    double weight; /* reduced */
    Segment segment;
    union {
        uint64_t carried; /* unless exact: a bit for each of its classes, modulo 64 */
        NgMemory memory;
    };
    int32_t rest;            /* the label at its next pickup after this place, or NONE */
    int32_t load;            /* at a pickup, the one that it starts with; else NONE */
    int32_t node;            /* a source, or source_count plus a target */
    int32_t next, following; /* in its cell or its front, and in its bucket */
    int32_t loads;
    bool beaten; /* another label dominates it */
} Label;

/* A whole route: a type and the label at its first pickup. */
typedef struct PricedRoute {
    double weight; /* reduced */
    int32_t label, vehicle;
} PricedRoute;

typedef struct Labels {
    const PricingGraph *graph;
    /* In an exact pass, a label still remembers class h after class g if bit h of row g is set, and
     * takes h into its memory if bit h of row h is. NULL while no bit is set. */
    uint64_t *recall;
    int32_t recall_words; /* in a row */

    /* The results of a pass. */
    Label *labels;
    int32_t count, capacity;
    /* The best below zero for each first class, then for each type. In an exact pass over a
     * slice, a type's may be too long. */
    PricedRoute *closures;
    int32_t bucket_count;
    double least_in_group; /* of a pass by the walk, in which types compete */

    struct LabelPass *pass; /* working space */
} Labels;

void labels_init(Labels *labels, const PricingGraph *graph);
void labels_free(Labels *labels);

/* False if the budget ends, or the labels become too many or too long, before the pass is complete.
 */
bool labels_run(Labels *labels, const TypeGroup *group, const MasterDuals *duals, PricingMode mode,
                Budget *budget);

/* The last pass's bucket for a time: 0 for the latest, and never lower for an earlier one. */
int32_t labels_bucket(const Labels *labels, Instant time);

/* After an exact pass: for each node and bucket, at [node * bucket_count + bucket], a reduced
 * weight that no way to finish a route from there, at such a time, falls below. Free the array. */
double *labels_completions(const Labels *labels);

static inline bool labels_recalls(const Labels *labels, int32_t after, int32_t load) {
    return labels->recall &&
           (labels->recall[after * labels->recall_words + load / 64] >> (load % 64) & 1);
}

/* Sets that bit. True if it was clear. */
bool labels_learn(Labels *labels, int32_t after, int32_t load);
void labels_forget(Labels *labels);

#endif
