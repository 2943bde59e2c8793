/* Checks a list's own distances against the map. */
#ifndef HAULPLAN_FORMATS_PLACES_DISTANCES_H
#define HAULPLAN_FORMATS_PLACES_DISTANCES_H

#include "haulplan/model/sites.h"

typedef struct DistanceTrust {
    double scale;         /* to km: 1, or a mile if the column names no unit and miles fit better */
    int32_t checked, fit; /* lanes whose ends are both known, and those that are plausible */
} DistanceTrust;

DistanceTrust distances_weigh(const SiteList *list);

/* Whether enough of the column fits the map for the rest to be believed. */
bool distances_are_trusted(DistanceTrust trust);

typedef struct DistanceVotes {
    int32_t fit, misfit;
} DistanceVotes;

/* How the given lanes of one site would fit if it lay there. */
DistanceVotes distances_vote(const SiteList *list, const int32_t *lanes, int32_t count,
                             int32_t site, Coordinates position, DistanceTrust trust);

#endif
