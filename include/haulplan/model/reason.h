/* Why a load is left out: the codes of `unassigned.reason`. */
#ifndef HAULPLAN_MODEL_REASON_H
#define HAULPLAN_MODEL_REASON_H

typedef enum Reason {
    REASON_INVALID_ORDER,
    REASON_UNKNOWN_PLACE,
    REASON_PINNED_VEHICLE_UNAVAILABLE,
    REASON_NO_VEHICLES,
    REASON_MISSING_LEG,
    REASON_TOO_HEAVY,
    REASON_EQUIPMENT,
    REASON_WINDOW_IMPOSSIBLE,
    REASON_SHIFT_IMPOSSIBLE,
    REASON_FLEET_FULL,
    REASON_TIME_LIMIT,
    REASON_COUNT,
} Reason;

const char *reason_code(Reason reason);

#endif
