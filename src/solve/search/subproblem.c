/* Chooses a part of a plan, makes an instance of it, and carries tours to and fro. */
#include "solve/search/subproblem.h"

#include "solve/search/tuning.h"

#include <stdlib.h>

enum {

    SAMPLE_WORK = 100,
    LOAD_WORK = 200,
};

static void subproblem_clear(Subproblem *part) {
    instance_free(&part->instance);
    part->piece_count = 0;
    part->type_capacity = 0;
    part->is_all = false;
}

void subproblem_free(Subproblem *part) {
    subproblem_clear(part);
    free(part->pieces);
}

static int compare_classes(const void *left, const void *right) {
    const InstanceClass *a = left;
    const InstanceClass *b = right;
    return a->rank != b->rank ? compare64(a->rank, b->rank) : compare64(a->class_id, b->class_id);
}

static void add_load(Subproblem *part, const Instance *whole, ClassId c) {
    InstanceClass *load = &part->instance.classes[part->instance.class_count++];
    *load = whole->classes[c];
    load->count = 1;
}

static void finish_instance(Subproblem *part, Fleet *whole) {
    Instance *instance = &part->instance;
    qsort(instance->classes, (size_t)instance->class_count, sizeof(InstanceClass), compare_classes);
    int32_t previous = NONE;
    for (InstanceClass *load = instance->classes; load < instance->classes + instance->class_count;
         load++) {
        instance->rank_count += load->rank != previous;
        previous = load->rank;
        load->rank = instance->rank_count - 1;
    }
    instance->max_vehicles = whole->instance->max_vehicles - whole->score.used + part->piece_count;
    whole->work += instance_finish_part(instance, whole->instance);
    whole->work += (Work)instance->class_count * LOAD_WORK;
}

static void add_piece(Subproblem *part, TourPiece piece) {
    RESERVE(part->pieces, part->piece_capacity, part->piece_count + 1);
    part->pieces[part->piece_count++] = piece;
}

void subproblem_take_all(Subproblem *part, Fleet *whole) {
    const Instance *all = whole->instance;
    if (!part->is_all) {
        subproblem_clear(part);
    }
    part->piece_count = 0;
    for (int32_t t = 0; t < whole->tour_count; t++) {
        if (whole->tours[t].count > 0) {
            add_piece(part, (TourPiece){t, 0, whole->tours[t].count, whole->tours[t].type});
        }
    }
    if (part->is_all) {
        return;
    }
    part->is_all = true;
    part->instance.types = COPY_ARRAY(all->types, all->type_count);
    part->instance.type_count = all->type_count;
    part->instance.classes = NEW_ARRAY(InstanceClass, all->problem->load_count);
    for (ClassId c = 0; c < all->class_count; c++) {
        for (int32_t i = 0; i < all->classes[c].count; i++) {
            add_load(part, all, c);
        }
    }
    finish_instance(part, whole);
}

/* A tour's stop, a class or a type that might join the part. */
typedef struct Sample {
    int32_t rank;
    Weight distance;
    int32_t index, at;
} Sample;

/* The making of a part around one load. */
typedef struct Selection {
    Subproblem *part;
    Fleet *whole;
    Random *random;
    int32_t size;  /* loads to take from tours */
    bool scatters; /* it takes tours at random: with few places, near ones are too much alike */

    ClassId seed;
    Instant time;  /* at which the seed is, or might be, served */
    Window period; /* that the pieces cover */
    Sample samples[MOST_SAMPLES];
    int32_t sample_count;
} Selection;

static int compare_samples(const void *left, const void *right) {
    const Sample *a = left;
    const Sample *b = right;
    if (a->rank != b->rank) {
        return compare64(a->rank, b->rank);
    }
    return a->distance != b->distance ? compare64(a->distance, b->distance)
                                      : compare64(a->at, b->at);
}

static void sort_samples(Selection *selection) {
    qsort(selection->samples, (size_t)selection->sample_count, sizeof(Sample), compare_samples);
    selection->whole->work +=
        selection->sample_count *
        (SAMPLE_WORK + STOPS_SAMPLED * selection->whole->instance->deadhead_work);
}

static Weight distance_to_seed(const Selection *selection, int32_t source) {
    const Instance *all = selection->whole->instance;
    Weight weight = instance_deadhead(all, source, all->classes[selection->seed].pickup).weight;
    return weight == UNKNOWN ? WEIGHT_MAX : weight;
}

