/* Chooses a part of a plan, makes an instance of it, and carries tours to and fro. */
#include "solve/search/part.h"

#include <stdlib.h>

enum {

    SHORTEST_STRETCH = 24,
    LEFT_OUT_DIVISOR = 4, /* left-out loads add at most this fraction to a part */
    IDLE_TYPES = 32,
    MOST_SAMPLES = 2000,
    STOPS_SAMPLED = 4, /* in each tour */
    SAMPLE_WORK = 100,
    LOAD_WORK = 200,
};

static void part_clear(Part *part) {
    instance_free(&part->instance);
    part->piece_count = 0;
    part->truck_capacity = 0;
    part->is_all = false;
}

void part_free(Part *part) {
    part_clear(part);
    free(part->pieces);
}

static int compare_jobs(const void *left, const void *right) {
    const Job *a = left;
    const Job *b = right;
    return a->rank != b->rank ? compare64(a->rank, b->rank) : compare64(a->class_id, b->class_id);
}

static void add_load(Part *part, const Instance *whole, ClassId c) {
    Job *job = &part->instance.jobs[part->instance.job_count++];
    *job = whole->jobs[c];
    job->count = 1;
}

static void finish_instance(Part *part, Fleet *whole) {
    Instance *instance = &part->instance;
    qsort(instance->jobs, (size_t)instance->job_count, sizeof(Job), compare_jobs);
    int32_t previous = NONE;
    for (Job *job = instance->jobs; job < instance->jobs + instance->job_count; job++) {
        instance->rank_count += job->rank != previous;
        previous = job->rank;
        job->rank = instance->rank_count - 1;
    }
    instance->max_vehicles =
        whole->instance->max_vehicles - whole->standing.used + part->piece_count;
    whole->work += instance_finish_part(instance, whole->instance);
    whole->work += (Work)instance->job_count * LOAD_WORK;
}

static void add_piece(Part *part, Piece piece) {
    RESERVE(part->pieces, part->piece_capacity, part->piece_count + 1);
    part->pieces[part->piece_count++] = piece;
}

void part_take_all(Part *part, Fleet *whole) {
    const Instance *all = whole->instance;
    if (!part->is_all) {
        part_clear(part);
    }
    part->piece_count = 0;
    for (int32_t t = 0; t < whole->tour_count; t++) {
        if (whole->tours[t].count > 0) {
            add_piece(part, (Piece){t, 0, whole->tours[t].count, whole->tours[t].type});
        }
    }
    if (part->is_all) {
        return;
    }
    part->is_all = true;
    part->instance.trucks = COPY_ARRAY(all->trucks, all->truck_count);
    part->instance.truck_count = all->truck_count;
    part->instance.jobs = NEW_ARRAY(Job, all->problem->load_count);
    for (ClassId c = 0; c < all->job_count; c++) {
        for (int32_t i = 0; i < all->jobs[c].count; i++) {
            add_load(part, all, c);
        }
    }
    finish_instance(part, whole);
}

/* A tour's stop, a job or a type that might join the part. */
typedef struct Sample {
    int32_t rank;
    Weight distance;
    int32_t index, at;
} Sample;

/* The making of a part around one load. */
typedef struct Carving {
    Part *part;
    Fleet *whole;
    Random *random;
    int32_t size;  /* loads to take from tours */
    bool scatters; /* it takes tours at random: with few places, near ones are too much alike */

    ClassId seed;
    Instant time;  /* at which the seed is, or might be, served */
    Window period; /* that the pieces cover */
    Sample samples[MOST_SAMPLES];
    int32_t sample_count;
} Carving;

static int compare_samples(const void *left, const void *right) {
    const Sample *a = left;
    const Sample *b = right;
    if (a->rank != b->rank) {
        return compare64(a->rank, b->rank);
    }
    return a->distance != b->distance ? compare64(a->distance, b->distance)
                                      : compare64(a->at, b->at);
}

