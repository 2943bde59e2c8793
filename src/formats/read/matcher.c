/* What a column means in the light of the others. */
#include "formats/read/matcher.h"

#include "haulplan/model/units.h"

#include <string.h>

#define FIRST_END "pickup|sender"
#define LAST_END "delivery|receiver|arrival"

/* A place's first phrases name it outright; the rest name its address, its code or a firm there. */
enum { OUTRIGHT_PHRASES = 2 };

/* Only this many columns are compared with each other. */
enum { NEIGHBOURS_MAX = 256 };

const ColumnProfile *matcher_profile(Matcher *matcher, int32_t column) {
    ColumnProfile **profile = &matcher->columns[column].profile;
    if (!*profile) {
        *profile = arena_zeroed(&matcher->arena, 1, sizeof **profile);
        for (const SheetRow *row = matcher->body; row < matcher->end; row++) {
            column_profile_add(*profile, sheet_row_cell(row, column));
        }
    }
    return *profile;
}

/* "pickup", "delivery" or NULL. */
static const char *end_named(const Meaning *meaning) {
    return meaning_has(meaning, FIRST_END)  ? "pickup"
           : meaning_has(meaning, LAST_END) ? "delivery"
           : meaning_match(meaning, "from|start place|town?, load place|town|date|time") >= 0
               ? "pickup"
           : meaning_match(meaning, "to|end place|town?") >= 0 ? "delivery"
                                                               : NULL;
}

/* In "Origin, State, Destination, State" and "Pickup date, From, To" a heading leans on the one
 * before it. NULL if this one does not. */
static const char *end_by_position(Matcher *matcher, int32_t column, const char *end_before,
                                   int32_t *twin) {
    const Meaning *meaning = &matcher->columns[column].meaning;
    bool of_place = meaning_match(meaning, "town|state|country|postcode|latitude|longitude|point|"
                                           "address|place name|code?") >= 0;
    bool of_time =
        meaning_match(meaning, "date|time|window|from|to|start|end|earliest|latest order?") >= 0 &&
        column_holds_times(matcher_profile(matcher, column));
    *twin = NO_COLUMN;
    for (int32_t other = column + 1;
         (of_place || of_time) && other < min32(matcher->layout.header->count, NEIGHBOURS_MAX) &&
         *twin < 0;
         other++) {
        *twin = meanings_equal(meaning, &matcher->columns[other].meaning) ? other : NO_COLUMN;
    }
    if (*twin != NO_COLUMN) {
        return end_before ? end_before : "pickup";
    }
    if (column == 0 || !end_before || !end_named(&matcher->columns[column - 1].meaning)) {
        return NULL;
    }
    bool follows_time = of_time && matcher_profile(matcher, column)->dates == 0 &&
                        column_holds_times(matcher_profile(matcher, column - 1));
    return follows_time || (of_place && strcmp(end_before, "pickup") == 0) ? end_before : NULL;
}

void matcher_lend_ends(Matcher *matcher) {
    const char *end_before = NULL;
    for (int32_t column = 0; column < min32(matcher->layout.header->count, NEIGHBOURS_MAX);
         column++) {
        Meaning *meaning = &matcher->columns[column].meaning;
        int32_t twin = NO_COLUMN;
        const char *lent = end_by_position(matcher, column, end_before, &twin);
        if (lent) {
            meaning_add(meaning, lent);
        }
        if (lent && twin != NO_COLUMN) {
            meaning_add(&matcher->columns[twin].meaning,
                        strcmp(lent, "pickup") == 0 ? "delivery" : "pickup");
        }
        end_before = end_named(meaning) ? end_named(meaning) : end_before;
    }
}

static void move_source(Layout *layout, int32_t from, int32_t to) {
    if (from >= 0 && layout->sources[from].column != NO_COLUMN) {
        layout->sources[to] = layout->sources[from];
        layout->sources[from] = layout_empty().sources[from];
    }
}

