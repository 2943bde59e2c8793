/* The columns of the input tables, in each table's order.
 *
 * A line gives the constant for the column's position, its name and its kind, and then any other
 * fields of its SchemaColumn. A new column goes last, with `.since` set to the unreleased format.
 */
#ifndef HAULPLAN_STORE_INPUT_COLUMNS_H
#define HAULPLAN_STORE_INPUT_COLUMNS_H

#define NAME_LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define ONE_OF(first, ...)                                                                         \
    KIND_CHOICE, .fallback = "'" first "'", .choices = NAME_LIST(first, __VA_ARGS__)
#define SCOPE_NAME KIND_TEXT, .is_scope = true, .fallback = "'default'"

#define LOCATIONS_COLUMNS(X)                                                                       \
    X(LOCATIONS_CODE, "code", KIND_CODE, .required = true)                                         \
    X(LOCATIONS_NAME, "name", KIND_TEXT)                                                           \
    X(LOCATIONS_LATITUDE, "latitude", KIND_NUMBER)                                                 \
    X(LOCATIONS_LONGITUDE, "longitude", KIND_NUMBER)                                               \
    X(LOCATIONS_LOAD_MINUTES, "load_minutes", KIND_MINUTES, .fallback = "0")                       \
    X(LOCATIONS_UNLOAD_MINUTES, "unload_minutes", KIND_MINUTES, .fallback = "0")                   \
    X(LOCATIONS_TIME_ZONE, "time_zone", KIND_TEXT, .since = 2)                                     \
    X(LOCATIONS_OPENING_HOURS, "opening_hours", KIND_TEXT, .since = 2)                             \
    X(LOCATIONS_BAYS, "bays", KIND_INTEGER, .since = 2)

#define COST_TABLES_COLUMNS(X)                                                                     \
    X(COST_TABLES_NAME, "name", KIND_TEXT, .required = true)                                       \
    X(COST_TABLES_CURRENCY, "currency", KIND_TEXT)                                                 \
    X(COST_TABLES_SYMMETRIC, "symmetric", KIND_FLAG, .fallback = "0")                              \
    X(COST_TABLES_EMPTY_RATIO, "empty_ratio", KIND_NUMBER)                                         \
    X(COST_TABLES_LOADED_PER_KM, "loaded_per_km", KIND_NUMBER)                                     \
    X(COST_TABLES_EMPTY_PER_KM, "empty_per_km", KIND_NUMBER)                                       \
    X(COST_TABLES_SPEED_KMH, "speed_kmh", KIND_NUMBER)                                             \
    X(COST_TABLES_ROAD_FACTOR, "road_factor", KIND_NUMBER, .fallback = "1.3")

/* Clients may rely on this table's shape, so it gets no more columns. */
#define COSTS_COLUMNS(X)                                                                           \
    X(COSTS_COST_TABLE, "cost_table", SCOPE_NAME)                                                  \
    X(COSTS_ORIGIN, "origin", KIND_CODE, .required = true)                                         \
    X(COSTS_DESTINATION, "destination", KIND_CODE, .required = true)                               \
    X(COSTS_LOADED_COST, "loaded_cost", KIND_MONEY)                                                \
    X(COSTS_EMPTY_COST, "empty_cost", KIND_MONEY)                                                  \
    X(COSTS_LOADED_MINUTES, "loaded_minutes", KIND_MINUTES)                                        \
    X(COSTS_EMPTY_MINUTES, "empty_minutes", KIND_MINUTES)                                          \
    X(COSTS_DISTANCE_KM, "distance_km", KIND_NUMBER)

#define CLOSED_LEGS_COLUMNS(X)                                                                     \
    X(CLOSED_LEGS_COST_TABLE, "cost_table", SCOPE_NAME)                                            \
    X(CLOSED_LEGS_ORIGIN, "origin", KIND_CODE, .required = true)                                   \
    X(CLOSED_LEGS_DESTINATION, "destination", KIND_CODE, .required = true)