/* The first class from a random one on that has loads left out. There must be one. */
static ClassId any_left_out(Selection *selection) {
    const Fleet *whole = selection->whole;
    ClassId load = random_below(selection->random, whole->instance->class_count);
    while (whole->left[load] == 0) {
        load = (load + 1) % whole->instance->class_count;
        selection->whole->work++;
    }
    return load;
}

static void choose_seed(Selection *selection) {
    const Fleet *whole = selection->whole;
    const InstanceClass *classes = whole->instance->classes;
    selection->seed = NONE;
    selection->time = -FOREVER;
    if (whole->score.used > 0) {
        int32_t t = random_below(selection->random, whole->tour_count);
        while (whole->tours[t].count == 0) {
            t = (t + 1) % whole->tour_count;
        }
        const Gap *gap =
            &whole->tours[t].gaps[random_below(selection->random, whole->tours[t].count)];
        selection->seed = gap->next;
        selection->time = segment_earliest_end(gap->before);
    }
    if (whole->score.unrouted > 0 &&
        (selection->seed == NONE || random_below(selection->random, 4))) {
        ClassId one = any_left_out(selection);
        ClassId other = any_left_out(selection);
        selection->seed = classes[one].rank <= classes[other].rank ? one : other;
        Segment segment = classes[selection->seed].segment;
        selection->time = min64(max64(selection->time, segment_earliest_start(segment)),
                                segment_latest_start(segment));
    }
}