/* A place without a column that names it outright goes by its town, else by its postcode. */
static void name_place(Matcher *matcher, int32_t place) {
    Layout *layout = &matcher->layout;
    const FieldSource *source = &layout->sources[place];
    int32_t outright = LIKENESS_BY_WORDS * LIKENESS_POINTS - OUTRIGHT_PHRASES * PHRASE_POINTS;
    if (source->score <= outright) {
        move_source(layout, record_place_part(matcher->kind, place, "town"), place);
    }
    if (source->column == NO_COLUMN && matcher->kind == RECORD_LOCATIONS) {
        layout->sources[place] = layout->sources[record_field_index(matcher->kind, "name")];
    }
    if (source->column == NO_COLUMN) {
        move_source(layout, record_place_part(matcher->kind, place, "postcode"), place);
    }
    /* "Pickup from" is a field's very name, but may as well stand over places. */
    int32_t time = record_field_index(matcher->kind, "pickup_from");
    int32_t column = time < 0 ? NO_COLUMN : layout->sources[time].column;
    if (source->column == NO_COLUMN && column != NO_COLUMN &&
        meaning_match(&matcher->columns[column].meaning, matcher->fields[place].phrases) >= 0 &&
        !column_holds_times(matcher_profile(matcher, column))) {
        move_source(layout, time, place);
    }
}

/* "Due at" is a hard deadline too, unless the file puts a price on being late. */
static void harden_due(Matcher *matcher) {
    int32_t due = record_field_index(RECORD_ORDERS, "due_at");
    int32_t deadline = record_field_index(RECORD_ORDERS, "deliver_until");
    const FieldSource *sources = matcher->layout.sources;
    if (sources[due].likeness == LIKENESS_EXACT && sources[deadline].column == NO_COLUMN &&
        sources[record_field_index(RECORD_ORDERS, "late_cost_per_hour")].column == NO_COLUMN &&
        strcmp(matcher->layout.header->cells[sources[due].column].text, "due_at") != 0) {
        move_source(&matcher->layout, due, deadline);
    }
}

/* A column with both places serves unless each has its own. */
static void weigh_lane(Matcher *matcher) {
    FieldSource *sources = matcher->layout.sources;
    int32_t lane = record_field_index(RECORD_ORDERS, "lane");
    int32_t ends[] = {record_field_index(RECORD_ORDERS, "origin"),
                      record_field_index(RECORD_ORDERS, "destination")};
    FieldSource none = layout_empty().sources[lane];
    if (sources[lane].likeness != LIKENESS_MAPPED && sources[ends[0]].column != NO_COLUMN &&
        sources[ends[1]].column != NO_COLUMN) {
        sources[lane] = none;
    } else if (sources[lane].column != NO_COLUMN) {
        sources[ends[0]] = sources[ends[1]] = none;
    }
}

static bool has_dates(Matcher *matcher, int32_t field) {
    int32_t column = matcher->layout.sources[field].column;
    return column != NO_COLUMN && matcher_profile(matcher, column)->dates > 0;
}

static bool names_shift(Matcher *matcher, int32_t field) {
    const FieldSource *source = &matcher->layout.sources[field];
    return source->column != NO_COLUMN && source->likeness != LIKENESS_MAPPED &&
           matcher_profile(matcher, source->column)->filled > 0 &&
           meaning_has(&matcher->columns[source->column].meaning, "shift");
}

/* A shift's hours are those of one day if a date stands beside them, and else of every day. */
static void place_shifts(Matcher *matcher) {
    FieldSource *sources = matcher->layout.sources;
    int32_t day = record_field_index(RECORD_VEHICLES, "availability");
    int32_t from = record_field_index(RECORD_VEHICLES, "available_from");
    int32_t until = record_field_index(RECORD_VEHICLES, "available_until");
    int32_t shifts = record_field_index(RECORD_VEHICLES, "shifts");
    if (has_dates(matcher, day) && sources[day].clock == NO_COLUMN &&
        sources[shifts].likeness == LIKENESS_BY_WORDS) {
        sources[day].clock = sources[shifts].column;
        sources[shifts] = layout_empty().sources[shifts];
    } else if (!has_dates(matcher, day) && !has_dates(matcher, from) &&
               !has_dates(matcher, until) && names_shift(matcher, from) &&
               names_shift(matcher, until)) {
        move_source(&matcher->layout, from, record_field_index(RECORD_VEHICLES, "opens"));
        move_source(&matcher->layout, until, record_field_index(RECORD_VEHICLES, "closes"));
    }
}

void matcher_reassign(Matcher *matcher) {
    for (int32_t field = 0; matcher->fields[field].name; field++) {
        if (field_is_place(&matcher->fields[field])) {
            name_place(matcher, field);
        }
    }
    if (matcher->kind == RECORD_VEHICLES) {
        place_shifts(matcher);
    } else if (matcher->kind == RECORD_ORDERS) {
        weigh_lane(matcher);
        harden_due(matcher);
    }
}
