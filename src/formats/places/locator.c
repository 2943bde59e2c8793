/* Chooses among a name's candidates by their size, by the country of the list's other places and by
 * the list's distances. Where these leave a doubt, the name is refused. */
#include "haulplan/formats/locator.h"

#include "formats/places/candidates.h"
#include "formats/places/distances.h"
#include "formats/read/cell_words.h"
#include "haulplan/model/time_zone.h"
#include "haulplan/model/wording.h"

#include <stdlib.h>
#include <string.h>

/* A town must be this much likelier than its namesakes. */
#define CLEAR_LEAD 4.0

/* A country with this share of the list is at home; others count for less. */
#define HOME_SHARE 0.2
#define NEIGHBOUR_WEIGHT 0.2
#define OVERSEAS_WEIGHT 0.002

enum { RIVALS_NAMED = 4, SUGGESTIONS_MAX = 200 };

/* A site that is looked up by its name. */
typedef struct Lookup {
    int32_t site;
    TownCandidates candidates;
    const Town *town; /* that was chosen, or NULL */
    bool by_distance;
    int32_t *lanes; /* that touch it and give a distance */
    int32_t lane_count, lane_capacity;
} Lookup;

typedef struct Locator {
    SiteList *list;
    Gazetteer gazetteer;
    CountryFilter filter;
    Lookup *lookups;
    int32_t count;
    double *shares; /* by country: how much of the list lies in it */
    int32_t home;   /* the country with the largest share */
} Locator;

const ImportSite *locator_near_own_site(const SiteList *list, const ImportSite *site) {
    char *wanted = text_fold(site->code);
    int32_t most = strlen(wanted) >= 8 ? 2 : strlen(wanted) >= 4;
    const ImportSite *best = NULL;
    for (const ImportSite *own = list->sites; own < list->sites + list->count && most >= 0; own++) {
        char *folded = own->is_own && own != site ? text_fold(own->code) : NULL;
        int32_t edits = folded ? text_edits(wanted, folded, most) : most + 1;
        best = edits <= most ? own : best;
        most = min32(most, edits - (edits <= most));
        free(folded);
    }
    free(wanted);
    return best;
}

static void list_lookups(Locator *locator) {
    SiteList *list = locator->list;
    int32_t *lookup_of = NEW_ARRAY(int32_t, list->count); /* plus one */
    for (int32_t i = 0; i < list->count; i++) {
        ImportSite *site = &list->sites[i];
        Coordinates point = COORDINATES_UNKNOWN;
        if (!site->is_wanted || coordinates_are_known(site->position)) {
            continue;
        }
        if (site->is_stored) {
            site->problem = site->is_priced ? NULL
                                            : "is a stored location without coordinates; give it "
                                              "some with 'haulplan import locations'";
        } else if (words_as_point(site->code, &point.latitude, &point.longitude)) {
            site->position = point;
            site->is_new = true;
        } else {
            candidates_want(&locator->gazetteer, site->query);
            lookup_of[i] = ++locator->count;
        }
    }
    locator->lookups = NEW_ARRAY(Lookup, locator->count);
    for (int32_t i = 0; i < list->count; i++) {
        if (lookup_of[i]) {
            locator->lookups[lookup_of[i] - 1].site = i;
        }
    }
    for (int32_t i = 0; i < 2 * list->lane_count; i++) {
        const SiteLane *lane = &list->lanes[i / 2];
        int32_t number = lookup_of[i % 2 ? lane->to : lane->from];
        if (number && !isnan(lane->distance)) {
            Lookup *lookup = &locator->lookups[number - 1];
            RESERVE(lookup->lanes, lookup->lane_capacity, lookup->lane_count + 1);
            lookup->lanes[lookup->lane_count++] = i / 2;
        }
    }
    free(lookup_of);
}

