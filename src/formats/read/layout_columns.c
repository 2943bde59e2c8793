/* Gives a header's columns to fields. Each column claims the fields that its heading and cells fit,
 * and the best claims are granted first. */
#include "formats/read/layout.h"

#include "formats/read/units_text.h"
#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_END "pickup|sender"
#define LAST_END "delivery|receiver|arrival"

enum { LIKENESS_POINTS = 1000, PHRASE_POINTS = 10, UNKNOWN_WORD_POINTS = 5 };

/* A place's first phrases name it outright; the rest name its address, its code or a firm there. */
enum { OUTRIGHT_PHRASES = 2 };

/* Only this many columns are compared with each other. */
enum { NEIGHBOURS_MAX = 256 };

typedef struct HeaderColumn {
    Meaning meaning;
    ColumnProfile *profile; /* made when it is first needed */
    bool taken;
} HeaderColumn;

typedef struct ColumnClaim {
    int32_t column, field;
    Likeness likeness;
    int32_t score;
} ColumnClaim;

typedef struct Matcher {
    Layout layout;
    RecordKind kind;
    const RecordField *fields;
    const TableOptions *options;
    const SheetRow *body, *end;
    HeaderColumn *columns;
    ColumnClaim *claims;
    int32_t claim_count, claim_capacity;
    Arena arena;
} Matcher;

static const ColumnProfile *profile_of(Matcher *matcher, int32_t column) {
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
        column_holds_times(profile_of(matcher, column));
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
    bool follows_time = of_time && profile_of(matcher, column)->dates == 0 &&
                        column_holds_times(profile_of(matcher, column - 1));
    return follows_time || (of_place && strcmp(end_before, "pickup") == 0) ? end_before : NULL;
}

