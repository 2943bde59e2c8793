/* Splits names, and spells their short forms out. */
#include "formats/places/place_name.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/wording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* Left out after a name's first word, so that Frankfurt/Main is Frankfurt am Main. */
#define LINKING_WORDS " a d am an der im in bei ob de do da dos das del on upon the twp "

#define FACILITY_WORDS                                                                             \
    " dc rdc cd cedis hub depot yard terminal warehouse plant factory port docks airport porto "   \
    "puerto hafen planta fabrica filial armazem almacen bodega werk lager "

enum { POSTCODE_DIGITS_MIN = 4, SHORT_FORM_BYTES_MAX = 6 };

static const char *const SHORT_FORMS[][2] = {
    {"n", "north"},       {"s", "south"},        {"e", "east"},          {"w", "west"},
    {"no", "north"},      {"so", "south"},       {"saint", "st"},        {"sankt", "st"},
    {"sainte", "ste"},    {"sta", "santa"},      {"sto", "santo"},       {"ft", "fort"},
    {"mt", "mount"},      {"mtn", "mountain"},   {"point", "pt"},        {"port", "pt"},
    {"spgs", "springs"},  {"sprgs", "springs"},  {"spg", "spring"},      {"hts", "heights"},
    {"hgts", "heights"},  {"jct", "junction"},   {"bch", "beach"},       {"lk", "lake"},
    {"vly", "valley"},    {"vlg", "village"},    {"cty", "city"},        {"ctr", "center"},
    {"centre", "center"}, {"pk", "park"},        {"crk", "creek"},       {"fls", "falls"},
    {"hls", "hills"},     {"grv", "grove"},      {"gdns", "gardens"},    {"rpds", "rapids"},
    {"cd", "ciudad"},     {"gov", "governador"}, {"pres", "presidente"}, {"pto", "puerto"},
};

/* 75201, 01310-100 and the two halves of M1 2AB all count, but not the 1 of "Plant 1". */
static bool is_postcode(const char *word, size_t length, bool follows_postcode) {
    size_t digits = strspn(word, DIGITS);
    if (digits == length) {
        return length >= POSTCODE_DIGITS_MIN || follows_postcode;
    }
    return length <= 4 && strcspn(word, DIGITS) < length;
}

static void add_word(PlaceName *name, const char *word, size_t length, bool opens_part) {
    size_t used = name->count ? (size_t)name->starts[name->count - 1] +
                                    strlen(name->text + name->starts[name->count - 1]) + 1
                              : 0;
    if (name->count == NAME_WORDS_MAX || used + length >= sizeof name->text) {
        name->count = 0;
        used = 0;
    }
    if (length < sizeof name->text) {
        *(char *)mempcpy(name->text + used, word, length) = '\0';
        name->opens_part[name->count] = opens_part || name->count == 0;
        name->starts[name->count++] = (int16_t)used;
    }
}

static void add_part(PlaceName *name, const char *text, size_t length) {
    char *part = strndup(text, length);
    if (!part) {
        memory_exhausted();
    }
    char *folded = text_fold(part);
    bool opens = true;
    bool after_postcode = false;
    for (const char *word = folded + strspn(folded, " "); *word; word += strspn(word, " ")) {
        size_t size = strcspn(word, " ");
        if (is_postcode(word, size, after_postcode)) {
            if (!after_postcode) {
                snprintf(name->postcode, sizeof name->postcode, "%.*s", (int)size, word);
            }
            opens = after_postcode = true;
        } else {
            add_word(name, word, size, opens);
            opens = after_postcode = false;
        }
        word += size;
    }
    free(folded);
    free(part);
}

PlaceName place_name_of(const char *text) {
    PlaceName name;
    name.count = 0;
    *name.postcode = '\0';
    while (*text) {
        size_t length = strcspn(text, ",;/()|\n");
        const char *dash = memmem(text, length, " - ", strlen(" - "));
        length = dash ? (size_t)(dash - text) : length;
        add_part(&name, text, length);
        text += length + (text[length] != '\0');
    }
    name.opens_part[name.count] = true;
    return name;
}

bool place_name_drop_facility(PlaceName *name) {
    int32_t kept = 0;
    bool opens = false;
    for (int32_t i = 0; i < name->count; i++) {
        const char *word = name->text + name->starts[i];
        opens |= name->opens_part[i];
        bool follows_dropped = kept < i && opens;
        if (!word_is_listed(word, strlen(word), FACILITY_WORDS) &&
            !(follows_dropped && word_is_listed(word, strlen(word), " of de do "))) {
            name->starts[kept] = name->starts[i];
            name->opens_part[kept++] = opens;
            opens = false;
        }
    }
    bool dropped = kept < name->count;
    name->count = kept;
    name->opens_part[kept] = true;
    return dropped;
}

static void append(NameKey *key, const char *word) {
    size_t used = strlen(key->text);
    if (used + strlen(word) < sizeof key->text) {
        memcpy(key->text + used, word, strlen(word) + 1);
    }
}

static const char *spelt_out(const char *word) {
    for (int32_t i = 0; strlen(word) <= SHORT_FORM_BYTES_MAX && i < ARRAY_LENGTH(SHORT_FORMS);
         i++) {
        if (*word == *SHORT_FORMS[i][0] && strcmp(word, SHORT_FORMS[i][0]) == 0) {
            return SHORT_FORMS[i][1];
        }
    }
    return word;
}

NameKey place_name_town_key(const PlaceName *name, int32_t first, int32_t end, const char *saint) {
    NameKey key = {""};
    if (end == first + 1 && strcmp(name->text + name->starts[first], "cdmx") == 0) {
        return (NameKey){"mexicocity"};
    }
    for (int32_t i = first; i < end; i++) {
        const char *word = name->text + name->starts[i];
        bool is_inner = i > first && i < end - 1;
        if (i == first && saint && strcmp(word, "s") == 0) {
            append(&key, saint);
        } else if (i > first && strcmp(word, "m") == 0 &&
                   strcmp(name->text + name->starts[i - 1], "a") == 0) {
            append(&key, "main");
        } else if (!is_inner || !word_is_listed(word, strlen(word), LINKING_WORDS)) {
            /* The s of Lee's Summit is no direction. */
            append(&key, end - first == 1 || (i > first && !word[1]) ? word : spelt_out(word));
        }
    }
    return key;
}

NameKey place_name_region_key(const PlaceName *name, int32_t first, int32_t end) {
    NameKey key = {""};
    for (int32_t i = first; i < end; i++) {
        append(&key, name->text + name->starts[i]);
    }
    return key;
}

NameKey town_key_of(const char *text) {
    PlaceName name = place_name_of(text);
    return place_name_town_key(&name, 0, name.count, NULL);
}
