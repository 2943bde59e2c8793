/* Reads the batch's cost table: its rules, and the rows between the places that the batch names.
 *
 * SQLite cannot match codes, so the rows are walked in key order. Each origin is matched here, and
 * the rows of one that the batch does not name are jumped over. */
#include "store/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ORIGIN, DESTINATION, LOADED_COST, EMPTY_COST, LOADED_MINUTES, EMPTY_MINUTES, DISTANCE_KM };
enum { CURRENCY, SYMMETRIC, EMPTY_RATIO, LOADED_PER_KM, EMPTY_PER_KM, SPEED_KMH, ROAD_FACTOR };

/* A jump costs about as much as stepping over this many rows. */
enum { ROWS_BEFORE_JUMP = 8 };

static const NumberRule DISTANCE_RULE = {0, 1e9, "a number from 0 to 1000000000"};
static const NumberRule FACTOR_RULE = {1e-3, 1e3, "a number from 0.001 to 1000"};

/* A row that is bad, or that spells a place in a second way and so may repeat a leg. */
typedef struct OddRow {
    CostRow row;
    const char *key;
    bool faulty;
    int32_t position; /* among the odd rows, as they were read */
} OddRow;

typedef struct Costs {
    Reader *reader;
    Cell *spellings; /* by place: the first in `costs`, or a CELL_NULL */
    CostRow *rows;   /* each for a leg of its own */
    int32_t count, capacity;
    OddRow *odd;
    int32_t odd_count, odd_capacity;
} Costs;

/* False if `cost_tables` has no such row. */
static bool read_rules(Reader *reader) {
    Problem *problem = reader->problem;
    Row *row = reader_query(reader,
                            "SELECT currency, symmetric, empty_ratio, loaded_per_km, "
                            "empty_per_km, speed_kmh, road_factor FROM cost_tables WHERE name = ?");
    bind_text(row->statement, reader->cost_table);
    if (!row_next(row)) {
        return false;
    }
    CostRules *rules = &problem->network.rules;
    problem->currency = arena_text(&problem->arena, row_text(row, CURRENCY).bytes);
    rules->symmetric = row_flag(row, SYMMETRIC, false);
    rules->empty_ratio = row_number(row, EMPTY_RATIO, &ZERO_OR_MORE);
    rules->loaded_per_km = row_number(row, LOADED_PER_KM, &ZERO_OR_MORE);
    rules->empty_per_km = row_number(row, EMPTY_PER_KM, &ZERO_OR_MORE);
    rules->speed_kmh = row_number(row, SPEED_KMH, &ABOVE_ZERO);
    double road_factor = row_number(row, ROAD_FACTOR, &FACTOR_RULE);
    rules->road_factor = isnan(road_factor) ? rules->road_factor : road_factor;
    row_report(row,
               &(RowName){"invalid_cost_table", "cost_tables", quote_text(reader->cost_table).text,
                          "Cost table", "The value is not used"},
               reader->messages);
    return true;
}

static Cell copy_cell(Arena *arena, Cell cell) {
    cell.bytes =
        memcpy(arena_zeroed(arena, (size_t)cell.length + 1, 1), cell.bytes, (size_t)cell.length);
    return cell;
}

static bool same_text(Cell a, Cell b) {
    return a.type == b.type && a.length == b.length &&
           memcmp(a.bytes, b.bytes, (size_t)a.length) == 0;
}

/* Notes that `costs` names the place. True if this is its first spelling there. */
static bool meet(Costs *costs, PlaceId place, Cell code) {
    Reader *reader = costs->reader;
    if (costs->spellings[place].type != CELL_NULL) {
        return same_text(costs->spellings[place], code);
    }
    costs->spellings[place] = copy_cell(&reader->problem->arena, code);
    if (!reader->input->place_notes[place].known) {
        reader->input->place_notes[place].known = true;
        reader->problem->network.places[place].code = costs->spellings[place].bytes;
    }
    return true;
}

static Money read_money(Row *row, int column) {
    double amount = row_number(row, column, &ZERO_OR_MORE);
    return isnan(amount) ? UNKNOWN : money_from_amount(amount);
}

static Seconds read_duration(Row *row, int column) {
    double minutes = row_number(row, column, &DURATION_MINUTES);
    return isnan(minutes) ? UNKNOWN : seconds_from_minutes(minutes);
}

