/* Chooses the size of a full load, and cuts quantities by it. */
#include "haulplan/model/cutting.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The largest power of ten that a double holds exactly. */
enum { EXACT_POWER_MAX = 22 };

double round_like(double value, double quantity) {
    double places = DBL_DIG - 1 - floor(log10(quantity));
    if (places < 0 || places > EXACT_POWER_MAX) {
        return value;
    }
    double scale = pow(10, places);
    return round(value * scale) / scale;
}

Cut cut_quantity(double quantity, double load_size) {
    if (!(quantity > load_size)) {
        return (Cut){1, quantity, quantity};
    }
    double share = quantity / load_size;
    if (isinf(share) || fabs(share - round(share)) <= share * QUANTITY_NOISE) {
        return (Cut){round(share), load_size, load_size};
    }
    return (Cut){ceil(share), load_size, round_like(quantity - floor(share) * load_size, quantity)};
}

typedef struct CapacityGroup {
    double capacity;
    TagSet equipment;
    int32_t vehicles;
} CapacityGroup;

static int compare_groups(const void *left, const void *right) {
    const CapacityGroup *a = left;
    const CapacityGroup *b = right;
    if (a->capacity != b->capacity) {
        return a->capacity < b->capacity ? -1 : 1;
    }
    for (int32_t i = 0; i < a->equipment.count && i < b->equipment.count; i++) {
        if (a->equipment.tags[i] != b->equipment.tags[i]) {
            return compare64(a->equipment.tags[i], b->equipment.tags[i]);
        }
    }
    return compare64(a->equipment.count, b->equipment.count);
}

Capacities capacities_of(const Vehicle *vehicles, int32_t vehicle_count) {
    CapacityGroup *groups = NEW_ARRAY(CapacityGroup, vehicle_count);
    for (VehicleId v = 0; v < vehicle_count; v++) {
        groups[v] = (CapacityGroup){vehicles[v].spec.capacity, vehicles[v].spec.equipment, 1};
    }
    qsort(groups, (size_t)vehicle_count, sizeof *groups, compare_groups);
    int32_t count = 0;
    for (int32_t g = 0; g < vehicle_count; g++) {
        if (count > 0 && compare_groups(&groups[count - 1], &groups[g]) == 0) {
            groups[count - 1].vehicles++;
        } else {
            groups[count++] = groups[g];
        }
    }
    return (Capacities){groups, count};
}

void capacities_free(Capacities *capacities) {
    free(capacities->groups);
    *capacities = (Capacities){0};
}

FullLoad capacities_full_load(const Capacities *capacities, TagSet equipment) {
    FullLoad full = {NAN, false};
    double capacity = NAN;
    int32_t vehicles = 0;
    int32_t most = 0;
    for (int32_t g = 0; g < capacities->count; g++) {
        const CapacityGroup *group = &capacities->groups[g];
        if (!tag_set_covers(group->equipment, equipment)) {
            continue;
        }
        if (group->capacity != capacity) {
            full.mixed = vehicles > 0;
            capacity = group->capacity;
            vehicles = 0;
        }
        vehicles += group->vehicles;
        if (vehicles >= most && isfinite(capacity)) {
            most = vehicles;
            full.size = capacity;
        }
    }
    return full;
}