static bool set_filter(Locator *locator, const char *countries, Error *error) {
    const Regions *regions = &locator->gazetteer.regions;
    Arena *arena = &locator->gazetteer.arena;
    bool *allowed = arena_zeroed(arena, (size_t)regions->count, sizeof *allowed);
    char *rest = arena_text(arena, countries);
    for (const char *name = NULL; (name = strsep(&rest, ","));) {
        int32_t country = regions_find_country(regions, name);
        if (country < 0) {
            return FAIL(
                error, ERROR_INPUT,
                "--country: no gazetteer has the country '%s'; give a code such as US, BR or DE",
                name);
        }
        allowed[country] = true;
        locator->filter = (CountryFilter){allowed, regions->count};
    }
    return true;
}

/* Each name has one vote, which its candidates share; a place that came with its position has one
 * too. */
static void find_home(Locator *locator) {
    const SiteList *list = locator->list;
    int32_t regions = locator->gazetteer.regions.count;
    locator->shares = NEW_ARRAY(double, regions);
    double votes = 0;
    for (const Lookup *lookup = locator->lookups; lookup < locator->lookups + locator->count;
         lookup++) {
        const TownCandidates *candidates = &lookup->candidates;
        double total = 0;
        for (int32_t i = 0; i < candidates->count; i++) {
            total += sqrt(candidates->items[i].weight);
        }
        for (int32_t i = 0; i < candidates->count; i++) {
            locator->shares[candidates->items[i].town->country] +=
                sqrt(candidates->items[i].weight) / total;
        }
        votes += total > 0;
    }
    for (const ImportSite *site = list->sites; site < list->sites + list->count; site++) {
        const Town *near = site->is_wanted && coordinates_are_known(site->position)
                               ? gazetteer_nearest(&locator->gazetteer, site->position, -1)
                               : NULL;
        if (near) {
            locator->shares[near->country]++;
            votes++;
        }
    }
    for (int32_t i = 0; i < regions && votes > 0; i++) {
        locator->shares[i] /= votes;
    }
    for (int32_t i = 0; i < regions; i++) {
        locator->home = locator->shares[i] > locator->shares[locator->home] ? i : locator->home;
    }
}

static bool is_overseas(const Locator *locator, const TownCandidate *candidate) {
    const Region *regions = locator->gazetteer.regions.regions;
    int32_t country = candidate->town->country;
    return !locator->filter.allowed && !candidate->is_qualified &&
           candidate->town->source != TOWN_FROM_USER &&
           strcmp(regions[country].continent, regions[locator->home].continent) != 0;
}

static void take_town(Locator *locator, Lookup *lookup, const Town *town) {
    lookup->town = town;
    locator->list->sites[lookup->site].position = town->position;
}

static void choose_by_size(Locator *locator, Lookup *lookup) {
    TownCandidates *candidates = &lookup->candidates;
    TownCandidate *items = candidates->items;
    for (int32_t i = 0; i < candidates->count && !locator->filter.allowed; i++) {
        items[i].weight *= is_overseas(locator, &items[i]) ? OVERSEAS_WEIGHT
                           : locator->shares[items[i].town->country] >= HOME_SHARE
                               ? 1
                               : NEIGHBOUR_WEIGHT;
    }
    candidates_sort(candidates);
    if (candidates->count > 0 && !is_overseas(locator, items) &&
        (candidates->count == 1 || items[0].weight >= CLEAR_LEAD * items[1].weight)) {
        take_town(locator, lookup, items[0].town);
    }
}

/* The distances settle a doubt, or overrule size, if they all fit one candidate and no other. */
static void choose_by_distance(Locator *locator, Lookup *lookup, DistanceTrust trust) {
    const Town *fitting = NULL;
    int32_t fitting_count = 0;
    for (int32_t i = 0; i < lookup->candidates.count; i++) {
        const Town *town = lookup->candidates.items[i].town;
        DistanceVotes votes = distances_vote(locator->list, lookup->lanes, lookup->lane_count,
                                             lookup->site, town->position, trust);
        if (town == lookup->town && (votes.fit > 0 || votes.misfit < 2)) {
            return;
        }
        bool contends =
            lookup->town || lookup->candidates.items[i].weight * CLEAR_LEAD * CLEAR_LEAD >=
                                lookup->candidates.items[0].weight;
        if (votes.fit > 0 && votes.misfit == 0 && (contends || fitting_count == 0)) {
            fitting = town;
            fitting_count++;
        }
    }
    if (fitting_count == 1) {
        take_town(locator, lookup, fitting);
        lookup->by_distance = true;
    }
}

