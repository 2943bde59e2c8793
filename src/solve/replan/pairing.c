/* Sorts both lists and merges them. */
#include "solve/replan/pairing.h"

#include <math.h>
#include <stdlib.h>

typedef struct PairingOrder {
    const Pairable *items;
    int sameness;
} PairingOrder;

/* Sums of quantities differ in their last bits. */
static double rounded(double quantity) { return isnan(quantity) ? -1 : (double)(float)quantity; }

static int compare_shared(const Pairable *a, const Pairable *b, int sameness) {
    int order = compare64(a->group, b->group);
    if (order == 0 && sameness & SAME_QUANTITY) {
        order = compare_doubles(&(double){rounded(a->quantity)}, &(double){rounded(b->quantity)});
    }
    if (order == 0 && sameness & SAME_VEHICLE) {
        order = compare64(a->vehicle, b->vehicle);
    }
    return order == 0 && sameness & SAME_TURN ? compare64(a->turn, b->turn) : order;
}

static int compare_indexes(const void *left, const void *right, void *context) {
    const PairingOrder *by = context;
    int32_t a = *(const int32_t *)left;
    int32_t b = *(const int32_t *)right;
    int order = compare_shared(&by->items[a], &by->items[b], by->sameness | SAME_TURN);
    return order != 0 ? order : compare64(a, b);
}

static int32_t *sort_singles(PairableList list, int sameness, int32_t *count) {
    int32_t *singles = NEW_ARRAY(int32_t, list.count);
    for (int32_t i = 0; i < list.count; i++) {
        if (list.items[i].partner == NONE) {
            singles[(*count)++] = i;
        }
    }
    qsort_r(singles, (size_t)*count, sizeof *singles, compare_indexes,
            &(PairingOrder){list.items, sameness});
    return singles;
}

int32_t pair_up(PairableList left, PairableList right, int sameness) {
    int32_t left_count = 0;
    int32_t right_count = 0;
    int32_t *lefts = sort_singles(left, sameness, &left_count);
    int32_t *rights = sort_singles(right, sameness, &right_count);
    int32_t pairs = 0;
    for (int32_t l = 0, r = 0; l < left_count && r < right_count;) {
        int order = compare_shared(&left.items[lefts[l]], &right.items[rights[r]], sameness);
        if (order == 0) {
            left.items[lefts[l]].partner = rights[r];
            right.items[rights[r]].partner = lefts[l];
            pairs++;
        }
        l += order <= 0;
        r += order >= 0;
    }
    free(lefts);
    free(rights);
    return pairs;
}

Pairable pairable_load(const DayLoad *load) {
    return (Pairable){load->order_id, load->quantity, load->vehicle,
                      load->timed ? load->stop.load_at : FOREVER, NONE};
}
