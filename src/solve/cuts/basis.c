/* Names a basis by its arcs and rows instead of their places in the LP. */
#include "solve/cuts/basis.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { BASIS_LINE_WORK = 5 };

typedef struct BindingRow {
    ArcRow *row;
    unsigned char status;
} BindingRow;

struct SavedBasis {
    LpArc *basic;
    BindingRow *bindings;
    int32_t basic_count, binding_count;
    unsigned char *node_status;
};

SavedBasis *basis_save(ArcLp *relaxation) {
    int32_t nodes = graph_node_count(relaxation->graph);
    unsigned char *basis = lp_copy_basis(relaxation->lp);
    const unsigned char *row_status = basis + relaxation->column_count + nodes;
    SavedBasis *saved = NEW_ARRAY(SavedBasis, 1);
    int32_t basic_capacity = 0;
    saved->bindings = NEW_ARRAY(BindingRow, relaxation->row_count);
    saved->node_status = COPY_ARRAY(basis + relaxation->column_count, nodes);
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        if (basis[c] == LP_BASIC) {
            RESERVE(saved->basic, basic_capacity, saved->basic_count + 1);
            saved->basic[saved->basic_count++] = relaxation->columns[c];
        }
    }
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        if (row_status[r] != LP_BASIC) {
            saved->bindings[saved->binding_count++] =
                (BindingRow){relaxation->rows[r], row_status[r]};
            relaxation->rows[r]->pins++;
        }
    }
    free(basis);
    return saved;
}

void basis_restore(const SavedBasis *saved, ArcLp *relaxation) {
    for (int32_t b = 0; b < saved->binding_count; b++) {
        arc_lp_add_row(relaxation, saved->bindings[b].row);
    }
    int32_t nodes = graph_node_count(relaxation->graph);
    int32_t lines = relaxation->column_count + nodes + relaxation->row_count;
    unsigned char *basis = NEW_ARRAY(unsigned char, lines);
    unsigned char *row_status = basis + relaxation->column_count + nodes;
    /* Columns keep their order, so those that are left of the basic ones come up in turn. */
    const LpArc *next = saved->basic;
    const LpArc *last = next + saved->basic_count;
    for (int32_t c = 0; c < relaxation->column_count; c++) {
        while (next < last &&
               *pricing_state(&relaxation->pricing, next->tail, next->head) != ARC_IN_LP) {
            next++;
        }
        LpArc arc = relaxation->columns[c];
        bool basic = next < last && next->tail == arc.tail && next->head == arc.head;
        basis[c] = basic ? LP_BASIC : LP_AT_LOWER;
        next += basic;
    }
    memcpy(basis + relaxation->column_count, saved->node_status, (size_t)nodes);
    for (int32_t r = 0; r < relaxation->row_count; r++) {
        row_status[r] = LP_BASIC;
        for (int32_t b = 0; b < saved->binding_count; b++) {
            if (saved->bindings[b].row == relaxation->rows[r]) {
                row_status[r] = saved->bindings[b].status;
            }
        }
    }
    lp_restore_basis(relaxation->lp, basis);
    budget_spend(relaxation->budget, (Work)lines * BASIS_LINE_WORK +
                                         (Work)relaxation->row_count * saved->binding_count);
    free(basis);
}

void saved_basis_free(SavedBasis *saved) {
    if (!saved) {
        return;
    }
    for (int32_t b = 0; b < saved->binding_count; b++) {
        assert(saved->bindings[b].row->pins > 0);
        saved->bindings[b].row->pins--;
    }
    free(saved->basic);
    free(saved->bindings);
    free(saved->node_status);
    free(saved);
}