static void sort_samples(Carving *carving) {
    qsort(carving->samples, (size_t)carving->sample_count, sizeof(Sample), compare_samples);
    carving->whole->work +=
        carving->sample_count * (SAMPLE_WORK + STOPS_SAMPLED * carving->whole->instance->hop_work);
}

static Weight distance_to_seed(const Carving *carving, int32_t source) {
    const Instance *all = carving->whole->instance;
    Weight weight = instance_hop(all, source, all->jobs[carving->seed].pickup).weight;
    return weight == UNKNOWN ? WEIGHT_MAX : weight;
}

/* The first job from a random one on that has loads left out. There must be one. */
static ClassId any_left_out(Carving *carving) {
    const Fleet *whole = carving->whole;
    ClassId job = random_below(carving->random, whole->instance->job_count);
    while (whole->left[job] == 0) {
        job = (job + 1) % whole->instance->job_count;
        carving->whole->work++;
    }
    return job;
}

static void choose_seed(Carving *carving) {
    const Fleet *whole = carving->whole;
    const Job *jobs = whole->instance->jobs;
    carving->seed = NONE;
    carving->time = -FOREVER;
    if (whole->standing.used > 0) {
        int32_t t = random_below(carving->random, whole->tour_count);
        while (whole->tours[t].count == 0) {
            t = (t + 1) % whole->tour_count;
        }
        const Gap *gap =
            &whole->tours[t].gaps[random_below(carving->random, whole->tours[t].count)];
        carving->seed = gap->next;
        carving->time = span_ready(gap->before);
    }
    if (whole->standing.left > 0 && (carving->seed == NONE || random_below(carving->random, 4))) {
        ClassId one = any_left_out(carving);
        ClassId other = any_left_out(carving);
        carving->seed = jobs[one].rank <= jobs[other].rank ? one : other;
        Span span = jobs[carving->seed].span;
        carving->time = min64(max64(carving->time, span.earliest), span.latest);
    }
}

