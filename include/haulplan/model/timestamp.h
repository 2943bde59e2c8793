/* ISO 8601 timestamps. */
#ifndef HAULPLAN_MODEL_TIMESTAMP_H
#define HAULPLAN_MODEL_TIMESTAMP_H

#include "haulplan/model/time_zone.h"

bool timestamp_parse(const char *text, TimeZone *zone, TimestampEdge edge, Instant *instant);

typedef struct TimestampText {
    char text[40];
} TimestampText;

/* As in 2030-03-04T08:00:00-03:00. */
TimestampText timestamp_format(Instant instant, TimeZone *zone);
/* As in 2030-03-04T11:00:00Z. */
TimestampText timestamp_format_utc(Instant instant);

#endif
