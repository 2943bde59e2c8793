/* Merges the orders and the rejected loads, which both go by order id. */
#include "store/output/positions.h"

int32_t *first_load_positions(const Problem *problem) {
    int32_t *first = NEW_ARRAY(int32_t, problem->order_count);
    for (int32_t l = 0; l < problem->load_count; l++) {
        first[problem->loads[l].order]++;
    }
    int32_t loads = 0;
    int32_t rejected = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        while (rejected < problem->rejected_count &&
               problem->rejected[rejected].order_id < problem->orders[o].id) {
            rejected++;
        }
        int32_t count = first[o];
        first[o] = loads + rejected;
        loads += count;
    }
    return first;
}
