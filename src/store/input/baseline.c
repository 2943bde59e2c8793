/* Reads a dispatcher's own plan. What is wrong with it as a plan is for the solver to say. */
#include "store/input/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct Stop {
    BaselineRow row;
    int32_t route; /* the same for matching vehicle codes */
} Stop;

static int64_t read_required(Row *row, int column) {
    if (column_cell(row->statement, column).type != CELL_INTEGER) {
        row_breaks_rule(row, column, "a whole number");
        return 0;
    }
    return column_integer(row->statement, column);
}

static const char *stop_key(BatchReader *reader, Cell vehicle, Cell seq) {
    return arena_format(&reader->scratch, "%s, %s", quote_cell(vehicle).text, quote_cell(seq).text);
}

/* Codes that are not in the fleet get numbers after those that are. */
static bool read_stop(BatchReader *reader, Row *row, Stop *stop) {
    Cell code = row_code(row, BASELINE_LOADS_VEHICLE);
    stop->row.seq = read_required(row, BASELINE_LOADS_SEQ);
    stop->row.order_id = read_required(row, BASELINE_LOADS_ORDER_ID);
    stop->row.load_number = row_integer(row, BASELINE_LOADS_LOAD_NO, 1, 0);
    if (row->fault_count > 0) {
        const char *key = stop_key(reader, column_cell(row->statement, BASELINE_LOADS_VEHICLE),
                                   column_cell(row->statement, BASELINE_LOADS_SEQ));
        row_report(
            row,
            &(RowName){"invalid_baseline", "baseline_loads", key, "Baseline row", "It is not used"},
            reader->messages);
        return false;
    }
    stop->route = code_set_add(&reader->vehicle_codes, code.bytes, (size_t)code.length);
    stop->row.vehicle = stop->route < reader->fleet_size ? reader->fleet[stop->route].id : NONE;
    stop->row.by_carrier = stop->route >= reader->fleet_size &&
                           strcmp(reader->vehicle_codes.keys[stop->route], "carrier") == 0;
    stop->row.vehicle_code = arena_text(&reader->problem->arena, code.bytes);
    return true;
}

static bool share_key(const Stop *a, const Stop *b) {
    return a->route == b->route && a->row.seq == b->row.seq;
}

static int compare_stops(const void *left, const void *right) {
    const Stop *a = left;
    const Stop *b = right;
    if (share_key(a, b)) {
        return strcmp(a->row.vehicle_code, b->row.vehicle_code);
    }
    return a->route != b->route ? compare64(a->route, b->route) : compare64(a->row.seq, b->row.seq);
}

static const char *row_key(BatchReader *reader, const BaselineRow *row) {
    return arena_format(&reader->scratch, "%s, %" PRId64, quote_text(row->vehicle_code).text,
                        row->seq);
}

static void keep_agreeing_stops(BatchReader *reader, const Stop *stops, int32_t count) {
    Problem *problem = reader->problem;
    problem->baseline = NEW_ARRAY(BaselineRow, count);
    for (int32_t i = 0; i < count;) {
        const Stop *first = &stops[i++];
        bool agree = true;
        for (; i < count && share_key(first, &stops[i]); i++) {
            const BaselineRow *next = &stops[i].row;
            if (next->order_id != first->row.order_id ||
                next->load_number != first->row.load_number) {
                reader_report_conflict(reader, "baseline_loads", row_key(reader, &first->row),
                                       row_key(reader, next), "order_id or load_no");
                agree = false;
            }
        }
        if (agree) {
            problem->baseline[problem->baseline_count++] = first->row;
        }
    }
}

void read_baseline(BatchReader *reader) {
    int64_t most =
        database_integer(reader->database, "SELECT count(*) FROM baseline_loads WHERE batch_id = ?",
                         reader->batch_id);
    if (most > reader->limits.max_loads) {
        messages_add(reader->messages, SEVERITY_ERROR, "invalid_baseline", "baseline_loads", NULL,
                     "The baseline has %" PRId64
                     " rows, but the limit is %d (the setting max_loads). "
                     "It is not priced.",
                     most, reader->limits.max_loads);
        return;
    }
    Stop *stops = NEW_ARRAY(Stop, most);
    int32_t count = 0;
    Row *row = reader_select(reader, "baseline_loads", "WHERE batch_id = ? ORDER BY vehicle, seq");
    bind_integer(row->statement, reader->batch_id);
    while (count < most && row_next(row)) {
        count += read_stop(reader, row, &stops[count]);
    }
    qsort(stops, (size_t)count, sizeof *stops, compare_stops);
    keep_agreeing_stops(reader, stops, count);
    free(stops);
}
