/* The limits on a route's times are all differences between two starts, so they form a simple
 * temporal network (Dechter, Meiri and Pearl, 1991). Such a network has one earliest and one latest
 * solution. Each preference in turn is met by one of those, and is then added as a further limit.
 */
#include "rules/timing.h"

#include <assert.h>
#include <stdlib.h>

static void add_lag(Timeline *timeline, TimeLag lag) {
    RESERVE(timeline->lags, timeline->lag_capacity, timeline->lag_count + 1);
    timeline->lags[timeline->lag_count++] = lag;
}

void timeline_free(Timeline *timeline) {
    free(timeline->items);
    free(timeline->lags);
    *timeline = (Timeline){0};
}

/* Raises the starts to the earliest solution that is nowhere below them. False if there is none. */
static bool push_later(Timeline *timeline) {
    TimedActivity *items = timeline->items;
    int32_t rounds = 0;
    for (bool moved = true; moved;) {
        if (rounds++ > timeline->lag_count) {
            return false;
        }
        moved = false;
        for (int32_t i = 1, k = 0; i < timeline->count || k < timeline->lag_count;) {
            const TimeLag *lag = k < timeline->lag_count ? &timeline->lags[k] : NULL;
            if (lag && lag->from < i && lag->to < i) {
                Instant start = items[lag->from].start + lag->least;
                moved |= items[lag->to].start < start && lag->to < i - 1;
                items[lag->to].start = max64(items[lag->to].start, start);

                k++;
            } else {
                items[i].start = max64(items[i].start, activity_end(&items[i - 1]));
                i++;
            }
        }
    }
    bool fits = true;
    for (int32_t i = 0; i < timeline->count; i++) {
        fits &= items[i].start <= items[i].bounds.until;
    }
    return fits;
}

static bool pull(TimedActivity *item, Instant latest) {
    bool moves = latest < item->latest;
    item->latest = min64(item->latest, latest);
    assert(item->latest >= item->start);
    return moves;
}

/* Lowers each `latest` to the latest solution that is nowhere above them. */
static void pull_earlier(Timeline *timeline, bool rules_only) {
    TimedActivity *items = timeline->items;
    for (bool moved = true; moved;) {
        moved = false;
        for (int32_t i = timeline->count - 1, k = timeline->lag_count - 1; i > 0; i--) {
            for (; k >= 0 && max32(timeline->lags[k].from, timeline->lags[k].to) >= i; k--) {
                const TimeLag *lag = &timeline->lags[k];
                moved |= (lag->is_rule || !rules_only) &&
                         pull(&items[lag->from], items[lag->to].latest - lag->least);
            }
            moved |= pull(&items[i - 1], items[i].latest - items[i - 1].activity.duration);
        }
    }
}

/* Reads a log in order. */
typedef struct LogReader {
    Timeline *timeline;
    TimeLag watches[WATCH_COUNT]; /* each one's last check so far, which implies the earlier ones */
    int32_t lull_after[2];        /* the last work, and the last driving */
    const HoursLimit *pending[2]; /* pauses in those lulls that the next work waits for */
} LogReader;

static void read_pause(LogReader *reader, int counts, int32_t next) {
    Timeline *timeline = reader->timeline;
    const HoursLimit *pause = reader->pending[counts];
    int32_t last = reader->lull_after[counts];
    add_lag(timeline,
            (TimeLag){last, next, timeline->items[last].activity.duration + pause->pause, true});
    for (int32_t i = last + 1; i <= next; i++) {
        const HoursLimit **named = &timeline->items[i].pause;
        *named = *named && (*named)->pause > pause->pause ? *named : pause;
    }
    reader->pending[counts] = NULL;
}

static void end_watch(LogReader *reader, int32_t id) {
    if (reader->watches[id].is_rule) {
        add_lag(reader->timeline, reader->watches[id]);
    }
    reader->watches[id].is_rule = false;
}

