/* Reads a name as a town followed by its state and country. What comes before the town, such as a
 * firm or a street, is passed over; what comes after it must all be explained. */
#include "formats/places/candidates.h"

#include "formats/places/place_name.h"
#include "haulplan/model/units.h"
#include "haulplan/model/wording.h"

#include <stdlib.h>
#include <string.h>

#define SAME_TOWN_KM 30.0
#define POSTCODE_REACH_KM 80.0
#define OTHER_NAME_WEIGHT 0.1

enum { TOWN_WORDS_MAX = 8, CODE_BYTES_MAX = 3, CITY_PEOPLE = 500000 };

/* What an S before a name may stand for; NULL is South. */
static const char *const SAINTS[] = {NULL, "sao", "san"};

static int32_t spellings(const PlaceName *name, int32_t first) {
    return strcmp(name->text + name->starts[first], "s") == 0 ? ARRAY_LENGTH(SAINTS) : 1;
}

static int32_t last_end(const PlaceName *name, int32_t first) {
    return min32(name->count, first + TOWN_WORDS_MAX);
}

static void want_words(Gazetteer *gazetteer, PlaceName name) {
    gazetteer_want(gazetteer, name.postcode);
    for (int32_t first = 0; first < name.count; first++) {
        for (int32_t end = first + 1; name.opens_part[first] && end <= last_end(&name, first);
             end++) {
            for (int32_t i = 0; i < spellings(&name, first); i++) {
                gazetteer_want(gazetteer, place_name_town_key(&name, first, end, SAINTS[i]).text);
            }
        }
    }
}

void candidates_want(Gazetteer *gazetteer, const char *text) {
    PlaceName name = place_name_of(text);
    want_words(gazetteer, name);
    if (place_name_drop_facility(&name)) {
        want_words(gazetteer, name);
    }
}

/* Whether the words from `first` up to `end` are all the town's state and country. */
static bool are_its_regions(const Gazetteer *gazetteer, const Town *town, const PlaceName *name,
                            int32_t first, int32_t end) {
    const Region *regions = gazetteer->regions.regions;
    bool reached[NAME_WORDS_MAX + 1] = {false};
    reached[first] = true;
    for (int32_t from = first; from < end; from++) {
        for (int32_t to = from + 1; reached[from] && to <= end; to++) {
            NameKey key = place_name_region_key(name, from, to);
            reached[to] |= region_is_meant(&regions[town->state], key.text) ||
                           region_has_key(&regions[town->country], key.text);
        }
    }
    return reached[end];
}

static bool passes(CountryFilter filter, const Town *town) {
    return !filter.allowed || (town->country < filter.count && filter.allowed[town->country]);
}

static void add_candidate(TownCandidates *candidates, TownCandidate candidate) {
    TownCandidate *weakest = candidates->items;
    for (TownCandidate *item = candidates->items; item < candidates->items + candidates->count;
         item++) {
        if (great_circle_km(item->town->position, candidate.town->position) < SAME_TOWN_KM) {
            *item = candidate.weight > item->weight ? candidate : *item;
            return;
        }
        weakest = item->weight < weakest->weight ? item : weakest;
    }
    if (candidates->count < CANDIDATES_MAX) {
        candidates->items[candidates->count++] = candidate;
    } else if (candidate.weight > weakest->weight) {
        *weakest = candidate;
    }
}

/* Only the candidates of the best standing that any has are kept. */
typedef struct CandidateSearch {
    Gazetteer *gazetteer;
    const PlaceName *name;
    CountryFilter filter;
    TownCandidates found;
    int32_t standing;
} CandidateSearch;

