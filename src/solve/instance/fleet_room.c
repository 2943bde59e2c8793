/* The routes together last no longer, and hold no more loads, than their vehicles allow. */
#include "solve/instance/fleet_room.h"

#include <stdlib.h>

/* So many vehicles, with so many seconds or loads each. */
typedef struct VehicleRoom {
    int64_t room;
    int32_t count;
} VehicleRoom;

static int compare_roomiest_first(const void *left, const void *right) {
    return compare64(((const VehicleRoom *)right)->room, ((const VehicleRoom *)left)->room);
}

/* `rooms` is by type, and `needs` by class. Sums too large to be exact prove nothing. */
static void add_shortfall(const Instance *instance, VehicleRoom *rooms, const double *needs,
                          LoadsProofs *proofs) {
    double missed = 0;
    for (ClassId c = 0; c < instance->class_count; c++) {
        missed += needs[c] * instance->classes[c].count;
    }
    if (missed >= 0x1p53) {
        return;
    }
    qsort(rooms, (size_t)instance->type_count, sizeof *rooms, compare_roomiest_first);
    int32_t vehicles = instance->max_vehicles;
    for (TypeId t = 0; t < instance->type_count; t++) {
        int32_t used = min32(rooms[t].count, vehicles);
        missed -= (double)max64(rooms[t].room, 0) * used;
        vehicles -= used;
    }
    loads_proofs_add_shortfall(proofs, instance->problem, needs, missed);
}

/* By target: the quickest way there, or 0 without a table. The caller frees the array. */
static Seconds *least_approaches(const Instance *instance) {
    Seconds *least = NEW_ARRAY(Seconds, instance->target_count);
    for (int32_t source = 0; instance->deadheads && source < instance->source_count; source++) {
        for (int32_t target = 0; target < instance->target_count; target++) {
            Seconds time = instance_deadhead(instance, source, target).time;
            least[target] = source == 0 ? time : min64(least[target], time);
        }
    }
    return least;
}

void prove_by_fleet_room(const Instance *instance, LoadsProofs *proofs) {
    VehicleRoom *rooms = NEW_ARRAY(VehicleRoom, instance->type_count);
    double *needs = NEW_ARRAY(double, instance->class_count);
    for (TypeId t = 0; t < instance->type_count; t++) {
        rooms[t] = (VehicleRoom){instance->types[t].frame.max_loads, instance->types[t].count};
    }
    for (ClassId c = 0; c < instance->class_count; c++) {
        needs[c] = 1;
    }
    add_shortfall(instance, rooms, needs, proofs);

    Seconds *approaches = least_approaches(instance);
    for (TypeId t = 0; t < instance->type_count; t++) {
        const InstanceType *type = &instance->types[t];
        rooms[t] = (VehicleRoom){frame_length(&type->frame), type->count};
    }
    for (ClassId c = 0; c < instance->class_count; c++) {
        const InstanceClass *load = &instance->classes[c];
        Seconds approach = approaches[load->pickup];
        needs[c] = (double)(segment_duration(load->segment) + (approach < FOREVER ? approach : 0));
    }
    add_shortfall(instance, rooms, needs, proofs);
    free(approaches);
    free(needs);
    free(rooms);
}