static int32_t gap_at_time(const Tour *tour, Instant time) {
    int32_t low = 0;
    for (int32_t high = tour->count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (span_ready(tour->gaps[middle].before) < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Tours that may carry the seed come first, by how near they pass at about its time. */
static Sample sample_tour(Carving *carving, int32_t t, int32_t stretch) {
    const Instance *all = carving->whole->instance;
    const Tour *tour = &carving->whole->tours[t];
    Sample best = {!instance_may_carry(all, tour->type, carving->seed), INT64_MAX, t, 0};
    int32_t first = 0;
    int32_t choices = tour->count + 1;
    if (tour->count > stretch && all->jobs[carving->seed].span.latest < FOREVER / 2) {
        choices = SHORTEST_STRETCH / 2;
        first = gap_at_time(tour, carving->time) - choices / 2;
        first = max32(0, min32(first, tour->count + 1 - choices));
    }
    for (int32_t i = 0; i < (carving->scatters ? 1 : STOPS_SAMPLED); i++) {
        int32_t at = first + random_below(carving->random, choices);
        Weight distance = distance_to_seed(carving, tour->gaps[at].source);
        if (distance < best.distance) {
            best.distance = distance;
            best.at = at;
        }
    }
    if (carving->scatters) {
        best.distance = random_below(carving->random, INT32_MAX);
    }
    return best;
}

static TypeId add_truck(Part *part, Truck truck) {
    Instance *instance = &part->instance;
    RESERVE(instance->trucks, part->truck_capacity, instance->truck_count + 1);
    instance->trucks[instance->truck_count] = truck;
    return instance->truck_count++;
}

/* The part's truck for a type; a new one has the type's idle vehicles. */
static TypeId truck_for(Carving *carving, TypeId type) {
    const Instance *instance = &carving->part->instance;
    for (TypeId t = 0; t < instance->truck_count; t++) {
        if (instance->trucks[t].type == type && !instance->trucks[t].under_way) {
            return t;
        }
    }
    Truck truck = carving->whole->instance->trucks[type];
    truck.count = carving->whole->idle[type];
    return add_truck(carving->part, truck);
}

static void take_piece(Carving *carving, Sample sample, int32_t stretch) {
    const Instance *all = carving->whole->instance;
    const Tour *tour = &carving->whole->tours[sample.index];
    Piece piece = {.tour = sample.index, .count = min32(tour->count, stretch)};
    piece.at = max32(0, min32(sample.at - piece.count / 2, tour->count - piece.count));
    const Gap *first = &tour->gaps[piece.at];
    const Gap *last = first + piece.count;
    if (piece.count == tour->count) {
        piece.truck = truck_for(carving, tour->type);
        carving->part->instance.trucks[piece.truck].count++;
    } else {
        Truck truck = all->trucks[tour->type];
        truck.leave = first->before;
        truck.start = first->source;
        truck.arrive = last->after;
        truck.end = last->target;
        truck.max_loads -= tour->count - piece.count;
        truck.weight = 0;
        truck.count = 1;
        truck.under_way = true;
        piece.truck = add_truck(carving->part, truck);
    }
    add_piece(carving->part, piece);
    for (const Gap *gap = first; gap < last; gap++) {
        add_load(carving->part, all, gap->next);
    }
    carving->period.from = min64(carving->period.from, span_ready(first->before));
    carving->period.until = max64(carving->period.until, last->after.latest);
}

static void take_tours(Carving *carving) {
    const Fleet *whole = carving->whole;
    if (whole->standing.used == 0) {
        return;
    }
    int32_t stretch = max32(SHORTEST_STRETCH, carving->size / whole->standing.used);
    stretch += random_below(carving->random, carving->size / 4);
    TypeId pinned = whole->instance->jobs[carving->seed].pinned;
    int32_t stride = whole->tour_count / (MOST_SAMPLES - 2) + 1;
    int32_t phase = random_below(carving->random, stride);
    carving->sample_count = 0;
    for (int32_t t = 0; t < whole->tour_count; t++) {
        const Tour *tour = &whole->tours[t];
        if (tour->count > 0 && (t % stride == phase || tour->type == pinned) &&
            carving->sample_count < MOST_SAMPLES) {
            carving->samples[carving->sample_count++] = sample_tour(carving, t, stretch);
        }
    }
    sort_samples(carving);
    const Instance *instance = &carving->part->instance;
    for (int32_t i = 0; i < carving->sample_count && instance->job_count < carving->size; i++) {
        take_piece(carving, carving->samples[i], min32(stretch, carving->size));
    }
}

/* Those that are open while the pieces run come first, by priority and then by nearness. */
static void take_left_out(Carving *carving) {
    const Fleet *whole = carving->whole;
    const Instance *all = whole->instance;
    carving->sample_count = 0;
    for (int32_t i = 0; whole->standing.left > 0 && i < all->job_count; i++) {
        ClassId c = (carving->seed + i) % all->job_count;
        const Job *job = &all->jobs[c];
        bool timely =
            job->span.earliest <= carving->period.until && job->span.latest >= carving->period.from;
        if (whole->left[c] > 0 && (timely || i == 0) && carving->sample_count < MOST_SAMPLES) {
            Weight distance = distance_to_seed(carving, job->delivery);
            carving->samples[carving->sample_count++] =
                (Sample){i == 0 ? NONE : job->rank, distance, c, i};
        }
    }
    carving->whole->work += whole->standing.left > 0 ? all->job_count * 4 : 0;
    sort_samples(carving);
    int32_t room = carving->size / LEFT_OUT_DIVISOR;
    for (int32_t i = 0; i < carving->sample_count && room > 0; i++) {
        ClassId c = carving->samples[i].index;
        for (int32_t n = min32(whole->left[c], (room + 1) / 2); n > 0; n--, room--) {
            add_load(carving->part, all, c);
        }
        if (all->jobs[c].pinned != NONE) {
            truck_for(carving, all->jobs[c].pinned);
        }
    }
}

static void take_idle_vehicles(Carving *carving) {
    const Instance *all = carving->whole->instance;
    int32_t first = random_below(carving->random, all->truck_count);
    carving->sample_count = 0;
    for (int32_t i = 0; i < all->truck_count && carving->sample_count < MOST_SAMPLES; i++) {
        TypeId type = (first + i) % all->truck_count;
        if (carving->whole->idle[type] > 0) {
            Weight distance = distance_to_seed(carving, all->trucks[type].start);
            carving->samples[carving->sample_count++] =
                (Sample){!instance_may_carry(all, type, carving->seed),
                         distance + all->trucks[type].weight, type, i};
        }
    }
    sort_samples(carving);
    for (int32_t i = 0; i < min32(carving->sample_count, IDLE_TYPES); i++) {
        truck_for(carving, carving->samples[i].index);
    }
}

void part_take_some(Part *part, Fleet *whole, int32_t size, Random *random) {
    part_clear(part);
    Carving *carving = NEW_ARRAY(Carving, 1);
    carving->part = part;
    carving->whole = whole;
    carving->random = random;
    carving->scatters = random_below(random, 2);
    carving->size = size;
    carving->period = (Window){FOREVER, -FOREVER};
    part->instance.jobs = NEW_ARRAY(Job, 2 * carving->size + carving->size / LEFT_OUT_DIVISOR);
    choose_seed(carving);
    take_tours(carving);
    take_left_out(carving);
    take_idle_vehicles(carving);
    finish_instance(part, whole);
    free(carving);
}

/* The part's first load of a class that it holds. */
static int32_t first_load_of(const Part *part, const Instance *all, ClassId c) {
    int32_t low = 0;
    for (int32_t high = part->instance.job_count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        const Job *original = &all->jobs[part->instance.jobs[middle].class_id];
        if (compare_jobs(original, &all->jobs[c]) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void part_read(const Part *part, const Fleet *whole, Plan *list) {
    int32_t *dealt = NEW_ARRAY(int32_t, part->instance.job_count);
    ClassId *stops = NEW_ARRAY(ClassId, part->instance.job_count);
    plan_clear(list);
    for (int32_t p = 0; p < part->piece_count; p++) {
        const Piece *piece = &part->pieces[p];
        tour_read(&whole->tours[piece->tour], piece->at, piece->count, stops);
        for (int32_t i = 0; i < piece->count; i++) {
            int32_t first = first_load_of(part, whole->instance, stops[i]);
            stops[i] = first + dealt[first]++;
        }
        plan_add_route(list, piece->truck, stops, piece->count);
    }
    free(dealt);
    free(stops);
}

void part_write(Part *part, Fleet *whole, const Plan *list) {
    const Instance *instance = &part->instance;
    Piece *stretches = NEW_ARRAY(Piece, instance->truck_count);
    ClassId *stops = NEW_ARRAY(ClassId, instance->job_count);
    for (int32_t p = 0; p < part->piece_count; p++) {
        const Piece *piece = &part->pieces[p];
        if (instance->trucks[piece->truck].under_way) {
            stretches[piece->truck] = *piece;
        } else {
            fleet_splice(whole, piece->tour, (Splice){.removed = piece->count});
        }
    }
    part->piece_count = 0;
    for (int32_t r = 0; r < list->route_count; r++) {
        const Route *route = &list->routes[r];
        const Truck *truck = &instance->trucks[route->vehicle];
        Piece piece = stretches[route->vehicle];
        if (!truck->under_way) {
            piece = (Piece){fleet_spare_tour(whole, truck->type), 0, 0, route->vehicle};
        }
        for (int32_t i = 0; i < route->count; i++) {
            stops[i] = instance->jobs[plan_stops(list, r)[i]].class_id;
        }
        fleet_splice(whole, piece.tour, (Splice){piece.at, piece.count, stops, route->count});
        piece.count = route->count;
        add_piece(part, piece);
    }
    free(stretches);
    free(stops);
}
