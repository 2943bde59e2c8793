/* The limits on a route's times are all differences between two starts, so they form a simple
 * temporal network (Dechter, Meiri and Pearl, 1991). Such a network has one earliest and one latest
 * solution. Each preference in turn is met by one of those, and is then added as a further limit.
 */
#include "rules/timing.h"

#include <assert.h>
#include <stdlib.h>

/* Activity `to` starts at least `least` after `from` does. A limit on elapsed time is a negative
 * lag that points back. */
typedef struct TimeLag {
    int32_t from, to;
    Seconds least;
} TimeLag;

typedef struct TemporalNetwork {
    const Activity *activities;
    int32_t count;
    Instant *earliest, *latest; /* bounds on each start */
    TimeLag *lags;              /* besides those between neighbours */
    int32_t lag_count, lag_capacity;
} TemporalNetwork;

static void add_lag(TemporalNetwork *network, int32_t from, int32_t to, Seconds least) {
    RESERVE(network->lags, network->lag_capacity, network->lag_count + 1);
    network->lags[network->lag_count++] = (TimeLag){from, to, least};
}

static TemporalNetwork network_of(const Timeline *timeline) {
    TemporalNetwork network = {timeline->activities, timeline->count,
                               NEW_ARRAY(Instant, timeline->count),
                               NEW_ARRAY(Instant, timeline->count), .lags = NULL};
    int32_t started_at[WATCH_COUNT] = {0};
    for (int32_t i = 0; i < network.count; i++) {
        const Activity *activity = &network.activities[i];
        network.earliest[i] = activity->window.from;
        network.latest[i] = activity->window.until;
        for (WatchId id = 0; id < WATCH_COUNT; id++) {
            started_at[id] = activity->started >> id & 1 ? i : started_at[id];
            if (activity->limits[id] != FOREVER) {
                add_lag(&network, i, started_at[id], activity->duration - activity->limits[id]);
            }
        }
    }
    return network;
}

static void temporal_network_free(TemporalNetwork *network) {
    free(network->earliest);
    free(network->latest);
    free(network->lags);
}

/* Raises `starts` to the earliest solution that is nowhere below them. */
static void push_later(const TemporalNetwork *network, Instant *starts) {
    for (bool moved = true; moved;) {
        moved = false;
        for (int32_t i = 1; i < network->count; i++) {
            starts[i] = max64(starts[i], starts[i - 1] + network->activities[i - 1].duration);
        }
        for (const TimeLag *lag = network->lags; lag && lag < network->lags + network->lag_count;
             lag++) {
            moved |= starts[lag->to] < starts[lag->from] + lag->least;
            starts[lag->to] = max64(starts[lag->to], starts[lag->from] + lag->least);
            assert(starts[lag->to] <= network->latest[lag->to]);
        }
    }
}

/* Lowers `starts` to the latest solution that is nowhere above them. */
static void pull_earlier(const TemporalNetwork *network, Instant *starts) {
    for (bool moved = true; moved;) {
        moved = false;
        for (int32_t i = network->count - 2; i >= 0; i--) {
            starts[i] = min64(starts[i], starts[i + 1] - network->activities[i].duration);
        }
        for (int32_t k = network->lag_count - 1; k >= 0; k--) {
            const TimeLag *lag = &network->lags[k];
            moved |= starts[lag->from] > starts[lag->to] - lag->least;
            starts[lag->from] = min64(starts[lag->from], starts[lag->to] - lag->least);
            assert(starts[lag->from] >= network->earliest[lag->from]);
        }
    }
}

Timeline timeline_at_earliest(const ActivityLog *log, int32_t last) {
    Timeline timeline = {0};
    for (int32_t at = last; at != NONE; at = log->items[at].previous) {
        timeline.count++;
    }
    timeline.activities = NEW_ARRAY(Activity, timeline.count);
    for (int32_t at = last, i = timeline.count; at != NONE; at = log->items[at].previous) {
        timeline.activities[--i] = log->items[at];
    }
    TemporalNetwork network = network_of(&timeline);
    timeline.starts = COPY_ARRAY(network.earliest, timeline.count);
    push_later(&network, timeline.starts);
    temporal_network_free(&network);
    return timeline;
}

/* Moves each activity of the kind as late as it can go while those of the `fixed` kind stay. */
static void delay_up_to(const TemporalNetwork *network, Instant *starts, ActivityKind fixed,
                        Instant *latest) {
    for (int32_t i = 0; i < network->count; i++) {
        latest[i] = network->activities[i].kind == fixed ? starts[i] : network->latest[i];
    }
    pull_earlier(network, latest);
}

static void load_just_in_time(TemporalNetwork *network, Instant *starts, Instant *latest) {
    delay_up_to(network, starts, ACTIVITY_UNLOAD, latest);
    for (int32_t i = 0, loading = 0; i < network->count; i++) {
        if (network->activities[i].kind == ACTIVITY_LOAD) {
            loading = i;
        } else if (network->activities[i].kind == ACTIVITY_UNLOAD) {
            add_lag(network, i, loading, latest[loading] - starts[i]);
        }
    }
    push_later(network, starts);
}

static void leave_just_in_time(const TemporalNetwork *network, Instant *starts, Instant *latest) {
    delay_up_to(network, starts, ACTIVITY_RETURN, latest);
    for (int32_t i = 0; i < network->count; i++) {
        if (network->activities[i].started >> WATCH_ROUTE & 1) {
            starts[i] = latest[i];
        }
    }
    push_later(network, starts);
}

void timeline_settle(Timeline *timeline, Seconds margin) {
    TemporalNetwork network = network_of(timeline);
    Instant *latest = NEW_ARRAY(Instant, network.count);
    for (int32_t i = 0; i < network.count; i++) {
        network.latest[i] = max64(timeline->starts[i], network.latest[i] - margin);
    }
    load_just_in_time(&network, timeline->starts, latest);
    leave_just_in_time(&network, timeline->starts, latest);
    free(latest);
    temporal_network_free(&network);
}
