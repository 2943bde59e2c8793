/* The towns that a name could mean. */
#ifndef HAULPLAN_FORMATS_PLACES_CANDIDATES_H
#define HAULPLAN_FORMATS_PLACES_CANDIDATES_H

#include "formats/places/gazetteer.h"

enum { CANDIDATES_MAX = 48 };

typedef struct TownCandidate {
    const Town *town;
    double weight;     /* how likely it is, beside the others */
    bool is_qualified; /* the name says its state or country */
} TownCandidate;

/* Towns that lie together, as one town does in two tables, count once. */
typedef struct TownCandidates {
    TownCandidate items[CANDIDATES_MAX];
    int32_t count;
} TownCandidates;

typedef struct CountryFilter {
    const bool *allowed; /* by region, up to `count`; NULL allows all */
    int32_t count;
} CountryFilter;

/* Tells the gazetteer, before it is loaded, every key that the name could be found under. */
void candidates_want(Gazetteer *gazetteer, const char *text);

/* The likeliest first. A name that says its state or country passes the filter whatever it is. */
TownCandidates candidates_find(Gazetteer *gazetteer, const char *text, CountryFilter filter);
void candidates_sort(TownCandidates *candidates);

/* The largest town that the name nearly spells, or NULL. */
const Town *candidates_near_miss(const Gazetteer *gazetteer, const char *text,
                                 CountryFilter filter);

#endif
