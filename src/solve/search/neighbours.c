/* Ranks the pairs of loads that can follow each other by the deadhead and the waiting between them.
 */
#include "solve/search/neighbours.h"

#include "solve/search/fleet.h"
#include "solve/search/tuning.h"

#include <stdlib.h>

#define TIE_NOISE 1e-3

enum { PAIR_WORK = 14, CLASS_WORK = 4000, SCALE_NEIGHBOURS = 16, SCALE_SAMPLES = 1000 };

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

static void find_classes(Neighbours *neighbours, const Instance *part) {
    for (ClassId load = 0; load < part->class_count; load++) {
        if (load == 0 || part->classes[load].class_id != part->classes[load - 1].class_id) {
            neighbours->classes[neighbours->class_count++].first = load;
        }
        neighbours->classes[neighbours->class_count - 1].count++;
        neighbours->class_of[load] = neighbours->class_count - 1;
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
        Deadhead deadhead =
            instance_deadhead(part, source, random_below(random, part->target_count));
        if (deadhead.weight > 0 && deadhead.time > 0) {
            rates[count++] = (double)deadhead.weight / (double)deadhead.time;
        }
    }
    return median_or(rates, count, 1);
}

/* Negative if `second` cannot follow `first`. */
static double distance_between(const Instance *part, const InstanceClass *first,
                               const InstanceClass *second, double waiting_rate) {
    Deadhead deadhead = instance_deadhead(part, first->delivery, second->pickup);
    if (!segment_can_join(first->segment, deadhead.time, second->segment) ||
        carriages_exclude(&first->needs, &second->needs)) {
        return -1;
    }
    Seconds waiting = segment_forced_wait(first->segment, deadhead.time, second->segment);
    return (double)deadhead.weight + waiting_rate * (double)waiting;
}

static void rank_neighbours(Neighbours *neighbours, int32_t k, const Instance *part,
                            Random *random) {
    double waiting_rate = WAITING_SHARE * neighbours->weight_per_second;
    ClassNeighbours *near = &neighbours->classes[k];
    const InstanceClass *load = &part->classes[near->first];
    Ranking before = {.list = &near->before};
    Ranking after = {.list = &near->after};
    Ranking types = {.list = &near->types};
    for (int32_t other = 0; other < neighbours->class_count; other++) {
        const InstanceClass *second = &part->classes[neighbours->classes[other].first];
        double from = distance_between(part, second, load, waiting_rate);
        double to = distance_between(part, load, second, waiting_rate);
        double noise = random_unit(random) * TIE_NOISE;
        if (from >= 0 && (other != k || near->count > 1)) {
            rank_item(&before, other, from + noise);
        }
        if (to >= 0 && (other != k || near->count > 1)) {
            rank_item(&after, other, to + noise);
        }
    }
    for (TypeId type = 0; type < part->type_count; type++) {
        Weight weight = weigh_alone(part, type, near->first);
        if (weight != UNKNOWN) {
            rank_item(&types, type, (double)weight);
        }
    }
}

/* How much two of the nearest ways to come to a load differ. */
static Weight sample_difference(const Neighbours *neighbours, const ClassNeighbours *near,
                                const Instance *part, Random *random) {
    Weight weights[2];
    bool by_type = near->before.count < 2;
    const NearList *list = by_type ? &near->types : &near->before;
    for (int32_t i = 0; i < 2 && list->count > 0; i++) {
        int32_t item = list->items[random_below(random, min32(list->count, SCALE_NEIGHBOURS))];
        weights[i] =
            by_type
                ? weigh_alone(part, item, near->first)
                : instance_deadhead(part, part->classes[neighbours->classes[item].first].delivery,
                                    part->classes[near->first].pickup)
                      .weight;
    }
    return list->count > 0 ? llabs(weights[0] - weights[1]) : 0;
}

static double measure_scale(const Neighbours *neighbours, const Instance *part, Random *random) {
    double differences[SCALE_SAMPLES];
    int32_t count = 0;
    for (int32_t i = 0; i < min32(SCALE_SAMPLES, SCALE_NEIGHBOURS * part->class_count); i++) {
        const ClassNeighbours *near =
            neighbours_of(neighbours, random_below(random, part->class_count));
        differences[count] = (double)sample_difference(neighbours, near, part, random);
        count += differences[count] > 0;
    }
    return median_or(differences, count, 1);
}

Work neighbours_work(int64_t classes, int64_t types) {
    return classes * ((classes + types) * PAIR_WORK + CLASS_WORK);
}

void neighbours_init(Neighbours *neighbours, const Instance *part, Random *random) {
    *neighbours = (Neighbours){.classes = NEW_ARRAY(ClassNeighbours, part->class_count),
                               .class_of = NEW_ARRAY(int32_t, part->class_count),
                               .weight_per_second = weight_per_second(part, random)};
    find_classes(neighbours, part);
}

Work neighbours_rank_next(Neighbours *neighbours, const Instance *part, Random *random) {
    int32_t count = neighbours->class_count;
    rank_neighbours(neighbours, neighbours->ranked_count++, part, random);
    if (neighbours->ranked_count == count) {
        neighbours->scale = measure_scale(neighbours, part, random);
    }
    return neighbours_work(count, part->type_count) / count + 2 * part->deadhead_work * count;
}

void neighbours_free(Neighbours *neighbours) {
    free(neighbours->classes);
    free(neighbours->class_of);
    *neighbours = (Neighbours){0};
}
