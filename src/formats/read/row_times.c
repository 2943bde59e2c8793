/* Makes windows of a row's dates, times of day and spans. All are ISO 8601 text here. */
#include "formats/read/row_shape.h"

#include "formats/read/date_text.h"
#include "model/calendar.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DATE_BYTES = sizeof "2030-03-04" - 1, MOMENT_BYTES = sizeof "2030-03-04T08:00:00" - 1 };

typedef struct WindowTimes {
    RowTime lone, early, late;
} WindowTimes;

static WindowFields window_fields(RecordKind kind, const char *lone, const char *from,
                                  const char *until) {
    return (WindowFields){record_field_index(kind, lone), record_field_index(kind, from),
                          record_field_index(kind, until)};
}

void row_shape_plan_times(RowShape *shape, FieldSet present) {
    RecordKind kind = shape->kind;
    int32_t moment = record_field_index(kind, kind == RECORD_REPORTS ? "free_at" : "due_at");
    shape->moment = field_set_has(present, moment) ? moment : -1;
    shape->date = record_field_index(kind, "date");
    shape->recorded_pickup = record_field_index(kind, "recorded_pickup");
    if (kind == RECORD_ORDERS) {
        shape->windows[0] = window_fields(kind, "pickup", "pickup_from", "pickup_until");
        shape->windows[1] = window_fields(kind, "delivery", "deliver_from", "deliver_until");
    } else if (kind == RECORD_VEHICLES) {
        shape->windows[0] =
            window_fields(kind, "availability", "available_from", "available_until");
    }
    for (int32_t i = 0; i < (kind == RECORD_ORDERS ? 2 : kind == RECORD_VEHICLES); i++) {
        WindowFields window = shape->windows[i];
        FieldSet ends = field_set_of(window.from) | field_set_of(window.until);
        FieldSet others =
            i == 0 ? field_set_of(shape->date) | field_set_of(shape->recorded_pickup) : 0;
        if (present & (ends | field_set_of(window.lone) | others)) {
            shape->window_count = i + 1;
            /* An update of a vehicle must leave alone the end that the file does not have. */
            shape->fields |=
                kind == RECORD_ORDERS || field_set_has(present, window.lone) ? ends : 0;
        }
    }
}

static bool is_clock(const char *time) { return time && *time == 'T'; }
static bool is_day(const char *time) { return time && *time != 'T' && !time[DATE_BYTES]; }
static const char *either(const char *first, const char *second) { return first ? first : second; }

static const char *dated(RowTime time) { return is_clock(time.from) ? NULL : time.from; }

/* A time of day on the day of `day`, or on the next if it would come before `not_before`. */
static const char *on_day(const char *time, const char *day, const char *not_before, Arena *arena) {
    if (!is_clock(time) || !day) {
        return time;
    }
    const char *moment = arena_format(arena, "%.*s%s", DATE_BYTES, day, time);
    if (!not_before || is_clock(not_before) || strncmp(moment, not_before, MOMENT_BYTES) >= 0) {
        return moment;
    }
    Date next = calendar_date(
        calendar_day((Date){strtol(day, NULL, 10), (int32_t)strtol(day + strlen("2030-"), NULL, 10),
                            (int32_t)strtol(day + strlen("2030-03-"), NULL, 10)}) +
        1);
    return next.year > 9999 ? moment
                            : arena_format(arena, "%04d-%02d-%02d%s", (int)next.year, next.month,
                                           next.day, time);
}

static RowTime span_on_day(RowTime time, const char *day, const char *not_before, Arena *arena) {
    time.from = on_day(time.from, day, time.until ? NULL : not_before, arena);
    time.until = on_day(time.until, dated(time), time.from, arena);
    return time;
}

RowTime row_time_join(RowTime date, RowTime clock, Arena *arena) {
    if (!clock.from) {
        return date;
    }
    RowTime joined = span_on_day(clock, dated(date), NULL, arena);
    if (date.until && !is_clock(date.until)) {
        joined.until = clock.until ? on_day(clock.until, date.until, NULL, arena) : date.until;
    }
    return joined;
}

static WindowTimes times_of(const RowDraft *draft, WindowFields window) {
    return (WindowTimes){draft->times[window.lone], draft->times[window.from],
                         draft->times[window.until]};
}

static const char *own_day(const WindowTimes *times) {
    return either(dated(times->lone), either(dated(times->early), dated(times->late)));
}

/* A column for one end outranks a lone time. A lone date is that whole day; a lone time is the
 * earliest, or for a delivery the deadline. */
