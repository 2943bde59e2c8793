/* Reads the reports and the locks, and decides whether a batch is planned again or anew. */
#include "store/replan/replan_reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

DayVehicle *replan_vehicle(ReplanReader *reader, const char *code) {
    Replan *replan = reader->replan;
    int32_t index = code ? code_set_add(&reader->codes, code, strlen(code)) : NONE;
    if (index == replan->vehicle_count) {
        RESERVE(replan->vehicles, reader->vehicle_capacity, index + 1);
        replan->vehicles[replan->vehicle_count++] = (DayVehicle){
            .code = arena_text(&replan->arena, code), .report = NO_REPORT, .taken = NO_REPORT};
    }
    return index == NONE ? NULL : &replan->vehicles[index];
}

static Row *query_batch(BatchReader *batch, const char *sql) {
    Row *row = reader_query(batch, sql);
    bind_integer(row->statement, batch->batch_id);
    return row;
}

/* The day began when the stored plan did, and not when the batch is claimed again. A lower
 * change_cost, or an earlier replan_at, allows plans that the stored bound did not cover. */
static bool read_summary(ReplanReader *reader) {
    BatchReader *batch = reader->batch;
    Problem *problem = batch->problem;
    Replan *replan = reader->replan;
    Row *row = query_batch(
        batch, "SELECT coalesce(plan_start, (SELECT start_at FROM routes WHERE batch_id = ?1"
               " AND start_at IS NOT NULL ORDER BY strftime('%s', start_at))), replan_at,"
               " coalesce(change_cost, 0), coalesce(total_cost, -1), input_digest"
               " FROM plans WHERE batch_id = ?1");
    if (!row_next(row)) {
        return false;
    }
    Instant start = column_instant(row->statement, 0, problem->zone, replan->at);
    if (batch->starts_when_claimed || (start > problem->plan_start && start <= replan->at)) {
        problem->plan_start = start;
    }
    batch->starts_when_claimed = false;
    reader->may_keep_plan =
        column_instant(row->statement, 1, problem->zone, -FOREVER) <= replan->at &&
        column_real(row->statement, 2) <= batch->input->change_cost;
    double cost = column_real(row->statement, 3);
    replan->stored_cost = cost >= 0 ? money_from_amount(cost) : UNKNOWN;
    reader->stored_digest = arena_text(&replan->arena, column_text(row->statement, 4));
    return true;
}

static void read_reports_taken(ReplanReader *reader) {
    Arena *arena = &reader->replan->arena;
    Row *row = query_batch(
        reader->batch,
        "SELECT vehicle, loads_done, ways_home_done, location, free_at,"
        " reported_as, report_digest, out_of_service FROM plan_reports WHERE batch_id = ?");
    while (row_next(row)) {
        Statement *values = row->statement;
        DayVehicle *vehicle = replan_vehicle(reader, column_text(values, 0));
        if (vehicle) {
            vehicle->taken = (VehicleReport){
                .given = true,
                .loads_done = (int32_t)column_integer(values, 1),
                .ways_home_done = (int32_t)column_integer(values, 2),
                .location = reader_place(reader->batch, row_text(row, 3)),
                .free_at = column_instant(values, 4, reader->batch->problem->zone, -FOREVER),
                .reported_as = arena_text(arena, column_text(values, 5)),
                .digest = arena_text(arena, column_text(values, 6)),
                .said_out_of_service = column_integer(values, 7)};
        }
    }
}

static void report_bad_row(ReplanReader *reader, const char *code) {
    BatchReader *batch = reader->batch;
    row_report(&batch->row,
               &(RowName){"invalid_report", "vehicle_reports", quote_text(code).text,
                          "The report of", "The vehicle gets no further load"},
               batch->messages);
}

