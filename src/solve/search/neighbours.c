/* Ranks the pairs of loads that can follow each other by the hop and the waiting between them. */
#include "solve/search/neighbours.h"

#include "solve/search/fleet.h"

#include <stdlib.h>

#define WAITING_SHARE 0.5 /* of what driving empty for as long would weigh */
#define TIE_NOISE 1e-3

enum { PAIR_WORK = 14, KIND_WORK = 4000, SCALE_NEIGHBOURS = 16, SCALE_SAMPLES = 1000 };

/* A list being filled. */
typedef struct Ranking {
    NearList *list;
    double distances[MOST_NEIGHBOURS];
} Ranking;

static void rank_item(Ranking *ranking, int32_t item, double distance) {
    NearList *list = ranking->list;
    if (list->count == MOST_NEIGHBOURS && distance >= ranking->distances[MOST_NEIGHBOURS - 1]) {
        return;
    }
    list->count += list->count < MOST_NEIGHBOURS;
    int32_t i = list->count - 1;
    for (; i > 0 && ranking->distances[i - 1] > distance; i--) {
        ranking->distances[i] = ranking->distances[i - 1];
        list->items[i] = list->items[i - 1];
    }
    ranking->distances[i] = distance;
    list->items[i] = (int16_t)item;
}

static void find_kinds(Neighbours *neighbours, const Instance *part) {
    for (ClassId load = 0; load < part->job_count; load++) {
        if (load == 0 || part->jobs[load].class_id != part->jobs[load - 1].class_id) {
            neighbours->kinds[neighbours->kind_count++].first = load;
        }
        neighbours->kinds[neighbours->kind_count - 1].count++;
        neighbours->kind_of[load] = neighbours->kind_count - 1;
    }
}

static double median_or(double *values, int32_t count, double fallback) {
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return count > 0 ? values[count / 2] : fallback;
}

static double weight_per_second(const Instance *part, Random *random) {
    enum { SAMPLES = 63 };
    double rates[SAMPLES];
    int32_t count = 0;
    for (int32_t i = 0; i < SAMPLES; i++) {
        int32_t source = random_below(random, part->source_count);
        Hop hop = instance_hop(part, source, random_below(random, part->target_count));
        if (hop.weight > 0 && hop.time > 0) {
            rates[count++] = (double)hop.weight / (double)hop.time;
        }
    }
    return median_or(rates, count, 1);
}

/* Negative if `second` cannot follow `first`. */
static double distance_between(const Instance *part, const Job *first, const Job *second,
                               double waiting_rate) {
    Hop hop = instance_hop(part, first->delivery, second->pickup);
    if (!span_can_join(first->span, hop.time, second->span) ||
        (first->pinned != second->pinned && first->pinned != NONE && second->pinned != NONE)) {
        return -1;
    }
    Seconds waiting = second->span.earliest - first->span.latest - first->span.duration - hop.time;
    return (double)hop.weight + waiting_rate * (double)max64(waiting, 0);
}

static void rank_neighbours(Neighbours *neighbours, int32_t k, const Instance *part,
                            Random *random) {
    double waiting_rate = WAITING_SHARE * neighbours->weight_per_second;
    Kind *kind = &neighbours->kinds[k];
    const Job *job = &part->jobs[kind->first];
    Ranking before = {.list = &kind->before};
    Ranking after = {.list = &kind->after};
    Ranking trucks = {.list = &kind->trucks};
    for (int32_t other = 0; other < neighbours->kind_count; other++) {
        const Job *near = &part->jobs[neighbours->kinds[other].first];
        double from = distance_between(part, near, job, waiting_rate);
        double to = distance_between(part, job, near, waiting_rate);
        double noise = random_unit(random) * TIE_NOISE;
        if (from >= 0 && (other != k || kind->count > 1)) {
            rank_item(&before, other, from + noise);
        }
        if (to >= 0 && (other != k || kind->count > 1)) {
            rank_item(&after, other, to + noise);
        }
    }
    for (TypeId type = 0; type < part->truck_count; type++) {
        Weight weight = weigh_alone(part, type, kind->first);
        if (weight != UNKNOWN) {
            rank_item(&trucks, type, (double)weight);
        }
    }
}

/* How much two of the nearest ways to come to a load differ. */
static Weight sample_difference(const Neighbours *neighbours, const Kind *kind,
                                const Instance *part, Random *random) {
    Weight weights[2];
    bool by_truck = kind->before.count < 2;
    const NearList *list = by_truck ? &kind->trucks : &kind->before;
    for (int32_t i = 0; i < 2 && list->count > 0; i++) {
        int32_t item = list->items[random_below(random, min32(list->count, SCALE_NEIGHBOURS))];
        weights[i] = by_truck
                         ? weigh_alone(part, item, kind->first)
                         : instance_hop(part, part->jobs[neighbours->kinds[item].first].delivery,
                                        part->jobs[kind->first].pickup)
                               .weight;
    }
    return list->count > 0 ? llabs(weights[0] - weights[1]) : 0;
}

static double measure_scale(const Neighbours *neighbours, const Instance *part, Random *random) {
    double differences[SCALE_SAMPLES];
    int32_t count = 0;
    for (int32_t i = 0; i < min32(SCALE_SAMPLES, SCALE_NEIGHBOURS * part->job_count); i++) {
        const Kind *kind = neighbours_of(neighbours, random_below(random, part->job_count));
        differences[count] = (double)sample_difference(neighbours, kind, part, random);
        count += differences[count] > 0;
    }
    return median_or(differences, count, 1);
}

Work neighbours_work(int64_t kinds, int64_t trucks) {
    return kinds * ((kinds + trucks) * PAIR_WORK + KIND_WORK);
}

void neighbours_init(Neighbours *neighbours, const Instance *part, Random *random) {
    *neighbours = (Neighbours){.kinds = NEW_ARRAY(Kind, part->job_count),
                               .kind_of = NEW_ARRAY(int32_t, part->job_count),
                               .weight_per_second = weight_per_second(part, random)};
    find_kinds(neighbours, part);
}

Work neighbours_rank_next(Neighbours *neighbours, const Instance *part, Random *random) {
    int32_t count = neighbours->kind_count;
    rank_neighbours(neighbours, neighbours->ranked_count++, part, random);
    if (neighbours->ranked_count == count) {
        neighbours->scale = measure_scale(neighbours, part, random);
    }
    return neighbours_work(count, part->truck_count) / count + 2 * part->hop_work * count;
}

void neighbours_free(Neighbours *neighbours) {
    free(neighbours->kinds);
    free(neighbours->kind_of);
    *neighbours = (Neighbours){0};
}
