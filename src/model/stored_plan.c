/* The columns of each kind of stored row. Reading and every export follow these lists. */
#include "haulplan/model/stored_plan.h"

#define STAMP(Row, name)                                                                           \
    { #name, FIELD_STAMP, offsetof(Row, name) }
#define SUM(Row, name)                                                                             \
    { #name, FIELD_REAL, offsetof(Row, sums) + offsetof(StoredBreakdown, name) }
#define BREAKDOWN(Row)                                                                             \
    SUM(Row, loaded_cost), SUM(Row, positioning_cost), SUM(Row, empty_cost),                       \
        SUM(Row, return_cost), SUM(Row, vehicle_cost), SUM(Row, total_cost),                       \
        SUM(Row, loaded_minutes), SUM(Row, empty_minutes), SUM(Row, handling_minutes),             \
        SUM(Row, waiting_minutes), SUM(Row, loaded_km), SUM(Row, empty_km)

static const Field batch_fields[] = {FIELD(StoredBatch, id),
                                     FIELD(StoredBatch, reference),
                                     FIELD(StoredBatch, status),
                                     FIELD(StoredBatch, error),
                                     {0}};

static const Field summary_fields[] = {FIELD(StoredSummary, method),
                                       FIELD(StoredSummary, objective),
                                       FIELD(StoredSummary, vehicle_use),
                                       FIELD(StoredSummary, currency),
                                       FIELD(StoredSummary, time_zone),
                                       FIELD(StoredSummary, quality),
                                       FIELD(StoredSummary, objective_value),
                                       FIELD(StoredSummary, lower_bound),
                                       FIELD(StoredSummary, gap),
                                       FIELD(StoredSummary, loads),
                                       FIELD(StoredSummary, unassigned_loads),
                                       FIELD(StoredSummary, vehicles_used),
                                       FIELD(StoredSummary, vehicles_available),
                                       BREAKDOWN(StoredSummary),
                                       FIELD(StoredSummary, solve_ms),
                                       STAMP(StoredSummary, planned_at),
                                       FIELD(StoredSummary, vehicles_bound),
                                       SUM(StoredSummary, time_cost),
                                       SUM(StoredSummary, late_cost),
                                       SUM(StoredSummary, carrier_cost),
                                       FIELD(StoredSummary, carrier_loads),
                                       FIELD(StoredSummary, loads_bound),
                                       FIELD(StoredSummary, changeable_gap),
                                       FIELD(StoredSummary, moved_loads),
                                       STAMP(StoredSummary, replan_at),
                                       FIELD(StoredSummary, change_cost),
                                       FIELD(StoredSummary, previous_cost),
                                       STAMP(StoredSummary, plan_start),
                                       {0}};

static const Field baseline_fields[] = {FIELD(StoredBaseline, loads),
                                        FIELD(StoredBaseline, vehicles_used),
                                        FIELD(StoredBaseline, objective_value),
                                        FIELD(StoredBaseline, keeps_limits),
                                        FIELD(StoredBaseline, comparable),
                                        BREAKDOWN(StoredBaseline),
                                        SUM(StoredBaseline, time_cost),
                                        SUM(StoredBaseline, late_cost),
                                        SUM(StoredBaseline, carrier_cost),
                                        FIELD(StoredBaseline, carrier_loads),
                                        {0}};

static const Field stages_fields[] = {FIELD(StoredStages, assignment_cost),
                                      FIELD(StoredStages, assignment_cycles),
                                      FIELD(StoredStages, heuristic),
                                      FIELD(StoredStages, heuristic_cost),
                                      FIELD(StoredStages, cycles_cost),
                                      FIELD(StoredStages, cycles_proven),
                                      FIELD(StoredStages, method1_positioning),
                                      FIELD(StoredStages, method1_empty),
                                      FIELD(StoredStages, method2_positioning),
                                      FIELD(StoredStages, method2_empty),
                                      {0}};

static const Field vehicle_fields[] = {
    FIELD(StoredVehicle, vehicle),         FIELD(StoredVehicle, start_location),
    FIELD(StoredVehicle, end_location),    FIELD(StoredVehicle, capacity),
    FIELD(StoredVehicle, equipment),       STAMP(StoredVehicle, available_from),
    STAMP(StoredVehicle, available_until), FIELD(StoredVehicle, shifts),
    FIELD(StoredVehicle, hours_rule),      FIELD(StoredVehicle, cost_table),
    FIELD(StoredVehicle, hourly_cost),     {0}};

static const Field route_fields[] = {FIELD(StoredRoute, vehicle),
                                     FIELD(StoredRoute, loads),
                                     FIELD(StoredRoute, start_location),
                                     FIELD(StoredRoute, end_location),
                                     STAMP(StoredRoute, start_at),
                                     STAMP(StoredRoute, end_at),
                                     BREAKDOWN(StoredRoute),
                                     FIELD(StoredRoute, return_minutes),
                                     FIELD(StoredRoute, return_km),
                                     SUM(StoredRoute, time_cost),
                                     SUM(StoredRoute, late_cost),
                                     {0}};

static const Field load_fields[] = {
    FIELD(StoredLoad, vehicle),       FIELD(StoredLoad, seq),
    FIELD(StoredLoad, order_id),      FIELD(StoredLoad, order_reference),
    FIELD(StoredLoad, load_no),       FIELD(StoredLoad, quantity),
    FIELD(StoredLoad, cargo),         FIELD(StoredLoad, empty_from),
    FIELD(StoredLoad, origin),        FIELD(StoredLoad, destination),
    FIELD(StoredLoad, empty_cost),    FIELD(StoredLoad, loaded_cost),
    STAMP(StoredLoad, depart_at),     STAMP(StoredLoad, load_at),
    STAMP(StoredLoad, unload_at),     STAMP(StoredLoad, finish_at),
    FIELD(StoredLoad, empty_minutes), FIELD(StoredLoad, loaded_minutes),
    FIELD(StoredLoad, empty_km),      FIELD(StoredLoad, loaded_km),
    FIELD(StoredLoad, shift_no),      FIELD(StoredLoad, slack_minutes),
    FIELD(StoredLoad, late_cost),     FIELD(StoredLoad, late_minutes),
    FIELD(StoredLoad, mark),          {0}};

static const Field step_fields[] = {FIELD(StoredStep, vehicle),
                                    FIELD(StoredStep, step_no),
                                    FIELD(StoredStep, seq),
                                    FIELD(StoredStep, kind),
                                    STAMP(StoredStep, start_at),
                                    STAMP(StoredStep, end_at),
                                    {0}};

static const Field shift_fields[] = {
    FIELD(StoredShift, vehicle),        FIELD(StoredShift, shift_no),
    FIELD(StoredShift, loads),          STAMP(StoredShift, start_at),
    STAMP(StoredShift, end_at),         FIELD(StoredShift, last_seq),
    FIELD(StoredShift, end_location),   FIELD(StoredShift, return_cost),
    FIELD(StoredShift, return_minutes), FIELD(StoredShift, return_km),
    FIELD(StoredShift, resumed),        {0}};

static const Field order_fields[] = {FIELD(StoredOrder, order_id),
                                     STAMP(StoredOrder, pickup_from),
                                     STAMP(StoredOrder, pickup_until),
                                     STAMP(StoredOrder, deliver_from),
                                     STAMP(StoredOrder, deliver_until),
                                     FIELD(StoredOrder, priority),
                                     FIELD(StoredOrder, equipment),
                                     FIELD(StoredOrder, pinned_vehicle),
                                     FIELD(StoredOrder, max_ride_minutes),
                                     FIELD(StoredOrder, load_minutes),
                                     FIELD(StoredOrder, unload_minutes),
                                     STAMP(StoredOrder, due_at),
                                     FIELD(StoredOrder, late_cost_per_hour),
                                     FIELD(StoredOrder, follows),
                                     {0}};

static const Field visit_fields[] = {FIELD(StoredVisit, site),
                                     STAMP(StoredVisit, start_at),
                                     STAMP(StoredVisit, end_at),
                                     FIELD(StoredVisit, time_zone),
                                     FIELD(StoredVisit, activity),
                                     FIELD(StoredVisit, vehicle),
                                     FIELD(StoredVisit, seq),
                                     FIELD(StoredVisit, order_id),
                                     FIELD(StoredVisit, order_reference),
                                     FIELD(StoredVisit, load_no),
                                     FIELD(StoredVisit, quantity),
                                     FIELD(StoredVisit, cargo),
                                     FIELD(StoredVisit, other_site),
                                     {0}};

static const Field carrier_load_fields[] = {FIELD(StoredCarrierLoad, order_id),
                                            FIELD(StoredCarrierLoad, order_reference),
                                            FIELD(StoredCarrierLoad, load_no),
                                            FIELD(StoredCarrierLoad, quantity),
                                            FIELD(StoredCarrierLoad, origin),
                                            FIELD(StoredCarrierLoad, destination),
                                            FIELD(StoredCarrierLoad, cost),
                                            FIELD(StoredCarrierLoad, cargo),
                                            {0}};

static const Field carrier_order_fields[] = {FIELD(StoredCarrierLoad, order_id),
                                             FIELD(StoredCarrierLoad, order_reference),
                                             FIELD(StoredCarrierLoad, loads),
                                             FIELD(StoredCarrierLoad, quantity),
                                             FIELD(StoredCarrierLoad, origin),
                                             FIELD(StoredCarrierLoad, destination),
                                             FIELD(StoredCarrierLoad, cost),
                                             FIELD(StoredCarrierLoad, cargo),
                                             {0}};

static const Field unassigned_fields[] = {FIELD(StoredUnassigned, order_id),
                                          FIELD(StoredUnassigned, order_reference),
                                          FIELD(StoredUnassigned, load_no),
                                          FIELD(StoredUnassigned, quantity),
                                          FIELD(StoredUnassigned, origin),
                                          FIELD(StoredUnassigned, destination),
                                          FIELD(StoredUnassigned, reason),
                                          FIELD(StoredUnassigned, detail),
                                          {0}};

static const Field left_out_fields[] = {
    FIELD(StoredUnassigned, order_id),    FIELD(StoredUnassigned, order_reference),
    FIELD(StoredUnassigned, loads),       FIELD(StoredUnassigned, origin),
    FIELD(StoredUnassigned, destination), FIELD(StoredUnassigned, reason),
    FIELD(StoredUnassigned, detail),      {0}};

static const Field reason_fields[] = {
    FIELD(StoredUnassigned, reason), FIELD(StoredUnassigned, loads), {0}};

static const Field change_fields[] = {FIELD(StoredChange, order_id),
                                      FIELD(StoredChange, order_reference),
                                      FIELD(StoredChange, load_no),
                                      FIELD(StoredChange, change),
                                      FIELD(StoredChange, old_vehicle),
                                      FIELD(StoredChange, new_vehicle),
                                      STAMP(StoredChange, old_load_at),
                                      STAMP(StoredChange, new_load_at),
                                      {0}};

static const Field message_fields[] = {
    FIELD(StoredMessage, severity),     FIELD(StoredMessage, code),
    FIELD(StoredMessage, source_table), FIELD(StoredMessage, source_key),
    FIELD(StoredMessage, message),      {0}};

static const Field fleet_option_fields[] = {
    FIELD(StoredFleetOption, vehicles),   FIELD(StoredFleetOption, objective_value),
    FIELD(StoredFleetOption, total_cost), FIELD(StoredFleetOption, unassigned_loads),
    FIELD(StoredFleetOption, quality),    {0}};

static const Field classic_stop_fields[] = {FIELD(StoredClassicStop, variant),
                                            FIELD(StoredClassicStop, vehicle_no),
                                            FIELD(StoredClassicStop, load_position),
                                            {0}};

#define PLACE_FIELDS                                                                               \
    FIELD(StoredPlace, code), FIELD(StoredPlace, name), FIELD(StoredPlace, latitude),              \
        FIELD(StoredPlace, longitude), FIELD(StoredPlace, load_minutes),                           \
        FIELD(StoredPlace, unload_minutes), FIELD(StoredPlace, opening_hours),                     \
        FIELD(StoredPlace, time_zone), FIELD(StoredPlace, bays)

static const Field place_fields[] = {PLACE_FIELDS, {0}};

static const Field site_fields[] = {PLACE_FIELDS,
                                    FIELD(StoredPlace, loads_out),
                                    FIELD(StoredPlace, quantity_out),
                                    FIELD(StoredPlace, loads_in),
                                    FIELD(StoredPlace, quantity_in),
                                    {0}};

static const Field period_fields[] = {
    FIELD(StoredPeriod, code), STAMP(StoredPeriod, opens_at), STAMP(StoredPeriod, closes_at), {0}};

static const Field loaded_lane_fields[] = {
    FIELD(StoredLane, origin), FIELD(StoredLane, destination), FIELD(StoredLane, trips), {0}};

static const Field empty_lane_fields[] = {FIELD(StoredLane, origin),
                                          FIELD(StoredLane, destination),
                                          FIELD(StoredLane, trips),
                                          FIELD(StoredLane, cost),
                                          FIELD(StoredLane, minutes),
                                          FIELD(StoredLane, km),
                                          {0}};

const Field *stored_fields(RowKind kind) {
    static const Field *const fields[ROW_KIND_COUNT] = {
        [ROWS_BATCH] = batch_fields,
        [ROWS_SUMMARY] = summary_fields,
        [ROWS_BASELINE] = baseline_fields,
        [ROWS_STAGES] = stages_fields,
        [ROWS_VEHICLES] = vehicle_fields,
        [ROWS_ROUTES] = route_fields,
        [ROWS_LOADS] = load_fields,
        [ROWS_STEPS] = step_fields,
        [ROWS_SHIFTS] = shift_fields,
        [ROWS_ORDERS] = order_fields,
        [ROWS_VISITS] = visit_fields,
        [ROWS_CARRIER_LOADS] = carrier_load_fields,
        [ROWS_CARRIER_ORDERS] = carrier_order_fields,
        [ROWS_UNASSIGNED] = unassigned_fields,
        [ROWS_LEFT_OUT] = left_out_fields,
        [ROWS_REASONS] = reason_fields,
        [ROWS_CHANGES] = change_fields,
        [ROWS_MESSAGES] = message_fields,
        [ROWS_FLEET_OPTIONS] = fleet_option_fields,
        [ROWS_CLASSIC_STOPS] = classic_stop_fields,
        [ROWS_PLACES] = place_fields,
        [ROWS_SITES] = site_fields,
        [ROWS_PERIODS] = period_fields,
        [ROWS_LOADED_LANES] = loaded_lane_fields,
        [ROWS_EMPTY_LANES] = empty_lane_fields,
    };
    return fields[kind];
}

static bool is_of_carriers(RowKind kind) {
    return kind == ROWS_CARRIER_LOADS || kind == ROWS_CARRIER_ORDERS;
}

bool stored_names_order(RowKind kind) {
    return kind == ROWS_LOADS || kind == ROWS_VISITS || is_of_carriers(kind) ||
           kind == ROWS_UNASSIGNED || kind == ROWS_LEFT_OUT;
}

int64_t stored_order_id(RowKind kind, const StoredRow *row) {
    return kind == ROWS_LOADS     ? row->load.order_id
           : kind == ROWS_VISITS  ? row->visit.order_id
           : is_of_carriers(kind) ? row->carrier.order_id
                                  : row->unassigned.order_id;
}
