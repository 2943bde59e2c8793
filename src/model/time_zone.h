/* Offsets from UTC. A zone never changes once it is open, so threads may share it. */
#ifndef HAULPLAN_MODEL_TIME_ZONE_H
#define HAULPLAN_MODEL_TIME_ZONE_H

#include "haulplan/model/timestamp.h"

/* Seconds east of UTC. */
int32_t time_zone_offset(const TimeZone *zone, Instant instant);

/* When the zone's clocks show `local`, which is counted like an Instant. A time that they skip
 * gives the moment of the skip. */
Instant time_zone_resolve(const TimeZone *zone, int64_t local, TimestampEdge edge);

#endif
