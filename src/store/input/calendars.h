/* The opening hours, shifts and time zones that a batch names. Many rows share one, so each is
 * parsed, opened and laid out only once. */
#ifndef HAULPLAN_STORE_INPUT_CALENDARS_H
#define HAULPLAN_STORE_INPUT_CALENDARS_H

#include "haulplan/model/code.h"
#include "haulplan/model/opening_hours.h"
#include "store/input/row.h"

/* A zeroed one is empty. */
typedef struct Calendars {
    CodeSet texts; /* numbered as `items` */
    struct KnownCalendar *items;
    int32_t capacity;
    struct KnownZone *zones;
    int32_t period_count; /* laid out so far */
    Arena arena;
} Calendars;

/* Reads a column in the notation of opening hours. -1 if it is not given, or is a fault of the row.
 */
int32_t calendars_read(Calendars *calendars, Row *row, int column);
/* As it was first spelt. */
const char *calendars_text(const Calendars *calendars, int32_t index);

/* NULL if the name is unknown. */
TimeZone *calendars_zone(Calendars *calendars, const char *name);

/* The same calendar, zone and span give the same array, in `arena`. False once all the arrays
 * together have more than `most` periods. */
bool calendars_lay_out(Calendars *calendars, int32_t index, const TimeZone *zone, Window span,
                       int32_t most, Arena *arena, Periods *periods);

void calendars_free(Calendars *calendars);

#endif
