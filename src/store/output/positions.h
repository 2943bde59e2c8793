/* Numbers all of a batch's loads from 0, rejected ones included, by order id and then load_no. */
#ifndef HAULPLAN_STORE_OUTPUT_POSITIONS_H
#define HAULPLAN_STORE_OUTPUT_POSITIONS_H

#include "haulplan/model/problem.h"

/* For each of Problem.orders, the number of its first load. The caller frees the array. */
int32_t *first_load_positions(const Problem *problem);

static inline int32_t load_position(const int32_t *first_positions, const Load *load) {
    return first_positions[load->order] + load->number - 1;
}

#endif
