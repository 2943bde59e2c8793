/* Reads the row of `batches`. A bad option refuses the batch, since any guess could mislead. */
#include "store/input/reader.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    REFERENCE,
    FLEET,
    COST_TABLE,
    IS_TIME,
    IS_CLASSIC,
    USE_ALL,
    USE_AS_NEEDED,
    MAX_VEHICLES,
    FLEET_SWEEP,
    TIME_LIMIT,
    WORK_LIMIT,
    SEED,
    PRIORITY,
    TIME_ZONE,
    NOT_BEFORE,
    PLAN_START,
};

/* These keep the solver's counters in range, and are as good as no limit. */
#define TIME_LIMIT_MAX_S 1e9
#define WORK_LIMIT_MAX ((int64_t)1e12)

static const char *read_name(Reader *reader, int column) {
    Cell name = row_text(&reader->row, column);
    return name.bytes ? arena_text(&reader->scratch, name.bytes) : DEFAULT_NAME;
}

static void read_zone(Reader *reader, const char *default_zone) {
    Problem *problem = reader->problem;
    const char *given = row_text(&reader->row, TIME_ZONE).bytes;
    const char *fallback = default_zone ? default_zone : "UTC";
    reader->input->zone_name = arena_text(&problem->arena, given ? given : fallback);
    problem->zone = time_zone_open(reader->input->zone_name);
    if (!problem->zone) {
        row_fault(&reader->row, "time_zone is '%s', but must be an IANA name such as Europe/Lisbon",
                  quote_text(reader->input->zone_name).text);
    }
}

static void read_choices(Row *row, Problem *problem) {
    problem->objective = column_integer(row->statement, IS_TIME) ? OBJECTIVE_TIME : OBJECTIVE_COST;
    problem->method = column_integer(row->statement, IS_CLASSIC) ? METHOD_CLASSIC : METHOD_AUTO;
    if (column_integer(row->statement, USE_ALL)) {
        problem->vehicle_use = VEHICLE_USE_ALL;
    } else if (column_integer(row->statement, USE_AS_NEEDED)) {
        problem->vehicle_use = VEHICLE_USE_AS_NEEDED;
    }
    problem->max_vehicles = (int32_t)min64(row_integer(row, MAX_VEHICLES, 1, NO_LIMIT), NO_LIMIT);
    problem->fleet_sweep = row_flag(row, FLEET_SWEEP, false);
}

static void read_solver_limits(Row *row, BatchInput *input) {
    double seconds = row_number(row, TIME_LIMIT, &ABOVE_ZERO);
    input->time_limit_s = isnan(seconds) ? 0 : fmin(seconds, TIME_LIMIT_MAX_S);
    input->work_limit = min64(row_integer(row, WORK_LIMIT, 1, 0), WORK_LIMIT_MAX);
    input->seed = (uint64_t)row_integer(row, SEED, INT64_MIN, 0);
}

bool read_options(Reader *reader, const ReadOptions *options, Error *error) {
    Problem *problem = reader->problem;
    Row *row = reader_query(
        reader, "SELECT coalesce(reference, CAST(id AS TEXT)) AS reference, fleet, cost_table, "
                "objective = 'time', method = 'classic', vehicle_use = 'all', "
                "vehicle_use = 'as_needed', max_vehicles, fleet_sweep, time_limit_s, work_limit, "
                "seed, priority, time_zone, not_before, plan_start FROM batches WHERE id = ?");
    bind_integer(row->statement, reader->batch_id);
    if (!row_next(row)) {
        return FAIL(error, ERROR_NOT_FOUND, "there is no batch with id %" PRId64, reader->batch_id);
    }
    reader->label =
        arena_text(&reader->scratch, quote_cell(column_cell(row->statement, REFERENCE)).text);
    reader->fleet_name = read_name(reader, FLEET);
    reader->cost_table = read_name(reader, COST_TABLE);
    read_choices(row, problem);
    read_solver_limits(row, reader->input);
    read_zone(reader, options->default_zone);
    Instant start = row_instant(row, PLAN_START, problem->zone, TIMESTAMP_FROM, FOREVER);
    reader->starts_when_claimed = start == FOREVER;
    problem->plan_start = reader->starts_when_claimed ? options->claimed_at : start;

    /* The solver needs none of these, but their faults have no other way to be heard. */
    row_text(row, REFERENCE);
    row_integer(row, PRIORITY, INT64_MIN, 0);
    row_instant(row, NOT_BEFORE, problem->zone, TIMESTAMP_FROM, 0);

    row_report(row,
               &(RowName){"invalid_option", "batches", reader->label, "Batch", "It is not planned"},
               reader->messages);
    return row->fault_count == 0 || FAIL(error, ERROR_INPUT, "%s", reader->messages->items[0].text);
}
