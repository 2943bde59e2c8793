/* Streams the result tables into the structs of stored_plan.h. */
#include "haulplan/store/plan_reader.h"

#include "haulplan/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A list that is being read. */
typedef struct RowCursor {
    Statement *statement;
    RowKind kind;
    int32_t route; /* whose rows are being read, for a list that goes route by route */
    StoredRow row;
} RowCursor;

typedef struct PlanReader {
    StoredPlan plan;
    Database *database;
    int64_t batch_id;
    RowCursor lists[ROW_KIND_COUNT], one_order;
    StoredRoute *routes;
    Arena arena;

    Statement *own_statement;
    const char **own_names, **own_values;
    Arena own_texts; /* of own_values */
} PlanReader;

/* A plan from format 1 has no rows in plan_vehicles. */
static const char vehicles_source[] =
    "(SELECT batch_id, vehicle_no, vehicle, start_location FROM routes WHERE batch_id = ?1 UNION"
    " SELECT batch_id, vehicle_no, vehicle, start_location FROM plan_vehicles WHERE batch_id = ?1)"
    " LEFT JOIN plan_vehicles USING (batch_id, vehicle_no, vehicle, start_location)"
    " ORDER BY vehicle_no";

#define VISIT_COLUMNS "vehicle, seq, order_id, order_reference, load_no, quantity, cargo"

static const char visits_source[] =
    "(SELECT origin AS site, 'load' AS activity, load_at AS start_at, end_at,"
    " destination AS other_site, " VISIT_COLUMNS " FROM route_loads"
    " LEFT JOIN (SELECT vehicle, seq, end_at FROM route_steps WHERE batch_id = ?1 AND kind = 'load'"
    " GROUP BY vehicle, seq) USING (vehicle, seq) WHERE batch_id = ?1"
    " UNION ALL SELECT destination, 'unload', unload_at, finish_at, origin, " VISIT_COLUMNS
    " FROM route_loads WHERE batch_id = ?1)"
    " LEFT JOIN (SELECT code AS site, coalesce(p.time_zone, plans.time_zone) AS time_zone"
    " FROM plan_places AS p JOIN plans USING (batch_id) WHERE batch_id = ?1) USING (site)"
    " ORDER BY site, julianday(start_at), vehicle, seq";

static const char sites_source[] =
    "plan_places"
    " LEFT JOIN (SELECT origin AS code, count(*) AS loads_out, round(sum(quantity), 9)"
    " AS quantity_out FROM route_loads WHERE batch_id = ?1 GROUP BY 1) USING (code)"
    " LEFT JOIN (SELECT destination AS code, count(*) AS loads_in, round(sum(quantity), 9)"
    " AS quantity_in FROM route_loads WHERE batch_id = ?1 GROUP BY 1) USING (code)"
    " WHERE batch_id = ?1 ORDER BY code";

static const char carrier_orders_source[] =
    "(SELECT order_id, order_reference, origin, destination, cargo, count(*) AS loads,"
    " round(sum(quantity), 9) AS quantity, round(sum(cost), 4) AS cost FROM carrier_loads"
    " WHERE batch_id = ?1 GROUP BY order_id ORDER BY order_id)";

static const char left_out_source[] =
    "(SELECT *, count(*) AS loads FROM unassigned WHERE batch_id = ?1"
    " GROUP BY order_id, reason ORDER BY order_id, reason)";

static const char reasons_source[] =
    "(SELECT reason, count(*) AS loads FROM unassigned WHERE batch_id = ?1"
    " GROUP BY reason) ORDER BY loads DESC, reason";

static const char loaded_lanes_source[] =
    "(SELECT origin, destination, count(*) AS trips FROM route_loads WHERE batch_id ="
    " (SELECT batch_id FROM plan_places WHERE batch_id = ?1 AND latitude IS NOT NULL)"
    " GROUP BY origin, destination) ORDER BY trips DESC, origin, destination";

static const char empty_lanes_source[] =
    "lane_empty_running WHERE batch_id = ?1 ORDER BY cost DESC, minutes DESC, origin, destination";

