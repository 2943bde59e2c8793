/* Whole numbers of trucks on arcs and lanes, as one directed graph to walk along. */
#ifndef HAULPLAN_SOLVE_CUTS_LINKS_H
#define HAULPLAN_SOLVE_CUTS_LINKS_H

#include "solve/cuts/support.h"
#include "solve/graph/buckets.h"

typedef struct Link {
    int32_t to;   /* a node */
    int32_t left; /* trucks that no walk has taken yet */
    ClassId lane; /* NONE for an empty arc */
} Link;

typedef struct Walk {
    int32_t *links;
    int32_t count, capacity;
} Walk;

/* A vehicle at work. */
typedef struct Driver {
    VehicleId vehicle;
    int32_t start, end; /* nodes */
    Walk path;          /* from its start to an end; empty until one is found */
} Driver;

typedef struct Links {
    const MoveGraph *graph;
    Link *links; /* idle arcs are left out */
    int32_t count;
    int32_t *origin; /* by link */
    Buckets leaving; /* links, by node */
    Driver *drivers; /* by start */
    int32_t driver_count;
} Links;

/* The support must be whole, and meet every supply and demand. */
void links_init(Links *links, const MoveGraph *graph, const ArcSupport *support);
void links_free(Links *links);

static inline void walk_append(Walk *walk, int32_t link) {
    RESERVE(walk->links, walk->capacity, walk->count + 1);
    walk->links[walk->count++] = link;
}

#endif
