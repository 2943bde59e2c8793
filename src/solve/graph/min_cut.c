/* Shortest augmenting paths, searched backwards from the sink. A search stays near it when there
 * are many sources. */
#include "solve/graph/min_cut.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define LEAST_ROOM 1e-9

enum { MIN_CUT_ARC_WORK = 20, MIN_CUT_SCAN_WORK = 4 };

static void clear_arc(MinCut *cut, int32_t arc) {
    cut->room[2 * arc] = cut->arcs[arc].capacity;
    cut->room[2 * arc + 1] = 0;
}

void min_cut_init(MinCut *cut, int32_t node_count, const CapacityArc *arcs, int32_t arc_count,
                  Budget *budget) {
    *cut = (MinCut){.budget = budget,
                    .arcs = arcs,
                    .origin = NEW_ARRAY(int32_t, 2 * arc_count),
                    .room = NEW_ARRAY(double, 2 * arc_count),
                    .onward = NEW_ARRAY(int32_t, node_count),
                    .is_source = NEW_ARRAY(bool, node_count),
                    .side = NEW_ARRAY(int32_t, node_count),
                    .on_side = NEW_ARRAY(bool, node_count)};
    int32_t *target = NEW_ARRAY(int32_t, 2 * arc_count);
    for (int32_t p = 0; p < arc_count; p++) {
        cut->origin[2 * p] = target[2 * p + 1] = arcs[p].from;
        cut->origin[2 * p + 1] = target[2 * p] = arcs[p].to;
        clear_arc(cut, p);
    }
    cut->arriving = buckets_of(target, 2 * arc_count, node_count);
    free(target);
    budget_spend(budget, (Work)arc_count * MIN_CUT_ARC_WORK);
}

void min_cut_free(MinCut *cut) {
    buckets_free(&cut->arriving);
    free(cut->origin);
    free(cut->room);
    free(cut->used);
    free(cut->onward);
    free(cut->is_source);
    free(cut->side);
    free(cut->on_side);
}

static void reach(MinCut *cut, int32_t node, int32_t onward) {
    cut->on_side[node] = true;
    cut->onward[node] = onward;
    cut->side[cut->side_count++] = node;
}

/* A source from which there is room to the sink, or NONE. */
static int32_t find_source(MinCut *cut, int32_t sink) {
    while (cut->side_count > 0) {
        cut->on_side[cut->side[--cut->side_count]] = false;
    }
    reach(cut, sink, NONE);
    for (int32_t next = 0; next < cut->side_count; next++) {
        int32_t node = cut->side[next];
        cut->budget->done += (Work)(buckets_size(&cut->arriving, node) + 2) * MIN_CUT_SCAN_WORK;
        for (int32_t i = cut->arriving.first[node]; i < cut->arriving.first[node + 1]; i++) {
            int32_t half = cut->arriving.items[i];
            int32_t origin = cut->origin[half];
            if (cut->room[half] > LEAST_ROOM && !cut->on_side[origin]) {
                reach(cut, origin, half);
                if (cut->is_source[origin]) {
                    return origin;
                }
            }
        }
    }
    return NONE;
}

static double augment(MinCut *cut, int32_t source, double amount) {
    for (int32_t half = cut->onward[source]; half != NONE;
         half = cut->onward[cut->origin[half ^ 1]]) {
        amount = fmin(amount, cut->room[half]);
    }
    for (int32_t half = cut->onward[source]; half != NONE;
         half = cut->onward[cut->origin[half ^ 1]]) {
        if (cut->room[half | 1] == 0) {
            RESERVE(cut->used, cut->used_capacity, cut->used_count + 1);
            cut->used[cut->used_count++] = half / 2;
        }
        cut->room[half] -= amount;
        cut->room[half ^ 1] += amount;
    }
    return amount;
}

double min_cut_max_flow(MinCut *cut, int32_t sink, double enough) {
    assert(!cut->is_source[sink]);
    while (cut->used_count > 0) {
        clear_arc(cut, cut->used[--cut->used_count]);
    }
    double missing = enough;
    while (missing > LEAST_ROOM && budget_spend(cut->budget, MIN_CUT_SCAN_WORK)) {
        int32_t source = find_source(cut, sink);
        if (source == NONE) {
            return enough - missing;
        }
        missing -= augment(cut, source, missing);
    }
    return enough;
}
