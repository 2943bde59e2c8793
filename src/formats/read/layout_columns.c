/* Gives a header's columns to fields. Each column claims the fields that its heading and cells fit,
 * and the best claims are granted first. */
#include "formats/read/matcher.h"

#include "formats/read/units_text.h"
#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>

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
    const ColumnProfile *profile = matcher_profile(matcher, column);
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
        } else if (phrase >= 0 &&
                   column_could_be(matcher_profile(matcher, column), meaning, field)) {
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
    const ColumnProfile *profile = matcher_profile(matcher, column);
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
                       column_profiles_agree(matcher_profile(matcher, claim.column),
                                             matcher_profile(matcher, source->column));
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
        matcher_lend_ends(&matcher);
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
    matcher_reassign(&matcher);
    judge_layout(&matcher);
    free(matcher.claims);
    arena_free(&matcher.arena);
    return matcher.layout;
}
