/* GeoNames numbers its states, and names many in English; ISO 3166-2 has the codes and the local
 * names. The two are matched by name. */
#include "formats/places/regions.h"

#include "formats/places/data_file.h"
#include "haulplan/model/wording.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNTRY_CELLS = 9, NAME_CELL = 4, CONTINENT_CELL = 8, KEY_BYTES = 96, STEM_BYTES = 6 };

/* What neither source says, or says in words too unlike the other's to be matched. */
static const char *const OTHER_NAMES[][2] = {
    {"US", "united states of america,eua,eeuu,estados unidos"},
    {"GB", "uk,great britain,reino unido,grossbritannien"},
    {"DE", "d,deutschland,alemanha,alemania"},
    {"AT", "a,österreich,oesterreich"},
    {"CH", "schweiz,suisse,suiza,suíça"},
    {"FR", "f,frankreich,francia,frança"},
    {"IT", "i,italia,italien"},
    {"ES", "e,españa,espanha,spanien"},
    {"PT", "p"},
    {"BE", "b,belgien,belgique,bélgica"},
    {"NL", "holland,nederland,niederlande,países bajos,holanda"},
    {"PL", "polska,polen,polonia"},
    {"CZ", "czechia,tschechien"},
    {"DK", "danmark,dänemark"},
    {"BR", "brasil,brasilien"},
    {"MX", "mexiko"},
    {"PY", "paraguai"},
    {"UY", "uruguai"},
    {"BR.07", "distrito federal"},
    {"DE.02", "bayern"},
    {"DE.05", "hessen"},
    {"DE.06", "niedersachsen"},
    {"DE.07", "nordrhein-westfalen,nrw"},
    {"DE.13", "sachsen"},
    {"DE.14", "sachsen-anhalt"},
    {"DE.15", "thüringen"},
    {"ES.07", "illes balears,baleares"},
    {"ES.53", "canarias"},
    {"ES.54", "castilla-la mancha"},
    {"ES.55", "castilla y león"},
    {"ES.56", "catalunya,cataluña"},
    {"ES.59", "euskal herria,país vasco,euskadi"},
    {"GB.ENG",
     "yorkshire,west yorkshire,south yorkshire,greater manchester,merseyside,west midlands,tyne "
     "and wear,middlesex,berkshire,bedfordshire,cheshire,northamptonshire,northants,hants,oxon"},
    {"IN.07", "delhi,new delhi"},
    {"IN.21", "orissa"},
    {"IN.22", "puducherry"},
    {"MX.09", "ciudad de méxico,cdmx,df"},
    {"MX.15", "edomex,estado de méxico"},
    {"MX.19", "nl"},
    {"US.DC", "district of columbia"},
};

typedef struct RegionKey {
    char text[KEY_BYTES];
} RegionKey;

/* ISO puts a second name in brackets, and a title after a comma. */
static RegionKey key_of(const char *name) {
    RegionKey key = {""};
    char start[KEY_BYTES];
    snprintf(start, sizeof start, "%.*s", (int)strcspn(name, ",[("), name);
    char *folded = text_fold(start);
    size_t length = 0;
    for (const char *at = folded; *at && length + 1 < sizeof key.text; at++) {
        key.text[length] = *at;
        length += *at != ' ';
    }
    key.text[length] = '\0';
    free(folded);
    return key;
}

bool region_has_key(const Region *region, const char *key) {
    return word_is_listed(key, strlen(key), region->keys);
}

/* The same first letter, and the others in their order. */
static bool abbreviates_any(const char *key, const char *keys) {
    for (const char *name = keys + 1; *name; name += strcspn(name, " ") + 1) {
        const char *wanted = key;
        for (const char *at = name; *name == *key && *at != ' ' && *wanted; at++) {
            wanted += *at == *wanted;
        }
        if (!*wanted) {
            return true;
        }
    }
    return false;
}

bool region_is_meant(const Region *region, const char *key) {
    bool is_state = strchr(region->code, '.');
    return region_has_key(region, key) || word_is_listed(key, strlen(key), region->province_keys) ||
           (is_state && strlen(key) >= 3 && abbreviates_any(key, region->keys)) ||
           (strlen(key) >= 5 && abbreviates_any(key, region->province_keys));
}

bool regions_have_key(const Regions *regions, const char *key, bool or_province) {
    for (int32_t i = 0; i < regions->count; i++) {
        const Region *region = &regions->regions[i];
        if (region_has_key(region, key) ||
            (or_province && word_is_listed(key, strlen(key), region->province_keys))) {
            return true;
        }
    }
    return false;
}

static void add_key(Regions *regions, const char **keys, const char *name) {
    RegionKey key = key_of(name);
    if (*key.text && !word_is_listed(key.text, strlen(key.text), *keys)) {
        *keys = arena_format(&regions->arena, "%s%s ", *keys, key.text);
    }
}

void regions_add_name(Regions *regions, int32_t index, const char *name) {
    add_key(regions, &regions->regions[index].keys, name);
}

