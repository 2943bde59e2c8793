/* Reads the row of `batches`. A bad option refuses the batch, since any guess could mislead. */
#include "store/input/reader.h"

#include <inttypes.h>
#include <math.h>

/* These keep the solver's counters in range, and are as good as no limit. */
#define TIME_LIMIT_MAX_S 1e9
#define WORK_LIMIT_MAX ((int64_t)1e12)

static const char *read_name(BatchReader *reader, int column) {
    Cell name = row_text(&reader->row, column);
    return name.bytes ? arena_text(&reader->scratch, name.bytes) : DEFAULT_NAME;
}

static void read_zone(BatchReader *reader, const char *default_zone) {
    Problem *problem = reader->problem;
    const char *given = row_text(&reader->row, BATCHES_TIME_ZONE).bytes;
    const char *fallback = default_zone ? default_zone : "UTC";
    reader->input->zone_name = arena_text(&problem->arena, given ? given : fallback);
    problem->zone = time_zone_open(reader->input->zone_name);
    if (!problem->zone) {
        row_fault(&reader->row, "time_zone is '%s', but must be an IANA name such as Europe/Lisbon",
                  quote_text(reader->input->zone_name).text);
    }
}

static void read_choices(Row *row, Problem *problem) {
    problem->objective = row_says(row, BATCHES_OBJECTIVE, "time") ? OBJECTIVE_TIME : OBJECTIVE_COST;
    problem->method = row_says(row, BATCHES_METHOD, "classic") ? METHOD_CLASSIC : METHOD_AUTO;
    if (row_says(row, BATCHES_VEHICLE_USE, "all")) {
        problem->vehicle_use = VEHICLE_USE_ALL;
    } else if (row_says(row, BATCHES_VEHICLE_USE, "as_needed")) {
        problem->vehicle_use = VEHICLE_USE_AS_NEEDED;
    }
    problem->max_vehicles =
        (int32_t)min64(row_integer(row, BATCHES_MAX_VEHICLES, 1, NO_LIMIT), NO_LIMIT);
    problem->fleet_sweep = row_flag(row, BATCHES_FLEET_SWEEP, false);
    problem->fewest_vehicles = row_flag(row, BATCHES_FEWEST_VEHICLES, false);
}

static void read_solver_limits(Row *row, BatchInput *input) {
    double seconds = row_number(row, BATCHES_TIME_LIMIT_S, &ABOVE_ZERO);
    input->time_limit_s = isnan(seconds) ? 0 : fmin(seconds, TIME_LIMIT_MAX_S);
    input->work_limit = min64(row_integer(row, BATCHES_WORK_LIMIT, 1, 0), WORK_LIMIT_MAX);
    input->seed = (uint64_t)row_integer(row, BATCHES_SEED, INT64_MIN, 0);
}

static void read_replanning(BatchReader *reader) {
    BatchInput *input = reader->input;
    input->replan_at = row_instant(&reader->row, BATCHES_REPLAN_AT, reader->problem->zone,
                                   TIMESTAMP_FROM, -FOREVER);
    input->change_cost = fmax(row_number(&reader->row, BATCHES_CHANGE_COST, &ZERO_OR_MORE), 0);
    gives_operations_column(reader, "batches", BATCHES_REPLAN_AT);
    if (input->change_cost > 0) {
        gives_operations_column(reader, "batches", BATCHES_CHANGE_COST);
    }
}

bool read_options(BatchReader *reader, const ReadOptions *options, Error *error) {
    Problem *problem = reader->problem;
    Row *row = reader_select(reader, "batches", "WHERE id = ?");
    bind_integer(row->statement, reader->batch_id);
    if (!row_next(row)) {
        return FAIL(error, ERROR_NOT_FOUND, "there is no batch with id %" PRId64, reader->batch_id);
    }
    int named_by =
        column_is_null(row->statement, BATCHES_REFERENCE) ? BATCHES_ID : BATCHES_REFERENCE;
    reader->label =
        arena_text(&reader->scratch, quote_cell(column_cell(row->statement, named_by)).text);
    reader->fleet_name = read_name(reader, BATCHES_FLEET);
    reader->cost_table = read_name(reader, BATCHES_COST_TABLE);
    read_choices(row, problem);
    reader->sizes_by_vehicle = row_says(row, BATCHES_LOAD_SIZING, "by_vehicle") &&
                               gives_operations_column(reader, "batches", BATCHES_LOAD_SIZING);
    problem->deadline_margin = options->deadline_margin;
    read_solver_limits(row, reader->input);
    read_zone(reader, options->default_zone);
    Instant start = row_instant(row, BATCHES_PLAN_START, problem->zone, TIMESTAMP_FROM, FOREVER);
    reader->starts_when_claimed = start == FOREVER;
    problem->plan_start = reader->starts_when_claimed ? options->claimed_at : start;
    read_replanning(reader);

    /* The solver needs none of these, but their faults have no other way to be heard. */
    row_text(row, BATCHES_REFERENCE);
    row_integer(row, BATCHES_PRIORITY, INT64_MIN, 0);
    row_instant(row, BATCHES_NOT_BEFORE, problem->zone, TIMESTAMP_FROM, 0);

    row_report(row,
               &(RowName){"invalid_option", "batches", reader->label, "Batch", "It is not planned"},
               reader->messages);
    return row->fault_count == 0 || FAIL(error, ERROR_INPUT, "%s", reader->messages->items[0].text);
}
