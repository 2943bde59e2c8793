/* Reads the rows of one cost table between the places that the batch names.
 *
 * SQLite cannot match codes, so the rows are walked in key order. Each origin is matched here, and
 * the rows of one that the batch does not name are jumped over. */
#include "store/input/costs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A jump costs about as much as stepping over this many rows. */
enum { ROWS_BEFORE_JUMP = 8 };

static const NumberRule DISTANCE_RULE = {0, 1e9, "a number from 0 to 1000000000"};

/* A row that is bad, or that spells a place in a second way and so may repeat a leg. */
typedef struct OddRow {
    CostRow row;
    const char *key;
    bool faulty;
    int32_t position; /* among the odd rows, as they were read */
} OddRow;

typedef struct Costs {
    BatchReader *reader;
    const char *name;
    Cell *spellings; /* by place: the first in `costs`, or a CELL_NULL */
    CostRow *rows;   /* each for a leg of its own */
    int32_t count, capacity;
    OddRow *odd;
    int32_t odd_count, odd_capacity;
} Costs;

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

static Leg read_leg(Row *row) {
    Leg leg;
    leg.loaded_cost = row_money(row, COSTS_LOADED_COST, UNKNOWN);
    leg.empty_cost = row_money(row, COSTS_EMPTY_COST, UNKNOWN);
    leg.loaded_time = row_duration(row, COSTS_LOADED_MINUTES, &DURATION_MINUTES, UNKNOWN);
    leg.empty_time = row_duration(row, COSTS_EMPTY_MINUTES, &DURATION_MINUTES, UNKNOWN);
    leg.km = row_number(row, COSTS_DISTANCE_KM, &DISTANCE_RULE);
    return leg;
}

static const char *leg_key(const Costs *costs, Cell origin, Cell destination) {
    BatchReader *reader = costs->reader;
    bool is_own = strcmp(costs->name, reader->cost_table) != 0;
    return arena_format(&reader->scratch, "%s -> %s%s%s", quote_cell(origin).text,
                        quote_cell(destination).text, is_own ? " in " : "",
                        is_own ? quote_text(costs->name).text : "");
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
    const char *key = leg_key(costs, run->origin, destination);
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
                     leg_key(costs, costs->spellings[row.from], costs->spellings[row.to]), false);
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
static CostRow *read_closed_legs(BatchReader *reader, const char *table, int32_t *count) {
    CostRow *legs = NULL;
    int32_t capacity = 0;
    for (const char *const *name = reader_scope_names(reader, "closed_legs", table); *name;
         name++) {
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
    CostRow *closed = read_closed_legs(costs->reader, costs->name, &count);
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

CostRows read_cost_rows(BatchReader *reader, const char *name) {
    const char *const *names = reader_scope_names(reader, "costs", name);
    Costs costs = {
        .reader = reader, .name = name, .spellings = NEW_ARRAY(Cell, reader->places.count)};
    for (int32_t i = 0; names[i]; i++) {
        walk_rows(&costs, names[i], i > 0);
    }
    for (int32_t i = 0; names[i]; i++) {
        look_for_unknown_places(&costs, names[i]);
    }
    if (costs.odd_count > 0) {
        settle_odd_rows(&costs);
    }
    close_legs(&costs);
    free(costs.spellings);
    free(costs.odd);
    return (CostRows){costs.rows, costs.count, costs.capacity};
}
