/* Drivers' hours as data: the rows of `hours_rules` and `driver_hours`. */
#ifndef HAULPLAN_MODEL_HOURS_RULE_H
#define HAULPLAN_MODEL_HOURS_RULE_H

#include "haulplan/model/units.h"

typedef enum PauseKind { PAUSE_BREAK, PAUSE_REST, PAUSE_WEEKLY_REST, PAUSE_KIND_COUNT } PauseKind;

/* What may lie between two pauses of a length. Each is FOREVER, or at most DURATION_MAX. */
typedef struct HoursLimit {
    PauseKind kind;
    Seconds pause; /* positive */
    Seconds driving, work, elapsed;
    bool handling_counts; /* loading and unloading are part of a pause */
} HoursLimit;

typedef struct HoursRule {
    const char *name;
    HoursLimit limits[PAUSE_KIND_COUNT]; /* by ascending length of pause */
    int32_t count;
} HoursRule;

/* Since the driver's last pause of one kind, at the moment when the vehicle becomes available. Each
 * is at most DURATION_MAX. */
typedef struct HoursUsed {
    Seconds driving, work, elapsed;
    int64_t given; /* 0 for a fresh driver; wide, so that these compare byte for byte */
} HoursUsed;

#endif
