/* A cut of the orders into loads, and the problem that it makes. */
#ifndef HAULPLAN_SOLVE_SIZING_CUT_H
#define HAULPLAN_SOLVE_SIZING_CUT_H

#include "haulplan/model/plan.h"
#include "solve/sizing/sizes.h"

/* A zeroed list is empty. The owner frees `items`. Their numbers are not used. */
typedef struct LoadList {
    Load *items;
    int32_t count, capacity;
} LoadList;

static inline void load_list_add(LoadList *loads, int32_t order, double quantity) {
    RESERVE(loads->items, loads->capacity, loads->count + 1);
    loads->items[loads->count++] = (Load){order, 0, quantity};
}

/* Adds the rest of an order in loads of one size. It stops at MOST_LOADS_IN_CUT. */
void load_list_add_rest(LoadList *loads, const Sizes *sizes, int32_t order, double carried,
                        double size);

typedef struct CutProblem {
    Problem *problem;  /* it borrows from the original; see recut_free() */
    ClassId *class_of; /* for each load of the list */
} CutProblem;

/* Each order's loads are numbered, and each class gives its loads out, in the list's order. A chain
 * must be there whole or not at all. Without `carriers`, no load may go to one. */
CutProblem cut_problem_new(const Sizes *sizes, const LoadList *loads, bool carriers);
void cut_problem_free(CutProblem *cut);

#endif
