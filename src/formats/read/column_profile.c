/* Sorts cells by their look. */
#include "formats/read/column_profile.h"

#include "formats/read/cell_words.h"
#include "formats/read/number_text.h"
#include "formats/read/periods_text.h"
#include "formats/read/when_text.h"
#include "haulplan/model/measures.h"

#include <math.h>
#include <string.h>

static uint32_t hash_of(const char *text) {
    uint32_t hash = 2166136261U;
    for (; *text; text++) {
        hash = (hash ^ (uint8_t)*text) * 16777619U;
    }
    return hash;
}

static void count_time(ColumnProfile *profile, const char *text, bool is_number) {
    bool digits_alone = !text[strspn(text, "0123456789")];
    WhenText plain = when_text_parse(text, (WhenHabits){.year = LEAP_YEAR});
    WhenText bare = when_text_parse(text, (WhenHabits){.bare_clocks = true});
    bool is_clock = *plain.from.day_first == 'T';
    profile->dates += date_text_is_given(&plain.from) && !is_clock && !digits_alone &&
                      !(plain.lacked_year && is_number);
    profile->clocks += is_clock;
    profile->bare_clocks += !is_clock && *bare.from.day_first == 'T';
    profile->late_clocks += *bare.from.day_first == 'T' &&
                            (strcmp(bare.from.day_first, "T04") > 0 || *bare.until.day_first);
    profile->numbers += is_number && (is_clock || digits_alone || !date_text_is_given(&plain.from));
}

void column_profile_add(ColumnProfile *profile, const SheetCell *cell) {
    const char *text = cell->text;
    if (profile->filled == PROFILED_CELLS || cell->length == 0 || cell->type == SHEET_FAULT ||
        words_mean_blank(text)) {
        return;
    }
    uint32_t hash = hash_of(text);
    bool seen = false;
    for (int32_t i = 0; i < profile->filled; i++) {
        seen |= profile->hashes[i] == hash;
    }
    profile->hashes[profile->filled++] = hash;
    profile->distinct += !seen;
    NumberText number = number_text_parse(text, true);
    /* In T12 the letter is no unit. */
    bool is_number = (!isnan(number.with_point) || !isnan(number.with_comma)) &&
                     (!*number.unit || strncmp(text, number.unit, strlen(number.unit)) != 0 ||
                      unit_is_currency(number.unit));
    count_time(profile, text, is_number);
    profile->points += words_as_point(text, &(double){0}, &(double){0});
    profile->units += measure_named(VALUE_QUANTITY, text) != NULL;
    profile->periods += !is_number && (*periods_text_parse(text).text || strstr(text, ":00-"));
    profile->lanes += words_as_lane(text, &(size_t){0}) != NULL;
    profile->flags += !isnan(words_as_flag(text));
    profile->statuses += words_as_status(text) != STATUS_UNKNOWN;
    profile->initials += cell->length <= 3 && !text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
}

bool column_profiles_agree(const ColumnProfile *a, const ColumnProfile *b) {
    return a->filled == b->filled &&
           memcmp(a->hashes, b->hashes, (size_t)a->filled * sizeof *a->hashes) == 0;
}

static bool speaks_of_handling(const Meaning *heading) {
    static const char *const STEMS[] = {"load", "lade", "ladung", "carg", "carreg", "discharg"};
    bool found = false;
    for (int32_t i = 0; i < ARRAY_LENGTH(STEMS); i++) {
        found |= strstr(heading->words, STEMS[i]) != NULL;
    }
    return found;
}

/* "Loading time" is how long it takes if its cells are such as 45 or 1:30. A heading that says
 * "date" is believed, so that its odd cells are refused and not passed over. */
static bool could_be_time(const ColumnProfile *profile, const Meaning *heading) {
    if (meaning_has(heading, "date") && !meaning_has(heading, "*")) {
        return true;
    }
    bool says_time = meaning_has(heading, "time|window") && !meaning_has(heading, "*");
    if (column_mostly(profile, profile->dates) || profile->filled == 0) {
        return profile->filled > 0 || says_time || meaning_has(heading, "earliest|latest|due");
    }
    if (column_mostly(profile, profile->clocks + profile->dates)) {
        return profile->late_clocks > 0 || !speaks_of_handling(heading);
    }
    if (meaning_has(heading, "shift") &&
        column_mostly(profile, profile->bare_clocks - profile->numbers)) {
        return true;
    }
    return says_time && (column_mostly(profile, profile->numbers)
                             ? profile->bare_clocks == profile->numbers && profile->late_clocks > 0
                             : true);
}

/* A "Delivery time" is an hour of the day or the length of the journey, but never the unloading. */
static bool could_be_duration(const ColumnProfile *profile, const Meaning *heading) {
    bool has_figures = profile->numbers + profile->clocks > 0;
    if (!meaning_has(heading, "pickup|delivery|load")) {
        return has_figures || profile->filled == 0;
    }
    return speaks_of_handling(heading) &&
           (meaning_has(heading, "time") ? has_figures && !could_be_time(profile, heading)
                                         : has_figures || profile->filled == 0);
}

static bool could_be_text(const ColumnProfile *profile, const Meaning *heading, const char *field) {
    bool numeric = column_mostly(profile, profile->numbers);
    if (strcmp(field, "opens") == 0 || strcmp(field, "closes") == 0) {
        return profile->filled == 0
                   ? !meaning_has(heading, "date")
                   : column_mostly(profile, profile->clocks + profile->numbers - profile->flags) &&
                         !column_mostly(profile, profile->periods);
    }
    /* A reference tells rows apart. */
    return strcmp(field, "days") == 0
               ? !numeric
               : strcmp(field, "reference") != 0 || 2 * profile->distinct > profile->filled;
}

bool column_could_be(const ColumnProfile *profile, const Meaning *heading,
                     const RecordField *field) {
    bool empty = profile->filled == 0;
    bool numeric = column_mostly(profile, profile->numbers);
    if (field->type == VALUE_TIMESTAMP) {
        return could_be_time(profile, heading);
    }
    if (column_mostly(profile, profile->dates)) {
        return false;
    }
    switch (field->type) {
    case VALUE_TEXT:
        return could_be_text(profile, heading, field->name);
    case VALUE_PLACE:
        return !column_holds_times(profile) && !(numeric && meaning_has(heading, "*"));
    case VALUE_REGION:
        return !column_mostly(profile, profile->statuses) &&
               (strcmp(field->name, "state") != 0 || column_mostly(profile, profile->initials));
    case VALUE_POINT:
        return column_mostly(profile, profile->points);
    case VALUE_LANE:
        return column_mostly(profile, profile->lanes);
    case VALUE_PERIODS:
        return profile->periods > 0;
    case VALUE_UNIT:
        return column_mostly(profile, profile->units);
    case VALUE_STATUS:
        return !meaning_has(heading, "state") || column_mostly(profile, profile->statuses);
    case VALUE_FLAG:
        return empty || column_mostly(profile, profile->flags);
    case VALUE_RANK:
        return true;
    case VALUE_MINUTES:
        return could_be_duration(profile, heading);
    default:
        return empty || profile->numbers > 0;
    }
}