/* What follows FROM. ?1 is the batch, and ?2 a vehicle. */
static const char *const sources[ROW_KIND_COUNT] = {
    [ROWS_BATCH] = "batches WHERE id = ?1",
    [ROWS_SUMMARY] = "plans WHERE batch_id = ?1",
    [ROWS_BASELINE] = "baseline_plans WHERE batch_id = ?1",
    [ROWS_STAGES] = "classic_stages WHERE batch_id = ?1",
    [ROWS_VEHICLES] = vehicles_source,
    [ROWS_ROUTES] = "routes WHERE batch_id = ?1 ORDER BY vehicle_no",
    [ROWS_LOADS] = "route_loads WHERE batch_id = ?1 AND vehicle = ?2 ORDER BY seq",
    [ROWS_STEPS] = "route_steps WHERE batch_id = ?1 AND vehicle = ?2 ORDER BY step_no",
    [ROWS_SHIFTS] = "route_shifts WHERE batch_id = ?1 AND vehicle = ?2 ORDER BY shift_no",
    [ROWS_ORDERS] = "plan_orders WHERE batch_id = ?1 ORDER BY order_id",
    [ROWS_VISITS] = visits_source,
    [ROWS_CARRIER_LOADS] = "carrier_loads WHERE batch_id = ?1 ORDER BY order_id, load_no",
    [ROWS_CARRIER_ORDERS] = carrier_orders_source,
    [ROWS_UNASSIGNED] = "unassigned WHERE batch_id = ?1 ORDER BY order_id, load_no",
    [ROWS_LEFT_OUT] = left_out_source,
    [ROWS_REASONS] = reasons_source,
    [ROWS_CHANGES] = "plan_changes WHERE batch_id = ?1 ORDER BY change = 'retimed', change_no",
    [ROWS_MESSAGES] = "batch_messages WHERE batch_id = ?1 ORDER BY severity, rowid",
    [ROWS_FLEET_OPTIONS] = "fleet_options WHERE batch_id = ?1 ORDER BY vehicles",
    [ROWS_CLASSIC_STOPS] = "classic_routes WHERE batch_id = ?1 ORDER BY variant, vehicle_no, seq",
    [ROWS_PLACES] = "plan_places WHERE batch_id = ?1 ORDER BY code",
    [ROWS_SITES] = sites_source,
    [ROWS_PERIODS] = "plan_place_periods WHERE batch_id = ?1 ORDER BY code, julianday(opens_at)",
    [ROWS_LOADED_LANES] = loaded_lanes_source,
    [ROWS_EMPTY_LANES] = empty_lanes_source,
};

static void read_fields(RowCursor *cursor) {
    const Field *fields = stored_fields(cursor->kind);
    for (int column = 0; fields[column].name; column++) {
        void *member = (char *)&cursor->row + fields[column].offset;
        switch (fields[column].type) {
        case FIELD_TEXT:
        case FIELD_STAMP:
            *(const char **)member = column_text(cursor->statement, column);
            break;
        case FIELD_INTEGER:
            *(int64_t *)member = column_integer(cursor->statement, column);
            break;
        case FIELD_REAL:
            *(double *)member = column_real(cursor->statement, column);
            break;
        case FIELD_FLAG:
            *(bool *)member = column_integer(cursor->statement, column) != 0;
            break;
        }
    }
}

/* Leaves the cursor before its first row, with nothing bound. */
static void rewind_cursor(PlanReader *reader, RowCursor *cursor, RowKind kind, const char *source) {
    if (cursor->statement) {
        statement_reset(cursor->statement);
    } else {
        const Field *field = stored_fields(kind);
        const char *columns = field->name;
        while ((++field)->name) {
            columns = arena_format(&reader->arena, "%s, %s", columns, field->name);
        }
        cursor->statement = statement_open(
            reader->database, arena_format(&reader->arena, "SELECT %s FROM %s", columns, source));
    }
    cursor->kind = kind;
    cursor->route = -1;
}

/* These are fetched a route at a time, by their key: one query would have to sort them all. */
static bool goes_by_route(RowKind kind) {
    return kind == ROWS_LOADS || kind == ROWS_STEPS || kind == ROWS_SHIFTS;
}

static bool bind_next_route(PlanReader *reader, RowCursor *cursor) {
    if (!goes_by_route(cursor->kind) || ++cursor->route >= reader->plan.route_count) {
        return false;
    }
    bind_integer(cursor->statement, reader->batch_id);
    bind_text(cursor->statement, reader->routes[cursor->route].vehicle);
    return true;
}

static const StoredRow *next_row(const StoredPlan *plan, RowKind kind) {
    PlanReader *reader = plan->reader;
    RowCursor *cursor = &reader->lists[kind];
    while (!statement_next(cursor->statement)) {
        if (!bind_next_route(reader, cursor)) {
            return NULL;
        }
    }
    read_fields(cursor);
    return &cursor->row;
}

static const StoredRow *first_row(const StoredPlan *plan, RowKind kind) {
    PlanReader *reader = plan->reader;
    RowCursor *cursor = &reader->lists[kind];
    rewind_cursor(reader, cursor, kind, sources[kind]);
    if (!goes_by_route(kind)) {
        bind_integer(cursor->statement, reader->batch_id);
    } else if (!bind_next_route(reader, cursor)) {
        return NULL;
    }
    return next_row(plan, kind);
}

static const StoredOrder *find_order(const StoredPlan *plan, int64_t order_id) {
    PlanReader *reader = plan->reader;
    RowCursor *cursor = &reader->one_order;
    rewind_cursor(
        reader, cursor, ROWS_ORDERS,
        "(SELECT ?1 AS batch_id, ?2 AS order_id) LEFT JOIN plan_orders USING (batch_id, order_id)");
    bind_integer(cursor->statement, reader->batch_id);
    bind_integer(cursor->statement, order_id);
    cursor->row.order = (StoredOrder){0};
    if (statement_next(cursor->statement)) {
        read_fields(cursor);
    }
    return &cursor->row.order;
}

