/* Makes opening hours or shifts of a row's cells: one for all, one for each end, or one for each
 * day. */
#include "formats/read/row_shape.h"

#include "formats/read/cell_words.h"
#include "formats/read/periods_text.h"
#include "haulplan/model/opening_hours.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const char *const WEEKDAYS[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};

const char *typed_periods_in_notation(const char *typed, Arena *arena, Error *error) {
    PeriodsText periods = periods_text_parse(typed);
    /* The notation would take 8:00-5:00 for twenty-one hours. */
    if (!periods.took_afternoon && opening_hours_parse(typed, arena, error)) {
        return typed;
    }
    Error ignored;
    return *periods.text && opening_hours_parse(periods.text, arena,
                                                periods.took_afternoon ? error : &ignored)
               ? arena_text(arena, periods.text)
               : NULL;
}

void row_shape_plan_periods(RowShape *shape, FieldSet present) {
    RecordKind kind = shape->kind;
    PeriodFields *fields = &shape->periods;
    *fields = (PeriodFields){
        .whole = record_field_index(kind, kind == RECORD_LOCATIONS ? "opening_hours" : "shifts"),
        .days = record_field_index(kind, "days"),
        .opens = record_field_index(kind, "opens"),
        .closes = record_field_index(kind, "closes")};
    FieldSet all = field_set_of(fields->whole) | field_set_of(fields->days) |
                   field_set_of(fields->opens) | field_set_of(fields->closes);
    for (int32_t day = 0; day < ARRAY_LENGTH(WEEKDAYS); day++) {
        fields->weekdays[day] = record_field_index(kind, WEEKDAYS[day]);
        all |= field_set_of(fields->weekdays[day]);
    }
    shape->fields |= present & all ? field_set_of(fields->whole) : 0;
}

static const char *text_of(const RowDraft *draft, int32_t field) {
    const char *text = draft->record.values[field].text;
    return text ? text : "";
}

/* As one cell would have it; "" if the row gives none. A day's own cell outranks the others. */
static const char *join_cells(const PeriodFields *fields, RowDraft *draft) {
    Arena *arena = &draft->arena;
    const char *days = text_of(draft, fields->days);
    const char *opens = text_of(draft, fields->opens);
    const char *closes = text_of(draft, fields->closes);
    const char *typed = text_of(draft, fields->whole);
    if (*opens || *closes) {
        typed = arena_format(arena, "%s%s%s%s%s", typed, *typed ? ", " : "", opens,
                             *closes ? "-" : "", closes);
    }
    const char *own_hours = "";
    for (int32_t day = 0; day < ARRAY_LENGTH(WEEKDAYS); day++) {
        const char *hours = text_of(draft, fields->weekdays[day]);
        double is_open = *hours ? words_as_flag(hours) : NAN;
        if (is_open == 1) {
            days = arena_format(arena, "%s%s%s", days, *days ? "," : "", WEEKDAYS[day]);
        } else if (*hours) {
            own_hours = arena_format(arena, "%s; %s %s", own_hours, WEEKDAYS[day],
                                     is_open == 0 ? "off" : hours);
        }
    }
    if (*days) {
        typed = arena_format(arena, "%s %s", days, *typed ? typed : "24h");
    }
    typed = *own_hours ? arena_format(arena, "%s%s", typed, own_hours + (*typed ? 0 : strlen("; ")))
                       : typed;
    return typed;
}

void row_shape_periods(const RowShape *shape, RowDraft *draft) {
    const PeriodFields *fields = &shape->periods;
    const char *typed =
        field_set_has(shape->fields, fields->whole) ? join_cells(fields, draft) : "";
    if (!*typed) {
        return;
    }
    Error error;
    const char *name = record_fields(shape->kind)[fields->whole].name;
    const char *periods = typed_periods_in_notation(typed, &draft->arena, &error);
    draft->record.values[fields->whole].text = periods;
    if (!periods) {
        remarks_add(
            draft->faults,
            "row %" PRId64
            ": %s is '%s', but must be such as 8-17 or Mo-Fr 06:00-12:00,13:00-18:00; Sa off (%s)",
            draft->record.row, name, excerpt_of(typed).text, error.text);
    } else if (periods != typed &&
               !draft->told_of_periods[periods_text_parse(typed).took_afternoon]) {
        draft->told_of_periods[periods_text_parse(typed).took_afternoon] = true;
        remarks_add(draft->notes, "read %s such as '%s' as '%s'", name, excerpt_of(typed).text,
                    excerpt_of(periods).text);
    }
}
