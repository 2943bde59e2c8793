/* Streams the result tables into the structs of stored_plan.h. */
#include "haulplan/store/plan_reader.h"

#include "haulplan/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct PlanReader {
    StoredPlan plan;
    Database *database;
    int64_t batch_id;
    Statement *statement; /* of the list being read */
    RowKind kind;
    int32_t route; /* whose loads are being read */
    StoredRow row;
    StoredRoute *routes;
    Arena arena;
} PlanReader;

/* What follows FROM. ?1 is the batch, and ?2 a vehicle. */
static const char *const sources[ROW_KIND_COUNT] = {
    [ROWS_BATCH] = "batches WHERE id = ?1",
    [ROWS_SUMMARY] = "plans WHERE batch_id = ?1",
    [ROWS_BASELINE] = "baseline_plans WHERE batch_id = ?1",
    [ROWS_STAGES] = "classic_stages WHERE batch_id = ?1",
    [ROWS_ROUTES] = "routes WHERE batch_id = ?1 ORDER BY vehicle_no",
    [ROWS_LOADS] = "route_loads WHERE batch_id = ?1 AND vehicle = ?2 ORDER BY seq",
    [ROWS_UNASSIGNED] = "unassigned WHERE batch_id = ?1 ORDER BY order_id, load_no",
    [ROWS_LEFT_OUT] = "(SELECT *, count(*) AS loads FROM unassigned WHERE batch_id = ?1"
                      " GROUP BY order_id, reason ORDER BY order_id, reason)",
    [ROWS_REASONS] = "(SELECT reason, count(*) AS loads FROM unassigned WHERE batch_id = ?1"
                     " GROUP BY reason) ORDER BY loads DESC, reason",
    [ROWS_MESSAGES] = "batch_messages WHERE batch_id = ?1 ORDER BY severity, rowid",
    [ROWS_FLEET_OPTIONS] = "fleet_options WHERE batch_id = ?1 ORDER BY vehicles",
    [ROWS_CLASSIC_STOPS] = "classic_routes WHERE batch_id = ?1 ORDER BY variant, vehicle_no, seq",
    [ROWS_PLACES] = "plan_places WHERE batch_id = ?1 ORDER BY code",
    [ROWS_LOADED_LANES] =
        "(SELECT origin, destination, count(*) AS trips FROM route_loads WHERE batch_id ="
        " (SELECT batch_id FROM plan_places WHERE batch_id = ?1 AND latitude IS NOT NULL)"
        " GROUP BY origin, destination) ORDER BY trips DESC, origin, destination",
    [ROWS_EMPTY_LANES] = "lane_empty_running WHERE batch_id = ?1"
                         " ORDER BY cost DESC, minutes DESC, origin, destination",
};

static void read_fields(PlanReader *reader) {
    const Field *fields = stored_fields(reader->kind);
    for (int column = 0; fields[column].name; column++) {
        void *member = (char *)&reader->row + fields[column].offset;
        switch (fields[column].type) {
        case FIELD_TEXT:
            *(const char **)member = column_text(reader->statement, column);
            break;
        case FIELD_INTEGER:
            *(int64_t *)member = column_integer(reader->statement, column);
            break;
        case FIELD_REAL:
            *(double *)member = column_real(reader->statement, column);
            break;
        case FIELD_FLAG:
            *(bool *)member = column_integer(reader->statement, column) != 0;
            break;
        }
    }
}

/* Loads are fetched a route at a time, by their key: one query would have to sort them all. */
static bool bind_next_route(PlanReader *reader) {
    if (reader->kind != ROWS_LOADS || ++reader->route >= reader->plan.route_count) {
        return false;
    }
    bind_integer(reader->statement, reader->batch_id);
    bind_text(reader->statement, reader->routes[reader->route].vehicle);
    return true;
}

static const StoredRow *next_row(const StoredPlan *plan) {
    PlanReader *reader = plan->reader;
    while (!statement_next(reader->statement)) {
        if (!bind_next_route(reader)) {
            return NULL;
        }
    }
    read_fields(reader);
    return &reader->row;
}

static const StoredRow *first_row(const StoredPlan *plan, RowKind kind) {
    PlanReader *reader = plan->reader;
    Arena arena = {0};
    const Field *field = stored_fields(kind);
    const char *columns = field->name;
    while ((++field)->name) {
        columns = arena_format(&arena, "%s, %s", columns, field->name);
    }
    statement_close(reader->statement);
    reader->statement = statement_open(
        reader->database, arena_format(&arena, "SELECT %s FROM %s", columns, sources[kind]));
    arena_free(&arena);

    reader->kind = kind;
    reader->route = -1;
    if (kind != ROWS_LOADS) {
        bind_integer(reader->statement, reader->batch_id);
    } else if (!bind_next_route(reader)) {
        return NULL;
    }
    return next_row(plan);
}

/* A copy of the current row that outlasts it. */
static const StoredRow *keep_row(PlanReader *reader) {
    StoredRow *kept = arena_zeroed(&reader->arena, 1, sizeof *kept);
    *kept = reader->row;
    for (const Field *field = stored_fields(reader->kind); field->name; field++) {
        if (field->type == FIELD_TEXT) {
            const char **text = (const char **)((char *)kept + field->offset);
            *text = arena_text(&reader->arena, *text);
        }
    }
    return kept;
}

static const void *only_row(PlanReader *reader, RowKind kind) {
    return first_row(&reader->plan, kind) ? keep_row(reader) : NULL;
}

static void read_routes(PlanReader *reader) {
    int32_t capacity = 0;
    FOR_EACH_ROW(row, &reader->plan, ROWS_ROUTES) {
        RESERVE(reader->routes, capacity, reader->plan.route_count + 1);
        reader->routes[reader->plan.route_count++] = keep_row(reader)->route;
    }
    reader->plan.routes = reader->routes;
}

const StoredPlan *plan_reader_open(Database *database, int64_t batch_id, Error *error) {
    if (!database_begin_read(database, error)) {
        return NULL;
    }
    PlanReader *reader = NEW_ARRAY(PlanReader, 1);
    reader->database = database;
    reader->batch_id = batch_id;
    StoredPlan *plan = &reader->plan;
    *plan = (StoredPlan){.first = first_row, .next = next_row, .reader = reader};
    plan->batch = only_row(reader, ROWS_BATCH);
    plan->summary = only_row(reader, ROWS_SUMMARY);
    plan->baseline = only_row(reader, ROWS_BASELINE);
    plan->stages = only_row(reader, ROWS_STAGES);
    read_routes(reader);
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
    statement_close(reader->statement);
    bool read = database_commit(reader->database, error);
    arena_free(&reader->arena);
    free(reader->routes);
    free(reader);
    return read;
}
