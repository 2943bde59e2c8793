/* Opening hours and shifts, as stretches of time. */
#ifndef HAULPLAN_MODEL_PERIODS_H
#define HAULPLAN_MODEL_PERIODS_H

#include "haulplan/model/units.h"

/* Ascending, and no two touch. With `items` NULL there is no restriction; otherwise a count of 0
 * means never. */
typedef struct Periods {
    const Window *items;
    int32_t count;
} Periods;

/* The first period that ends at or after `time`, or the count if there is none. */
static inline int32_t periods_find(Periods periods, Instant time) {
    int32_t low = 0;
    for (int32_t high = periods.count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (periods.items[middle].until < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static inline Window window_overlap(Window a, Window b) {
    return (Window){max64(a.from, b.from), min64(a.until, b.until)};
}

#endif