int32_t regions_get(Regions *regions, const char *country, const char *state) {
    char code[KEY_BYTES];
    snprintf(code, sizeof code, "%.2s%s%.20s", *country ? country : "?", state ? "." : "",
             state ? state : "");
    int32_t index = code_set_add(&regions->codes, code, strlen(code));
    if (index < 0) {
        index = code_set_add(&regions->codes, "?", 1);
    }
    if (index == regions->count) {
        RESERVE(regions->regions, regions->capacity, regions->count + 1);
        const char *kept = arena_text(&regions->arena, code);
        const char *own = state ? strchr(kept, '.') + 1 : kept;
        bool is_numbered = *own >= '0' && *own <= '9';
        regions->regions[regions->count++] = (Region){kept, is_numbered ? "" : own, " ", " ", ""};
        regions_add_name(regions, index, is_numbered ? "" : own);
    }
    return index;
}

int32_t regions_find_country(const Regions *regions, const char *name) {
    RegionKey key = key_of(name);
    for (int32_t i = 0; i < regions->count; i++) {
        if (!strchr(regions->regions[i].code, '.') &&
            region_has_key(&regions->regions[i], key.text)) {
            return i;
        }
    }
    return -1;
}

static void name_region(Regions *regions, int32_t index, const char *name) {
    regions->regions[index].name = arena_text(&regions->arena, name);
    regions_add_name(regions, index, name);
}

static int32_t region_of_code(Regions *regions, const char *code) {
    const char *dot = strchr(code, '.');
    return regions_get(regions, code, dot ? dot + 1 : NULL);
}

static void take_country(void *context, char *line) {
    Regions *regions = context;
    char *cells[COUNTRY_CELLS];
    if (data_line_split(line, cells, COUNTRY_CELLS) == COUNTRY_CELLS) {
        int32_t index = regions_get(regions, cells[0], NULL);
        regions_add_name(regions, index, cells[1]);
        name_region(regions, index, cells[NAME_CELL]);
        regions->regions[index].continent = arena_text(&regions->arena, cells[CONTINENT_CELL]);
    }
}

static void take_state(void *context, char *line) {
    char *cells[2];
    if (data_line_split(line, cells, 2) == 2 && strchr(cells[0], '.')) {
        name_region(context, region_of_code(context, cells[0]), cells[1]);
    }
}

/* The state of that name; else the only one whose name opens alike, as Lombardy and Lombardia do.
 */
static int32_t match_state(const Regions *regions, const char *country, const char *name) {
    RegionKey key = key_of(name);
    char stem[STEM_BYTES + 2];
    snprintf(stem, sizeof stem, " %.*s", STEM_BYTES, key.text);
    int32_t alike = -1;
    int32_t alike_count = 0;
    for (int32_t i = 0; i < regions->count; i++) {
        const Region *region = &regions->regions[i];
        if (region->code[0] != country[0] || region->code[1] != country[1] ||
            region->code[2] != '.') {
            continue;
        }
        if (region_has_key(region, key.text)) {
            return i;
        }
        if (strlen(key.text) >= STEM_BYTES && strstr(region->keys, stem)) {
            alike = i;
            alike_count++;
        }
    }
    return alike_count == 1 ? alike : -1;
}

bool regions_country_has_state(const Regions *regions, int32_t country, const char *key) {
    int32_t state = match_state(regions, regions->regions[country].code, key);
    return state >= 0 && region_has_key(&regions->regions[state], key);
}

static const char *member(const json_t *object, const char *name) {
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

/* A province or a county stands for the state that it lies in. */
static void take_iso_codes(Regions *regions, const json_t *list, bool provinces) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        const char *code = member(entry, "code");
        const char *parent = member(entry, "parent");
        if (strlen(code) <= strlen("US-") || provinces != (*parent != '\0')) {
            continue;
        }
        int32_t state =
            match_state(regions, code,
                        provinces ? strchr(parent, '-') ? strchr(parent, '-') + 1 : parent
                                  : member(entry, "name"));
        state = state < 0 ? match_state(regions, code,
                                        provinces ? member(entry, "name") : code + strlen("US-"))
                          : state;
        if (state >= 0) {
            Region *region = &regions->regions[state];
            add_key(regions, provinces ? &region->province_keys : &region->keys,
                    code + strlen("US-"));
            add_key(regions, provinces ? &region->province_keys : &region->keys,
                    member(entry, "name"));
        }
    }
}

void regions_load(Regions *regions) {
    Error ignored;
    const char *countries = data_file_find("libtimezonemap/ui/countryInfo.txt", &regions->arena);
    const char *states = data_file_find("libtimezonemap/ui/admin1Codes.txt", &regions->arena);
    const char *codes = data_file_find("iso-codes/json/iso_3166-2.json", &regions->arena);
    if (countries) {
        data_file_read(countries, take_country, regions, &ignored);
    }
    if (states) {
        data_file_read(states, take_state, regions, &ignored);
    }
    for (int32_t i = 0; i < ARRAY_LENGTH(OTHER_NAMES); i++) {
        int32_t index = region_of_code(regions, OTHER_NAMES[i][0]);
        for (const char *name = OTHER_NAMES[i][1]; name; name = strchr(name, ',')) {
            name += *name == ',';
            regions_add_name(regions, index, name);
        }
    }
    json_t *root = codes ? json_load_file(codes, 0, NULL) : NULL;
    take_iso_codes(regions, json_object_get(root, "3166-2"), false);
    take_iso_codes(regions, json_object_get(root, "3166-2"), true);
    json_decref(root);
}

void regions_free(Regions *regions) {
    free(regions->regions);
    code_set_free(&regions->codes);
    arena_free(&regions->arena);
}
