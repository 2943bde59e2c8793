/* Finds the cost tables of the batch and of its vehicles, and makes a network of each. */
#include "store/input/costs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The solver compares every table with every other. */
enum { MOST_COST_TABLES = 1000 };

static const NumberRule FACTOR_RULE = {1e-3, 1e3, "a number from 0.001 to 1000"};

typedef struct TableDraft {
    const char *name, *currency;
    bool exists, used;
    CostRules rules;
    CostRows rows;
} TableDraft;

/* The batch's own is the first. */
typedef struct TableDrafts {
    TableDraft *items;
    int32_t count, capacity;
} TableDrafts;

static TableDraft read_rules(BatchReader *reader, const char *name) {
    TableDraft table = {.name = name, .rules = cost_rules_none()};
    Row *row = reader_select(reader, "cost_tables", "WHERE name = ?");
    bind_text(row->statement, name);
    if (!row_next(row)) {
        table.exists =
            reader_scope_names(reader, "costs", name)[1] ||
            query_with_text(reader->database, "SELECT 1 FROM costs WHERE cost_table = ?", name);
        return table;
    }
    CostRules *rules = &table.rules;
    table.exists = true;
    table.currency = arena_text(&reader->problem->arena, row_text(row, COST_TABLES_CURRENCY).bytes);
    rules->symmetric = row_flag(row, COST_TABLES_SYMMETRIC, false);
    rules->empty_ratio = row_number(row, COST_TABLES_EMPTY_RATIO, &ZERO_OR_MORE);
    rules->loaded_per_km = row_number(row, COST_TABLES_LOADED_PER_KM, &ZERO_OR_MORE);
    rules->empty_per_km = row_number(row, COST_TABLES_EMPTY_PER_KM, &ZERO_OR_MORE);
    rules->speed_kmh = row_number(row, COST_TABLES_SPEED_KMH, &ABOVE_ZERO);
    double road_factor = row_number(row, COST_TABLES_ROAD_FACTOR, &FACTOR_RULE);
    rules->road_factor = isnan(road_factor) ? rules->road_factor : road_factor;
    row_report(row,
               &(RowName){"invalid_cost_table", "cost_tables", quote_text(name).text, "Cost table",
                          "The value is not used"},
               reader->messages);
    return table;
}

static int32_t find_table(BatchReader *reader, TableDrafts *tables, const char *name) {
    for (int32_t t = 0; t < tables->count; t++) {
        if (strcmp(tables->items[t].name, name) == 0) {
            return t;
        }
    }
    RESERVE(tables->items, tables->capacity, tables->count + 1);
    tables->items[tables->count] = read_rules(reader, name);
    return tables->count++;
}

/* Until the networks are made, a vehicle's `table` is an index into the drafts. */
static bool find_tables(BatchReader *reader, TableDrafts *tables, Error *error) {
    bool any_used = false;
    find_table(reader, tables, reader->cost_table);
    for (int32_t i = 0; i < reader->fleet_size && tables->count <= MOST_COST_TABLES; i++) {
        FleetEntry *entry = &reader->fleet[i];
        if (entry->state != VEHICLE_USABLE) {
            continue;
        }
        int32_t t = entry->cost_table ? find_table(reader, tables, entry->cost_table) : 0;
        if (t > 0 && !tables->items[t].exists) {
            reader->row.fault_count = 0;
            row_fault(&reader->row, "cost_table '%s' is in neither cost_tables nor costs",
                      quote_text(entry->cost_table).text);
            set_vehicle_aside(reader, entry, "invalid_vehicle");
        } else {
            entry->vehicle.spec.table = t;
            any_used = tables->items[t].used = true;
        }
    }
    tables->items[0].used |= !any_used;
    if (tables->items[0].used && !tables->items[0].exists && reader->problem->order_count > 0) {
        return reader_refuse(reader, error, "unknown_cost_table",
                             "The batch's cost_table '%s' is in neither cost_tables nor costs.",
                             quote_text(reader->cost_table).text);
    }
    return tables->count <= MOST_COST_TABLES ||
           reader_refuse(
               reader, error, "too_many_cost_tables",
               "The batch and its vehicles name more than %d cost tables, which is the limit.",
               MOST_COST_TABLES);
}