#define VEHICLES_COLUMNS(X)                                                                        \
    X(VEHICLES_CODE, "code", KIND_CODE, .required = true)                                          \
    X(VEHICLES_FLEET, "fleet", SCOPE_NAME)                                                         \
    X(VEHICLES_LOCATION, "location", KIND_CODE, .required = true)                                  \
    X(VEHICLES_END_LOCATION, "end_location", KIND_CODE)                                            \
    X(VEHICLES_AVAILABLE, "available", KIND_FLAG, .fallback = "1")                                 \
    X(VEHICLES_CAPACITY, "capacity", KIND_NUMBER)                                                  \
    X(VEHICLES_EQUIPMENT, "equipment", KIND_TEXT)                                                  \
    X(VEHICLES_FIXED_COST, "fixed_cost", KIND_MONEY, .fallback = "0")                              \
    X(VEHICLES_AVAILABLE_FROM, "available_from", KIND_TIMESTAMP)                                   \
    X(VEHICLES_AVAILABLE_UNTIL, "available_until", KIND_TIMESTAMP)                                 \
    X(VEHICLES_MAX_MINUTES, "max_minutes", KIND_MINUTES)                                           \
    X(VEHICLES_MAX_LOADS, "max_loads", KIND_INTEGER)                                               \
    X(VEHICLES_CAPACITY_UNIT, "capacity_unit", KIND_TEXT, .since = 2)                              \
    X(VEHICLES_SHIFTS, "shifts", KIND_TEXT, .since = 2)                                            \
    X(VEHICLES_HOURS_RULE, "hours_rule", KIND_CODE, .since = 2)                                    \
    X(VEHICLES_COST_TABLE, "cost_table", KIND_TEXT, .since = 2)                                    \
    X(VEHICLES_HOURLY_COST, "hourly_cost", KIND_MONEY, .since = 2, .fallback = "0")

/* In the order of PauseKind. */
#define PAUSE_NAMES NAME_LIST("break", "rest", "weekly_rest")

#define HOURS_RULES_COLUMNS(X)                                                                     \
    X(HOURS_RULES_NAME, "name", KIND_CODE, .required = true)                                       \
    X(HOURS_RULES_PAUSE, "pause", KIND_CHOICE, .choices = PAUSE_NAMES, .required = true)           \
    X(HOURS_RULES_PAUSE_MINUTES, "pause_minutes", KIND_MINUTES, .required = true)                  \
    X(HOURS_RULES_MAX_DRIVING_MINUTES, "max_driving_minutes", KIND_MINUTES)                        \
    X(HOURS_RULES_MAX_WORK_MINUTES, "max_work_minutes", KIND_MINUTES)                              \
    X(HOURS_RULES_MAX_ELAPSED_MINUTES, "max_elapsed_minutes", KIND_MINUTES)                        \
    X(HOURS_RULES_HANDLING_COUNTS, "handling_counts", KIND_FLAG, .fallback = "0")

#define DRIVER_HOURS_COLUMNS(X)                                                                    \
    X(DRIVER_HOURS_FLEET, "fleet", SCOPE_NAME)                                                     \
    X(DRIVER_HOURS_VEHICLE, "vehicle", KIND_CODE, .required = true)                                \
    X(DRIVER_HOURS_PAUSE, "pause", KIND_CHOICE, .choices = PAUSE_NAMES, .required = true)          \
    X(DRIVER_HOURS_DRIVING_MINUTES, "driving_minutes", KIND_MINUTES, .fallback = "0")              \
    X(DRIVER_HOURS_WORK_MINUTES, "work_minutes", KIND_MINUTES, .fallback = "0")                    \
    X(DRIVER_HOURS_ELAPSED_MINUTES, "elapsed_minutes", KIND_MINUTES, .fallback = "0")

