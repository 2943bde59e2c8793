/* IANA time zones. A zone never changes once it is open, so threads may share it. */
#ifndef HAULPLAN_MODEL_TIME_ZONE_H
#define HAULPLAN_MODEL_TIME_ZONE_H

#include "haulplan/model/units.h"

/* Wherever a zone is taken, NULL is UTC. */
typedef struct TimeZone TimeZone;

/* NULL if the system knows no zone of that name. */
TimeZone *time_zone_open(const char *name);
void time_zone_close(TimeZone *zone);

/* Settles a date without a time, and a local time that occurs twice. */
typedef enum TimestampEdge { TIMESTAMP_FROM, TIMESTAMP_UNTIL } TimestampEdge;

/* Seconds east of UTC. */
int32_t time_zone_offset(const TimeZone *zone, Instant instant);

/* When the zone's clocks show `local`, which is counted like an Instant. A time that they skip
 * gives the moment of the skip. */
Instant time_zone_resolve(const TimeZone *zone, int64_t local, TimestampEdge edge);

#endif
