/* The rows of `costs` and `closed_legs` that matter to a batch. */
#ifndef HAULPLAN_STORE_INPUT_COSTS_H
#define HAULPLAN_STORE_INPUT_COSTS_H

#include "store/input/reader.h"

typedef struct CostRows {
    CostRow *items; /* each for a leg of its own; the caller frees them */
    int32_t count, capacity;
} CostRows;

/* It also marks the places that the table names as known. */
CostRows read_cost_rows(BatchReader *reader, const char *name);

#endif
