/* Remembers each text of opening hours, each zone, and the periods that they give. */
#include "store/input/calendars.h"

#include <stdlib.h>
#include <string.h>

typedef struct KnownPeriods {
    const TimeZone *zone;
    Window span;
    Periods periods;
    struct KnownPeriods *next;
} KnownPeriods;

typedef struct KnownCalendar {
    const char *text;
    const OpeningHours *hours;
    KnownPeriods *laid_out;
} KnownCalendar;

typedef struct KnownZone {
    const char *name;
    TimeZone *zone;
    struct KnownZone *next;
} KnownZone;

/* The notation ignores letter case and outer spaces, as codes do. */
int32_t calendars_read(Calendars *calendars, Row *row, int column) {
    Cell text = row_text(row, column);
    if (!text.bytes) {
        return -1;
    }
    int32_t index = code_set_find(&calendars->texts, text.bytes, (size_t)text.length);
    if (index >= 0) {
        return index;
    }
    Error fault;
    const OpeningHours *hours = opening_hours_parse(text.bytes, &calendars->arena, &fault);
    if (!hours) {
        row_fault(row, "%s is '%s', which cannot be read: %s", column_name(row->statement, column),
                  quote_cell(text).text, fault.text);
        return -1;
    }
    index = code_set_add(&calendars->texts, text.bytes, (size_t)text.length);
    RESERVE(calendars->items, calendars->capacity, index + 1);
    calendars->items[index] =
        (KnownCalendar){arena_text(&calendars->arena, text.bytes), hours, NULL};
    return index;
}

const char *calendars_text(const Calendars *calendars, int32_t index) {
    return index < 0 ? NULL : calendars->items[index].text;
}

TimeZone *calendars_zone(Calendars *calendars, const char *name) {
    for (const KnownZone *known = calendars->zones; known; known = known->next) {
        if (strcmp(known->name, name) == 0) {
            return known->zone;
        }
    }
    TimeZone *zone = time_zone_open(name);
    if (zone) {
        KnownZone *known = arena_zeroed(&calendars->arena, 1, sizeof *known);
        *known = (KnownZone){arena_text(&calendars->arena, name), zone, calendars->zones};
        calendars->zones = known;
    }
    return zone;
}

bool calendars_lay_out(Calendars *calendars, int32_t index, const TimeZone *zone, Window span,
                       int32_t most, Arena *arena, Periods *periods) {
    KnownCalendar *calendar = &calendars->items[index];
    for (const KnownPeriods *known = calendar->laid_out; known; known = known->next) {
        if (known->zone == zone && known->span.from == span.from &&
            known->span.until == span.until) {
            *periods = known->periods;
            return true;
        }
    }
    if (!opening_hours_expand(calendar->hours, zone, span, most - calendars->period_count, arena,
                              periods)) {
        return false;
    }
    calendars->period_count += periods->count;
    KnownPeriods *known = arena_zeroed(&calendars->arena, 1, sizeof *known);
    *known = (KnownPeriods){zone, span, *periods, calendar->laid_out};
    calendar->laid_out = known;
    return true;
}

void calendars_free(Calendars *calendars) {
    for (const KnownZone *known = calendars->zones; known; known = known->next) {
        time_zone_close(known->zone);
    }
    code_set_free(&calendars->texts);
    free(calendars->items);
    arena_free(&calendars->arena);
    *calendars = (Calendars){0};
}
