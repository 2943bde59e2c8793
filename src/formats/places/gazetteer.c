/* Reads each table once. Small places that nothing wants are dropped, so that GeoNames' largest
 * file fits in memory. */
#include "formats/places/gazetteer.h"

#include "formats/places/data_file.h"
#include "formats/places/place_name.h"
#include "haulplan/model/units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The cells of GeoNames' main table, and of its table of postcodes. */
enum { NAME = 1, ASCII_NAME, OTHER_NAMES, LATITUDE, LONGITUDE, FEATURE_CLASS, COUNTRY = 8 };
enum { STATE = 10, PEOPLE = 14, TIME_ZONE = 17, MAIN_CELLS };
enum {
    POSTAL_COUNTRY,
    POSTCODE,
    POSTAL_NAME,
    POSTAL_STATE_NAME,
    POSTAL_STATE,
    POSTAL_LATITUDE = 9,
    POSTAL_CELLS = 11
};

enum { KEPT_PEOPLE_MIN = 1000 };

enum { CENSUS_PLACE_DIGITS = 7, CENSUS_COUNTY_DIGITS = 5, NEAR_KM = 600 };

#define KM_PER_DEGREE 111.0

typedef struct TownLoader {
    Gazetteer *gazetteer;
    TownSource source;
    int64_t rows;
    char section[32]; /* of the Census's tables */
    Coordinates centre;
} TownLoader;

void gazetteer_want(Gazetteer *gazetteer, const char *key) {
    code_set_add(&gazetteer->wanted, key, strlen(key));
}

int32_t gazetteer_find(Gazetteer *gazetteer, const char *key) {
    int32_t index = code_set_find(&gazetteer->wanted, key, strlen(key));
    return index < 0 ? -1 : gazetteer->first_mention[index];
}

