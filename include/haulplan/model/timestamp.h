/* ISO 8601 timestamps and IANA time zones. */
#ifndef HAULPLAN_MODEL_TIMESTAMP_H
#define HAULPLAN_MODEL_TIMESTAMP_H

#include "haulplan/model/units.h"

/* Wherever a zone is taken, NULL is UTC. */
typedef struct TimeZone TimeZone;

/* NULL if the system knows no zone of that name. */
TimeZone *time_zone_open(const char *name);
void time_zone_close(TimeZone *zone);

/* Settles a date without a time, and a local time that occurs twice. */
typedef enum TimestampEdge { TIMESTAMP_FROM, TIMESTAMP_UNTIL } TimestampEdge;

bool timestamp_parse(const char *text, TimeZone *zone, TimestampEdge edge, Instant *instant);

typedef struct TimestampText {
    char text[40];
} TimestampText;

/* As in 2030-03-04T08:00:00-03:00. */
TimestampText timestamp_format(Instant instant, TimeZone *zone);
/* As in 2030-03-04T11:00:00Z. */
TimestampText timestamp_format_utc(Instant instant);

#endif