static Leg read_leg(Row *row) {
    Leg leg;
    leg.loaded_cost = read_money(row, LOADED_COST);
    leg.empty_cost = read_money(row, EMPTY_COST);
    leg.loaded_time = read_duration(row, LOADED_MINUTES);
    leg.empty_time = read_duration(row, EMPTY_MINUTES);
    leg.km = row_number(row, DISTANCE_KM, &DISTANCE_RULE);
    return leg;
}

static const char *leg_key(Reader *reader, Cell origin, Cell destination) {
    return arena_format(&reader->scratch, "%s -> %s", quote_cell(origin).text,
                        quote_cell(destination).text);
}

static void keep(Costs *costs, CostRow row) {
    RESERVE(costs->rows, costs->capacity, (int64_t)costs->count + 1);
    costs->rows[costs->count++] = row;
}

static void keep_odd(Costs *costs, CostRow row, const char *key, bool faulty) {
    RESERVE(costs->odd, costs->odd_capacity, (int64_t)costs->odd_count + 1);
    costs->odd[costs->odd_count] = (OddRow){row, key, faulty, costs->odd_count};
    costs->odd_count++;
}

/* The rows of one spelling of an origin. */
typedef struct Run {
    Cell origin;
    PlaceId place;   /* or NONE */
    bool may_repeat; /* the legs of another run */
    int32_t skipped;
} Run;

static void read_cost_row(Costs *costs, const Run *run) {
    Reader *reader = costs->reader;
    Row *row = &reader->row;
    Cell destination = column_cell(row->statement, DESTINATION);
    PlaceId to = reader_find_place(reader, destination);
    if (to == NONE) {
        return;
    }
    CostRow cost = {run->place, to, read_leg(row)};
    if (meet(costs, to, destination) && !run->may_repeat && row->fault_count == 0) {
        keep(costs, cost);
        return;
    }
    const char *key = leg_key(reader, run->origin, destination);
    row_report(row, &(RowName){"invalid_cost", "costs", key, "Leg", "The row is not used"},
               reader->messages);
    keep_odd(costs, cost, key, row->fault_count > 0);
}

static void walk_rows(Costs *costs, const char *table, bool may_repeat) {
    Reader *reader = costs->reader;
    Row *row = reader_query(
        reader,
        "SELECT origin, destination, loaded_cost, empty_cost, loaded_minutes, empty_minutes, "
        "distance_km FROM costs WHERE cost_table = ? AND origin > ? ORDER BY origin, destination");
    Run run = {.origin = {.type = CELL_TEXT, .bytes = ""}, .place = NONE};
    bind_text(row->statement, table);
    bind_cell(row->statement, run.origin);
    while (row_next(row)) {
        Cell origin = column_cell(row->statement, ORIGIN);
        if (!same_text(origin, run.origin)) {
            run = (Run){.origin = copy_cell(&reader->scratch, origin),
                        .place = reader_find_place(reader, origin)};
            run.may_repeat = (run.place != NONE && !meet(costs, run.place, origin)) || may_repeat;
        }
        if (run.place != NONE) {
            read_cost_row(costs, &run);
        } else if (++run.skipped == ROWS_BEFORE_JUMP) {
            statement_reset(row->statement);
            bind_text(row->statement, table);
            bind_cell(row->statement, run.origin);
        }
    }
}

/* A place may be named only as the destination of rows that were jumped over. This scan is slow,
 * but only a batch with a place that it cannot use comes to it. */
static void look_for_unknown_places(Costs *costs) {
    Reader *reader = costs->reader;
    int32_t unknown = 0;
    for (PlaceId place = 0; place < reader->places.count; place++) {
        unknown += !reader->input->place_notes[place].known;
    }
    Row *row = reader_query(reader, "SELECT destination FROM costs WHERE cost_table IN (?, ?) "
                                    "ORDER BY cost_table, origin, destination");
    bind_text(row->statement, reader->cost_table);
    bind_text(row->statement, second_name(reader->cost_table));
    while (unknown > 0 && row_next(row)) {
        Cell code = column_cell(row->statement, 0);
        PlaceId place = reader_find_place(reader, code);
        if (place != NONE && !reader->input->place_notes[place].known) {
            meet(costs, place, code);
            unknown--;
        }
    }
}

