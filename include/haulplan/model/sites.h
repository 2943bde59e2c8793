/* The places that an import names, while their positions are being found. */
#ifndef HAULPLAN_MODEL_SITES_H
#define HAULPLAN_MODEL_SITES_H

#include "haulplan/model/code.h"

#include <math.h>

typedef struct Coordinates {
    double latitude, longitude; /* NAN if it is not known */
} Coordinates;

#define COORDINATES_UNKNOWN ((Coordinates){NAN, NAN})

static inline bool coordinates_are_known(Coordinates position) {
    return !isnan(position.latitude + position.longitude);
}

/* Along the great circle; NAN unless both are known. */
double great_circle_km(Coordinates a, Coordinates b);

typedef struct ImportSite {
    const char *code;
    const char *query; /* the code, with any town and state that stood beside it */
    Coordinates position;
    bool is_own;    /* the user's locations or costs name it */
    bool is_stored; /* `locations` has it, and no file of this import does: it must stay as it is */
    bool is_priced; /* costs name it, so it can do without a position */
    bool is_wanted; /* an order, a vehicle or a row of locations without coordinates names it */
    bool is_new;    /* this import found its position, in a row or a gazetteer */
    const char *time_zone; /* or NULL */
    const char *taken_for; /* the town that a gazetteer gave, in words; else NULL */
    const char *problem;   /* why it has no position, as in "is in no gazetteer"; else NULL */
    int32_t part;          /* the file and row that first want it */
    int64_t row;
} ImportSite;

/* Orders between two sites that give one distance. */
typedef struct SiteLane {
    int32_t from, to;
    double distance; /* as the file has it; NAN if it gives none */
    double km;       /* what is to be stored for the leg, on one lane of each pair; else NAN */
} SiteLane;

/* A zeroed list is empty. */
typedef struct SiteList {
    ImportSite *sites;
    int32_t count, capacity;
    CodeSet codes;   /* numbers the sites */
    SiteLane *lanes; /* by their sites, then by distance */
    int32_t lane_count, lane_capacity;
    bool distance_has_unit; /* so it is in km by now */
    Arena arena;
} SiteList;

/* Finds or adds it; NULL for a blank code. The pointer lasts until the next call. */
ImportSite *site_list_add(SiteList *list, const char *code);
/* NULL if it has none of that code. */
ImportSite *site_list_find(SiteList *list, const char *code);
void site_list_free(SiteList *list);

#endif
