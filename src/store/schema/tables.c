/* Lists haulplan's tables, and the columns of those that the daemon writes. */
#include "haulplan/store/schema.h"

#include "haulplan/store/input_columns.h"

#include <assert.h>
#include <string.h>

#define COLUMN(text, ...)                                                                          \
    { .name = (text), .kind = __VA_ARGS__ }
#define INPUT_COLUMN(constant, ...) COLUMN(__VA_ARGS__),

#define INPUT(text, list)                                                                          \
    .name = (text), .columns = (const SchemaColumn[]) {                                            \
        list(INPUT_COLUMN) { 0 }                                                                   \
    }
#define OUTPUT(list) .name = #list, .columns = (list)

/* A later part of the breakdown goes at the end of each table that has it, like any new column. */
#define FORMAT_1_BREAKDOWN                                                                         \
    COLUMN("loaded_cost", KIND_MONEY), COLUMN("positioning_cost", KIND_MONEY),                     \
        COLUMN("empty_cost", KIND_MONEY), COLUMN("return_cost", KIND_MONEY),                       \
        COLUMN("vehicle_cost", KIND_MONEY), COLUMN("total_cost", KIND_MONEY),                      \
        COLUMN("loaded_minutes", KIND_MINUTES), COLUMN("empty_minutes", KIND_MINUTES),             \
        COLUMN("handling_minutes", KIND_MINUTES), COLUMN("waiting_minutes", KIND_MINUTES),         \
        COLUMN("loaded_km", KIND_NUMBER), COLUMN("empty_km", KIND_NUMBER)