static void read_report(ReplanReader *reader, Row *row) {
    BatchReader *batch = reader->batch;
    Arena *arena = &reader->replan->arena;
    const char *code = arena_text(arena, row_code(row, VEHICLE_REPORTS_VEHICLE).bytes);
    Cell location = row_text(row, VEHICLE_REPORTS_LOCATION);
    VehicleReport report = NO_REPORT;
    report.given = true;
    report.loads_done =
        (int32_t)min64(row_integer(row, VEHICLE_REPORTS_LOADS_DONE, 0, NONE), NO_LIMIT);
    report.location = reader_place(batch, location);
    report.free_at =
        row_instant(row, VEHICLE_REPORTS_FREE_AT, batch->problem->zone, TIMESTAMP_FROM, -FOREVER);
    bool out_of_service = row_flag(row, VEHICLE_REPORTS_OUT_OF_SERVICE, false);
    report.reported_as = code;
    report.digest = arena_format(arena, "%d %" PRId64 " %016" PRIx64, report.loads_done,
                                 report.free_at, digest_text(location.bytes));
    DayVehicle *vehicle = replan_vehicle(reader, code);
    if (vehicle && vehicle->has_report_row) {
        row_fault(row, "another row reports on the same vehicle");
    }
    report_bad_row(reader, code ? code : "");
    if (vehicle) {
        const VehicleReport *taken = &vehicle->taken;
        bool is_history = taken->reported_as && taken->digest &&
                          strcmp(taken->digest, report.digest) == 0 &&
                          (!out_of_service || taken->said_out_of_service);
        vehicle->has_report_row = true;
        vehicle->out_of_service |= out_of_service;
        vehicle->has_bad_report |= row->fault_count > 0;
        vehicle->report = is_history || vehicle->has_bad_report ? NO_REPORT : report;
    }
}

static int compare_locks(const void *left, const void *right) {
    return compare64(((const LockedLoad *)left)->seq, ((const LockedLoad *)right)->seq);
}

/* A lock that cannot be read refuses the batch, since the plan might go against it. */
static bool read_lock(ReplanReader *reader, Row *row, Error *error) {
    DayVehicle *vehicle = replan_vehicle(reader, row_code(row, BASELINE_LOADS_VEHICLE).bytes);
    LockedLoad lock = {row_integer(row, BASELINE_LOADS_SEQ, INT64_MIN, 0),
                       row_integer(row, BASELINE_LOADS_ORDER_ID, INT64_MIN, 0),
                       row_integer(row, BASELINE_LOADS_LOAD_NO, 1, 0)};
    if (!vehicle || row->fault_count > 0) {
        return reader_refuse(reader->batch, error, "invalid_lock",
                             "The row of locked_loads for %s, seq %s cannot be used: %s.",
                             quote_cell(column_cell(row->statement, BASELINE_LOADS_VEHICLE)).text,
                             quote_cell(column_cell(row->statement, BASELINE_LOADS_SEQ)).text,
                             row->faults[0]);
    }
    if ((vehicle->lock_count & (vehicle->lock_count - 1)) == 0) {
        LockedLoad *room =
            arena_zeroed(&reader->replan->arena, 2 * (size_t)vehicle->lock_count + 1, sizeof lock);
        vehicle->locks = memcpy(room, vehicle->locks ? vehicle->locks : &lock,
                                (size_t)vehicle->lock_count * sizeof lock);
    }
    vehicle->locks[vehicle->lock_count++] = lock;
    return true;
}

static bool read_rows(ReplanReader *reader, Error *error) {
    BatchReader *batch = reader->batch;
    Row *row = reader_select(batch, "vehicle_reports", "WHERE batch_id = ? ORDER BY vehicle");
    bind_integer(row->statement, batch->batch_id);
    while (row_next(row)) {
        read_report(reader, row);
    }
    row = reader_select(batch, "locked_loads", "WHERE batch_id = ? ORDER BY vehicle, seq");
    bind_integer(row->statement, batch->batch_id);
    while (row_next(row)) {
        if (!read_lock(reader, row, error)) {
            return false;
        }
    }
    return reader_check_place_count(batch, error);
}

static bool count_rows(BatchReader *batch, const char *table, int64_t most, int64_t *total,
                       Error *error) {
    int64_t count = database_integer(
        batch->database,
        arena_format(&batch->scratch, "SELECT count(*) FROM %s WHERE batch_id = ?", table),
        batch->batch_id);
    *total += count;
    if (count > 0 && !batch->operations_column) {
        batch->operations_column = table;
    }
    return count <= most ||
           reader_refuse(batch, error, "batch_refused",
                         "The batch has %" PRId64 " rows in %s, but the limit is %" PRId64
                         " (the setting max_loads).",
                         count, table, most);
}

