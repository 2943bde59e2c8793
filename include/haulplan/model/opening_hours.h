/* Opening hours and shifts, in the part of OpenStreetMap's notation that docs/manual/hours.md
 * lists. */
#ifndef HAULPLAN_MODEL_OPENING_HOURS_H
#define HAULPLAN_MODEL_OPENING_HOURS_H

#include "haulplan/base/error.h"
#include "haulplan/base/memory.h"
#include "haulplan/model/periods.h"
#include "haulplan/model/time_zone.h"

typedef struct OpeningHours OpeningHours;

/* The result lives in the arena. NULL if the text is bad; the error then reads as in
 * "at character 7, expected a time such as 08:00". */
const OpeningHours *opening_hours_parse(const char *text, Arena *arena, Error *error);

/* The periods within `span`, which must be finite, by the zone's clocks. They live in the arena,
 * and `items` is never NULL. False as soon as there are more than `most`. */
bool opening_hours_expand(const OpeningHours *hours, const TimeZone *zone, Window span,
                          int32_t most, Arena *arena, Periods *periods);

#endif