static int compare_keys(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* For the town that is about to be added. A CodeSet would remember every key that it is asked. */
static bool mention(Gazetteer *gazetteer, const char *key, bool is_its_own) {
    if (!bsearch(&key, gazetteer->sorted_keys, (size_t)gazetteer->wanted.count, sizeof key,
                 compare_keys)) {
        return false;
    }
    int32_t *first = &gazetteer->first_mention[code_set_find(&gazetteer->wanted, key, strlen(key))];
    if (*first < 0 || gazetteer->mentions[*first].town != gazetteer->count) {
        RESERVE(gazetteer->mentions, gazetteer->mention_capacity, gazetteer->mention_count + 1);
        gazetteer->mentions[gazetteer->mention_count] =
            (TownMention){gazetteer->count, *first, is_its_own};
        *first = gazetteer->mention_count++;
    }
    return true;
}

static void add_town(TownLoader *loader, Town town, const char *country, const char *state,
                     bool mentioned) {
    Gazetteer *gazetteer = loader->gazetteer;
    loader->rows++;
    if (mentioned || town.people >= KEPT_PEOPLE_MIN) {
        town.name = arena_text(&gazetteer->arena, town.name);
        town.key = arena_text(&gazetteer->arena, town.key);
        town.time_zone = town.time_zone && *town.time_zone
                             ? arena_text(&gazetteer->arena, town.time_zone)
                             : NULL;
        town.country = regions_get(&gazetteer->regions, country, NULL);
        town.state = regions_get(&gazetteer->regions, country, state);
        town.source = loader->source;
        RESERVE(gazetteer->towns, gazetteer->capacity, gazetteer->count + 1);
        gazetteer->towns[gazetteer->count++] = town;
    }
}

static Coordinates position_of(char **cells) {
    char *ends[2] = {NULL};
    Coordinates position = {strtod(cells[0], &ends[0]), strtod(cells[1], &ends[1])};
    bool valid = *cells[0] && *cells[1] && !*ends[0] && !*ends[1] &&
                 fabs(position.latitude) <= 90 && fabs(position.longitude) <= 180;
    return valid ? position : COORDINATES_UNKNOWN;
}

/* Names in other scripts are many and slow to fold, so they are read only if one is wanted. */
static bool is_worth_folding(const Gazetteer *gazetteer, const char *name) {
    enum { FIRST_BYTE_PAST_LATIN = 0xCA };
    return gazetteer->wanted.count > 0 &&
           (gazetteer->wants_other_scripts || (uint8_t)*name < FIRST_BYTE_PAST_LATIN);
}

static void take_main_row(TownLoader *loader, char **cells) {
    Gazetteer *gazetteer = loader->gazetteer;
    NameKey key = town_key_of(cells[NAME]);
    bool is_town = *cells[FEATURE_CLASS] == 'P';
    Town town = {.name = cells[NAME],
                 .key = key.text,
                 .time_zone = cells[TIME_ZONE],
                 .position = position_of(cells + LATITUDE),
                 .people =
                     is_town ? fmax(strtod(cells[PEOPLE], NULL), TOWNSHIP_PEOPLE) : SPOT_PEOPLE};
    if (!coordinates_are_known(town.position)) {
        return;
    }
    bool mentioned = mention(gazetteer, key.text, true);
    if (strcmp(cells[NAME], cells[ASCII_NAME]) != 0) {
        mentioned |= mention(gazetteer, town_key_of(cells[ASCII_NAME]).text, true);
    }
    for (char *name = NULL; (name = strsep(&cells[OTHER_NAMES], ","));) {
        mentioned |=
            is_worth_folding(gazetteer, name) && mention(gazetteer, town_key_of(name).text, false);
    }
    add_town(loader, town, cells[COUNTRY], cells[STATE], mentioned);
}

static void take_postal_row(TownLoader *loader, char **cells) {
    Gazetteer *gazetteer = loader->gazetteer;
    NameKey key = town_key_of(cells[POSTAL_NAME]);
    Town town = {.name = cells[POSTAL_NAME],
                 .key = key.text,
                 .position = position_of(cells + POSTAL_LATITUDE),
                 .people = TOWNSHIP_PEOPLE};
    if (coordinates_are_known(town.position)) {
        bool mentioned = mention(gazetteer, key.text, true);
        mentioned |= mention(gazetteer, place_name_of(cells[POSTCODE]).postcode, true);
        /* This table's codes for states are not the main table's. */
        char state[32];
        snprintf(state, sizeof state, "-%s", cells[POSTAL_STATE]);
        add_town(loader, town, cells[POSTAL_COUNTRY], state, mentioned);
        if (mentioned) {
            int32_t index = gazetteer->towns[gazetteer->count - 1].state;
            regions_add_name(&gazetteer->regions, index, cells[POSTAL_STATE_NAME]);
            gazetteer->regions.regions[index].name =
                arena_text(&gazetteer->arena, cells[POSTAL_STATE_NAME]);
        }
    }
}

static void take_geonames_line(void *context, char *line) {
    char *cells[MAIN_CELLS];
    int32_t count = data_line_split(line, cells, MAIN_CELLS);
    if (count == MAIN_CELLS) {
        take_main_row(context, cells);
    } else if (count >= POSTAL_CELLS) {
        take_postal_row(context, cells);
    }
}

/* Cuts the kind off a name such as "Edison township" or "Indianapolis city (balance)". False for
 * what is no settlement, such as a voting precinct. */
static bool cut_kind(char *name) {
    static const char *const KINDS[] = {" charter township",
                                        " metropolitan government",
                                        " metro government",
                                        " unified government",
                                        " consolidated government",
                                        " city and borough",
                                        " urban county",
                                        " zona urbana",
                                        " city",
                                        " town",
                                        " township",
                                        " village",
                                        " borough",
                                        " CDP",
                                        " municipality",
                                        " comunidad",
                                        " plantation"};
    char *balance = strstr(name, " (balance)");
    size_t length = balance ? (size_t)(balance - name) : strlen(name);
    for (int32_t i = 0; i < ARRAY_LENGTH(KINDS); i++) {
        size_t size = strlen(KINDS[i]);
        if (length > size && strncmp(name + length - size, KINDS[i], size) == 0) {
            name[length - size] = '\0';
            return true;
        }
    }
    name[length] = '\0';
    return false;
}

static void take_census_place(TownLoader *loader, char *description) {
    char *comma = strrchr(description, ',');
    size_t digits = strlen(loader->section) - strlen("fips");
    if (!comma || digits == CENSUS_COUNTY_DIGITS) {
        return;
    }
    *comma = '\0';
    if (cut_kind(description) || digits == CENSUS_PLACE_DIGITS) {
        NameKey key = town_key_of(description);
        Town town = {.name = description,
                     .key = key.text,
                     .position = loader->centre,
                     .people = digits == CENSUS_PLACE_DIGITS ? TOWN_PEOPLE : TOWNSHIP_PEOPLE};
        add_town(loader, town, "US", comma + 1 + strspn(comma + 1, " "),
                 mention(loader->gazetteer, key.text, true));
    }
}

/* Sections such as [fips4819000] or [75201], with a centroid in radians and maybe a description. */
static void take_census_line(void *context, char *line) {
    static const char CENTROID[] = "centroid = (";
    static const char DESCRIPTION[] = "description = ";
    TownLoader *loader = context;
    if (*line == '[') {
        snprintf(loader->section, sizeof loader->section, "%.*s", (int)strcspn(line + 1, "]"),
                 line + 1);
        loader->centre = COORDINATES_UNKNOWN;
    } else if (strncmp(line, CENTROID, strlen(CENTROID)) == 0) {
        char *rest = NULL;
        loader->centre.latitude = strtod(line + strlen(CENTROID), &rest) * 180 / M_PI;
        loader->centre.longitude = strtod(rest + strspn(rest, ","), NULL) * 180 / M_PI;
        if (*loader->section != 'f' && mention(loader->gazetteer, loader->section, true)) {
            add_town(loader,
                     (Town){.name = loader->section,
                            .key = "",
                            .position = loader->centre,
                            .people = SPOT_PEOPLE},
                     "US", "", true);
        }
    } else if (strncmp(line, DESCRIPTION, strlen(DESCRIPTION)) == 0 && *loader->section == 'f' &&
               coordinates_are_known(loader->centre)) {
        take_census_place(loader, line + strlen(DESCRIPTION));
    }
}

static int compare_latitudes(const void *left, const void *right, void *context) {
    const Town *towns = context;
    return compare_doubles(&towns[*(const int32_t *)left].position.latitude,
                           &towns[*(const int32_t *)right].position.latitude);
}

static void sort_zoned_towns(Gazetteer *gazetteer) {
    gazetteer->by_latitude = NEW_ARRAY(int32_t, gazetteer->count);
    for (int32_t i = 0; i < gazetteer->count; i++) {
        if (gazetteer->towns[i].time_zone) {
            gazetteer->by_latitude[gazetteer->zoned_count++] = i;
        }
    }
    qsort_r(gazetteer->by_latitude, (size_t)gazetteer->zoned_count, sizeof(int32_t),
            compare_latitudes, gazetteer->towns);
}

/* True if any key is a postcode. */
static bool index_wanted(Gazetteer *gazetteer) {
    int32_t count = gazetteer->wanted.count;
    bool postcodes = false;
    gazetteer->first_mention = NEW_ARRAY(int32_t, count);
    gazetteer->sorted_keys = NEW_ARRAY(const char *, count);
    for (int32_t i = 0; i < count; i++) {
        const char *key = gazetteer->sorted_keys[i] = gazetteer->wanted.keys[i];
        gazetteer->first_mention[i] = -1;
        gazetteer->wants_other_scripts |= !is_worth_folding(gazetteer, key);
        postcodes |= *key >= '0' && *key <= '9';
    }
    qsort(gazetteer->sorted_keys, (size_t)count, sizeof(const char *), compare_keys);
    return postcodes;
}

static bool load_system_file(Gazetteer *gazetteer, const char *name, TownSource source,
                             Error *error) {
    const char *path = data_file_find(name, &gazetteer->arena);
    return !path ||
           data_file_read(path, source == TOWN_FROM_CENSUS ? take_census_line : take_geonames_line,
                          &(TownLoader){.gazetteer = gazetteer, .source = source}, error);
}

bool gazetteer_load(Gazetteer *gazetteer, const char *const *files, Error *error) {
    bool postcodes = index_wanted(gazetteer);
    bool names = gazetteer->wanted.count > 0;
    if (names) {
        regions_load(&gazetteer->regions);
    }
    for (; files && *files; files++) {
        TownLoader loader = {.gazetteer = gazetteer, .source = TOWN_FROM_USER};
        if (!data_file_read(*files, take_geonames_line, &loader, error)) {
            return false;
        }
        if (loader.rows == 0) {
            return FAIL(error, ERROR_INPUT,
                        "%s: it is no GeoNames table of places or postcodes; give a spreadsheet of "
                        "places as locations instead",
                        *files);
        }
    }
    bool loaded = load_system_file(gazetteer, "libtimezonemap/ui/cities15000.txt",
                                   TOWN_FROM_GEONAMES, error) &&
                  (!names || load_system_file(gazetteer, "weather-util/places.gz", TOWN_FROM_CENSUS,
                                              error)) &&
                  (!postcodes ||
                   load_system_file(gazetteer, "weather-util/zctas.gz", TOWN_FROM_CENSUS, error));
    sort_zoned_towns(gazetteer);
    return loaded;
}

const Town *gazetteer_nearest(const Gazetteer *gazetteer, Coordinates position, int32_t state) {
    int32_t low = 0;
    for (int32_t high = gazetteer->zoned_count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (gazetteer->towns[gazetteer->by_latitude[middle]].position.latitude <
            position.latitude) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    const Town *nearest = NULL;
    double least = NEAR_KM;
    for (int32_t step = -1; step <= 1; step += 2) {
        for (int32_t i = low - (step < 0); i >= 0 && i < gazetteer->zoned_count; i += step) {
            const Town *town = &gazetteer->towns[gazetteer->by_latitude[i]];
            if (fabs(town->position.latitude - position.latitude) * KM_PER_DEGREE > least) {
                break;
            }
            double km = state < 0 || town->state == state
                            ? great_circle_km(town->position, position)
                            : INFINITY;
            nearest = km < least ? town : nearest;
            least = fmin(least, km);
        }
    }
    return nearest;
}

const char *gazetteer_label(const Gazetteer *gazetteer, const Town *town, Arena *arena) {
    const char *state = gazetteer->regions.regions[town->state].name;
    return arena_format(arena, "%s%s, %s%s%s", *town->key ? "" : "the ZIP code ", town->name, state,
                        *state ? ", " : "", gazetteer->regions.regions[town->country].code);
}

void gazetteer_free(Gazetteer *gazetteer) {
    regions_free(&gazetteer->regions);
    free(gazetteer->towns);
    code_set_free(&gazetteer->wanted);
    free(gazetteer->sorted_keys);
    free(gazetteer->first_mention);
    free(gazetteer->mentions);
    free(gazetteer->by_latitude);
    arena_free(&gazetteer->arena);
}
