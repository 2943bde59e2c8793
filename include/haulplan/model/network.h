/* Places and the legs between them. Memory follows the cost rows, never places squared. */
#ifndef HAULPLAN_MODEL_NETWORK_H
#define HAULPLAN_MODEL_NETWORK_H

#include "haulplan/model/units.h"

typedef int32_t PlaceId;

/* No place, vehicle or other item. */
enum { NONE = -1 };

#define EARTH_RADIUS_KM 6371.0088

typedef struct Place {
    const char *code; /* as results spell it */
    Seconds load_time, unload_time;
    bool has_position;
    double latitude, longitude; /* degrees */
    double direction[3];        /* unit vector from the Earth's centre; set by network_finish() */
} Place;

/* One direction of travel. Each value may be UNKNOWN, and the distance NAN. */
typedef struct Leg {
    Money loaded_cost, empty_cost;
    Seconds loaded_time, empty_time;
    double km;
} Leg;

typedef struct CostRow {
    PlaceId from, to;
    Leg leg;
    bool closed; /* this direction is never driven, unless it stays within one place */
} CostRow;

/* How a cost table fills in what its rows leave out. A rule that is not given is NAN. */
typedef struct CostRules {
    bool symmetric;
    double empty_ratio, loaded_per_km, empty_per_km, speed_kmh, road_factor;
} CostRules;

typedef struct Network {
    Place *places; /* owned */
    int32_t place_count;
    CostRules rules;

    /* Set by network_finish(). The listed legs are those that a row gives, directly or by symmetry,
     * with every rule applied; nothing is known of a closed one. Those from place p are
     * [first_listed[p], first_listed[p + 1]), sorted by target. Any other leg is zero within one
     * place, and else comes from coordinates. */
    int32_t *first_listed;
    PlaceId *listed_target;
    Leg *listed_leg;
    int32_t *listed_at; /* from * place_count + to -> index or NONE; NULL for a sparse table */
} Network;

/* No rules but the default road factor. */
CostRules cost_rules_none(void);
/* A leg of which nothing is known. */
Leg leg_unknown(void);

/* Takes the rows, in any order and at most one for each (from, to). Places and rules must be set.
 */
void network_finish(Network *network, const CostRow *rows, int32_t row_count);
void network_free(Network *network);

/* Safe to call from several threads. */
Leg network_leg(const Network *network, PlaceId from, PlaceId to);

/* What the rules alone give for a road distance; no value falls as the distance grows. */
Leg network_leg_of_length(const Network *network, double km);

#endif
