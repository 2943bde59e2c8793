/* Changes a tour, and keeps the segments on both sides of each gap up to date. */
#include "solve/search/tour.h"

#include <stdlib.h>
#include <string.h>

void tour_reset(Tour *tour, const Instance *instance, TypeId type) {
    const InstanceType *vehicle = &instance->types[type];
    RESERVE(tour->gaps, tour->capacity, 1);
    tour->gaps[0] = (Gap){.before = vehicle->frame.leave,
                          .after = vehicle->frame.arrive,
                          .deadhead = instance_deadhead(instance, vehicle->start, vehicle->end),
                          .source = vehicle->start,
                          .target = vehicle->end,
                          .next = NONE};
    *tour = (Tour){tour->gaps,
                   0,
                   tour->capacity,
                   type,
                   0,
                   -1,
                   .bookings = tour->bookings,
                   .booking_capacity = tour->booking_capacity};
}

void tour_copy(Tour *copy, const Tour *tour) {
    RESERVE(copy->gaps, copy->capacity, tour->count + 1);
    memcpy(copy->gaps, tour->gaps, (size_t)(tour->count + 1) * sizeof(Gap));
    if (tour->booked) {
        RESERVE(copy->bookings, copy->booking_capacity, tour->count);
        memcpy(copy->bookings, tour->bookings, (size_t)tour->count * sizeof(Booking));
    }
    *copy = (Tour){copy->gaps,   tour->count,    copy->capacity,        tour->type,
                   tour->weight, tour->room,     tour->unsound,         tour->booked,
                   tour->delay,  copy->bookings, copy->booking_capacity};
}

void tour_free(Tour *tour) {
    free(tour->gaps);
    free(tour->bookings);
}

/* What the splice leaves of the tour's weight. */
static Weight weight_kept(const Tour *tour, const Instance *instance, Splice splice) {
    if (tour->count == 0) {
        return instance->types[tour->type].weight;
    }
    const Gap *gap = &tour->gaps[splice.at];
    Weight weight = tour->weight - gap->deadhead.weight;
    for (int32_t i = 0; i < splice.removed; i++) {
        weight -= instance->classes[gap[i].next].weight + gap[i + 1].deadhead.weight;
    }
    return weight;
}

/* Brings `before` up to date after gap `first`, and `after` ahead of gap `last`. */
static void spread_segments(Tour *tour, const Instance *instance, int32_t first, int32_t last) {
    const InstanceClass *classes = instance->classes;
    Gap *gaps = tour->gaps;
    Segment segment = gaps[first].before;
    for (int32_t i = first; i < tour->count; i++) {
        segment = segment_join(segment, gaps[i].deadhead.time, classes[gaps[i].next].segment);
        gaps[i + 1].before = segment;
    }
    segment = gaps[last].after;
    for (int32_t i = last; i > 0; i--) {
        segment = segment_join(classes[gaps[i - 1].next].segment, gaps[i].deadhead.time, segment);
        gaps[i - 1].after = segment;
    }
    tour_measure_room(tour, instance);
}

void tour_measure_room(Tour *tour, const Instance *instance) {
    const InstanceType *vehicle = &instance->types[tour->type];
    const Gap *gaps = tour->gaps;
    Seconds room = -1;
    for (const Gap *gap = gaps; gap <= gaps + tour->count; gap++) {

        room = max64(room, frame_room(&vehicle->frame, gap->before, gap->after));
    }
    tour->room = tour->count > 0 && tour->count < vehicle->frame.max_loads ? room : -1;
}

void tour_forget_delays(Tour *tour, const Instance *instance) {
    spread_segments(tour, instance, 0, 0);
}

void tour_note_delay(Tour *tour, int32_t stop, Instant done) {
    Segment *before = &tour->gaps[stop + 1].before;
    tour->delay = max64(done - segment_earliest_end(*before), 0);
    *before = segment_ending_from(*before, done);
}

void tour_splice(Tour *tour, const Instance *instance, Splice splice) {
    Weight weight = weight_kept(tour, instance, splice);
    int32_t count = tour->count - splice.removed + splice.added;
    RESERVE(tour->gaps, tour->capacity, count + 1);
    Gap *gap = &tour->gaps[splice.at];
    RoutePrefix start = gap_prefix(gap);
    size_t kept = (size_t)(tour->count + 1 - splice.at - splice.removed);
    memmove(gap + splice.added, gap + splice.removed, kept * sizeof *gap);
    gap->before = start.segment;
    gap->source = start.source;
    for (int32_t i = 0; i < splice.added; i++, gap++) {
        const InstanceClass *load = &instance->classes[splice.stops[i]];
        gap->next = splice.stops[i];
        gap->target = load->pickup;
        gap->deadhead = instance_deadhead(instance, gap->source, load->pickup);
        gap[1].source = load->delivery;
        weight += gap->deadhead.weight + load->weight;
    }
    gap->deadhead = instance_deadhead(instance, gap->source, gap->target);
    tour->count = count;
    tour->weight = count > 0 ? weight + gap->deadhead.weight : 0;
    spread_segments(tour, instance, splice.at, splice.at + splice.added);
}

TourEffort tour_weigh_splice(const Tour *tour, const Instance *instance, Splice splice) {
    const InstanceType *vehicle = &instance->types[tour->type];
    int32_t count = tour->count - splice.removed + splice.added;
    if (count == 0) {
        return (TourEffort){vehicle->under_way ? UNKNOWN : 0, 0};
    }
    RoutePrefix prefix = gap_prefix(&tour->gaps[splice.at]);
    Weight weight = 0;
    for (int32_t i = 0; i < splice.added; i++) {
        const InstanceClass *load = &instance->classes[splice.stops[i]];
        Deadhead deadhead = instance_deadhead(instance, prefix.source, load->pickup);
        if (!prefix_add(&prefix, deadhead.time, load) ||
            !instance_may_carry(instance, tour->type, splice.stops[i])) {
            return (TourEffort){UNKNOWN, 0};
        }
        weight += deadhead.weight + load->weight;
    }
    const Gap *last = &tour->gaps[splice.at + splice.removed];
    Deadhead deadhead = instance_deadhead(instance, prefix.source, last->target);
    if (count > vehicle->frame.max_loads ||
        !gap_can_close(last, vehicle, prefix.segment, deadhead.time)) {
        return (TourEffort){UNKNOWN, 0};
    }
    return (TourEffort){weight_kept(tour, instance, splice) + weight + deadhead.weight,
                        segment_duration(segment_join(prefix.segment, deadhead.time, last->after)) +
                            tour->delay};
}
