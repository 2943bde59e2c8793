/* Reads the batch's fleet. */
#include "store/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void report_faults(BatchReader *reader, const char *code, const char *key) {
    row_report(&reader->row, &(RowName){code, "vehicles", key, "Vehicle", "It is not used"},
               reader->messages);
}

void set_vehicle_aside(BatchReader *reader, FleetEntry *entry, const char *code) {
    report_faults(reader, code, quote_text(entry->vehicle.code).text);
    entry->state = VEHICLE_SET_ASIDE;
}

/* A huge limit must stay a limit, because it decides what vehicle_use = 'auto' means. */
static Seconds longest_route(double minutes) {
    if (isnan(minutes)) {
        return FOREVER;
    }
    return minutes <= DURATION_MINUTES.most ? seconds_from_minutes(minutes)
                                            : (Seconds)fmin(minutes * 60, (double)FOREVER / 2);
}

static VehicleSpec read_spec(BatchReader *reader, Row *row) {
    VehicleSpec spec = vehicle_spec_at(reader_place(reader, row_code(row, VEHICLES_LOCATION)));
    spec.end = reader_place(reader, row_text(row, VEHICLES_END_LOCATION));
    spec.capacity = fmin(row_number(row, VEHICLES_CAPACITY, &ABOVE_ZERO), INFINITY);
    spec.equipment =
        reader_tags(reader, reader_tag_list(reader, row_text(row, VEHICLES_EQUIPMENT)));
    spec.fixed_cost = row_money(row, VEHICLES_FIXED_COST, 0);
    spec.hourly_cost = read_operations_rate(reader, "vehicles", VEHICLES_HOURLY_COST);
    spec.shift = row_window(row, VEHICLES_AVAILABLE_FROM, reader->problem->zone);
    spec.max_duration = longest_route(row_number(row, VEHICLES_MAX_MINUTES, &ZERO_OR_MORE));
    int64_t max_loads = row_integer(row, VEHICLES_MAX_LOADS, 0, NONE);
    spec.max_loads = max_loads == NONE ? NO_LIMIT : (int32_t)min64(max_loads, NO_LIMIT - 1);
    return spec;
}

/* The columns that name something that is looked up later. */
static void read_names(BatchReader *reader, Row *row, FleetEntry *entry) {
    if (gives_operations_column(reader, "vehicles", VEHICLES_COST_TABLE)) {
        entry->cost_table =
            arena_text(&reader->problem->arena, row_text(row, VEHICLES_COST_TABLE).bytes);
    }
    if (gives_operations_column(reader, "vehicles", VEHICLES_SHIFTS)) {
        entry->shifts = calendars_read(&reader->calendars, row, VEHICLES_SHIFTS);
    }
    if (gives_operations_column(reader, "vehicles", VEHICLES_HOURS_RULE)) {
        Cell name = row_text(row, VEHICLES_HOURS_RULE);
        entry->hours_rule =
            name.bytes ? code_set_add(&reader->rule_names, name.bytes, (size_t)name.length) : NONE;
    }
}

/* The first column in which two rows differ, or NULL. */
static const char *difference(const FleetEntry *first, const FleetEntry *second) {
    const VehicleSpec *a = &first->vehicle.spec;
    const VehicleSpec *b = &second->vehicle.spec;
    const struct {
        bool differs;
        const char *column;
    } columns[] = {
        {(first->state == VEHICLE_UNAVAILABLE) != (second->state == VEHICLE_UNAVAILABLE),
         "available"},
        {a->start != b->start, "location"},
        {a->end != b->end, "end_location"},
        {a->capacity != b->capacity, "capacity"},
        {a->equipment.count != b->equipment.count || !tag_set_covers(a->equipment, b->equipment),
         "equipment"},
        {a->fixed_cost != b->fixed_cost, "fixed_cost"},
        {a->shift.from != b->shift.from, "available_from"},
        {a->shift.until != b->shift.until, "available_until"},
        {a->max_duration != b->max_duration, "max_minutes"},
        {a->max_loads != b->max_loads, "max_loads"},
        {a->hourly_cost != b->hourly_cost, "hourly_cost"},
        {strcmp(first->cost_table ? first->cost_table : "",
                second->cost_table ? second->cost_table : "") != 0,
         "cost_table"},
        {first->shifts != second->shifts, "shifts"},
        {first->hours_rule != second->hours_rule, "hours_rule"},
        {first->faulty != second->faulty, BAD_VALUE},
    };
    for (int32_t i = 0; i < ARRAY_LENGTH(columns); i++) {
        if (columns[i].differs) {
            return columns[i].column;
        }
    }
    return NULL;
}