static void lend_ends(Matcher *matcher) {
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

static void add_claim(Matcher *matcher, int32_t column, int32_t field, Likeness likeness,
                      int32_t penalty) {
    RESERVE(matcher->claims, matcher->claim_capacity, matcher->claim_count + 1);
    matcher->claims[matcher->claim_count++] =
        (ColumnClaim){column, field, likeness, (int32_t)likeness * LIKENESS_POINTS - penalty};
}

/* False if no mapping speaks of the column. */
static bool claim_as_mapped(Matcher *matcher, int32_t column) {
    bool mapped = false;
    for (int32_t i = 0; i < matcher->options->mapping_count; i++) {
        const ColumnMapping *mapping = &matcher->options->mappings[i];
        int32_t field = mapping->field ? record_field_index(matcher->kind, mapping->field) : -1;
        if ((field >= 0 || !mapping->field) &&
            mapping_names(mapping, matcher->layout.header, column)) {
            mapped = true;
            if (field >= 0) {
                add_claim(matcher, column, field, LIKENESS_MAPPED, 0);
            }
        }
    }
    return mapped;
}

/* Even a usual heading, such as "Pickup" or "Available", may stand over dates, and "Unit" over kg.
 */
static bool cells_refute(Matcher *matcher, int32_t column, const RecordField *field) {
    const ColumnProfile *profile = profile_of(matcher, column);
    if (meaning_has(&matcher->columns[column].meaning, "unit") &&
        column_mostly(profile, profile->units)) {
        return true;
    }
    if (field->type == VALUE_PERIODS && field->role == ROLE_PART) {
        return profile->periods + profile->flags == 0;
    }
    if (field->type == VALUE_MINUTES &&
        column_mostly(profile, profile->periods - profile->numbers)) {
        return true;
    }
    return (field->type == VALUE_PLACE || field->type == VALUE_FLAG) && column_holds_times(profile);
}

/* A "Source date" or a "Dispatch time" may be the pickup's, but not beside a "Pickup date". */
static bool is_vague(const Meaning *meaning, const RecordField *field) {
    return field->type == VALUE_TIMESTAMP &&
           word_is_listed(meaning->words, strcspn(meaning->words, " "),
                          " source src dispatch despacho ship shipping versand etd ");
}

static void claim_fields(Matcher *matcher, int32_t column) {
    const Meaning *meaning = &matcher->columns[column].meaning;
    Heading heading = heading_of(matcher->layout.header->cells[column].text);
    for (int32_t index = 0; matcher->fields[index].name && meaning->count + *heading.key != 0;
         index++) {
        const RecordField *field = &matcher->fields[index];
        Likeness likeness = heading_likeness(&heading, field);
        int32_t phrase = likeness ? -1 : meaning_match(meaning, field->phrases);
        if (likeness && !cells_refute(matcher, column, field)) {
            add_claim(matcher, column, index, likeness, 0);
        } else if (phrase >= 0 && column_could_be(profile_of(matcher, column), meaning, field)) {
            add_claim(matcher, column, index, LIKENESS_BY_WORDS,
                      phrase * PHRASE_POINTS + meaning_has(meaning, "*") * UNKNOWN_WORD_POINTS +
                          is_vague(meaning, field));
        }
    }
}

static int compare_claims(const void *left, const void *right) {
    const ColumnClaim *a = left;
    const ColumnClaim *b = right;
    return a->score != b->score     ? compare64(b->score, a->score)
           : a->column != b->column ? compare64(a->column, b->column)
                                    : compare64(a->field, b->field);
}

static bool holds_clocks(Matcher *matcher, int32_t column) {
    const ColumnProfile *profile = profile_of(matcher, column);
    const Meaning *meaning = &matcher->columns[column].meaning;
    return (profile->clocks + profile->bare_clocks > 0 && profile->dates == 0) ||
           (meaning_has(meaning, "time|window") && !meaning_has(meaning, "date"));
}

static bool names_town(const Matcher *matcher, int32_t column) {
    return meaning_has(&matcher->columns[column].meaning, "town");
}

/* A field that is taken may still get a time of day for its date, or a rival. */
static void press_claim(Matcher *matcher, ColumnClaim claim) {
    FieldSource *source = &matcher->layout.sources[claim.field];
    const RecordField *field = &matcher->fields[claim.field];
    bool overruled = source->likeness == LIKENESS_MAPPED && claim.likeness != LIKENESS_MAPPED;
    if (field->type == VALUE_TIMESTAMP && source->clock == NO_COLUMN &&
        holds_clocks(matcher, claim.column) != holds_clocks(matcher, source->column)) {
        bool is_clock = holds_clocks(matcher, claim.column);
        source->clock = is_clock ? claim.column : source->column;
        source->column = is_clock ? source->column : claim.column;
        matcher->columns[claim.column].taken = true;
    } else if (claim.score == source->score && claim.likeness == LIKENESS_LOOSE &&
               names_town(matcher, claim.column) != names_town(matcher, source->column)) {
        /* Of "Remetente" and "Cidade origem", the town is the place. */
        source->column = names_town(matcher, claim.column) ? claim.column : source->column;
        matcher->columns[claim.column].taken = true;
    } else if (!overruled && claim.score == source->score && source->rival == NO_COLUMN &&
               claim.column != source->column) {
        bool matters = field->need == NEED_REQUIRED ||
                       (claim.likeness > LIKENESS_BY_WORDS && !matcher->options->is_load_list);
        bool repeats = (claim.likeness == LIKENESS_BY_WORDS || matcher->options->is_load_list) &&
                       column_profiles_agree(profile_of(matcher, claim.column),
                                             profile_of(matcher, source->column));
        source->rival = matters && !repeats ? claim.column : NO_COLUMN;
    }
}

static void grant_claims(Matcher *matcher) {
    if (matcher->claim_count > 0) {
        qsort(matcher->claims, (size_t)matcher->claim_count, sizeof *matcher->claims,
              compare_claims);
    }
    for (int32_t i = 0; i < matcher->claim_count; i++) {
        ColumnClaim claim = matcher->claims[i];
        FieldSource *source = &matcher->layout.sources[claim.field];
        HeaderColumn *column = &matcher->columns[claim.column];
        if (column->taken && claim.likeness != LIKENESS_MAPPED) {
            continue;
        }
        if (source->column != NO_COLUMN) {
            press_claim(matcher, claim);
            continue;
        }
        ValueType type = matcher->fields[claim.field].type;
        type = strstr(matcher->fields[claim.field].name, "_per_km") ? VALUE_KM : type;
        bool is_angle = type == VALUE_LATITUDE || type == VALUE_LONGITUDE;
        *source = (FieldSource){
            claim.column,   NO_COLUMN,   NO_COLUMN,
            claim.likeness, claim.score, is_angle ? NULL : heading_measure(&column->meaning, type)};
        column->taken = true;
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
        !column_holds_times(profile_of(matcher, column))) {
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
    return column != NO_COLUMN && profile_of(matcher, column)->dates > 0;
}

static bool names_shift(Matcher *matcher, int32_t field) {
    const FieldSource *source = &matcher->layout.sources[field];
    return source->column != NO_COLUMN && source->likeness != LIKENESS_MAPPED &&
           profile_of(matcher, source->column)->filled > 0 &&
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

static bool has_part(const Matcher *matcher, int32_t place, const char *part) {
    return field_set_has(matcher->layout.fields, record_place_part(matcher->kind, place, part));
}

static void judge_layout(Matcher *matcher) {
    Layout *layout = &matcher->layout;
    for (int32_t field = 0; matcher->fields[field].name; field++) {
        layout->fields |= layout->sources[field].column == NO_COLUMN ? 0 : field_set_of(field);
    }
    bool complete = true;
    bool needs_choice = false;
    bool has_choice = false;
    for (int32_t index = 0; matcher->fields[index].name; index++) {
        const RecordField *field = &matcher->fields[index];
        bool present = field_set_has(layout->fields, index);
        bool by_position =
            field_is_place(field) && matcher->kind != RECORD_LOCATIONS &&
            (has_part(matcher, index, "point") ||
             (has_part(matcher, index, "latitude") && has_part(matcher, index, "longitude")));
        layout->score += present + (layout->sources[index].clock != NO_COLUMN);
        if (field->need == NEED_REQUIRED) {
            complete &= present || by_position ||
                        field_set_has(layout->fields, record_field_index(matcher->kind, "lane"));
            layout->guessed |= layout->sources[index].likeness <= LIKENESS_BY_WORDS;
        }
        needs_choice |= field->need == NEED_ONE_OF;
        has_choice |= present && field->need == NEED_ONE_OF;
    }
    layout->shape = complete && has_choice == needs_choice ? LAYOUT_LIST : LAYOUT_NONE;
}

/* A plan that haulplan exported has the order's own columns after its own, and those may be called
 * anything. */
static bool is_exported_plan(const SheetRow *header, RecordKind kind) {
    int32_t found = 0;
    for (int32_t column = 0; column < header->count && record_kind_is_plan(kind); column++) {
        const char *text = header->cells[column].text;
        found += strcmp(text, "vehicle") == 0 || strcmp(text, "seq") == 0 ||
                 strcmp(text, "order_id") == 0;
    }
    return found >= 3;
}

Layout layout_of_header(const SheetRow *header, const SheetRow *body, const SheetRow *end,
                        RecordKind kind, const TableOptions *options) {
    Matcher matcher = {.layout = layout_empty(),
                       .kind = kind,
                       .fields = record_fields(kind),
                       .options = options,
                       .body = body,
                       .end = end};
    matcher.layout.header = header;
    matcher.layout.exported = is_exported_plan(header, kind);
    matcher.columns = arena_zeroed(&matcher.arena, (size_t)header->count, sizeof *matcher.columns);
    for (int32_t column = 0; column < header->count; column++) {
        matcher.columns[column].meaning = meaning_of(header->cells[column].text);
    }
    if (kind == RECORD_ORDERS || kind == RECORD_COSTS) {
        lend_ends(&matcher);
    }
    for (int32_t column = 0; column < header->count; column++) {
        const SheetCell *cell = &header->cells[column];
        if (!claim_as_mapped(&matcher, column) && cell->length > 0 &&
            cell->source != CELL_MERGED_ACROSS &&
            (!matcher.layout.exported || record_field_index(kind, cell->text) >= 0)) {
            claim_fields(&matcher, column);
        }
    }
    grant_claims(&matcher);
    for (int32_t field = 0; matcher.fields[field].name; field++) {
        if (field_is_place(&matcher.fields[field])) {
            name_place(&matcher, field);
        }
    }
    if (kind == RECORD_VEHICLES) {
        place_shifts(&matcher);
    } else if (kind == RECORD_ORDERS) {
        weigh_lane(&matcher);
        harden_due(&matcher);
    }
    judge_layout(&matcher);
    free(matcher.claims);
    arena_free(&matcher.arena);
    return matcher.layout;
}
