/* Numbers the places in use, and tabulates the empty moves between them where that is affordable.
 */
#include "solve/search/instance.h"

#include <stdlib.h>

enum {
    MOST_HOPS = 6 << 20,   /* 96 MB */
    CACHED_HOPS = 1 << 16, /* a table this small stays in the processor's cache */
    UNCACHED_HOP_WORK = 4,

    LOOK_UP_WORK = 60,
    TABLE_BUDGET_DIVISOR = 8, /* a large table may take this fraction of the budget */
    MASK_BITS = 64,
};

/* Gives places consecutive numbers as they are first met. */
typedef struct Numbering {
    int32_t *number_after; /* by PlaceId: its number plus one, or 0 */
    PlaceId *places;
    int32_t count;
} Numbering;

static Numbering numbering_for(int32_t place_count) {
    return (Numbering){NEW_ARRAY(int32_t, place_count), NEW_ARRAY(PlaceId, place_count + 1), 0};
}

static int32_t number_of(Numbering *numbering, PlaceId place) {
    if (numbering->number_after[place] == 0) {
        numbering->places[numbering->count++] = place;
        numbering->number_after[place] = numbering->count;
    }
    return numbering->number_after[place] - 1;
}

static uint64_t mask_of(TagSet set) {
    uint64_t mask = 0;
    for (int32_t i = 0; i < set.count && set.tags[i] < MASK_BITS; i++) {
        mask |= (uint64_t)1 << set.tags[i];
    }
    return mask;
}

static void describe_jobs_and_trucks(Instance *instance, Numbering *sources, Numbering *targets) {
    const Problem *problem = instance->problem;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        instance->jobs[c] = (Job){.span = load->span,
                                  .pickup = number_of(targets, load->origin),
                                  .delivery = number_of(sources, load->destination),
                                  .weight = load->weight,
                                  .capacity = load->capacity,
                                  .equipment = mask_of(load->equipment),
                                  .pinned = load->pinned,
                                  .count = load->count,
                                  .rank = load->rank,
                                  .class_id = c};
    }
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        instance->trucks[t] =
            (Truck){.leave = span_of((Window){spec->shift.from, FOREVER}, 0),
                    .arrive = span_of((Window){-FOREVER, spec->shift.until}, 0),
                    .max_duration = spec->max_duration,
                    .start = number_of(sources, spec->start),
                    .end = spec->end == NONE ? OPEN_END : number_of(targets, spec->end),
                    .weight = problem_vehicle_weight(problem, spec),
                    .capacity = spec->capacity,
                    .equipment = mask_of(spec->equipment),
                    .max_loads = spec->max_loads,
                    .count = problem->types[t].count,
                    .type = t};
    }
}

Hop instance_look_up_hop(const Instance *instance, int32_t source, int32_t target) {
    if (target == OPEN_END) {
        return (Hop){0, 0};
    }
    Leg leg = network_leg(&instance->problem->network, instance->source_place[source],
                          instance->target_place[target]);
    Weight weight = problem_weigh_empty(instance->problem, leg);
    return (Hop){weight, weight == UNKNOWN ? MISSING_HOP_TIME : max64(leg.empty_time, 0)};
}

static void tabulate_hops(Instance *instance, Budget *budget) {
    int64_t cells = (int64_t)instance->source_count * instance->target_count;
    bool small = cells <= CACHED_HOPS;
    instance->hop_work = LOOK_UP_WORK;
    if (!small && (cells > MOST_HOPS ||
                   cells * LOOK_UP_WORK > budget_expected(budget) / TABLE_BUDGET_DIVISOR)) {
        return;
    }
    Hop *hops = memory_resize(NULL, (size_t)cells, sizeof *hops);
    Hop *next = hops;
    for (int32_t source = 0; source < instance->source_count; source++) {
        if (!budget_spend(budget, (Work)instance->target_count * LOOK_UP_WORK / 2) && !small) {
            free(hops);
            return;
        }
        for (int32_t target = 0; target < instance->target_count; target++) {
            *next++ = instance_look_up_hop(instance, source, target);
        }
    }
    instance->hops = hops;
    instance->hop_work = small ? 0 : UNCACHED_HOP_WORK;
}

