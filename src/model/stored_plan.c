/* The columns of each kind of stored row. Reading and every export follow these lists. */
#include "haulplan/stored_plan.h"

/* clang-format off */
#define TYPE_OF(member)                                                                            \
    _Generic(((StoredRow *)0)->member,                                                             \
             const char *: FIELD_TEXT, int64_t: FIELD_INTEGER, double: FIELD_REAL, bool: FIELD_FLAG)
#define FIELD(row, name) {#name, TYPE_OF(row.name), offsetof(StoredRow, row.name)}
/* clang-format on */

#define BREAKDOWN(sums)                                                                            \
    FIELD(sums, loaded_cost), FIELD(sums, positioning_cost), FIELD(sums, empty_cost),              \
        FIELD(sums, return_cost), FIELD(sums, vehicle_cost), FIELD(sums, total_cost),              \
        FIELD(sums, loaded_minutes), FIELD(sums, empty_minutes), FIELD(sums, handling_minutes),    \
        FIELD(sums, waiting_minutes), FIELD(sums, loaded_km), FIELD(sums, empty_km)

static const Field batch_fields[] = {
    FIELD(batch, id), FIELD(batch, reference), FIELD(batch, status), FIELD(batch, error), {0}};

static const Field summary_fields[] = {FIELD(summary, method),
                                       FIELD(summary, objective),
                                       FIELD(summary, vehicle_use),
                                       FIELD(summary, currency),
                                       FIELD(summary, time_zone),
                                       FIELD(summary, quality),
                                       FIELD(summary, objective_value),
                                       FIELD(summary, lower_bound),
                                       FIELD(summary, gap),
                                       FIELD(summary, loads),
                                       FIELD(summary, unassigned_loads),
                                       FIELD(summary, vehicles_used),
                                       FIELD(summary, vehicles_available),
                                       BREAKDOWN(summary.sums),
                                       FIELD(summary, solve_ms),
                                       FIELD(summary, planned_at),
                                       {0}};

static const Field baseline_fields[] = {FIELD(baseline, loads),
                                        FIELD(baseline, vehicles_used),
                                        FIELD(baseline, objective_value),
                                        FIELD(baseline, keeps_limits),
                                        FIELD(baseline, comparable),
                                        BREAKDOWN(baseline.sums),
                                        {0}};

static const Field stages_fields[] = {FIELD(stages, assignment_cost),
                                      FIELD(stages, assignment_cycles),
                                      FIELD(stages, heuristic),
                                      FIELD(stages, heuristic_cost),
                                      FIELD(stages, cycles_cost),
                                      FIELD(stages, cycles_proven),
                                      FIELD(stages, method1_positioning),
                                      FIELD(stages, method1_empty),
                                      FIELD(stages, method2_positioning),
                                      FIELD(stages, method2_empty),
                                      {0}};

static const Field route_fields[] = {FIELD(route, vehicle),        FIELD(route, loads),
                                     FIELD(route, start_location), FIELD(route, end_location),
                                     FIELD(route, start_at),       FIELD(route, end_at),
                                     BREAKDOWN(route.sums),        FIELD(route, return_minutes),
                                     FIELD(route, return_km),      {0}};

static const Field load_fields[] = {
    FIELD(load, vehicle),         FIELD(load, seq),           FIELD(load, order_id),
    FIELD(load, order_reference), FIELD(load, load_no),       FIELD(load, quantity),
    FIELD(load, cargo),           FIELD(load, empty_from),    FIELD(load, origin),
    FIELD(load, destination),     FIELD(load, empty_cost),    FIELD(load, loaded_cost),
    FIELD(load, depart_at),       FIELD(load, load_at),       FIELD(load, unload_at),
    FIELD(load, finish_at),       FIELD(load, empty_minutes), FIELD(load, loaded_minutes),
    FIELD(load, empty_km),        FIELD(load, loaded_km),     {0}};

static const Field unassigned_fields[] = {
    FIELD(unassigned, order_id), FIELD(unassigned, order_reference), FIELD(unassigned, load_no),
    FIELD(unassigned, quantity), FIELD(unassigned, origin),          FIELD(unassigned, destination),
    FIELD(unassigned, reason),   FIELD(unassigned, detail),          {0}};

static const Field left_out_fields[] = {
    FIELD(unassigned, order_id),    FIELD(unassigned, order_reference),
    FIELD(unassigned, loads),       FIELD(unassigned, origin),
    FIELD(unassigned, destination), FIELD(unassigned, reason),
    FIELD(unassigned, detail),      {0}};

static const Field reason_fields[] = {FIELD(unassigned, reason), FIELD(unassigned, loads), {0}};

static const Field message_fields[] = {FIELD(message, severity),     FIELD(message, code),
                                       FIELD(message, source_table), FIELD(message, source_key),
                                       FIELD(message, message),      {0}};

static const Field fleet_option_fields[] = {
    FIELD(fleet_option, vehicles),   FIELD(fleet_option, objective_value),
    FIELD(fleet_option, total_cost), FIELD(fleet_option, unassigned_loads),
    FIELD(fleet_option, quality),    {0}};

static const Field classic_stop_fields[] = {FIELD(classic_stop, variant),
                                            FIELD(classic_stop, vehicle_no),
                                            FIELD(classic_stop, load_position),
                                            {0}};

static const Field place_fields[] = {FIELD(place, code),         FIELD(place, name),
                                     FIELD(place, latitude),     FIELD(place, longitude),
                                     FIELD(place, load_minutes), {0}};

static const Field loaded_lane_fields[] = {
    FIELD(lane, origin), FIELD(lane, destination), FIELD(lane, trips), {0}};

static const Field empty_lane_fields[] = {FIELD(lane, origin),
                                          FIELD(lane, destination),
                                          FIELD(lane, trips),
                                          FIELD(lane, cost),
                                          FIELD(lane, minutes),
                                          FIELD(lane, km),
                                          {0}};

const Field *stored_fields(RowKind kind) {
    static const Field *const fields[ROW_KIND_COUNT] = {
        [ROWS_BATCH] = batch_fields,
        [ROWS_SUMMARY] = summary_fields,
        [ROWS_BASELINE] = baseline_fields,
        [ROWS_STAGES] = stages_fields,
        [ROWS_ROUTES] = route_fields,
        [ROWS_LOADS] = load_fields,
        [ROWS_UNASSIGNED] = unassigned_fields,
        [ROWS_LEFT_OUT] = left_out_fields,
        [ROWS_REASONS] = reason_fields,
        [ROWS_MESSAGES] = message_fields,
        [ROWS_FLEET_OPTIONS] = fleet_option_fields,
        [ROWS_CLASSIC_STOPS] = classic_stop_fields,
        [ROWS_PLACES] = place_fields,
        [ROWS_LOADED_LANES] = loaded_lane_fields,
        [ROWS_EMPTY_LANES] = empty_lane_fields,
    };
    return fields[kind];
}