#define BATCHES_COLUMNS(X)                                                                         \
    X(BATCHES_ID, "id", KIND_ID, .inert = true)                                                    \
    X(BATCHES_REFERENCE, "reference", KIND_TEXT, .is_reference = true, .inert = true)              \
    X(BATCHES_STATUS, "status",                                                                    \
      ONE_OF("draft", "ready", "solving", "done", "partial", "failed", "cancelled", "stale"),      \
      .inert = true)                                                                               \
    X(BATCHES_FLEET, "fleet", KIND_TEXT, .fallback = "'default'")                                  \
    X(BATCHES_COST_TABLE, "cost_table", KIND_TEXT, .fallback = "'default'")                        \
    X(BATCHES_OBJECTIVE, "objective", ONE_OF("cost", "time"))                                      \
    X(BATCHES_METHOD, "method", ONE_OF("auto", "classic"))                                         \
    X(BATCHES_VEHICLE_USE, "vehicle_use", ONE_OF("auto", "all", "as_needed"))                      \
    X(BATCHES_MAX_VEHICLES, "max_vehicles", KIND_INTEGER)                                          \
    X(BATCHES_FLEET_SWEEP, "fleet_sweep", KIND_FLAG, .fallback = "0")                              \
    X(BATCHES_TIME_LIMIT_S, "time_limit_s", KIND_NUMBER)                                           \
    X(BATCHES_WORK_LIMIT, "work_limit", KIND_INTEGER)                                              \
    X(BATCHES_SEED, "seed", KIND_INTEGER)                                                          \
    X(BATCHES_PRIORITY, "priority", KIND_INTEGER, .fallback = "0")                                 \
    X(BATCHES_NOT_BEFORE, "not_before", KIND_TIMESTAMP)                                            \
    X(BATCHES_PLAN_START, "plan_start", KIND_TIMESTAMP)                                            \
    X(BATCHES_TIME_ZONE, "time_zone", KIND_TEXT)                                                   \
    X(BATCHES_ATTEMPTS, "attempts", KIND_INTEGER, .fallback = "0", .by_daemon = true)              \
    X(BATCHES_CLAIM, "claim", KIND_INTEGER, .fallback = "0", .by_daemon = true)                    \
    X(BATCHES_STARTED_AT, "started_at", KIND_TIMESTAMP, .by_daemon = true)                         \
    X(BATCHES_FINISHED_AT, "finished_at", KIND_TIMESTAMP, .by_daemon = true)                       \
    X(BATCHES_ERROR, "error", KIND_TEXT, .by_daemon = true)                                        \
    X(BATCHES_QUANTITY_UNIT, "quantity_unit", KIND_TEXT, .since = 2, .inert = true)                \
    X(BATCHES_FEWEST_VEHICLES, "fewest_vehicles", KIND_FLAG, .since = 2, .fallback = "0")          \
    X(BATCHES_LOAD_SIZING, "load_sizing", ONE_OF("fixed", "by_vehicle"), .since = 2)               \
    X(BATCHES_REPLAN_AT, "replan_at", KIND_TIMESTAMP, .since = 2)                                  \
    X(BATCHES_CHANGE_COST, "change_cost", KIND_MONEY, .since = 2, .fallback = "0")

#define ORDERS_COLUMNS(X)                                                                          \
    X(ORDERS_ID, "id", KIND_ID)                                                                    \
    X(ORDERS_BATCH_ID, "batch_id", KIND_INTEGER, .required = true)                                 \
    X(ORDERS_REFERENCE, "reference", KIND_TEXT, .is_reference = true)                              \
    X(ORDERS_ORIGIN, "origin", KIND_CODE, .required = true)                                        \
    X(ORDERS_DESTINATION, "destination", KIND_CODE, .required = true)                              \
    X(ORDERS_QUANTITY, "quantity", KIND_NUMBER)                                                    \
    X(ORDERS_LOAD_SIZE, "load_size", KIND_NUMBER)                                                  \
    X(ORDERS_CARGO, "cargo", KIND_TEXT)                                                            \
    X(ORDERS_EQUIPMENT, "equipment", KIND_TEXT)                                                    \
    X(ORDERS_VEHICLE, "vehicle", KIND_CODE)                                                        \
    X(ORDERS_PRIORITY, "priority", KIND_INTEGER, .fallback = "0")                                  \
    X(ORDERS_PICKUP_FROM, "pickup_from", KIND_TIMESTAMP)                                           \
    X(ORDERS_PICKUP_UNTIL, "pickup_until", KIND_TIMESTAMP)                                         \
    X(ORDERS_DELIVER_FROM, "deliver_from", KIND_TIMESTAMP)                                         \
    X(ORDERS_DELIVER_UNTIL, "deliver_until", KIND_TIMESTAMP)                                       \
    X(ORDERS_HOLD_REASON, "hold_reason", KIND_TEXT, .since = 2)                                    \
    X(ORDERS_MAX_RIDE_MINUTES, "max_ride_minutes", KIND_MINUTES, .since = 2)                       \
    X(ORDERS_LOAD_MINUTES, "load_minutes", KIND_MINUTES, .since = 2)                               \
    X(ORDERS_UNLOAD_MINUTES, "unload_minutes", KIND_MINUTES, .since = 2)                           \
    X(ORDERS_CARRIER_COST, "carrier_cost", KIND_MONEY, .since = 2)                                 \
    X(ORDERS_DUE_AT, "due_at", KIND_TIMESTAMP, .since = 2)                                         \
    X(ORDERS_LATE_COST_PER_HOUR, "late_cost_per_hour", KIND_MONEY, .since = 2, .fallback = "0")    \
    X(ORDERS_FOLLOWS, "follows", KIND_TEXT, .since = 2)

