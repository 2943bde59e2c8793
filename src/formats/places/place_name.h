/* A place's name as words, from which a town and what follows it can be read in several ways. */
#ifndef HAULPLAN_FORMATS_PLACES_PLACE_NAME_H
#define HAULPLAN_FORMATS_PLACES_PLACE_NAME_H

#include <stdbool.h>
#include <stdint.h>

enum { NAME_WORDS_MAX = 32, NAME_KEY_BYTES = 96 };

typedef struct PlaceName {
    char text[512];                 /* the words in lower case without accents, each with its NUL */
    int16_t starts[NAME_WORDS_MAX]; /* of each word in the text */
    bool opens_part[NAME_WORDS_MAX +
                    1]; /* it is the first, follows a comma or the like, or is the end */
    int32_t count;
    char postcode[12]; /* the last, which is not among the words; or "" */
} PlaceName;

/* A name with more words than fit keeps its last ones. */
PlaceName place_name_of(const char *text);

/* Drops such words as those around the town in "Port of Houston" and "Chicago Hub". False if it has
 * none. */
bool place_name_drop_facility(PlaceName *name);

typedef struct NameKey {
    char text[NAME_KEY_BYTES];
} NameKey;

/* Of the words from `first` up to `end`. All the usual spellings of a town share a key: St. Louis
 * and Saint Louis, Mc Allen and McAllen. `saint` stands for a leading S, which is else South. */
NameKey place_name_town_key(const PlaceName *name, int32_t first, int32_t end, const char *saint);
NameKey place_name_region_key(const PlaceName *name, int32_t first, int32_t end);

/* Of a whole name, as a gazetteer has it. */
NameKey town_key_of(const char *text);

#endif
