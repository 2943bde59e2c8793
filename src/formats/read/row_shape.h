/* Works a row's parts into its fields: a town and its state into one place, and a date and its
 * times into a window. */
#ifndef HAULPLAN_FORMATS_READ_ROW_SHAPE_H
#define HAULPLAN_FORMATS_READ_ROW_SHAPE_H

#include "haulplan/formats/table_reader.h"

/* A time as one cell, or a date's and a clock's cell, gave it. NULL where it gave nothing. */
typedef struct RowTime {
    const char *from;
    const char *until; /* of a span */
} RowTime;

/* A row between its cells and its record. Texts may live in the arena. */
typedef struct RowDraft {
    Record record;
    RowTime times[RECORD_FIELDS_MAX];
    Remarks *faults, *notes;
    bool told_of_periods[2]; /* that were rewritten, without and with a guess at the afternoon */
    Arena arena;
} RowDraft;

/* Indexes of fields; -1 for one that the kind lacks. */
typedef struct PlaceFields {
    int32_t place, area, latitude, longitude, point;
    int32_t parts[4]; /* town, state, country and postcode; -1 also if the file lacks it */
} PlaceFields;

typedef struct WindowFields {
    int32_t lone, from, until;
} WindowFields;

typedef struct PeriodFields {
    int32_t whole, days, opens, closes, weekdays[7];
} PeriodFields;

typedef struct RowShape {
    RecordKind kind;
    const TableOptions *options;
    FieldSet fields; /* that its records have */
    PlaceFields places[2];
    int32_t place_count;
    int32_t lane;            /* -1 unless the file has that field */
    WindowFields windows[2]; /* an order's pickup and delivery, or a vehicle's day */
    int32_t window_count, date, recorded_pickup;
    int32_t moment; /* a time that is no end of a window; -1 unless the file has one */
    PeriodFields periods;
} RowShape;

/* `present` are the fields that have columns. */
RowShape row_shape_begin(RecordKind kind, FieldSet present, const TableOptions *options);
void row_shape_plan_places(RowShape *shape, FieldSet present);
void row_shape_plan_times(RowShape *shape, FieldSet present);
void row_shape_plan_periods(RowShape *shape, FieldSet present);

void row_shape_places(const RowShape *shape, RowDraft *draft);
void row_shape_times(const RowShape *shape, RowDraft *draft);
void row_shape_periods(const RowShape *shape, RowDraft *draft);

/* The time that a date and the time of day beside it make. */
RowTime row_time_join(RowTime date, RowTime clock, Arena *arena);

#endif
