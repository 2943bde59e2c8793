/* A sorted list of the batches that are skipped for now. */
#include "daemon/skipped.h"

#include "haulplan/base/clock.h"
#include "haulplan/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Futile attempts take at most about a tenth of the time, however long or many they are. */
#define SHORTEST_WAIT_S 1.0
#define WAIT_PER_LOST_S 10.0
#define WAIT_PER_BATCH_S 0.01
#define WAIT_WITHOUT_CHANGE_S 60.0

/* Where the batch is, or belongs. */
static int32_t position_of(const Skipped *skipped, int64_t batch_id) {
    int32_t low = 0;
    for (int32_t high = skipped->count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (skipped->items[middle].batch_id < batch_id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool skipped_add(Skipped *skipped, int64_t batch_id, const char *reason, double lost_s,
                 int64_t change_count) {
    int32_t at = position_of(skipped, batch_id);
    bool is_news = true;
    if (at < skipped->count && skipped->items[at].batch_id == batch_id) {
        is_news = strcmp(skipped->items[at].reason, reason) != 0;
        free(skipped->items[at].reason);
    } else {
        RESERVE(skipped->items, skipped->capacity, skipped->count + 1);
        memmove(skipped->items + at + 1, skipped->items + at,
                (size_t)(skipped->count++ - at) * sizeof *skipped->items);
    }
    double wait_s = SHORTEST_WAIT_S + WAIT_PER_LOST_S * lost_s + WAIT_PER_BATCH_S * skipped->count;
    skipped->items[at] = (SkippedBatch){batch_id, COPY_ARRAY(reason, strlen(reason) + 1), true,
                                        clock_seconds() + wait_s, change_count};
    return is_news;
}

bool skipped_is_waiting(const void *context, int64_t batch_id) {
    const Skipped *skipped = context;
    int32_t at = position_of(skipped, batch_id);
    return at < skipped->count && skipped->items[at].batch_id == batch_id &&
           skipped->items[at].waiting;
}

bool skipped_wake(Skipped *skipped, int64_t change_count) {
    bool woke = false;
    double now_s = clock_seconds();
    for (int32_t i = 0; i < skipped->count; i++) {
        SkippedBatch *batch = &skipped->items[i];
        double delay_s = batch->change_count == change_count ? WAIT_WITHOUT_CHANGE_S : 0;
        if (batch->waiting && now_s >= batch->earliest_s + delay_s) {
            batch->waiting = false;
            woke = true;
        }
    }
    return woke;
}

void skipped_forget_woken(Skipped *skipped) {
    int32_t kept = 0;
    for (int32_t i = 0; i < skipped->count; i++) {
        if (skipped->items[i].waiting) {
            skipped->items[kept++] = skipped->items[i];
        } else {
            free(skipped->items[i].reason);
        }
    }
    skipped->count = kept;
}

void skipped_free(Skipped *skipped) {
    for (int32_t i = 0; i < skipped->count; i++) {
        free(skipped->items[i].reason);
    }
    free(skipped->items);
    *skipped = (Skipped){0};
}
