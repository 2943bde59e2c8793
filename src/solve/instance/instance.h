/* A problem laid out for inner loops. It is read-only once built, so threads may share it.
 *
 * Empty moves run from "sources" (deliveries and vehicles' starts) to "targets" (pickups and
 * vehicles' ends), each numbered from 0. Target OPEN_END is free to reach from anywhere. */
#ifndef HAULPLAN_SOLVE_INSTANCE_INSTANCE_H
#define HAULPLAN_SOLVE_INSTANCE_INSTANCE_H

#include "haulplan/rules/carrying.h"
#include "haulplan/rules/segment.h"
#include "haulplan/solve/budget.h"

enum { OPEN_END = 0 };

/* So long that a missing deadhead fails every check of time, also between open windows. */
#define MISSING_DEADHEAD_TIME (4 * FOREVER)

/* An empty move. One that cannot be driven has weight UNKNOWN and time MISSING_DEADHEAD_TIME. */
typedef struct Deadhead {
    Weight weight;
    Seconds time; /* 0 if it is unknown and the problem is not timed */
} Deadhead;

typedef struct InstanceClass {
    Segment segment;
    int32_t pickup;   /* a target */
    int32_t delivery; /* a source */
    Weight weight;    /* of carrying one load, at the least */
    Weight outside;   /* of leaving it to a carrier, or UNKNOWN */
    Carriage needs;
    int32_t count;
    int32_t rank;
    ClassId class_id; /* in the problem */
} InstanceClass;

typedef struct InstanceType {
    RouteFrame frame;
    int32_t start; /* a source */
    int32_t end;   /* a target */
    Weight weight; /* of using one at all */
    Carriage offers;
    int32_t count;
    TypeId type;    /* in the problem */
    bool under_way; /* only in a part: it stands for the middle of a route, and must have work */
} InstanceType;

typedef struct Instance {
    const Problem *problem;
    InstanceClass *classes; /* by ClassId */
    InstanceType *types;    /* by TypeId */
    int32_t class_count, type_count, rank_count;
    int32_t max_vehicles;
    bool wants_all;                       /* more vehicles at work are better */
    PlaceId *source_place, *target_place; /* NONE for OPEN_END */
    int32_t source_count, target_count;
    Deadhead *deadheads; /* [source * target_count + target]; NULL if that would be too large */
    Work deadhead_work;  /* what instance_deadhead() costs beyond a read from a small table */

    bool borrows_deadheads;

    /* NULL unless some loads are in chains. The delivery of a load that is followed, and the pickup
     * of one that follows, are nodes of their own, and no other deadhead touches them. */
    ClassId *leaders, *followers;             /* by class: its neighbours in a chain, or NONE */
    ClassId *source_leads_to, *target_begins; /* by node: the class that follows, or NONE */
} Instance;

/* The problem must outlive the instance, and be as stages.h describes it. The instance is usable
 * even if the budget ends meanwhile. */
void instance_init(Instance *instance, const Problem *problem, Budget *budget);
/* Completes an instance whose classes and types are adapted copies of some of the whole's. It
 * borrows the whole's table of deadheads, or else gets a table and numbers of its own. Returns the
 * work done. */
Work instance_finish_part(Instance *part, const Instance *whole);
void instance_free(Instance *instance);

/* The least that a deadhead takes a vehicle with its own rates, or with NULL any vehicle. It is
 * slow, and not for a part. */
Deadhead instance_own_deadhead(const Instance *instance, const VehicleSpec *spec, int32_t source,
                               int32_t target);

static inline Deadhead instance_deadhead(const Instance *instance, int32_t source, int32_t target) {
    return __builtin_expect(instance->deadheads != NULL, 1)
               ? instance->deadheads[(int64_t)source * instance->target_count + target]
               : instance_own_deadhead(instance, NULL, source, target);
}

static inline bool instance_may_carry(const Instance *instance, TypeId type, ClassId class_id) {
    return !carriage_faults(&instance->types[type].offers, &instance->classes[class_id].needs);
}

static inline bool instance_is_follower(const Instance *instance, ClassId class_id) {
    return instance->leaders && instance->leaders[class_id] != NONE;
}

static inline ClassId instance_follower(const Instance *instance, ClassId class_id) {
    return instance->followers ? instance->followers[class_id] : NONE;
}

/* The whole weight of a route of one or more stops, or UNKNOWN if it breaks any limit. A route that
 * the walk cannot decide counts as valid, so that no proof overlooks it. */
Weight instance_weigh_route(const Instance *instance, TypeId type, const ClassId *stops,
                            int32_t count);

/* What weighing a route takes, beyond what it takes by segments. */
static inline Work instance_walk_work(const Instance *instance, int32_t count) {
    return instance->problem->needs_walk ? 1200 + 500 * (Work)count : 0;
}

#endif