static const char *const *find_own_values(const StoredPlan *plan, int64_t order_id) {
    PlanReader *reader = plan->reader;
    if (plan->own_count == 0) {
        return reader->own_values;
    }
    arena_free(&reader->own_texts);
    memset(reader->own_values, 0, (size_t)plan->own_count * sizeof *reader->own_values);
    bind_integer(reader->own_statement, reader->batch_id);
    bind_integer(reader->own_statement, order_id);
    while (statement_next(reader->own_statement)) {
        const char *name = column_text(reader->own_statement, 0);
        for (int32_t i = 0; i < plan->own_count; i++) {
            if (strcmp(name, plan->own_names[i]) == 0) {
                reader->own_values[i] =
                    arena_text(&reader->own_texts, column_text(reader->own_statement, 1));
                break;
            }
        }
    }
    return reader->own_values;
}

/* A copy of the list's current row that outlasts it. */
static const StoredRow *keep_row(PlanReader *reader, RowKind kind) {
    StoredRow *kept = arena_zeroed(&reader->arena, 1, sizeof *kept);
    *kept = reader->lists[kind].row;
    for (const Field *field = stored_fields(kind); field->name; field++) {
        if (field->type == FIELD_TEXT || field->type == FIELD_STAMP) {
            const char **text = (const char **)((char *)kept + field->offset);
            *text = arena_text(&reader->arena, *text);
        }
    }
    return kept;
}

static const void *only_row(PlanReader *reader, RowKind kind) {
    return first_row(&reader->plan, kind) ? keep_row(reader, kind) : NULL;
}

static void read_routes(PlanReader *reader) {
    int32_t capacity = 0;
    FOR_EACH_ROW(row, &reader->plan, ROWS_ROUTES) {
        RESERVE(reader->routes, capacity, reader->plan.route_count + 1);
        reader->routes[reader->plan.route_count++] = keep_row(reader, ROWS_ROUTES)->route;
    }
    reader->plan.routes = reader->routes;
}

static void read_own_names(PlanReader *reader) {
    StoredPlan *plan = &reader->plan;
    Statement *names = statement_open(
        reader->database, "SELECT name FROM plan_order_fields WHERE batch_id = ? GROUP BY name"
                          " ORDER BY min(position) IS NULL, min(position), name");
    bind_integer(names, reader->batch_id);
    for (int32_t capacity = 0; statement_next(names);) {
        RESERVE(reader->own_names, capacity, plan->own_count + 1);
        reader->own_names[plan->own_count++] = arena_text(&reader->arena, column_text(names, 0));
    }
    statement_close(names);
    plan->own_names = reader->own_names;
    reader->own_values =
        arena_zeroed(&reader->arena, (size_t)plan->own_count + 1, sizeof *reader->own_values);
    reader->own_statement = statement_open(
        reader->database,
        "SELECT name, value FROM plan_order_fields WHERE batch_id = ? AND order_id = ?");
}

static void read_ignored_columns(PlanReader *reader) {
    Statement *found = statement_open(reader->database,
                                      "SELECT group_concat(message, ' ') FROM batch_messages WHERE "
                                      "batch_id = ? AND code = '" IGNORED_COLUMNS_CODE "'");
    bind_integer(found, reader->batch_id);
    if (statement_next(found)) {
        reader->plan.ignored_columns = arena_text(&reader->arena, column_text(found, 0));
    }
    statement_close(found);
}

const StoredPlan *plan_reader_open(Database *database, int64_t batch_id, Error *error) {
    if (!database_begin_read(database, error)) {
        return NULL;
    }
    PlanReader *reader = NEW_ARRAY(PlanReader, 1);
    reader->database = database;
    reader->batch_id = batch_id;
    StoredPlan *plan = &reader->plan;
    *plan = (StoredPlan){.first = first_row,
                         .next = next_row,
                         .order = find_order,
                         .own_values = find_own_values,
                         .reader = reader};
    plan->batch = only_row(reader, ROWS_BATCH);
    plan->summary = only_row(reader, ROWS_SUMMARY);
    plan->baseline = only_row(reader, ROWS_BASELINE);
    plan->stages = only_row(reader, ROWS_STAGES);
    read_routes(reader);
    read_own_names(reader);
    read_ignored_columns(reader);
    if (plan->batch && database_ok(database, error)) {
        return plan;
    }
    if (plan_reader_close(plan, error)) {
        error_set(error, ERROR_NOT_FOUND, "there is no batch with id %" PRId64, batch_id);
    }
    return NULL;
}

bool plan_reader_close(const StoredPlan *plan, Error *error) {
    PlanReader *reader = plan->reader;
    for (int32_t kind = 0; kind < ROW_KIND_COUNT; kind++) {
        statement_close(reader->lists[kind].statement);
    }
    statement_close(reader->one_order.statement);
    statement_close(reader->own_statement);
    bool read = database_commit(reader->database, error);
    arena_free(&reader->own_texts);
    arena_free(&reader->arena);
    free(reader->own_names);
    free(reader->routes);
    free(reader);
    return read;
}
