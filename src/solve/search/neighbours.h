/* For each load of a part, what might well come just before and after it. */
#ifndef HAULPLAN_SOLVE_SEARCH_NEIGHBOURS_H
#define HAULPLAN_SOLVE_SEARCH_NEIGHBOURS_H

#include "haulplan/base/random.h"
#include "solve/instance/instance.h"

enum { MOST_NEIGHBOURS = 40, MOST_RANKED = INT16_MAX /* classes or types */ };

/* The nearest first. */
typedef struct NearList {
    int32_t count;
    int16_t items[MOST_NEIGHBOURS];
} NearList;

/* The loads of one class, which lie together in a part. */
typedef struct ClassNeighbours {
    ClassId first;
    int32_t count;
    NearList before, after; /* classes */
    NearList types;         /* that can serve it alone */
} ClassNeighbours;

typedef struct Neighbours {
    ClassNeighbours *classes;
    int32_t class_count, ranked_count;
    int32_t *class_of; /* by load */
    double scale;      /* the typical difference in weight between two good choices; positive */
    double weight_per_second; /* of a typical deadhead */
} Neighbours;

/* What ranking all the neighbours takes. */
Work neighbours_work(int64_t classes, int64_t types);

void neighbours_init(Neighbours *neighbours, const Instance *part, Random *random);
/* Fills the next class's lists, and after the last one the scale. Returns the work done. */
Work neighbours_rank_next(Neighbours *neighbours, const Instance *part, Random *random);
void neighbours_free(Neighbours *neighbours);

static inline const ClassNeighbours *neighbours_of(const Neighbours *neighbours, ClassId load) {
    return &neighbours->classes[neighbours->class_of[load]];
}

/* An item, more often a near one; NONE if the list is empty. */
static inline int32_t near_list_pick(const NearList *list, Random *random) {
    uint64_t bits = random_next(random);
    uint64_t share = (bits & 0xFFFF) * (bits >> 48);
    return list->count > 0 ? list->items[(share * (uint64_t)list->count) >> 32] : NONE;
}

/* Any of its loads, by random bits. */
static inline ClassId class_member(const ClassNeighbours *near, uint32_t bits) {
    return near->first + (int32_t)(((uint64_t)bits * (uint64_t)near->count) >> 32);
}

/* A load of a class from the list, or NONE. */
static inline ClassId neighbours_pick(const Neighbours *neighbours, const NearList *list,
                                      Random *random) {
    int32_t item = near_list_pick(list, random);
    if (item == NONE) {
        return NONE;
    }
    return class_member(&neighbours->classes[item], (uint32_t)random_next(random));
}

#endif