static void read_entry(LogReader *reader, const LogEntry *entry) {
    Timeline *timeline = reader->timeline;
    const Activity *activity = &entry->activity;
    if (activity->kind == ACTIVITY_PAUSE) {
        reader->pending[entry->pause->handling_counts] = entry->pause;
        return;
    }
    if (activity->kind == ACTIVITY_PAID || activity->kind == ACTIVITY_PAID_TO_LULL) {
        int32_t last =
            activity->kind == ACTIVITY_PAID ? timeline->count - 1 : reader->lull_after[0];
        add_lag(timeline,
                (TimeLag){last, reader->watches[WATCH_PAY].to,
                          timeline->items[last].activity.duration - activity->duration, false});
        return;
    }
    int32_t at = timeline->count++;
    Window bounds = window_overlap(activity->window, activity->chosen);
    timeline->items[at] = (TimedActivity){.activity = *activity,
                                          .start = bounds.from,
                                          .departs = entry->started & watch_bit(WATCH_ROUTE),
                                          .bounds = bounds};
    for (int counts = 0; counts < 2; counts++) {
        if (reader->pending[counts]) {
            read_pause(reader, counts, at);
        }
        if ((activity->kind == ACTIVITY_HISTORY && activity->duration == 0) ||
            (activity->duration > 0 && (!counts || activity_is_driving(activity->kind)))) {
            reader->lull_after[counts] = at;
        }
    }
    for (int32_t id = 0; id < WATCH_COUNT; id++) {
        if (entry->started & watch_bit(id)) {
            end_watch(reader, id);
            reader->watches[id].to = at;
        }
        if (entry->limits[id] != FOREVER) {
            reader->watches[id] =
                (TimeLag){at, reader->watches[id].to, activity->duration - entry->limits[id], true};
        }
    }
}

static int compare_lags(const void *left, const void *right) {
    const TimeLag *a = left;
    const TimeLag *b = right;
    int later = compare64(max32(a->from, a->to), max32(b->from, b->to));
    return later != 0 ? later : compare64(a->from, b->from);
}

static void sort_lags(Timeline *timeline) {
    if (timeline->lag_count > 1) {
        qsort(timeline->lags, (size_t)timeline->lag_count, sizeof(TimeLag), compare_lags);
    }
}

/* Where clocks are coupled, the walk may count less pay or lateness than any timing has. The rules
 * still hold without the limits that keep those so low, and the route is priced by the times that
 * it gets. */
static bool fit_by_rules_alone(Timeline *timeline) {
    int32_t kept = 0;
    for (int32_t k = 0; k < timeline->lag_count; k++) {
        if (timeline->lags[k].is_rule) {
            timeline->lags[kept++] = timeline->lags[k];
        }
    }
    timeline->lag_count = kept;
    for (TimedActivity *item = timeline->items; item < timeline->items + timeline->count; item++) {
        bool booked = item->activity.chosen.from == item->activity.chosen.until;
        item->bounds = booked ? item->bounds : item->activity.window;
        item->start = item->bounds.from;
    }
    return push_later(timeline);
}

Timeline timeline_at_earliest(const WalkLog *log, int32_t last) {
    int32_t count = 0;
    for (int32_t at = last; at != NONE; at = log->items[at].previous) {
        count++;
    }
    int32_t *order = NEW_ARRAY(int32_t, count);
    for (int32_t at = last, i = count; at != NONE; at = log->items[at].previous) {
        order[--i] = at;
    }
    Timeline timeline = {.items = memory_resize(NULL, (size_t)count, sizeof(TimedActivity))};
    LogReader reader = {.timeline = &timeline};
    for (int32_t i = 0; i < count; i++) {
        read_entry(&reader, &log->items[order[i]]);
    }
    for (int32_t id = 0; id < WATCH_COUNT; id++) {
        end_watch(&reader, id);
    }
    free(order);
    sort_lags(&timeline);
    if (!push_later(&timeline) && !fit_by_rules_alone(&timeline)) {
        timeline_free(&timeline);
    }
    return timeline;
}