bool read_replan(ReplanReader *reader, Error *error) {
    BatchReader *batch = reader->batch;
    BatchInput *input = batch->input;
    Problem *problem = batch->problem;
    int64_t rows = 0;
    reader->own_places = problem->network.place_count;
    if (!count_rows(batch, "vehicle_reports", batch->limits.max_loads, &rows, error) ||
        !count_rows(batch, "locked_loads", batch->limits.max_loads, &rows, error)) {
        return false;
    }
    Replan *replan = reader->replan = NEW_ARRAY(Replan, 1);
    *replan = (Replan){.at = input->replan_at, .stored_cost = UNKNOWN};
    replan->change_weight = problem->objective == OBJECTIVE_COST
                                ? money_from_amount(input->change_cost)
                                : seconds_from_minutes(input->change_cost);
    replan->has_stored_plan = replan->at != -FOREVER && read_summary(reader);
    if (!replan->has_stored_plan) {
        replan->at = problem->plan_start = max64(problem->plan_start, replan->at);
    }
    if (!replan->has_stored_plan && rows == 0) {
        replan_free(replan);
        reader->replan = NULL;
        return true;
    }
    input->replan = replan;
    if (replan->has_stored_plan && !read_stored_routes(reader)) {
        return reader_refuse(batch, error, "batch_refused",
                             "The rows of the stored plan have been changed, and no longer fit "
                             "together. Clear replan_at to plan the whole batch anew.");
    }
    if (replan->has_stored_plan) {
        read_reports_taken(reader);
    }
    return read_rows(reader, error);
}

/* The problem's vehicles come first. Of the others, one with only a report has no part in it. */
static void order_vehicles(ReplanReader *reader) {
    BatchReader *batch = reader->batch;
    const Problem *problem = batch->problem;
    Replan *replan = reader->replan;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        replan_vehicle(reader, problem->vehicles[v].code)->code = problem->vehicles[v].code;
    }
    DayVehicle *ordered = NEW_ARRAY(DayVehicle, replan->vehicle_count);
    int32_t count = problem->vehicle_count;
    for (DayVehicle *own = replan->vehicles; own < replan->vehicles + replan->vehicle_count;
         own++) {
        int32_t entry = code_set_find(&batch->vehicle_codes, own->code, strlen(own->code));
        bool in_fleet = entry != NONE && entry < batch->fleet_size;
        if (in_fleet && batch->fleet[entry].id != NONE) {
            ordered[batch->fleet[entry].id] = *own;
        } else if (own->stored.load_count > 0 || own->lock_count > 0) {
            ordered[count++] = *own;
        } else if (!in_fleet && own->has_report_row) {
            messages_add(batch->messages, SEVERITY_ERROR, "invalid_report", "vehicle_reports",
                         quote_text(own->code).text,
                         "The report of %s is not used: the fleet '%s' has no such vehicle.",
                         quote_text(own->code).text, quote_text(batch->fleet_name).text);
        }
    }
    free(replan->vehicles);
    replan->vehicles = ordered;
    replan->vehicle_count = count;
}

static void check_vehicle(ReplanReader *reader, VehicleId v) {
    BatchReader *batch = reader->batch;
    DayVehicle *vehicle = &reader->replan->vehicles[v];
    for (int32_t i = 0; i < vehicle->stored.load_count; i++) {
        vehicle->stored.loads[i].vehicle = v;
    }
    if (vehicle->lock_count > 1) {
        qsort(vehicle->locks, (size_t)vehicle->lock_count, sizeof(LockedLoad), compare_locks);
    }
    /* A vehicle may break down anywhere, as it will not leave again. */
    batch->row.fault_count = 0;
    require_known_place(batch, "location",
                        vehicle->out_of_service ? NONE : vehicle->report.location);
    if (batch->row.fault_count > 0) {
        report_bad_row(reader, vehicle->code);
        vehicle->has_bad_report = true;
        vehicle->report = NO_REPORT;
    }
    reader->may_keep_plan &= !vehicle->report.given;
}

void finish_replan(ReplanReader *reader) {
    BatchInput *input = reader->batch->input;
    Replan *replan = reader->replan;
    if (replan) {
        order_vehicles(reader);
        for (VehicleId v = 0; v < replan->vehicle_count; v++) {
            check_vehicle(reader, v);
        }
    }
    input->digest = arena_format(&input->problem.arena, "%016" PRIx64,
                                 digest_inputs(&input->problem, reader->own_places, replan));
    if (replan) {
        replan->no_news = reader->may_keep_plan && reader->stored_digest &&
                          strcmp(reader->stored_digest, input->digest) == 0;
    }
}
