/* Towns by name, from GeoNames' tables and the US Census Bureau's. */
#ifndef HAULPLAN_FORMATS_PLACES_GAZETTEER_H
#define HAULPLAN_FORMATS_PLACES_GAZETTEER_H

#include "formats/places/regions.h"
#include "haulplan/base/error.h"
#include "haulplan/model/sites.h"

/* Nominal sizes, which say only which of two namesakes is the likelier. */
enum { TOWN_PEOPLE = 3000, TOWNSHIP_PEOPLE = 300, SPOT_PEOPLE = 30 };

typedef enum TownSource { TOWN_FROM_USER, TOWN_FROM_GEONAMES, TOWN_FROM_CENSUS } TownSource;

typedef struct Town {
    const char *name, *key;
    const char *time_zone; /* or NULL */
    Coordinates position;
    int32_t country, state; /* numbers of regions */
    double people;          /* a nominal figure where the source has none */
    TownSource source;
} Town;

/* One of the towns that have a wanted key. */
typedef struct TownMention {
    int32_t town;
    int32_t next;    /* with the same key, or -1 */
    bool is_its_own; /* the key is of its main name, and not of another that it goes by */
} TownMention;

/* Start it zeroed, and add the wanted keys before loading. */
typedef struct Gazetteer {
    Regions regions;
    Town *towns;
    int32_t count, capacity;
    CodeSet wanted;
    const char **sorted_keys; /* the wanted ones */
    bool wants_other_scripts;
    int32_t *first_mention; /* by wanted key, or -1 */
    TownMention *mentions;
    int32_t mention_count, mention_capacity;
    int32_t *by_latitude; /* the towns that have a time zone */
    int32_t zoned_count;
    Arena arena;
} Gazetteer;

/* A key is a town's (see place_name.h) or a postcode. */
void gazetteer_want(Gazetteer *gazetteer, const char *key);

/* Reads `files`, which ends with NULL, then the system's tables. */
bool gazetteer_load(Gazetteer *gazetteer, const char *const *files, Error *error);
void gazetteer_free(Gazetteer *gazetteer);

/* The first mention of a wanted key, or -1. */
int32_t gazetteer_find(Gazetteer *gazetteer, const char *key);

/* The nearest town with a time zone, in that state if it is not -1; NULL if none is near. */
const Town *gazetteer_nearest(const Gazetteer *gazetteer, Coordinates position, int32_t state);

/* As in "Dallas, Texas, US". */
const char *gazetteer_label(const Gazetteer *gazetteer, const Town *town, Arena *arena);

#endif
