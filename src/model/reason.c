/* The stable codes of `unassigned.reason`. */
#include "haulplan/model/reason.h"

const char *reason_code(Reason reason) {
    static const char *const codes[REASON_COUNT] = {
        [REASON_INVALID_ORDER] = "invalid_order",
        [REASON_UNKNOWN_PLACE] = "unknown_place",
        [REASON_PINNED_VEHICLE_UNAVAILABLE] = "pinned_vehicle_unavailable",
        [REASON_NO_VEHICLES] = "no_vehicles",
        [REASON_MISSING_LEG] = "missing_leg",
        [REASON_TOO_HEAVY] = "too_heavy",
        [REASON_EQUIPMENT] = "equipment",
        [REASON_WINDOW_IMPOSSIBLE] = "window_impossible",
        [REASON_SHIFT_IMPOSSIBLE] = "shift_impossible",
        [REASON_FLEET_FULL] = "fleet_full",
        [REASON_TIME_LIMIT] = "time_limit",
        [REASON_RIDE_TOO_LONG] = "ride_too_long",
        [REASON_PLACE_CLOSED] = "place_closed",
        [REASON_OUT_OF_HOURS] = "out_of_hours",
        [REASON_BAYS_FULL] = "bays_full",
        [REASON_CHAIN_BROKEN] = "chain_broken",
    };
    return codes[reason];
}
