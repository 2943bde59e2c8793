/* One vehicle's route, kept so that a change anywhere in it is checked in constant time. */
#ifndef HAULPLAN_SOLVE_SEARCH_TOUR_H
#define HAULPLAN_SOLVE_SEARCH_TOUR_H

#include "haulplan/model/plan.h"
#include "solve/instance/instance.h"

/* The empty move before a stop, or after the last. */
typedef struct Gap {
    Segment before; /* from leaving to the end of the previous stop */
    Segment after;  /* from the next stop to arriving */
    Deadhead deadhead;
    int32_t source, target;
    ClassId next; /* NONE in the last gap */
} Gap;

typedef struct Tour {
    Gap *gaps; /* count + 1 of them */
    int32_t count, capacity;
    TypeId type;
    Weight weight; /* 0 while it is empty */
    Seconds room;  /* no longer class fits in; negative if none does, or the tour is empty */

    /* Only where the walk confirms tours. */
    bool unsound; /* the walk refused it */
    bool booked;
    Seconds delay; /* how much later it ends than its segments alone say */
    Booking *bookings;
    int32_t booking_capacity;
} Tour;

/* Replaces `removed` stops, from index `at`, with `added` others. */
typedef struct Splice {
    int32_t at, removed;
    const ClassId *stops;
    int32_t added;
    bool likely_valid;       /* it is worth a wide walk */
    const Booking *bookings; /* for the whole tour after it, or NULL to find some */
} Splice;

static inline Splice splice_of(int32_t at, int32_t removed, const ClassId *stops, int32_t added) {
    return (Splice){.at = at, .removed = removed, .stops = stops, .added = added};
}

/* What a tour takes; nothing if it is empty. */
typedef struct TourEffort {
    Weight weight; /* UNKNOWN if it is invalid */
    Seconds duration;
} TourEffort;

/* A route driven as far as `source`. */
typedef struct RoutePrefix {
    Segment segment;
    int32_t source;
} RoutePrefix;

static inline RoutePrefix gap_prefix(const Gap *gap) {
    return (RoutePrefix){gap->before, gap->source};
}

/* Whether a route that has come so far can go on with what follows the gap. */
static inline bool gap_can_close(const Gap *gap, const InstanceType *vehicle, Segment segment,
                                 Seconds travel) {
    return frame_can_close(&vehicle->frame, segment, travel, gap->after);
}

/* Adds a class if its own windows allow. */
static inline bool prefix_add(RoutePrefix *prefix, Seconds travel, const InstanceClass *load) {
    if (!segment_can_join(prefix->segment, travel, load->segment)) {
        return false;
    }
    *prefix = (RoutePrefix){segment_join(prefix->segment, travel, load->segment), load->delivery};
    return true;
}

/* Makes it an empty tour. A zeroed Tour may be reset. */
void tour_reset(Tour *tour, const Instance *instance, TypeId type);
void tour_copy(Tour *copy, const Tour *tour);
void tour_free(Tour *tour);

/* The stops added must leave the tour valid. A mere removal may break it, as deadheads need not
 * keep the triangle inequality; the only change then allowed is another splice over the same gap.
 */
void tour_splice(Tour *tour, const Instance *instance, Splice splice);

/* Whether the tour is valid after a removal that left this gap. */
static inline bool tour_holds_at(const Tour *tour, const Instance *instance, int32_t at) {
    const Gap *gap = &tour->gaps[at];
    return tour->count == 0 || (!tour->unsound && gap_can_close(gap, &instance->types[tour->type],
                                                                gap->before, gap->deadhead.time));
}

/* The walk knows better than segments when a stop can be done. Telling the tour, stop by stop,
 * makes its quick checks sharper. */
void tour_forget_delays(Tour *tour, const Instance *instance);
void tour_note_delay(Tour *tour, int32_t stop, Instant done);
void tour_measure_room(Tour *tour, const Instance *instance);

/* What the tour would take after a splice. */
TourEffort tour_weigh_splice(const Tour *tour, const Instance *instance, Splice splice);

static inline TourEffort tour_effort(const Tour *tour) {
    const Gap *gap = tour->gaps;
    Seconds duration = segment_duration(segment_join(gap->before, gap->deadhead.time, gap->after));
    return (TourEffort){tour->weight, tour->count > 0 ? duration + tour->delay : 0};
}

/* Copies `count` stops from index `at`. */
static inline void tour_read(const Tour *tour, int32_t at, int32_t count, ClassId *stops) {
    for (int32_t i = 0; i < count; i++) {
        stops[i] = tour->gaps[at + i].next;
    }
}

#endif