static void consider(CandidateSearch *search, TownMention mention, bool is_qualified,
                     bool is_short) {
    const Town *town = &search->gazetteer->towns[mention.town];
    bool at_home = passes(search->filter, town);
    /* Other names include airports' codes, which a firm's own codes would hit by chance. */
    if ((!is_qualified && !at_home) ||
        (is_short && !mention.is_its_own && !is_qualified && !search->filter.allowed)) {
        return;
    }
    bool is_users = town->source == TOWN_FROM_USER && town->people > SPOT_PEOPLE;
    /* Within a state a town's main name outranks another's old one, unless that is a great city. */
    bool is_plain = mention.is_its_own ? town->people >= TOWN_PEOPLE : town->people >= CITY_PEOPLE;
    int32_t standing = 4 * at_home + 2 * is_users + (is_qualified && is_plain);
    if (standing > search->standing) {
        search->standing = standing;
        search->found.count = 0;
    }
    if (standing == search->standing) {
        add_candidate(&search->found,
                      (TownCandidate){town,
                                      town->people * (mention.is_its_own ? 1 : OTHER_NAME_WEIGHT),
                                      is_qualified});
    }
}

/* Towns spelt by the words from `first` up to `end`, whose regions are the words from `tail` on. */
static void search_span(CandidateSearch *search, int32_t first, int32_t end, int32_t tail) {
    Gazetteer *gazetteer = search->gazetteer;
    const PlaceName *name = search->name;
    for (int32_t i = 0; i < spellings(name, first); i++) {
        NameKey key = place_name_town_key(name, first, end, SAINTS[i]);
        for (int32_t at = gazetteer_find(gazetteer, key.text); at >= 0;
             at = gazetteer->mentions[at].next) {
            if (are_its_regions(gazetteer, &gazetteer->towns[gazetteer->mentions[at].town], name,
                                tail, name->count)) {
                consider(search, gazetteer->mentions[at], tail < name->count,
                         strlen(key.text) <= CODE_BYTES_MAX);
            }
        }
    }
}

static int32_t part_end(const PlaceName *name, int32_t first) {
    int32_t end = first + 1;
    while (!name->opens_part[end]) {
        end++;
    }
    return end;
}

/* In "Smallville, Washington" the second part is a state, though a town has its name too. */
static bool is_only_regions(const CandidateSearch *search, int32_t first) {
    const PlaceName *name = search->name;
    for (int32_t at = first; at < name->count; at = part_end(name, at)) {
        NameKey key = place_name_region_key(name, at, part_end(name, at));
        if (!regions_have_key(&search->gazetteer->regions, key.text, true)) {
            return false;
        }
    }
    /* With a state after it, as in "Depot, Washington, PA", it is a town after all. */
    int32_t next = part_end(name, first);
    const Regions *regions = &search->gazetteer->regions;
    NameKey rest = place_name_region_key(name, next, name->count);
    int32_t country = regions_find_country(regions, rest.text);
    return next == name->count ||
           (country >= 0 && regions_country_has_state(
                                regions, country, place_name_region_key(name, first, next).text));
}

/* An address ends in its town, even if a province or another country's state has that name. */
static bool ends_address(const CandidateSearch *search, int32_t first) {
    const PlaceName *name = search->name;
    NameKey key = place_name_region_key(name, first, part_end(name, first));
    const Regions *regions = &search->gazetteer->regions;
    const Town *town = search->found.items[0].town;
    return (*name->postcode || first > part_end(name, 0)) &&
           regions_find_country(regions, key.text) < 0 &&
           (!regions_country_has_state(regions, town->country, key.text) ||
            (*name->postcode && region_has_key(&regions->regions[town->state], key.text)));
}

static void search_words(CandidateSearch *search) {
    const PlaceName *name = search->name;
    for (int32_t first = 0; first < name->count && search->found.count == 0;
         first = part_end(name, first)) {
        /* A country's letters may stand before a postcode, as in D-80331 München. */
        bool follows_country =
            first == 1 && *name->postcode && strlen(name->text) <= CODE_BYTES_MAX;
        for (int32_t end = first + 1; end <= last_end(name, first); end++) {
            search_span(search, first, end, end);
        }
        if (first > 0 && !follows_country && search->found.count > 0 &&
            is_only_regions(search, first) && !ends_address(search, first)) {
            search->found.count = search->standing = 0;
            break;
        }
    }
    /* A county or a district may stand between a town and its state. */
    int32_t end = name->count > 0 ? part_end(name, 0) : 0;
    if (search->found.count == 0 && end < name->count && part_end(name, end) < name->count &&
        !is_only_regions(search, end)) {
        search_span(search, 0, end, part_end(name, end));
    }
}

