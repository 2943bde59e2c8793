/* Who may carry what: capacity, equipment and pinned orders. */
#ifndef HAULPLAN_RULES_CARRYING_H
#define HAULPLAN_RULES_CARRYING_H

#include "haulplan/model/problem.h"
#include "haulplan/model/result.h"

enum { TAGS_IN_MASK = 64 };

/* What a load needs, or what a vehicle offers, in a form for inner loops. */
typedef struct Carriage {
    double capacity;
    uint64_t tag_mask;  /* the first TAGS_IN_MASK tags */
    const TagSet *tags; /* all of them; NULL for a load whose mask has them all */
    TypeId type;        /* the vehicle's, or the one that the load is pinned to, or NONE */
} Carriage;

static inline uint64_t tag_mask_of(TagSet set) {
    uint64_t mask = 0;
    for (int32_t i = 0; i < set.count && set.tags[i] < TAGS_IN_MASK; i++) {
        mask |= (uint64_t)1 << set.tags[i];
    }
    return mask;
}

static inline Carriage carriage_needed(const LoadClass *load) {
    const TagSet *tags = &load->equipment;
    bool beyond_mask = tags->count > 0 && tags->tags[tags->count - 1] >= TAGS_IN_MASK;
    return (Carriage){load->capacity, tag_mask_of(*tags), beyond_mask ? tags : NULL, load->pinned};
}

static inline Carriage carriage_offered(const VehicleType *type) {
    const VehicleSpec *spec = &type->spec;
    return (Carriage){spec->capacity, tag_mask_of(spec->equipment), &spec->equipment, type->owner};
}

static inline Faults carriage_faults(const Carriage *offered, const Carriage *needed) {
    bool equipped = (needed->tag_mask & ~offered->tag_mask) == 0 &&
                    (!needed->tags || tag_set_covers(*offered->tags, *needed->tags));
    return (needed->capacity > offered->capacity ? FAULT_CAPACITY : 0U) |
           (equipped ? 0U : FAULT_EQUIPMENT) |
           (needed->type == NONE || needed->type == offered->type ? 0U : FAULT_PINNED);
}

static inline bool carriage_is_pinned(const Carriage *needed) { return needed->type != NONE; }

/* The one type that may carry a pinned load. NONE if it is not pinned, or if shifts are types. */
static inline TypeId carriage_pinned_type(const Problem *problem, const Carriage *needed) {
    return problem->shifts_are_types ? NONE : needed->type;
}

/* Whether two loads are pinned to different vehicles. */
static inline bool carriages_exclude(const Carriage *a, const Carriage *b) {
    return a->type != b->type && a->type != NONE && b->type != NONE;
}

static inline Faults carrying_faults(const Problem *problem, TypeId type, ClassId class_id) {
    Carriage offered = carriage_offered(&problem->types[type]);
    Carriage needed = carriage_needed(&problem->classes[class_id]);
    return carriage_faults(&offered, &needed);
}

bool problem_may_carry(const Problem *problem, TypeId type, ClassId class_id);

/* What every vehicle of the fleet offers. A load that needs no more may go on any of them. */
Carriage carriage_of_whole_fleet(const Problem *problem);

#endif