static const char *name_rivals(Locator *locator, const TownCandidates *candidates) {
    Arena *arena = &locator->list->arena;
    if (is_overseas(locator, candidates->items)) {
        return arena_format(
            arena,
            "fits only %s, far from the list's other places; add its country if that is meant",
            gazetteer_label(&locator->gazetteer, candidates->items[0].town, arena));
    }
    const char *rivals = "";
    for (int32_t i = 0; i < candidates->count && i < RIVALS_NAMED &&
                        candidates->items[i].weight * CLEAR_LEAD > candidates->items[0].weight;
         i++) {
        const Town *town = candidates->items[i].town;
        rivals = arena_format(arena, "%s%s%s (%.2f, %.2f)", rivals, i ? " or " : "",
                              gazetteer_label(&locator->gazetteer, town, arena),
                              town->position.latitude, town->position.longitude);
    }
    return arena_format(arena, "could be %s; add its state%s or its coordinates", rivals,
                        locator->filter.allowed ? "" : ", its country");
}

static const char *explain_loss(Locator *locator, const Lookup *lookup, const ImportSite *own,
                                bool suggests) {
    Arena *arena = &locator->list->arena;
    const ImportSite *site = &locator->list->sites[lookup->site];
    if (own) {
        return arena_format(arena, "is none of your own places; did you mean '%s'?",
                            excerpt_of(own->code).text);
    }
    if (lookup->candidates.count > 0) {
        return name_rivals(locator, &lookup->candidates);
    }
    const Town *near =
        suggests ? candidates_near_miss(&locator->gazetteer, site->query, locator->filter) : NULL;
    return near ? arena_format(arena, "is in no gazetteer; did you mean %s?",
                               gazetteer_label(&locator->gazetteer, near, arena))
                : "is in no gazetteer; give its coordinates, in its row or as a location, or a "
                  "larger --gazetteer";
}

/* A bare name that nearly spells one of the user's places is more likely a slip than a town. */
static const ImportSite *own_rival(const Locator *locator, const Lookup *lookup) {
    const ImportSite *site = &locator->list->sites[lookup->site];
    const ImportSite *own = site->is_own ? NULL : locator_near_own_site(locator->list, site);
    bool is_sure = lookup->town &&
                   (lookup->candidates.items[0].is_qualified || lookup->town->people > TOWN_PEOPLE);
    return is_sure ? NULL : own;
}

/* Where few names are towns, the rest are a firm's own codes, and no town is worth suggesting. */
static bool names_are_codes(const Locator *locator) {
    int32_t known = 0;
    for (int32_t i = 0; i < locator->count; i++) {
        known += locator->lookups[i].candidates.count > 0;
    }
    return locator->count > 3 && 3 * known < locator->count;
}

static void conclude(Locator *locator, Remarks *notes) {
    bool are_codes = names_are_codes(locator);
    if (are_codes) {
        remarks_add(notes,
                    "few of the places are towns that a gazetteer has; if they are your own sites, "
                    "give their coordinates as locations, or the legs between them as costs");
    }
    bool used[TOWN_FROM_CENSUS + 1] = {false};
    int32_t lost = 0;
    for (const Lookup *lookup = locator->lookups; lookup < locator->lookups + locator->count;
         lookup++) {
        ImportSite *site = &locator->list->sites[lookup->site];
        const Town *town = lookup->town;
        bool doubtful = !town || town->people <= TOWN_PEOPLE;
        const ImportSite *own =
            doubtful && lost < SUGGESTIONS_MAX ? own_rival(locator, lookup) : NULL;
        if (!town || own || (are_codes && site->is_priced)) {
            site->position = COORDINATES_UNKNOWN;
            site->problem = site->is_priced ? NULL
                                            : explain_loss(locator, lookup, own,
                                                           lost++ < SUGGESTIONS_MAX && !are_codes);
            continue;
        }
        const Town *zoned =
            town->time_zone ? town
                            : gazetteer_nearest(&locator->gazetteer, town->position, town->state);
        site->is_new = used[town->source] = true;
        site->time_zone = zoned && !site->time_zone
                              ? arena_text(&locator->list->arena, zoned->time_zone)
                              : site->time_zone;
        site->taken_for =
            arena_format(&locator->list->arena, "%s%s",
                         gazetteer_label(&locator->gazetteer, town, &locator->list->arena),
                         lookup->by_distance ? ", by the file's distances" : "");
    }
    if (used[TOWN_FROM_USER] || used[TOWN_FROM_GEONAMES] || used[TOWN_FROM_CENSUS]) {
        remarks_add(notes,
                    "the towns' positions and time zones are from GeoNames (geonames.org, CC BY)%s",
                    used[TOWN_FROM_CENSUS] ? " and the US Census Bureau" : "");
    }
}