/* Takes a CostRow, or an OddRow, which begins with one. */
static int compare_legs(const void *left, const void *right) {
    const CostRow *a = left;
    const CostRow *b = right;
    return a->from != b->from ? compare64(a->from, b->from) : compare64(a->to, b->to);
}

static int compare_odd_rows(const void *left, const void *right) {
    int order = compare_legs(left, right);
    return order ? order
                 : compare64(((const OddRow *)left)->position, ((const OddRow *)right)->position);
}

/* Moves each plain row that shares its leg with an odd one among the odd ones. */
static void gather_repeats(Costs *costs) {
    int32_t odd_count = costs->odd_count;
    qsort(costs->odd, (size_t)odd_count, sizeof(OddRow), compare_odd_rows);
    int32_t kept = 0;
    for (int32_t i = 0; i < costs->count; i++) {
        CostRow row = costs->rows[i];
        if (bsearch(&row, costs->odd, (size_t)odd_count, sizeof(OddRow), compare_legs)) {
            keep_odd(costs, row,
                     leg_key(costs->reader, costs->spellings[row.from], costs->spellings[row.to]),
                     false);
        } else {
            costs->rows[kept++] = row;
        }
    }
    costs->count = kept;
    qsort(costs->odd, (size_t)costs->odd_count, sizeof(OddRow), compare_odd_rows);
}

static bool merge_value(int64_t *value, int64_t other) {
    *value = *value == UNKNOWN ? other : *value;
    return other == UNKNOWN || other == *value;
}

/* Fills the gaps of `leg`. Returns a column for which the two give different values, or NULL. */
static const char *merge_leg(Leg *leg, Leg other) {
    leg->km = isnan(leg->km) ? other.km : leg->km;
    if (!merge_value(&leg->loaded_cost, other.loaded_cost)) {
        return "loaded_cost";
    }
    if (!merge_value(&leg->empty_cost, other.empty_cost)) {
        return "empty_cost";
    }
    if (!merge_value(&leg->loaded_time, other.loaded_time)) {
        return "loaded_minutes";
    }
    if (!merge_value(&leg->empty_time, other.empty_time)) {
        return "empty_minutes";
    }
    return isnan(other.km) || other.km == leg->km ? NULL : "distance_km";
}

static void settle_odd_rows(Costs *costs) {
    gather_repeats(costs);
    for (int32_t i = 0; i < costs->odd_count;) {
        OddRow first = costs->odd[i++];
        bool disputed = false;
        for (; i < costs->odd_count && compare_legs(&first, &costs->odd[i]) == 0; i++) {
            const OddRow *next = &costs->odd[i];
            const char *column = merge_leg(&first.row.leg, next->row.leg);
            if (column || first.faulty != next->faulty) {
                reader_report_conflict(costs->reader, "costs", first.key, next->key,
                                       column ? column : BAD_VALUE);
                disputed = true;
            }
        }
        if (!first.faulty && !disputed) {
            keep(costs, first.row);
        }
    }
}

static bool has_rows(Reader *reader) {
    Row *row = reader_query(reader, "SELECT 1 FROM costs WHERE cost_table IN (?, ?)");
    bind_text(row->statement, reader->cost_table);
    bind_text(row->statement, second_name(reader->cost_table));
    return row_next(row);
}

bool read_costs(Reader *reader, Error *error) {
    if (!read_rules(reader) && !has_rows(reader) && reader->problem->order_count > 0) {
        return reader_refuse(reader, error, "unknown_cost_table",
                             "The batch's cost_table '%s' is in neither cost_tables nor costs.",
                             quote_text(reader->cost_table).text);
    }
    Costs costs = {.reader = reader, .spellings = NEW_ARRAY(Cell, reader->places.count)};
    walk_rows(&costs, reader->cost_table, false);
    walk_rows(&costs, second_name(reader->cost_table), true);
    look_for_unknown_places(&costs);
    if (costs.odd_count > 0) {
        settle_odd_rows(&costs);
    }
    network_finish(&reader->problem->network, costs.rows, costs.count);
    free(costs.spellings);
    free(costs.rows);
    free(costs.odd);
    return true;
}