/* Finds how late each activity can start while those of one kind stay. */
static void delay_up_to(Timeline *timeline, ActivityKind fixed) {
    for (TimedActivity *item = timeline->items; item < timeline->items + timeline->count; item++) {
        item->latest = item->activity.kind == fixed ? item->start : item->bounds.until;
    }
    pull_earlier(timeline, false);
}

static void load_just_in_time(Timeline *timeline) {
    const TimedActivity *items = timeline->items;
    delay_up_to(timeline, ACTIVITY_UNLOAD);
    for (int32_t i = 0, loading = 0; i < timeline->count; i++) {
        if (items[i].activity.kind == ACTIVITY_LOAD) {
            loading = i;
        } else if (items[i].activity.kind == ACTIVITY_UNLOAD) {
            add_lag(timeline, (TimeLag){i, loading, items[loading].latest - items[i].start, false});
        }
    }
    sort_lags(timeline);
    push_later(timeline);
}

static void leave_just_in_time(Timeline *timeline) {
    delay_up_to(timeline, ACTIVITY_RETURN);
    for (TimedActivity *item = timeline->items; item < timeline->items + timeline->count; item++) {
        item->start = item->departs ? item->latest : item->start;
    }
    push_later(timeline);
}

void timeline_settle(Timeline *timeline, Seconds margin) {
    for (TimedActivity *item = timeline->items; item < timeline->items + timeline->count; item++) {
        Instant with_margin =
            max64(item->start, min64(item->activity.window.until, item->activity.due) - margin);
        item->bounds.until = min64(item->bounds.until, with_margin);
    }
    load_just_in_time(timeline);
    leave_just_in_time(timeline);
}

/* The least time from the first activity to the start of each. */
static Seconds *find_offsets(const Timeline *timeline) {
    Seconds *offsets = NEW_ARRAY(Seconds, timeline->count);
    for (int32_t i = 1, k = 0; i < timeline->count; i++) {
        offsets[i] = offsets[i - 1] + timeline->items[i - 1].activity.duration;
        for (; k < timeline->lag_count && max32(timeline->lags[k].from, timeline->lags[k].to) <= i;
             k++) {
            const TimeLag *lag = &timeline->lags[k];
            if (lag->from < lag->to && lag->to == i) {
                offsets[i] = max64(offsets[i], offsets[lag->from] + lag->least);
            }
        }
    }
    return offsets;
}

void timeline_find_latest(Timeline *timeline) {
    TimedActivity *items = timeline->items;
    for (int32_t i = 0; i < timeline->count; i++) {
        items[i].latest = items[i].activity.window.until;
    }
    pull_earlier(timeline, true);
    /* A stopwatch that has already started can no longer move. */
    Seconds *offsets = find_offsets(timeline);
    for (int32_t k = 0; k < timeline->lag_count; k++) {
        const TimeLag *lag = &timeline->lags[k];
        Instant last_start = items[lag->to].start - lag->least - offsets[lag->from];
        for (int32_t i = lag->to + 1; lag->is_rule && i <= lag->from; i++) {
            items[i].latest = min64(items[i].latest, last_start + offsets[i]);
        }
    }
    for (int32_t i = 0; i < timeline->count; i++) {
        items[i].latest =
            items[i].latest > FOREVER / 2 ? FOREVER : max64(items[i].latest, items[i].start);
    }

    free(offsets);
}

void timeline_read_bookings(const Timeline *timeline, Booking *bookings) {
    for (const TimedActivity *item = timeline->items; item < timeline->items + timeline->count;
         item++) {
        if (item->activity.kind == ACTIVITY_LOAD) {
            bookings->load_at = item->start;
        } else if (item->activity.kind == ACTIVITY_UNLOAD) {
            bookings++->unload_at = item->start;
        }
    }
}