/* A zone that this system does not know would have every order at its place left out. */
static void give_time_zones(Locator *locator) {
    SiteList *list = locator->list;
    CodeSet known = {0};
    for (ImportSite *site = list->sites; site < list->sites + list->count; site++) {
        if (!site->is_new) {
            continue;
        }
        const Town *near =
            site->time_zone ? NULL : gazetteer_nearest(&locator->gazetteer, site->position, -1);
        const char *name = near ? arena_text(&list->arena, near->time_zone) : site->time_zone;
        TimeZone *zone =
            name && code_set_find(&known, name, strlen(name)) < 0 ? time_zone_open(name) : NULL;
        if (zone) {
            code_set_add(&known, name, strlen(name));
            time_zone_close(zone);
        }
        site->time_zone = name && code_set_find(&known, name, strlen(name)) >= 0 ? name : NULL;
    }
    code_set_free(&known);
}

static bool look_up(Locator *locator, const LocatorOptions *options, Remarks *notes, Error *error) {
    if (locator->gazetteer.count == 0 && !(options->gazetteers && *options->gazetteers)) {
        return FAIL(
            error, ERROR_NOT_FOUND,
            "there is no gazetteer to look '%s' up in; install libtimezonemap-data, iso-codes "
            "and weather-util-data, or give --gazetteer FILE",
            locator->list->sites[locator->lookups[0].site].code);
    }
    if (options->countries && locator->gazetteer.wanted.count > 0 &&
        !set_filter(locator, options->countries, error)) {
        return false;
    }
    Lookup *end = locator->lookups + locator->count;
    for (Lookup *lookup = locator->lookups; lookup < end; lookup++) {
        lookup->candidates = candidates_find(
            &locator->gazetteer, locator->list->sites[lookup->site].query, locator->filter);
    }
    find_home(locator);
    for (Lookup *lookup = locator->lookups; lookup < end; lookup++) {
        choose_by_size(locator, lookup);
    }
    DistanceTrust trust = distances_weigh(locator->list);
    for (Lookup *lookup = locator->lookups; lookup < end && distances_are_trusted(trust);
         lookup++) {
        choose_by_distance(locator, lookup, trust);
    }
    conclude(locator, notes);
    return true;
}

bool locator_find_sites(SiteList *list, const LocatorOptions *options, Remarks *notes,
                        Error *error) {
    Locator locator = {.list = list};
    list_lookups(&locator);
    bool has_work = locator.count > 0;
    for (int32_t i = 0; i < list->count; i++) {
        has_work |= list->sites[i].is_new;
    }
    bool found = !has_work || (gazetteer_load(&locator.gazetteer, options->gazetteers, error) &&
                               (locator.count == 0 || look_up(&locator, options, notes, error)));
    if (found && has_work) {
        give_time_zones(&locator);
    }
    for (int32_t i = 0; i < locator.count; i++) {
        free(locator.lookups[i].lanes);
    }
    free(locator.lookups);
    free(locator.shares);
    gazetteer_free(&locator.gazetteer);
    return found;
}