static const SchemaColumn plans[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("method", KIND_TEXT, .required = true),
    COLUMN("objective", KIND_TEXT, .required = true),
    COLUMN("vehicle_use", KIND_TEXT, .required = true),
    COLUMN("currency", KIND_TEXT),
    COLUMN("time_zone", KIND_TEXT, .required = true),
    COLUMN("quality", KIND_TEXT, .required = true),
    COLUMN("objective_value", KIND_NUMBER),
    COLUMN("lower_bound", KIND_NUMBER),
    COLUMN("gap", KIND_NUMBER),
    COLUMN("loads", KIND_INTEGER, .required = true),
    COLUMN("unassigned_loads", KIND_INTEGER, .required = true),
    COLUMN("vehicles_used", KIND_INTEGER, .required = true),
    COLUMN("vehicles_available", KIND_INTEGER, .required = true),
    FORMAT_1_BREAKDOWN,
    COLUMN("baseline_cost", KIND_MONEY),
    COLUMN("baseline_saving", KIND_MONEY),
    COLUMN("solve_ms", KIND_NUMBER),
    COLUMN("planned_at", KIND_TIMESTAMP, .required = true),
    COLUMN("vehicles_bound", KIND_INTEGER, .since = 2),
    COLUMN("time_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("late_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("carrier_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("carrier_loads", KIND_INTEGER, .since = 2, .fallback = "0"),
    COLUMN("loads_bound", KIND_INTEGER, .since = 2),
    COLUMN("changeable_gap", KIND_NUMBER, .since = 2),
    COLUMN("moved_loads", KIND_INTEGER, .since = 2, .fallback = "0"),
    COLUMN("replan_at", KIND_TIMESTAMP, .since = 2),
    COLUMN("change_cost", KIND_MONEY, .since = 2),
    COLUMN("previous_cost", KIND_MONEY, .since = 2),
    COLUMN("plan_start", KIND_TIMESTAMP, .since = 2),
    COLUMN("input_digest", KIND_TEXT, .since = 2),
    {0},
};

static const SchemaColumn routes[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("vehicle_no", KIND_INTEGER, .required = true),
    COLUMN("loads", KIND_INTEGER, .required = true),
    COLUMN("start_location", KIND_CODE, .required = true),
    COLUMN("end_location", KIND_CODE, .required = true),
    COLUMN("start_at", KIND_TIMESTAMP),
    COLUMN("end_at", KIND_TIMESTAMP),
    FORMAT_1_BREAKDOWN,
    COLUMN("return_minutes", KIND_MINUTES),
    COLUMN("return_km", KIND_NUMBER),
    COLUMN("time_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("late_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    {0},
};

static const SchemaColumn route_loads[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("seq", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("order_reference", KIND_TEXT),
    COLUMN("load_no", KIND_INTEGER, .required = true),
    COLUMN("quantity", KIND_NUMBER),
    COLUMN("cargo", KIND_TEXT),
    COLUMN("empty_from", KIND_CODE, .required = true),
    COLUMN("origin", KIND_CODE, .required = true),
    COLUMN("destination", KIND_CODE, .required = true),
    COLUMN("empty_cost", KIND_MONEY),
    COLUMN("loaded_cost", KIND_MONEY),
    COLUMN("depart_at", KIND_TIMESTAMP),
    COLUMN("load_at", KIND_TIMESTAMP),
    COLUMN("unload_at", KIND_TIMESTAMP),
    COLUMN("finish_at", KIND_TIMESTAMP),
    COLUMN("empty_minutes", KIND_MINUTES),
    COLUMN("loaded_minutes", KIND_MINUTES),
    COLUMN("empty_km", KIND_NUMBER),
    COLUMN("loaded_km", KIND_NUMBER),
    COLUMN("shift_no", KIND_INTEGER, .since = 2),
    COLUMN("slack_minutes", KIND_MINUTES, .since = 2),
    COLUMN("late_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("late_minutes", KIND_MINUTES, .since = 2),
    COLUMN("mark", KIND_TEXT, .since = 2),
    {0},
};

static const SchemaColumn unassigned[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("load_no", KIND_INTEGER, .required = true),
    COLUMN("order_reference", KIND_TEXT),
    COLUMN("quantity", KIND_NUMBER),
    COLUMN("origin", KIND_CODE),
    COLUMN("destination", KIND_CODE),
    COLUMN("reason", KIND_TEXT, .required = true),
    COLUMN("detail", KIND_TEXT, .required = true),
    {0},
};

static const SchemaColumn batch_messages[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("severity", KIND_TEXT, .required = true),
    COLUMN("code", KIND_TEXT, .required = true),
    COLUMN("source_table", KIND_TEXT),
    COLUMN("source_key", KIND_TEXT),
    COLUMN("message", KIND_TEXT, .required = true),
    {0},
};

static const SchemaColumn fleet_options[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicles", KIND_INTEGER, .required = true),
    COLUMN("objective_value", KIND_NUMBER),
    COLUMN("total_cost", KIND_MONEY),
    COLUMN("unassigned_loads", KIND_INTEGER, .required = true),
    COLUMN("quality", KIND_TEXT, .required = true),
    {0},
};

static const SchemaColumn classic_stages[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("assignment_cost", KIND_NUMBER),
    COLUMN("assignment_cycles", KIND_INTEGER),
    COLUMN("heuristic", KIND_TEXT),
    COLUMN("heuristic_cost", KIND_NUMBER),
    COLUMN("cycles_cost", KIND_NUMBER),
    COLUMN("cycles_proven", KIND_FLAG),
    COLUMN("method1_positioning", KIND_NUMBER),
    COLUMN("method1_empty", KIND_NUMBER),
    COLUMN("method2_positioning", KIND_NUMBER),
    COLUMN("method2_empty", KIND_NUMBER),
    {0},
};

static const SchemaColumn classic_routes[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("variant", KIND_INTEGER, .required = true),
    COLUMN("vehicle_no", KIND_INTEGER, .required = true),
    COLUMN("seq", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("load_no", KIND_INTEGER, .required = true),
    COLUMN("load_position", KIND_INTEGER, .required = true),
    {0},
};

static const SchemaColumn baseline_plans[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("loads", KIND_INTEGER, .required = true),
    COLUMN("vehicles_used", KIND_INTEGER, .required = true),
    COLUMN("objective_value", KIND_NUMBER),
    COLUMN("keeps_limits", KIND_FLAG, .required = true),
    COLUMN("comparable", KIND_FLAG, .required = true),
    FORMAT_1_BREAKDOWN,
    COLUMN("time_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("late_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("carrier_cost", KIND_MONEY, .since = 2, .fallback = "0"),
    COLUMN("carrier_loads", KIND_INTEGER, .since = 2, .fallback = "0"),
    {0},
};

static const SchemaColumn plan_places[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("code", KIND_CODE, .required = true),
    COLUMN("name", KIND_TEXT),
    COLUMN("latitude", KIND_NUMBER),
    COLUMN("longitude", KIND_NUMBER),
    COLUMN("load_minutes", KIND_MINUTES, .required = true),
    COLUMN("unload_minutes", KIND_MINUTES, .required = true),
    COLUMN("opening_hours", KIND_TEXT, .since = 2),
    COLUMN("time_zone", KIND_TEXT, .since = 2),
    COLUMN("bays", KIND_INTEGER, .since = 2),
    {0},
};

static const SchemaColumn plan_order_fields[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("name", KIND_TEXT, .required = true),
    COLUMN("value", KIND_TEXT, .required = true),
    COLUMN("position", KIND_INTEGER),
    {0},
};

static const SchemaColumn plan_orders[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("pickup_from", KIND_TIMESTAMP),
    COLUMN("pickup_until", KIND_TIMESTAMP),
    COLUMN("deliver_from", KIND_TIMESTAMP),
    COLUMN("deliver_until", KIND_TIMESTAMP),
    COLUMN("priority", KIND_INTEGER, .required = true),
    COLUMN("equipment", KIND_TEXT),
    COLUMN("pinned_vehicle", KIND_CODE),
    COLUMN("max_ride_minutes", KIND_MINUTES),
    COLUMN("load_minutes", KIND_MINUTES),
    COLUMN("unload_minutes", KIND_MINUTES),
    COLUMN("due_at", KIND_TIMESTAMP),
    COLUMN("late_cost_per_hour", KIND_MONEY),
    COLUMN("follows", KIND_TEXT),
    {0},
};

static const SchemaColumn plan_vehicles[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("vehicle_no", KIND_INTEGER, .required = true),
    COLUMN("start_location", KIND_CODE, .required = true),
    COLUMN("end_location", KIND_CODE),
    COLUMN("capacity", KIND_NUMBER),
    COLUMN("equipment", KIND_TEXT),
    COLUMN("available_from", KIND_TIMESTAMP),
    COLUMN("available_until", KIND_TIMESTAMP),
    COLUMN("shifts", KIND_TEXT),
    COLUMN("hours_rule", KIND_CODE),
    COLUMN("cost_table", KIND_TEXT),
    COLUMN("hourly_cost", KIND_MONEY),
    {0},
};

static const SchemaColumn route_shifts[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("shift_no", KIND_INTEGER, .required = true),
    COLUMN("loads", KIND_INTEGER, .required = true),
    COLUMN("start_at", KIND_TIMESTAMP, .required = true),
    COLUMN("end_at", KIND_TIMESTAMP, .required = true),
    COLUMN("last_seq", KIND_INTEGER, .required = true),
    COLUMN("end_location", KIND_CODE, .required = true),
    COLUMN("return_cost", KIND_MONEY),
    COLUMN("return_minutes", KIND_MINUTES),
    COLUMN("return_km", KIND_NUMBER),
    COLUMN("resumed", KIND_FLAG),
    {0},
};

/* The view route_steps adds those that follow from route_loads alone. */
static const SchemaColumn stored_route_steps[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("step_no", KIND_INTEGER, .required = true),
    COLUMN("seq", KIND_INTEGER),
    COLUMN("kind", KIND_TEXT, .required = true),
    COLUMN("start_at", KIND_TIMESTAMP, .required = true),
    COLUMN("end_at", KIND_TIMESTAMP, .required = true),
    {0},
};

static const SchemaColumn plan_place_periods[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("code", KIND_CODE, .required = true),
    COLUMN("opens_at", KIND_TIMESTAMP, .required = true),
    COLUMN("closes_at", KIND_TIMESTAMP, .required = true),
    {0},
};

static const SchemaColumn carrier_loads[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("order_reference", KIND_TEXT),
    COLUMN("load_no", KIND_INTEGER, .required = true),
    COLUMN("quantity", KIND_NUMBER),
    COLUMN("origin", KIND_CODE, .required = true),
    COLUMN("destination", KIND_CODE, .required = true),
    COLUMN("cost", KIND_MONEY, .required = true),
    COLUMN("cargo", KIND_TEXT),
    {0},
};

static const SchemaColumn plan_changes[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("order_id", KIND_INTEGER, .required = true),
    COLUMN("order_reference", KIND_TEXT),
    COLUMN("load_no", KIND_INTEGER, .required = true),
    COLUMN("change", KIND_TEXT, .required = true),
    COLUMN("old_vehicle", KIND_CODE),
    COLUMN("new_vehicle", KIND_CODE),
    COLUMN("old_load_at", KIND_TIMESTAMP),
    COLUMN("new_load_at", KIND_TIMESTAMP),
    COLUMN("change_no", KIND_INTEGER, .required = true),
    {0},
};

/* What the plan made of each vehicle's last report. */
static const SchemaColumn plan_reports[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("loads_done", KIND_INTEGER, .required = true),
    COLUMN("ways_home_done", KIND_INTEGER, .required = true),
    COLUMN("location", KIND_CODE),
    COLUMN("free_at", KIND_TIMESTAMP),
    COLUMN("out_of_service", KIND_FLAG, .required = true),
    COLUMN("reported_as", KIND_CODE), /* NULL once that row of vehicle_reports is written anew */
    COLUMN("report_digest", KIND_TEXT),
    {0},
};

/* As driver_hours, at the end of each vehicle's work. */
static const SchemaColumn plan_driver_hours[] = {
    COLUMN("batch_id", KIND_INTEGER, .required = true),
    COLUMN("vehicle", KIND_CODE, .required = true),
    COLUMN("pause", KIND_TEXT, .required = true),
    COLUMN("pause_minutes", KIND_MINUTES, .required = true),
    COLUMN("driving_minutes", KIND_MINUTES, .required = true),
    COLUMN("work_minutes", KIND_MINUTES, .required = true),
    COLUMN("elapsed_minutes", KIND_MINUTES, .required = true),
    {0},
};

static const SchemaColumn daemon_heartbeat[] = {
    COLUMN("id", KIND_INTEGER, .required = true),
    COLUMN("state", KIND_TEXT, .required = true),
    COLUMN("beat_at", KIND_TIMESTAMP, .required = true),
    COLUMN("started_at", KIND_TIMESTAMP, .required = true),
    COLUMN("host", KIND_TEXT, .required = true),
    COLUMN("pid", KIND_INTEGER, .required = true),
    COLUMN("version", KIND_TEXT, .required = true),
    {0},
};

const SchemaTable schema_tables[] = {
    {INPUT("locations", LOCATIONS_COLUMNS), .role = TABLE_SHARED, .since = 1,
     .key = NAME_LIST("code")},
    {INPUT("town_states", TOWN_STATES_COLUMNS), .role = TABLE_SHARED, .since = 2,
     .key = NAME_LIST("town", "state")},
    {INPUT("cost_tables", COST_TABLES_COLUMNS), .role = TABLE_SHARED, .since = 1,
     .key = NAME_LIST("name")},
    {INPUT("costs", COSTS_COLUMNS), .role = TABLE_SHARED, .since = 1,
     .key = NAME_LIST("cost_table", "origin", "destination")},
    {INPUT("closed_legs", CLOSED_LEGS_COLUMNS), .role = TABLE_SHARED, .since = 2,
     .key = NAME_LIST("cost_table", "origin", "destination")},
    {INPUT("vehicles", VEHICLES_COLUMNS), .role = TABLE_SHARED, .since = 1,
     .key = NAME_LIST("fleet", "code")},
    {INPUT("hours_rules", HOURS_RULES_COLUMNS), .role = TABLE_SHARED, .since = 2,
     .key = NAME_LIST("name", "pause")},
    {INPUT("driver_hours", DRIVER_HOURS_COLUMNS), .role = TABLE_SHARED, .since = 2,
     .key = NAME_LIST("fleet", "vehicle", "pause")},
    {INPUT("batches", BATCHES_COLUMNS), .role = TABLE_BATCHES, .since = 1, .on_edit = EDIT_RESTARTS,
     .key = NAME_LIST("reference")},
    {INPUT("orders", ORDERS_COLUMNS), .role = TABLE_ORDERS, .since = 1, .on_edit = EDIT_OUTDATES,
     .key = NAME_LIST("batch_id", "reference")},
    {INPUT("order_fields", ORDER_FIELDS_COLUMNS), .role = TABLE_OF_ORDER, .since = 2,
     .on_edit = EDIT_OUTDATES, .key = NAME_LIST("order_id", "name")},
    {INPUT("baseline_loads", BASELINE_LOADS_COLUMNS), .role = TABLE_OF_BATCH, .since = 1,
     .on_edit = EDIT_RESTARTS, .key = NAME_LIST("batch_id", "vehicle", "seq")},
    {INPUT("locked_loads", BASELINE_LOADS_COLUMNS), .role = TABLE_OF_BATCH, .since = 2,
     .on_edit = EDIT_RESTARTS, .key = NAME_LIST("batch_id", "vehicle", "seq")},
    {INPUT("vehicle_reports", VEHICLE_REPORTS_COLUMNS), .role = TABLE_OF_BATCH, .since = 2,
     .on_edit = EDIT_RESTARTS, .key = NAME_LIST("batch_id", "vehicle")},
    {INPUT("ignored_columns", IGNORED_COLUMNS_COLUMNS), .role = TABLE_OF_BATCH, .since = 2},

    {OUTPUT(plans), .role = TABLE_RESULT, .since = 1, .key = NAME_LIST("batch_id")},
    {OUTPUT(routes), .role = TABLE_RESULT, .since = 1, .key = NAME_LIST("batch_id", "vehicle")},
    {OUTPUT(route_loads), .role = TABLE_RESULT, .since = 1,
     .key = NAME_LIST("batch_id", "vehicle", "seq")},
    {OUTPUT(unassigned), .role = TABLE_RESULT, .since = 1,
     .key = NAME_LIST("batch_id", "order_id", "load_no")},
    {OUTPUT(batch_messages), .role = TABLE_RESULT, .since = 1},
    {OUTPUT(fleet_options), .role = TABLE_RESULT, .since = 1,
     .key = NAME_LIST("batch_id", "vehicles")},
    {OUTPUT(classic_stages), .role = TABLE_RESULT, .since = 1, .key = NAME_LIST("batch_id")},
    {OUTPUT(classic_routes), .role = TABLE_RESULT, .since = 1,
     .key = NAME_LIST("batch_id", "variant", "vehicle_no", "seq")},
    {OUTPUT(baseline_plans), .role = TABLE_RESULT, .since = 1, .key = NAME_LIST("batch_id")},
    {OUTPUT(plan_places), .role = TABLE_RESULT, .since = 1, .key = NAME_LIST("batch_id", "code")},
    {OUTPUT(plan_order_fields), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "order_id", "name")},
    {OUTPUT(plan_orders), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "order_id")},
    {OUTPUT(plan_vehicles), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "vehicle_no")},
    {OUTPUT(route_shifts), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "vehicle", "shift_no")},
    {OUTPUT(stored_route_steps), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "vehicle", "step_no")},
    {OUTPUT(plan_place_periods), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "code", "opens_at")},
    {OUTPUT(carrier_loads), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "order_id", "load_no")},
    {OUTPUT(plan_changes), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "change_no")},
    {OUTPUT(plan_reports), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "vehicle")},
    {OUTPUT(plan_driver_hours), .role = TABLE_RESULT, .since = 2,
     .key = NAME_LIST("batch_id", "vehicle", "pause")},

    {OUTPUT(daemon_heartbeat), .role = TABLE_DAEMON, .since = 1, .key = NAME_LIST("id")},
    {0},
};

const SchemaTable *schema_table(const char *name) {
    const SchemaTable *table = schema_tables;
    while (table->name && strcmp(table->name, name) != 0) {
        table++;
    }
    assert(table->name);
    return table;
}

const SchemaColumn *schema_scope_column(const SchemaTable *table) {
    for (const SchemaColumn *column = table->columns; column->name; column++) {
        if (column->is_scope) {
            return column;
        }
    }
    return NULL;
}

bool schema_is_key(const SchemaTable *table, const SchemaColumn *column) {
    for (const char *const *name = table->key; name && *name; name++) {
        if (strcmp(*name, column->name) == 0) {
            return true;
        }
    }
    return false;
}