static int32_t gap_at_time(const Tour *tour, Instant time) {
    int32_t low = 0;
    for (int32_t high = tour->count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (segment_earliest_end(tour->gaps[middle].before) < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Tours that may carry the seed come first, by how near they pass at about its time. */
static Sample sample_tour(Selection *selection, int32_t t, int32_t stretch) {
    const Instance *all = selection->whole->instance;
    const Tour *tour = &selection->whole->tours[t];
    Sample best = {!instance_may_carry(all, tour->type, selection->seed), INT64_MAX, t, 0};
    int32_t first = 0;
    int32_t choices = tour->count + 1;
    if (tour->count > stretch && segment_has_deadline(all->classes[selection->seed].segment)) {
        choices = SHORTEST_STRETCH / 2;
        first = gap_at_time(tour, selection->time) - choices / 2;
        first = max32(0, min32(first, tour->count + 1 - choices));
    }
    for (int32_t i = 0; i < (selection->scatters ? 1 : STOPS_SAMPLED); i++) {
        int32_t at = first + random_below(selection->random, choices);
        Weight distance = distance_to_seed(selection, tour->gaps[at].source);
        if (distance < best.distance) {
            best.distance = distance;
            best.at = at;
        }
    }
    if (selection->scatters) {
        best.distance = random_below(selection->random, INT32_MAX);
    }
    return best;
}

static TypeId add_type(Subproblem *part, InstanceType vehicle) {
    Instance *instance = &part->instance;
    RESERVE(instance->types, part->type_capacity, instance->type_count + 1);
    instance->types[instance->type_count] = vehicle;
    return instance->type_count++;
}

/* The part's type for one of the whole's; a new one has the type's idle vehicles. */
static TypeId type_for(Selection *selection, TypeId type) {
    const Instance *instance = &selection->part->instance;
    for (TypeId t = 0; t < instance->type_count; t++) {
        if (instance->types[t].type == type && !instance->types[t].under_way) {
            return t;
        }
    }
    InstanceType vehicle = selection->whole->instance->types[type];
    vehicle.count = selection->whole->idle[type];
    return add_type(selection->part, vehicle);
}

static void take_piece(Selection *selection, Sample sample, int32_t stretch) {
    const Instance *all = selection->whole->instance;
    const Tour *tour = &selection->whole->tours[sample.index];
    TourPiece piece = {.tour = sample.index, .count = min32(tour->count, stretch)};
    piece.at = max32(0, min32(sample.at - piece.count / 2, tour->count - piece.count));
    const Gap *first = &tour->gaps[piece.at];
    const Gap *last = first + piece.count;
    if (piece.count == tour->count) {
        piece.vehicle = type_for(selection, tour->type);
        selection->part->instance.types[piece.vehicle].count++;
    } else {
        InstanceType vehicle = all->types[tour->type];
        vehicle.frame =
            frame_between(&vehicle.frame, first->before, last->after, tour->count - piece.count);
        vehicle.start = first->source;

        vehicle.end = last->target;

        vehicle.weight = 0;
        vehicle.count = 1;
        vehicle.under_way = true;
        piece.vehicle = add_type(selection->part, vehicle);
    }
    add_piece(selection->part, piece);
    for (const Gap *gap = first; gap < last; gap++) {
        add_load(selection->part, all, gap->next);
    }
    selection->period.from = min64(selection->period.from, segment_earliest_end(first->before));
    selection->period.until = max64(selection->period.until, segment_latest_start(last->after));
}

static void take_tours(Selection *selection) {
    const Fleet *whole = selection->whole;
    if (whole->score.used == 0) {
        return;
    }
    int32_t stretch = max32(SHORTEST_STRETCH, selection->size / whole->score.used);
    stretch += random_below(selection->random, selection->size / 4);
    TypeId pinned = carriage_pinned_type(whole->instance->problem,
                                         &whole->instance->classes[selection->seed].needs);
    int32_t stride = whole->tour_count / (MOST_SAMPLES - 2) + 1;
    int32_t phase = random_below(selection->random, stride);
    selection->sample_count = 0;
    for (int32_t t = 0; t < whole->tour_count; t++) {
        const Tour *tour = &whole->tours[t];
        if (tour->count > 0 && (t % stride == phase || tour->type == pinned) &&
            selection->sample_count < MOST_SAMPLES) {
            selection->samples[selection->sample_count++] = sample_tour(selection, t, stretch);
        }
    }
    sort_samples(selection);
    const Instance *instance = &selection->part->instance;
    for (int32_t i = 0; i < selection->sample_count && instance->class_count < selection->size;
         i++) {
        /* The walk cannot confirm a stretch without the rest of its tour. */
        take_piece(selection, selection->samples[i],
                   whole->confirmer ? NO_LIMIT : min32(stretch, selection->size));
    }
}

/* Those that are open while the pieces run come first, by priority and then by nearness. */
static void take_left_out(Selection *selection) {
    const Fleet *whole = selection->whole;
    const Instance *all = whole->instance;
    selection->sample_count = 0;
    for (int32_t i = 0; whole->score.unrouted > 0 && i < all->class_count; i++) {
        ClassId c = (selection->seed + i) % all->class_count;
        const InstanceClass *load = &all->classes[c];
        bool timely = segment_earliest_start(load->segment) <= selection->period.until &&
                      segment_latest_start(load->segment) >= selection->period.from;
        if (whole->left[c] > 0 && !instance_is_follower(all, c) && (timely || i == 0) &&
            selection->sample_count < MOST_SAMPLES) {
            Weight distance = distance_to_seed(selection, load->delivery);
            selection->samples[selection->sample_count++] =
                (Sample){i == 0 ? NONE : load->rank, distance, c, i};
        }
    }
    selection->whole->work += whole->score.unrouted > 0 ? all->class_count * 4 : 0;
    sort_samples(selection);
    int32_t room = selection->size / LEFT_OUT_DIVISOR;
    for (int32_t i = 0; i < selection->sample_count && room > 0; i++) {
        ClassId c = selection->samples[i].index;
        for (int32_t n = min32(whole->left[c], (room + 1) / 2); n > 0; n--, room--) {
            add_load(selection->part, all, c);
        }
        for (ClassId link = instance_follower(all, c); link != NONE;
             link = instance_follower(all, link)) {
            add_load(selection->part, all, link);
        }
        TypeId pinned = carriage_pinned_type(all->problem, &all->classes[c].needs);
        if (pinned != NONE) {
            type_for(selection, pinned);
        }
    }
}

static void take_idle_vehicles(Selection *selection) {
    const Instance *all = selection->whole->instance;
    int32_t first = random_below(selection->random, all->type_count);
    selection->sample_count = 0;
    for (int32_t i = 0; i < all->type_count && selection->sample_count < MOST_SAMPLES; i++) {
        TypeId type = (first + i) % all->type_count;
        if (selection->whole->idle[type] > 0) {
            Weight distance = distance_to_seed(selection, all->types[type].start);
            selection->samples[selection->sample_count++] =
                (Sample){!instance_may_carry(all, type, selection->seed),
                         distance + all->types[type].weight, type, i};
        }
    }
    sort_samples(selection);
    for (int32_t i = 0; i < min32(selection->sample_count, IDLE_TYPES); i++) {
        type_for(selection, selection->samples[i].index);
    }
}

void subproblem_take_some(Subproblem *part, Fleet *whole, int32_t size, Random *random) {
    subproblem_clear(part);
    Selection *selection = NEW_ARRAY(Selection, 1);
    selection->part = part;
    selection->whole = whole;
    selection->random = random;
    selection->scatters = random_below(random, 2);
    selection->size = size;
    selection->period = (Window){FOREVER, -FOREVER};
    int32_t longest = size;
    for (int32_t t = 0; whole->confirmer && t < whole->tour_count; t++) {
        longest = max32(longest, whole->tours[t].count);
    }
    part->instance.classes = NEW_ARRAY(
        InstanceClass, size + longest + (whole->instance->followers ? whole->score.unrouted : 0) +
                           selection->size / LEFT_OUT_DIVISOR);
    choose_seed(selection);
    take_tours(selection);
    take_left_out(selection);
    take_idle_vehicles(selection);
    finish_instance(part, whole);
    free(selection);
}

/* The part's first load of a class that it holds. */
static int32_t first_load_of(const Subproblem *part, const Instance *all, ClassId c) {
    int32_t low = 0;
    for (int32_t high = part->instance.class_count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        const InstanceClass *original = &all->classes[part->instance.classes[middle].class_id];
        if (compare_classes(original, &all->classes[c]) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void subproblem_read(const Subproblem *part, const Fleet *whole, Plan *list) {
    int32_t *dealt = NEW_ARRAY(int32_t, part->instance.class_count);
    ClassId *stops = NEW_ARRAY(ClassId, part->instance.class_count);
    plan_clear(list);
    for (int32_t p = 0; p < part->piece_count; p++) {
        const TourPiece *piece = &part->pieces[p];
        tour_read(&whole->tours[piece->tour], piece->at, piece->count, stops);
        for (int32_t i = 0; i < piece->count; i++) {
            int32_t first = first_load_of(part, whole->instance, stops[i]);
            stops[i] = first + dealt[first]++;
        }
        const Tour *tour = &whole->tours[piece->tour];
        plan_add_booked_route(list, piece->vehicle, stops, tour->booked ? tour->bookings : NULL,
                              piece->count);
    }
    free(dealt);
    free(stops);
}

void subproblem_write(Subproblem *part, Fleet *whole, const Plan *list) {
    const Instance *instance = &part->instance;
    TourPiece *stretches = NEW_ARRAY(TourPiece, instance->type_count);
    ClassId *stops = NEW_ARRAY(ClassId, instance->class_count);
    for (int32_t p = 0; p < part->piece_count; p++) {
        const TourPiece *piece = &part->pieces[p];
        if (instance->types[piece->vehicle].under_way) {
            stretches[piece->vehicle] = *piece;
        } else {
            fleet_splice(whole, piece->tour, (Splice){.removed = piece->count});
        }
    }
    part->piece_count = 0;
    for (int32_t r = 0; r < list->route_count; r++) {
        const Route *route = &list->routes[r];
        const InstanceType *vehicle = &instance->types[route->vehicle];
        TourPiece piece = stretches[route->vehicle];
        if (!vehicle->under_way) {
            piece = (TourPiece){fleet_spare_tour(whole, vehicle->type), 0, 0, route->vehicle};
        }
        for (int32_t i = 0; i < route->count; i++) {
            stops[i] = instance->classes[plan_stops(list, r)[i]].class_id;
        }
        if (fleet_try_splice(whole, piece.tour,
                             (Splice){piece.at, piece.count, stops, route->count, true,
                                      plan_bookings(list, r)})) {
            piece.count = route->count;
            add_piece(part, piece);
        }
    }
    free(stretches);
    free(stops);
}

void subproblem_hold_other_bays(const Subproblem *part, const Fleet *whole, Fleet *own) {
    bool *taken = NEW_ARRAY(bool, whole->tour_count);
    for (int32_t p = 0; p < part->piece_count; p++) {
        taken[part->pieces[p].tour] = true;
    }
    for (int32_t t = 0; t < whole->tour_count; t++) {
        if (!taken[t]) {
            confirmer_hold(own->confirmer, whole->instance, &whole->tours[t], NONE - 1 - t, true);
        }
    }
    free(taken);
}