static void add_to_fleet(BatchReader *reader, Cell code, FleetEntry entry) {
    int32_t count = reader->vehicle_codes.count;
    int32_t index = code_set_add(&reader->vehicle_codes, code.bytes, (size_t)code.length);
    if (index == count) {
        entry.vehicle.code = arena_text(&reader->problem->arena, code.bytes);
        RESERVE(reader->fleet, reader->fleet_capacity, count + 1);
        reader->fleet[reader->fleet_size++] = entry;
        return;
    }
    FleetEntry *first = &reader->fleet[index];
    const char *column = difference(first, &entry);
    if (column) {
        reader_report_conflict(reader, "vehicles", quote_text(first->vehicle.code).text,
                               quote_cell(code).text, column);
        first->state = VEHICLE_SET_ASIDE;
    }
}

/* Nothing else about an unavailable vehicle is looked at. */
static bool read_fleet_rows(BatchReader *reader, const char *fleet, int64_t *available,
                            Error *error) {
    Row *row = reader_select(reader, "vehicles", "WHERE fleet = ? ORDER BY code");
    bind_text(row->statement, fleet);
    while (row_next(row)) {
        Cell code = row_code(row, VEHICLES_CODE);
        FleetEntry entry = {
            .state = VEHICLE_UNAVAILABLE, .id = NONE, .shifts = NONE, .hours_rule = NONE};
        if (row_flag(row, VEHICLES_AVAILABLE, true)) {
            if (++*available > reader->limits.max_vehicles) {
                return reader_refuse(reader, error, "too_many_vehicles",
                                     "The fleet '%s' has more than %d available vehicles, which is "
                                     "the limit (the setting max_vehicles).",
                                     quote_text(reader->fleet_name).text,
                                     reader->limits.max_vehicles);
            }
            entry.vehicle.spec = read_spec(reader, row);
            read_names(reader, row, &entry);
            entry.faulty = row->fault_count > 0;
            entry.state = entry.faulty ? VEHICLE_SET_ASIDE : VEHICLE_USABLE;
            report_faults(reader, "invalid_vehicle",
                          quote_cell(column_cell(row->statement, VEHICLES_CODE)).text);
        }
        if (code.bytes) {
            add_to_fleet(reader, code, entry);
        }
    }
    return true;
}

bool read_vehicles(BatchReader *reader, Error *error) {
    int64_t available = 0;
    for (const char *const *name = reader_scope_names(reader, "vehicles", reader->fleet_name);
         *name; name++) {
        if (!read_fleet_rows(reader, *name, &available, error)) {
            return false;
        }
    }
    return reader_check_place_count(reader, error);
}

typedef struct Usable {
    const char *key;
    FleetEntry *entry;
} Usable;

static int compare_usable(const void *left, const void *right) {
    return code_compare(((const Usable *)left)->key, ((const Usable *)right)->key);
}

static void check_places(BatchReader *reader, FleetEntry *entry) {
    reader->row.fault_count = 0;
    if (!reader->input->place_notes[entry->vehicle.spec.start].is_anywhere) {
        require_known_place(reader, "location", entry->vehicle.spec.start);
    }
    require_known_place(reader, "end_location", entry->vehicle.spec.end);
    if (reader->row.fault_count > 0) {
        set_vehicle_aside(reader, entry, "unknown_place");
    }
}

void settle_vehicles(BatchReader *reader) {
    Problem *problem = reader->problem;
    Usable *usable = NEW_ARRAY(Usable, reader->vehicle_codes.count);
    int32_t count = 0;
    for (int32_t i = 0; i < reader->vehicle_codes.count; i++) {
        FleetEntry *entry = &reader->fleet[i];
        if (entry->state == VEHICLE_USABLE) {
            check_places(reader, entry);
        }
        if (entry->state == VEHICLE_USABLE) {
            usable[count++] = (Usable){reader->vehicle_codes.keys[i], entry};
        }
    }
    qsort(usable, (size_t)count, sizeof *usable, compare_usable);
    problem->vehicles = NEW_ARRAY(Vehicle, count);
    problem->vehicle_count = count;
    VehicleNote *notes = arena_zeroed(&problem->arena, (size_t)count, sizeof *notes);
    reader->input->vehicle_notes = notes;
    for (VehicleId v = 0; v < count; v++) {
        usable[v].entry->id = v;
        problem->vehicles[v] = usable[v].entry->vehicle;
        notes[v] =
            (VehicleNote){arena_text(&problem->arena,
                                     calendars_text(&reader->calendars, usable[v].entry->shifts)),
                          usable[v].entry->cost_table};
    }
    free(usable);
    if (reader->vehicle_codes.count == 0 && problem->order_count > 0) {
        messages_add(reader->messages, SEVERITY_ERROR, "unknown_fleet", "batches", reader->label,
                     "There are no vehicles with fleet '%s'.", quote_text(reader->fleet_name).text);
    }
}