/* A table that names no currency is taken to be in that of the others. */
static bool settle_currency(BatchReader *reader, const TableDrafts *tables, Error *error) {
    const TableDraft *first = NULL;
    for (const TableDraft *table = tables->items; table < tables->items + tables->count; table++) {
        if (first && table->currency && strcasecmp(first->currency, table->currency) != 0) {
            return reader_refuse(reader, error, "mixed_currencies",
                                 "The cost table '%s' has the currency %s, but '%s' has %s. A "
                                 "batch's costs must all be in one.",
                                 quote_text(first->name).text, quote_text(first->currency).text,
                                 quote_text(table->name).text, quote_text(table->currency).text);
        }
        first = first || !table->currency ? first : table;
    }
    reader->problem->currency = first ? first->currency : NULL;
    return true;
}

/* A vehicle whose location is '*' reaches any pickup at once and for nothing, unless a table has a
 * place of that name. */
static void connect_anywhere(BatchReader *reader, CostRows *rows) {
    const Problem *problem = reader->problem;
    PlaceId anywhere = code_set_find(&reader->places, "*", 1);
    if (anywhere == NONE || reader->input->place_notes[anywhere].known) {
        return;
    }
    reader->input->place_notes[anywhere].is_anywhere = true;
    bool *listed = NEW_ARRAY(bool, reader->places.count);
    for (int32_t i = 0; i < rows->count; i++) {
        listed[rows->items[i].to] |= rows->items[i].from == anywhere; /* as a closed leg */
    }
    for (int32_t o = 0; o < problem->order_count; o++) {
        PlaceId origin = problem->orders[o].origin;
        if (origin != NONE && !listed[origin]) {
            listed[origin] = true;
            RESERVE(rows->items, rows->capacity, (int64_t)rows->count + 1);
            rows->items[rows->count++] = (CostRow){.from = anywhere, .to = origin};
        }
    }
    free(listed);
}

/* One table is the problem's network. Several stand beside it, and problem_finish() merges them. */
static void make_networks(BatchReader *reader, TableDrafts *tables) {
    Problem *problem = reader->problem;
    int32_t used = 0;
    for (int32_t t = 0; t < tables->count; t++) {
        used += tables->items[t].used;
    }
    int32_t *index_of = NEW_ARRAY(int32_t, tables->count);
    if (used > 1) {
        problem->tables = NEW_ARRAY(Network, used);
        network_finish(&problem->network, NULL, 0);
    }
    for (int32_t t = 0; t < tables->count; t++) {
        TableDraft *table = &tables->items[t];
        index_of[t] = table->used && used > 1 ? problem->table_count++ : NONE;
        if (table->used) {
            Network *network = used > 1 ? &problem->tables[index_of[t]] : &problem->network;
            *network = (Network){.places = problem->network.places,
                                 .place_count = problem->network.place_count,
                                 .rules = table->rules};
            connect_anywhere(reader, &table->rows);
            network_finish(network, table->rows.items, table->rows.count);
        }
        free(table->rows.items);
    }
    for (int32_t i = 0; i < reader->fleet_size; i++) {
        int32_t *table = &reader->fleet[i].vehicle.spec.table;
        *table = reader->fleet[i].state == VEHICLE_USABLE ? index_of[*table] : NONE;
    }
    free(index_of);
}

/* The batch's table is read even if no vehicle uses it, since it may be all that names a place. */
bool read_cost_tables(BatchReader *reader, Error *error) {
    TableDrafts tables = {0};
    bool sound = find_tables(reader, &tables, error) && settle_currency(reader, &tables, error);
    for (int32_t t = 0; sound && t < tables.count; t++) {
        tables.items[t].rows = read_cost_rows(reader, tables.items[t].name);
    }
    if (sound) {
        make_networks(reader, &tables);
    }
    free(tables.items);
    return sound;
}
