/* Countries and their states, with the codes and names that people write after a town. */
#ifndef HAULPLAN_FORMATS_PLACES_REGIONS_H
#define HAULPLAN_FORMATS_PLACES_REGIONS_H

#include "haulplan/model/code.h"

typedef struct Region {
    const char *code; /* GeoNames', as in "US" or "US.TX" */
    const char *name;
    const char *keys;          /* region keys, each with a space before and after it */
    const char *province_keys; /* of a state: the same for its provinces or counties */
    const char *continent;     /* of a country */
} Region;

/* A zeroed set is empty. */
typedef struct Regions {
    Region *regions;
    int32_t count, capacity;
    CodeSet codes; /* numbers the regions */
    Arena arena;
} Regions;

/* Reads what the system has. Without its files a region is known by its code alone. */
void regions_load(Regions *regions);
void regions_free(Regions *regions);

/* The number of the region with that code, which is added if it is new. `state` may be NULL. */
int32_t regions_get(Regions *regions, const char *country, const char *state);
void regions_add_name(Regions *regions, int32_t index, const char *name);

/* The number of the country that has this code or name, or -1. */
int32_t regions_find_country(const Regions *regions, const char *name);

/* A key is a name in lower case, without accents, spaces and signs. */
bool region_has_key(const Region *region, const char *key);
/* Also by one of its provinces, or by a short form such as Calif or Qro. */
bool region_is_meant(const Region *region, const char *key);
bool regions_have_key(const Regions *regions, const char *key, bool or_province);
bool regions_country_has_state(const Regions *regions, int32_t country, const char *key);

#endif