void instance_init(Instance *instance, const Problem *problem, Budget *budget) {
    *instance = (Instance){.problem = problem,
                           .jobs = NEW_ARRAY(Job, problem->class_count),
                           .trucks = NEW_ARRAY(Truck, problem->type_count),
                           .job_count = problem->class_count,
                           .truck_count = problem->type_count,
                           .rank_count = problem->rank_count,
                           .max_vehicles = problem->max_vehicles,
                           .wants_all = problem->vehicle_use == VEHICLE_USE_ALL,
                           .many_tags = problem->tag_count > MASK_BITS};
    Numbering sources = numbering_for(problem->network.place_count);
    Numbering targets = numbering_for(problem->network.place_count);
    targets.places[targets.count++] = NONE; /* OPEN_END */
    describe_jobs_and_trucks(instance, &sources, &targets);
    instance->source_place = sources.places;
    instance->source_count = sources.count;
    instance->target_place = targets.places;
    instance->target_count = targets.count;
    free(sources.number_after);
    free(targets.number_after);
    tabulate_hops(instance, budget);
}

static Work tabulate_part(Instance *part, const Instance *whole) {
    Numbering sources = numbering_for(whole->source_count);
    Numbering targets = numbering_for(whole->target_count);
    number_of(&targets, OPEN_END);
    for (Job *job = part->jobs; job < part->jobs + part->job_count; job++) {
        job->pickup = number_of(&targets, job->pickup);
        job->delivery = number_of(&sources, job->delivery);
    }
    for (Truck *truck = part->trucks; truck < part->trucks + part->truck_count; truck++) {
        truck->start = number_of(&sources, truck->start);
        truck->end = number_of(&targets, truck->end);
    }
    int64_t cells = (int64_t)sources.count * targets.count;

    part->source_count = sources.count;
    part->target_count = targets.count;
    part->hop_work = cells > CACHED_HOPS ? UNCACHED_HOP_WORK : 0;
    part->hops = memory_resize(NULL, (size_t)cells, sizeof(Hop));
    Hop *next = part->hops;
    for (int32_t source = 0; source < sources.count; source++) {
        for (int32_t target = 0; target < targets.count; target++) {
            *next++ = instance_hop(whole, sources.places[source], targets.places[target]);
        }
    }
    free(sources.number_after);
    free(sources.places);
    free(targets.number_after);
    free(targets.places);
    return cells * whole->hop_work;
}

Work instance_finish_part(Instance *part, const Instance *whole) {
    part->problem = whole->problem;
    part->wants_all = whole->wants_all;
    part->many_tags = whole->many_tags;
    if (!whole->hops) {
        return tabulate_part(part, whole);
    }
    part->borrows_hops = true;
    part->hops = whole->hops;
    part->hop_work = whole->hop_work;
    part->source_count = whole->source_count;
    part->target_count = whole->target_count;
    return 0;
}

void instance_free(Instance *instance) {
    free(instance->jobs);
    free(instance->trucks);
    free(instance->source_place);
    free(instance->target_place);
    if (!instance->borrows_hops) {
        free(instance->hops);
    }
    *instance = (Instance){0};
}

Weight instance_weigh_route(const Instance *instance, TypeId type, const ClassId *stops,
                            int32_t count) {
    const Truck *truck = &instance->trucks[type];
    Span span = truck->leave;
    Weight weight = truck->weight;
    int32_t at = truck->start;
    for (int32_t i = 0; i < count; i++) {
        const Job *job = &instance->jobs[stops[i]];
        Hop hop = instance_hop(instance, at, job->pickup);
        if (!span_can_join(span, hop.time, job->span) ||
            !instance_may_carry(instance, type, stops[i])) {
            return UNKNOWN;
        }
        span = span_join(span, hop.time, job->span);
        weight += hop.weight + job->weight;
        at = job->delivery;
    }
    Hop home = instance_hop(instance, at, truck->end);
    bool valid = count <= truck->max_loads && span_can_join(span, home.time, truck->arrive) &&
                 span.duration + home.time <= truck->max_duration;
    return valid ? weight + home.weight : UNKNOWN;
}