#define ORDER_FIELDS_COLUMNS(X)                                                                    \
    X(ORDER_FIELDS_BATCH_ID, "batch_id", KIND_INTEGER, .required = true)                           \
    X(ORDER_FIELDS_ORDER_ID, "order_id", KIND_INTEGER, .required = true)                           \
    X(ORDER_FIELDS_NAME, "name", KIND_TEXT, .required = true)                                      \
    X(ORDER_FIELDS_VALUE, "value", KIND_TEXT)                                                      \
    X(ORDER_FIELDS_POSITION, "position", KIND_INTEGER)

/* Clients may rely on this table's shape, so it gets no more columns. */
#define BASELINE_LOADS_COLUMNS(X)                                                                  \
    X(BASELINE_LOADS_BATCH_ID, "batch_id", KIND_INTEGER, .required = true)                         \
    X(BASELINE_LOADS_VEHICLE, "vehicle", KIND_CODE, .required = true)                              \
    X(BASELINE_LOADS_SEQ, "seq", KIND_INTEGER, .required = true)                                   \
    X(BASELINE_LOADS_ORDER_ID, "order_id", KIND_INTEGER, .required = true)                         \
    X(BASELINE_LOADS_LOAD_NO, "load_no", KIND_INTEGER)

#define VEHICLE_REPORTS_COLUMNS(X)                                                                 \
    X(VEHICLE_REPORTS_BATCH_ID, "batch_id", KIND_INTEGER, .required = true)                        \
    X(VEHICLE_REPORTS_VEHICLE, "vehicle", KIND_CODE, .required = true)                             \
    X(VEHICLE_REPORTS_LOADS_DONE, "loads_done", KIND_INTEGER)                                      \
    X(VEHICLE_REPORTS_LOCATION, "location", KIND_CODE)                                             \
    X(VEHICLE_REPORTS_FREE_AT, "free_at", KIND_TIMESTAMP)                                          \
    X(VEHICLE_REPORTS_OUT_OF_SERVICE, "out_of_service", KIND_FLAG, .fallback = "0")

#define IGNORED_COLUMNS_COLUMNS(X)                                                                 \
    X(IGNORED_COLUMNS_BATCH_ID, "batch_id", KIND_INTEGER)                                          \
    X(IGNORED_COLUMNS_KIND, "kind", KIND_TEXT, .required = true)                                   \
    X(IGNORED_COLUMNS_SCOPE, "scope", KIND_TEXT)                                                   \
    X(IGNORED_COLUMNS_FILE, "file", KIND_TEXT)                                                     \
    X(IGNORED_COLUMNS_HEADING, "heading", KIND_TEXT, .required = true)

#define TOWN_STATES_COLUMNS(X)                                                                     \
    X(TOWN_STATES_TOWN, "town", KIND_TEXT, .required = true)                                       \
    X(TOWN_STATES_STATE, "state", KIND_TEXT, .required = true)                                     \
    X(TOWN_STATES_CODE, "code", KIND_CODE, .required = true)

#define COLUMN_POSITION(constant, ...) constant,

enum { LOCATIONS_COLUMNS(COLUMN_POSITION) };
enum { COST_TABLES_COLUMNS(COLUMN_POSITION) };
enum { COSTS_COLUMNS(COLUMN_POSITION) };
enum { CLOSED_LEGS_COLUMNS(COLUMN_POSITION) };
enum { VEHICLES_COLUMNS(COLUMN_POSITION) };
enum { HOURS_RULES_COLUMNS(COLUMN_POSITION) };
enum { DRIVER_HOURS_COLUMNS(COLUMN_POSITION) };
enum { BATCHES_COLUMNS(COLUMN_POSITION) };
enum { ORDERS_COLUMNS(COLUMN_POSITION) };
enum { ORDER_FIELDS_COLUMNS(COLUMN_POSITION) };
enum { BASELINE_LOADS_COLUMNS(COLUMN_POSITION) };
enum { VEHICLE_REPORTS_COLUMNS(COLUMN_POSITION) };
enum { IGNORED_COLUMNS_COLUMNS(COLUMN_POSITION) };

#endif
