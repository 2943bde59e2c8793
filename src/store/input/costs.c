/* Reads the batch's cost table: its rules, and the rows between the places that the batch names.
 *
 * SQLite cannot match codes, so the rows are walked in key order. Each origin is matched here, and
 * the rows of one that the batch does not name are jumped over. */
#include "store/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    BatchReader *reader;
    Cell *spellings; /* by place: the first in `costs`, or a CELL_NULL */
    CostRow *rows;   /* each for a leg of its own */
    int32_t count, capacity;
    OddRow *odd;
    int32_t odd_count, odd_capacity;
} Costs;

/* False if `cost_tables` has no such row. */
static bool read_rules(BatchReader *reader) {
    Problem *problem = reader->problem;
    Row *row = reader_select(reader, "cost_tables", "WHERE name = ?");
    bind_text(row->statement, reader->cost_table);
    if (!row_next(row)) {
        return false;
    }
    CostRules *rules = &problem->network.rules;
    problem->currency = arena_text(&problem->arena, row_text(row, COST_TABLES_CURRENCY).bytes);
    rules->symmetric = row_flag(row, COST_TABLES_SYMMETRIC, false);
    rules->empty_ratio = row_number(row, COST_TABLES_EMPTY_RATIO, &ZERO_OR_MORE);
    rules->loaded_per_km = row_number(row, COST_TABLES_LOADED_PER_KM, &ZERO_OR_MORE);
    rules->empty_per_km = row_number(row, COST_TABLES_EMPTY_PER_KM, &ZERO_OR_MORE);
    rules->speed_kmh = row_number(row, COST_TABLES_SPEED_KMH, &ABOVE_ZERO);
    double road_factor = row_number(row, COST_TABLES_ROAD_FACTOR, &FACTOR_RULE);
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
    BatchReader *reader = costs->reader;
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

static Leg read_leg(Row *row) {
    Leg leg;
    leg.loaded_cost = read_money(row, COSTS_LOADED_COST);
    leg.empty_cost = read_money(row, COSTS_EMPTY_COST);
    leg.loaded_time = row_duration(row, COSTS_LOADED_MINUTES, &DURATION_MINUTES, UNKNOWN);
    leg.empty_time = row_duration(row, COSTS_EMPTY_MINUTES, &DURATION_MINUTES, UNKNOWN);
    leg.km = row_number(row, COSTS_DISTANCE_KM, &DISTANCE_RULE);
    return leg;
}

static const char *leg_key(BatchReader *reader, Cell origin, Cell destination) {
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
typedef struct OriginRun {
    Cell origin;
    PlaceId place;   /* or NONE */
    bool may_repeat; /* the legs of another run */
    int32_t skipped;
} OriginRun;

static void read_cost_row(Costs *costs, const OriginRun *run) {
    BatchReader *reader = costs->reader;
    Row *row = &reader->row;
    Cell destination = column_cell(row->statement, COSTS_DESTINATION);
    PlaceId to = reader_find_place(reader, destination);
    if (to == NONE) {
        return;
    }
    CostRow cost = {.from = run->place, .to = to, .leg = read_leg(row)};
    if (meet(costs, to, destination) && !run->may_repeat && row->fault_count == 0) {
        keep(costs, cost);
        return;
    }
    const char *key = leg_key(reader, run->origin, destination);
    row_report(row,
               &(RowName){"invalid_cost", "costs", key, "Leg",
                          "The row is not used, and the leg is not driven"},
               reader->messages);
    keep_odd(costs, cost, key, row->fault_count > 0);
}

static void walk_rows(Costs *costs, const char *table, bool may_repeat) {
    BatchReader *reader = costs->reader;
    Row *row = reader_select(reader, "costs",
                             "WHERE cost_table = ? AND origin > ? ORDER BY origin, destination");
    OriginRun run = {.origin = {.type = CELL_TEXT, .bytes = ""}, .place = NONE};
    bind_text(row->statement, table);
    bind_cell(row->statement, run.origin);
    while (row_next(row)) {
        Cell origin = column_cell(row->statement, COSTS_ORIGIN);
        if (!same_text(origin, run.origin)) {
            run = (OriginRun){.origin = copy_cell(&reader->scratch, origin),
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
static void look_for_unknown_places(Costs *costs, const char *table) {
    BatchReader *reader = costs->reader;
    int32_t unknown = 0;
    for (PlaceId place = 0; place < reader->places.count; place++) {
        unknown += !reader->input->place_notes[place].known;
    }
    Row *row = reader_query(
        reader, "SELECT destination FROM costs WHERE cost_table = ? ORDER BY origin, destination");
    bind_text(row->statement, table);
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
        if (first.faulty || disputed) {
            first.row.leg = leg_unknown();
            first.row.closed = true;
        }
        keep(costs, first.row);
    }
}

/* Returns them in order, each once. */
static CostRow *read_closed_legs(BatchReader *reader, int32_t *count) {
    CostRow *legs = NULL;
    int32_t capacity = 0;
    for (const char *const *name = reader_scope_names(reader, "closed_legs", reader->cost_table);
         *name; name++) {
        Row *row = reader_select(reader, "closed_legs", "WHERE cost_table = ?");
        bind_text(row->statement, *name);
        while (row_next(row)) {
            CostRow leg = {.leg = leg_unknown(), .closed = true};
            leg.from = reader_find_place(reader, column_cell(row->statement, CLOSED_LEGS_ORIGIN));
            leg.to =
                reader_find_place(reader, column_cell(row->statement, CLOSED_LEGS_DESTINATION));
            if (leg.from != NONE && leg.to != NONE) {
                RESERVE(legs, capacity, (int64_t)*count + 1);
                legs[(*count)++] = leg;
            }
        }
    }
    if (!legs) {
        return NULL;
    }
    qsort(legs, (size_t)*count, sizeof *legs, compare_legs);
    int32_t kept = 1;
    for (int32_t i = 1; i < *count; i++) {
        if (compare_legs(&legs[i], &legs[kept - 1]) != 0) {
            legs[kept++] = legs[i];
        }
    }
    *count = kept;
    return legs;
}

/* A closed leg keeps its row, from which a symmetric table still prices the opposite direction. */
static void close_legs(Costs *costs) {
    int32_t count = 0;
    CostRow *closed = read_closed_legs(costs->reader, &count);
    bool *has_row = NEW_ARRAY(bool, count);
    for (int32_t i = 0; closed && i < costs->count; i++) {
        const CostRow *found =
            bsearch(&costs->rows[i], closed, (size_t)count, sizeof *closed, compare_legs);
        if (found) {
            costs->rows[i].closed = true;
            has_row[found - closed] = true;
        }
    }
    for (int32_t i = 0; closed && i < count; i++) {
        if (!has_row[i]) {
            keep(costs, closed[i]);
        }
    }
    free(has_row);
    free(closed);
}

/* A vehicle whose location is '*' reaches any pickup at once and for nothing, unless a table has a
 * place of that name. */
static void connect_anywhere(Costs *costs) {
    BatchReader *reader = costs->reader;
    const Problem *problem = reader->problem;
    PlaceId anywhere = code_set_find(&reader->places, "*", 1);
    if (anywhere == NONE || reader->input->place_notes[anywhere].known) {
        return;
    }
    reader->input->place_notes[anywhere].is_anywhere = true;
    bool *connected = NEW_ARRAY(bool, reader->places.count);
    for (int32_t o = 0; o < problem->order_count; o++) {
        PlaceId origin = problem->orders[o].origin;
        if (origin != NONE && !connected[origin]) {
            connected[origin] = true;
            keep(costs, (CostRow){.from = anywhere, .to = origin});
        }
    }
    free(connected);
}

bool read_costs(BatchReader *reader, Error *error) {
    const char *const *names = reader_scope_names(reader, "costs", reader->cost_table);
    bool has_rows =
        names[1] ||
        query_with_text(reader->database, "SELECT 1 FROM costs WHERE cost_table = ?", names[0]);
    if (!read_rules(reader) && !has_rows && reader->problem->order_count > 0) {
        return reader_refuse(reader, error, "unknown_cost_table",
                             "The batch's cost_table '%s' is in neither cost_tables nor costs.",
                             quote_text(reader->cost_table).text);
    }
    Costs costs = {.reader = reader, .spellings = NEW_ARRAY(Cell, reader->places.count)};
    for (int32_t i = 0; names[i]; i++) {
        walk_rows(&costs, names[i], i > 0);
    }
    for (int32_t i = 0; names[i]; i++) {
        look_for_unknown_places(&costs, names[i]);
    }
    if (costs.odd_count > 0) {
        settle_odd_rows(&costs);
    }
    connect_anywhere(&costs);
    close_legs(&costs);
    network_finish(&reader->problem->network, costs.rows, costs.count);
    free(costs.spellings);
    free(costs.rows);
    free(costs.odd);
    return true;
}
