/* The legs that a cost table lacks, and the storing of what a routing server says of them. */
#ifndef HAULPLAN_STORE_ROADS_H
#define HAULPLAN_STORE_ROADS_H

#include "haulplan/model/sites.h"
#include "haulplan/store/database.h"

enum { ROAD_PLACES_MAX = 10000 };

typedef struct RoadPlan {
    const char *cost_table;
    SiteList places;  /* those that have coordinates */
    uint8_t *missing; /* a flag for each leg, by origin and then by destination */
    int64_t missing_count;
    int32_t unplaced;          /* places that the batch names, but that have no coordinates */
    struct StoredLeg *partial; /* the rows that are there but lack something, by leg */
    int32_t partial_count, partial_capacity;
} RoadPlan;

/* With a batch, the legs that a plan of it could drive; with 0, all between the locations. A leg
 * is missing unless it is closed, or has a distance and both times. Free the plan either way. */
bool road_plan_read(Database *database, const char *cost_table, int64_t batch_id, RoadPlan *plan,
                    Error *error);
void road_plan_free(RoadPlan *plan);

static inline uint8_t *road_plan_missing(const RoadPlan *plan, int32_t from, int32_t to) {
    return &plan->missing[(int64_t)from * plan->places.count + to];
}

typedef struct RoadLeg {
    int32_t from, to;
    double km, minutes; /* NAN closes it */
} RoadLeg;

/* In one transaction of its own. What a row already has stays as it is. */
bool road_plan_store(Database *database, RoadPlan *plan, const RoadLeg *legs, int32_t count,
                     Error *error);

#endif