static RowTime make_window(WindowTimes times, bool is_delivery, const char *spare_day,
                           const char *not_before, Arena *arena) {
    not_before = own_day(&times) ? NULL : not_before;
    const char *day = either(own_day(&times), spare_day);
    RowTime lone = span_on_day(times.lone, day, not_before, arena);
    RowTime early = span_on_day(times.early, day, NULL, arena);
    RowTime late = span_on_day(times.late, day, either(early.from, not_before), arena);
    if (lone.from && !lone.until) {
        lone = is_day(lone.from) ? (RowTime){lone.from, lone.from}
               : is_delivery     ? (RowTime){NULL, lone.from}
                                 : lone;
    }
    late = late.until ? late : (RowTime){NULL, late.from};
    return (RowTime){either(early.from, either(late.from, lone.from)),
                     either(late.until, either(early.until, lone.until))};
}

/* A column that says only "Date" is the pickup's, unless that has its own. Beside a delivery date
 * it may as well be the day of ordering, so it is then only the earliest. */
static void lend_date(const RowShape *shape, RowDraft *draft, WindowTimes *pickup,
                      const WindowTimes *delivery) {
    RowTime date = draft->times[shape->date];
    if (!pickup->lone.from && (is_clock(date.from) || !own_day(pickup))) {
        bool earliest_only = own_day(delivery) && !pickup->early.from;
        *(earliest_only ? &pickup->early : &pickup->lone) = date;
    } else if (is_clock(date.from) && is_day(pickup->lone.from)) {
        pickup->lone = row_time_join(pickup->lone, date, &draft->arena);
    }
    if (shape->options->is_load_list && !pickup->lone.from && !pickup->early.from &&
        !pickup->late.from) {
        pickup->lone = draft->times[shape->recorded_pickup];
    }
}

static void store_end(const RowShape *shape, RowDraft *draft, int32_t field, const char *time) {
    const char *name = record_fields(shape->kind)[field].name;
    draft->record.values[field].text = is_clock(time) ? NULL : time;
    if (is_clock(time) && draft->faults->count == 0) {
        remarks_add(draft->faults,
                    "row %" PRId64 ": %s is %.5s, a time without a date; add a column of dates, or "
                    "give the day with --plan-start",
                    draft->record.row, name, time + 1);
    } else if (time && !field_set_has(shape->fields, field)) {
        remarks_add(draft->faults,
                    "row %" PRId64 ": a span stands where one time belongs; add a column %s, or "
                    "give --map availability=HEADING",
                    draft->record.row, name);
    }
}

void row_shape_times(const RowShape *shape, RowDraft *draft) {
    WindowTimes times[2] = {times_of(draft, shape->windows[0])};
    const char *day = shape->options->day;
    if (shape->kind == RECORD_ORDERS && shape->window_count > 0) {
        times[1] = times_of(draft, shape->windows[1]);
        lend_date(shape, draft, &times[0], &times[1]);
        day = either(dated(draft->times[shape->date]), either(own_day(&times[1]), day));
    }
    const char *not_before = NULL;
    for (int32_t i = 0; i < shape->window_count; i++) {
        RowTime window = make_window(times[i], i == 1, day, not_before, &draft->arena);
        store_end(shape, draft, shape->windows[i].from, window.from);
        store_end(shape, draft, shape->windows[i].until, window.until);
        not_before = is_clock(window.from) ? NULL : window.from;
        day = either(not_before, either(own_day(&times[i]), day));
    }
    if (shape->moment >= 0) {
        RowTime moment = span_on_day(draft->times[shape->moment], day, not_before, &draft->arena);
        const char *time = either(moment.until, moment.from);
        /* What is due on a day is late only once that day is over. */
        bool lasts_all_day = shape->kind == RECORD_ORDERS && is_day(time);
        store_end(shape, draft, shape->moment,
                  lasts_all_day ? arena_format(&draft->arena, "%sT23:59:59", time) : time);
    }
}

const char *typed_time_in_iso(const char *text, Reading dates, Arena *arena) {
    DateText date = date_text_parse(text);
    if (!*date.day_first && !*date.month_first) {
        date = clock_text_parse(text);
    }
    bool open =
        *date.day_first && *date.month_first && strcmp(date.day_first, date.month_first) != 0;
    const char *iso =
        (open ? dates == READING_DAY_FIRST : *date.day_first) ? date.day_first : date.month_first;
    return *iso && !(open && dates == READING_UNKNOWN) ? arena_text(arena, iso) : NULL;
}
