/* Brings rows to one form, so that the pool holds each only once. */
#include "solve/cuts/rows.h"

#include "haulplan/base/random.h"
#include "solve/cuts/tuning.h"

#include <stdlib.h>
#include <string.h>

double arc_row_activity(const ArcRow *row, const ArcSupport *support) {
    double activity = 0;
    for (int32_t i = 0; i < support->count; i++) {
        const SupportArc *arc = &support->arcs[i];
        if (row->at_tail[arc->tail]) {
            activity += arc->amount * row_coefficient(row, arc->tail, arc->head);
        }
    }
    return activity;
}

static size_t mask_bytes(const MoveGraph *graph) {
    return (size_t)graph_node_count(graph) * sizeof(BlockSet);
}

static size_t row_bytes(const MoveGraph *graph) {
    return sizeof(ArcRow) + mask_bytes(graph) + (size_t)graph->tail_count;
}

ArcRow *arc_row_new(const MoveGraph *graph) {
    ArcRow *row = memory_zeroed(1, row_bytes(graph));
    row->at_tail = (BlockSet *)(row + 1);
    row->at_head = row->at_tail + graph->tail_count;
    row->discount = (int8_t *)(row->at_head + graph->head_count);
    row->most = INT32_MAX;
    return row;
}

static int32_t trucks_in(const Terminal *terminals, const BlockSet *blocks, int32_t count) {
    int32_t trucks = 0;
    for (int32_t i = 0; i < count; i++) {
        trucks += blocks[i] ? terminals[i].trucks : 0;
    }
    return trucks;
}

/* The trucks in a block and in the block of its complements differ by a constant. This picks the
 * smaller, and adds the limits that the terminals' trucks imply. */
static void normalise_block(const MoveGraph *graph, ArcRow *row) {
    int32_t total = graph->problem->load_count + graph->problem->vehicle_count;
    int32_t leaving = trucks_in(graph->tails, row->at_tail, graph->tail_count);
    int32_t arriving = trucks_in(graph->heads, row->at_head, graph->head_count);
    int32_t offset = total - leaving - arriving;
    row->is_cut = row->least > max32(-offset, 0) || row->most < min32(leaving, arriving);
    row->least = max32(row->least, -offset);
    row->most = min32(row->most, min32(leaving, arriving));
    int32_t members = 0;
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        members += (int32_t)row->at_tail[node];
    }
    if (2 * members + (int32_t)row->at_tail[0] > graph_node_count(graph)) {
        for (int32_t node = 0; node < graph_node_count(graph); node++) {
            row->at_tail[node] ^= 1;
        }
        row->least += offset;
        row->most += offset;
    }
}

static uint64_t hash_of(const MoveGraph *graph, const ArcRow *row) {
    uint64_t hash = row->halved;
    for (int32_t node = 0; node < graph_node_count(graph); node++) {
        if (row->at_tail[node]) {
            hash += random_mix((uint64_t)node << 32 | row->at_tail[node]);
        }
    }
    return hash;
}

static void tighten(ArcRow *row, const ArcRow *by) {
    row->least = max32(row->least, by->least);
    row->most = min32(row->most, by->most);
    row->lower = max32(row->lower, row->least);
    row->upper = min32(row->upper, row->most);
    row->is_cut |= by->is_cut;
}

ArcRow *arc_row_pool_intern(ArcRowPool *pool, const MoveGraph *graph, ArcRow *row) {
    if (row->halved) {
        row->is_cut = true;
    } else {
        normalise_block(graph, row);
    }
    row->hash = hash_of(graph, row);
    for (int32_t i = 0; i < pool->count; i++) {
        ArcRow *known = pool->rows[i];
        if (known->hash == row->hash && known->halved == row->halved &&
            memcmp(known->at_tail, row->at_tail, mask_bytes(graph)) == 0) {
            tighten(known, row);
            free(row);
            return known;
        }
    }
    row->lower = row->least;
    row->upper = row->most;
    RESERVE(pool->rows, pool->capacity, pool->count + 1);
    return pool->rows[pool->count++] = row;
}

bool arc_row_pool_trim(ArcRowPool *pool, const MoveGraph *graph) {
    int32_t room = (int32_t)(ROW_POOL_BYTES / row_bytes(graph));
    int32_t loose = 0;
    for (int32_t i = 0; i < pool->count; i++) {
        loose += !pool->rows[i]->pins && !pool->rows[i]->in_lp;
    }
    int32_t surplus = max32(loose - ROW_POOL_LOOSE_ROWS, pool->count - room);
    int32_t kept = 0;
    for (int32_t i = 0; i < pool->count; i++) {
        ArcRow *row = pool->rows[i];
        if (!row->pins && !row->in_lp && (surplus > 0 || !row->is_cut)) {
            free(row);
            surplus--;
        } else {
            pool->rows[kept++] = row;
        }
    }
    pool->count = kept;
    return kept <= room;
}

void arc_row_pool_free(ArcRowPool *pool) {
    for (int32_t i = 0; i < pool->count; i++) {
        free(pool->rows[i]);
    }
    free(pool->rows);
    *pool = (ArcRowPool){0};
}
