/* Names a basis by its arcs and rows instead of their places in the LP. */
#include "solve/cuts/snapshot.h"

#include <stdlib.h>
#include <string.h>

enum { LINE_WORK = 5 };

typedef struct Binding {
    Row *row;
    unsigned char status;
} Binding;

struct Snapshot {
    Column *basic;
    Binding *bindings;
    int32_t basic_count, binding_count;
    unsigned char *node_status;
};

Snapshot *snapshot_take(Relaxation *relaxation) {
    int32_t nodes = graph_node_count(relaxation->graph);
    unsigned char *basis = lp_copy_basis(relaxation->lp);
    const unsigned char *row_status = basis + relaxation->column_count + nodes;
    Snapshot *snapshot = NEW_ARRAY(Snapshot, 1);
    int32_t basic_capacity = 0;
    snapshot->bindings = NEW_ARRAY(Binding, relaxation->row_count);
    snapshot->node_status = COPY_ARRAY(basis + relaxation->column_count, nodes);
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        if (basis[c] == LP_BASIC) {
            RESERVE(snapshot->basic, basic_capacity, snapshot->basic_count + 1);
            snapshot->basic[snapshot->basic_count++] = relaxation->columns[c];
        }
    }
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        if (row_status[r] != LP_BASIC) {
            snapshot->bindings[snapshot->binding_count++] =
                (Binding){relaxation->rows[r], row_status[r]};
            relaxation->rows[r]->pins++;
        }
    }
    free(basis);
    return snapshot;
}

void snapshot_restore(const Snapshot *snapshot, Relaxation *relaxation) {
    for (int32_t b = 0; b < snapshot->binding_count; b++) {
        relaxation_add_row(relaxation, snapshot->bindings[b].row);
    }
    int32_t nodes = graph_node_count(relaxation->graph);
    int32_t lines = relaxation->column_count + nodes + relaxation->row_count;
    unsigned char *basis = NEW_ARRAY(unsigned char, lines);
    unsigned char *row_status = basis + relaxation->column_count + nodes;
    /* Columns keep their order, so those that are left of the basic ones come up in turn. */
    const Column *next = snapshot->basic;
    const Column *last = next + snapshot->basic_count;
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        while (next < last &&
               *pricing_state(&relaxation->pricing, next->tail, next->head) != ARC_IN_LP) {
            next++;
        }
        Column arc = relaxation->columns[c];
        bool basic = next < last && next->tail == arc.tail && next->head == arc.head;
        basis[c] = basic ? LP_BASIC : LP_AT_LOWER;
        next += basic;
    }
    memcpy(basis + relaxation->column_count, snapshot->node_status, (size_t)nodes);
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        row_status[r] = LP_BASIC;
        for (int32_t b = 0; b < snapshot->binding_count; b++) {
            if (snapshot->bindings[b].row == relaxation->rows[r]) {
                row_status[r] = snapshot->bindings[b].status;
            }
        }
    }
    lp_restore_basis(relaxation->lp, basis);
    budget_spend(relaxation->budget,
                 (Work)lines * LINE_WORK + (Work)relaxation->row_count * snapshot->binding_count);
    free(basis);
}

void snapshot_free(Snapshot *snapshot) {
    if (!snapshot) {
        return;
    }
    for (int32_t b = 0; b < snapshot->binding_count; b++) {
        snapshot->bindings[b].row->pins--;
    }
    free(snapshot->basic);
    free(snapshot->bindings);
    free(snapshot->node_status);
    free(snapshot);
}