/* Five digits may be any country's postcode, so the name or the filter must bear the country out.
 */
static bool postcode_fits(const CandidateSearch *search, const Town *area) {
    const PlaceName *name = search->name;
    if (name->count == 0) {
        return search->filter.allowed ? passes(search->filter, area)
                                      : area->source == TOWN_FROM_USER;
    }
    for (int32_t i = 0; i < search->found.count; i++) {
        if (great_circle_km(search->found.items[i].town->position, area->position) <
            POSTCODE_REACH_KM) {
            return true;
        }
    }
    const Town *near =
        search->found.count == 0 ? gazetteer_nearest(search->gazetteer, area->position, -1) : NULL;
    bool in_region = false;
    for (int32_t first = 0; near && first < name->count; first++) {
        in_region |= are_its_regions(search->gazetteer, near, name, first, name->count);
    }
    return in_region;
}

static int compare_candidates(const void *left, const void *right) {
    const TownCandidate *a = left;
    const TownCandidate *b = right;
    return a->weight != b->weight ? compare_doubles(&b->weight, &a->weight)
                                  : compare64(a->town - b->town, 0);
}

void candidates_sort(TownCandidates *candidates) {
    qsort(candidates->items, (size_t)candidates->count, sizeof *candidates->items,
          compare_candidates);
}

TownCandidates candidates_find(Gazetteer *gazetteer, const char *text, CountryFilter filter) {
    PlaceName name = place_name_of(text);
    CandidateSearch search = {.gazetteer = gazetteer, .name = &name, .filter = filter};
    search_words(&search);
    if (search.found.count == 0 && place_name_drop_facility(&name)) {
        search_words(&search);
    }
    TownCandidates by_postcode = {.count = 0};
    for (int32_t at = gazetteer_find(gazetteer, name.postcode); at >= 0;
         at = gazetteer->mentions[at].next) {
        const Town *area = &gazetteer->towns[gazetteer->mentions[at].town];
        if (postcode_fits(&search, area)) {
            add_candidate(&by_postcode, (TownCandidate){area, 1, true});
        }
    }
    candidates_sort(&search.found);
    return by_postcode.count > 0 ? by_postcode : search.found;
}

const Town *candidates_near_miss(const Gazetteer *gazetteer, const char *text,
                                 CountryFilter filter) {
    PlaceName name = place_name_of(text);
    const Town *best = NULL;
    double best_weight = 0;
    /* Of "Acme, Dalas, TX" it is the town that may be misspelt. */
    int32_t first = 0;
    for (int32_t next = 0;
         next < name.count &&
         !regions_have_key(&gazetteer->regions,
                           place_name_region_key(&name, next, part_end(&name, next)).text, false);
         next = part_end(&name, next)) {
        first = next;
    }
    for (int32_t end = name.count > 0 ? part_end(&name, first) : 0; end > first && !best; end--) {
        NameKey key = place_name_town_key(&name, first, end, NULL);
        int32_t most = strlen(key.text) >= 8 ? 2 : strlen(key.text) >= 4;
        for (const Town *town = gazetteer->towns; town < gazetteer->towns + gazetteer->count;
             town++) {
            int32_t edits =
                *town->key == *key.text ? text_edits(key.text, town->key, most) : most + 1;
            /* The right name in the wrong state is a near miss too. */
            bool fits = edits <= most &&
                        (end < name.count ? are_its_regions(gazetteer, town, &name, end, name.count)
                                          : passes(filter, town));
            bool elsewhere =
                edits == 0 && name.opens_part[end] && (passes(filter, town) || end == name.count);
            double weight = fits        ? 1e9 * (most + 1 - edits) + town->people
                            : elsewhere ? town->people
                                        : 0;
            best = weight > best_weight ? town : best;
            best_weight = fmax(best_weight, weight);
        }
    }
    return best;
}
