/* Changes a tour, and keeps the spans on both sides of each gap up to date. */
#include "solve/search/tour.h"

#include <string.h>

void tour_reset(Tour *tour, const Instance *instance, TypeId type) {
    const Truck *truck = &instance->trucks[type];
    RESERVE(tour->gaps, tour->capacity, 1);
    tour->gaps[0] = (Gap){.before = truck->leave,
                          .after = truck->arrive,
                          .hop = instance_hop(instance, truck->start, truck->end),
                          .source = truck->start,
                          .target = truck->end,
                          .next = NONE};
    *tour = (Tour){tour->gaps, 0, tour->capacity, type, 0, -1};
}

void tour_copy(Tour *copy, const Tour *tour) {
    RESERVE(copy->gaps, copy->capacity, tour->count + 1);
    memcpy(copy->gaps, tour->gaps, (size_t)(tour->count + 1) * sizeof(Gap));
    *copy = (Tour){copy->gaps, tour->count, copy->capacity, tour->type, tour->weight, tour->room};
}

/* What the splice leaves of the tour's weight. */
static Weight weight_kept(const Tour *tour, const Instance *instance, Splice splice) {
    if (tour->count == 0) {
        return instance->trucks[tour->type].weight;
    }
    const Gap *gap = &tour->gaps[splice.at];
    Weight weight = tour->weight - gap->hop.weight;
    for (int32_t i = 0; i < splice.removed; i++) {
        weight -= instance->jobs[gap[i].next].weight + gap[i + 1].hop.weight;
    }
    return weight;
}

/* Brings `before` up to date after gap `first`, and `after` ahead of gap `last`. */
static void spread_spans(Tour *tour, const Instance *instance, int32_t first, int32_t last) {
    const Truck *truck = &instance->trucks[tour->type];
    const Job *jobs = instance->jobs;
    Gap *gaps = tour->gaps;
    Span span = gaps[first].before;
    for (int32_t i = first; i < tour->count; i++) {
        span = span_join(span, gaps[i].hop.time, jobs[gaps[i].next].span);
        gaps[i + 1].before = span;
    }
    span = gaps[last].after;
    for (int32_t i = last; i > 0; i--) {
        span = span_join(jobs[gaps[i - 1].next].span, gaps[i].hop.time, span);
        gaps[i - 1].after = span;
    }
    Seconds room = -1;
    for (const Gap *gap = gaps; gap <= gaps + tour->count; gap++) {
        Seconds unspent = truck->max_duration - gap->before.duration - gap->after.duration;
        room = max64(room, min64(gap->after.latest - span_ready(gap->before), unspent));
    }
    tour->room = tour->count > 0 && tour->count < truck->max_loads ? room : -1;
}

void tour_splice(Tour *tour, const Instance *instance, Splice splice) {
    Weight weight = weight_kept(tour, instance, splice);
    int32_t count = tour->count - splice.removed + splice.added;
    RESERVE(tour->gaps, tour->capacity, count + 1);
    Gap *gap = &tour->gaps[splice.at];
    Progress start = gap_progress(gap);
    size_t kept = (size_t)(tour->count + 1 - splice.at - splice.removed);
    memmove(gap + splice.added, gap + splice.removed, kept * sizeof *gap);
    gap->before = start.span;
    gap->source = start.source;
    for (int32_t i = 0; i < splice.added; i++, gap++) {
        const Job *job = &instance->jobs[splice.stops[i]];
        gap->next = splice.stops[i];
        gap->target = job->pickup;
        gap->hop = instance_hop(instance, gap->source, job->pickup);
        gap[1].source = job->delivery;
        weight += gap->hop.weight + job->weight;
    }
    gap->hop = instance_hop(instance, gap->source, gap->target);
    tour->count = count;
    tour->weight = count > 0 ? weight + gap->hop.weight : 0;
    spread_spans(tour, instance, splice.at, splice.at + splice.added);
}

Effort tour_weigh_splice(const Tour *tour, const Instance *instance, Splice splice) {
    const Truck *truck = &instance->trucks[tour->type];
    int32_t count = tour->count - splice.removed + splice.added;
    if (count == 0) {
        return (Effort){truck->under_way ? UNKNOWN : 0, 0};
    }
    Progress progress = gap_progress(&tour->gaps[splice.at]);
    Weight weight = 0;
    for (int32_t i = 0; i < splice.added; i++) {
        const Job *job = &instance->jobs[splice.stops[i]];
        Hop hop = instance_hop(instance, progress.source, job->pickup);
        if (!progress_add(&progress, hop.time, job) ||
            !instance_may_carry(instance, tour->type, splice.stops[i])) {
            return (Effort){UNKNOWN, 0};
        }
        weight += hop.weight + job->weight;
    }
    const Gap *last = &tour->gaps[splice.at + splice.removed];
    Hop hop = instance_hop(instance, progress.source, last->target);
    if (count > truck->max_loads || !gap_can_close(last, truck, progress.span, hop.time)) {
        return (Effort){UNKNOWN, 0};
    }
    return (Effort){weight_kept(tour, instance, splice) + weight + hop.weight,
                    span_join(progress.span, hop.time, last->after).duration};
}
