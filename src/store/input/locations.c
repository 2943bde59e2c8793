/* Reads the rows of `locations` for the places that the batch names. */
#include "store/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const NumberRule LATITUDE_RULE = {-90, 90, "a number from -90 to 90"};
static const NumberRule LONGITUDE_RULE = {-180, 180, "a number from -180 to 180"};

typedef struct Location {
    Place place; /* its code is NULL until a row is met */
    const char *name;
    bool faulty, disputed;
} Location;

static Seconds read_handling(Row *row, int column) {
    return seconds_from_minutes(fmax(row_number(row, column, &DURATION_MINUTES), 0));
}

static Location read_location(BatchReader *reader, Row *row, const char *code) {
    Arena *arena = &reader->problem->arena;
    Location location = {.place.code = arena_text(arena, code)};
    Place *place = &location.place;
    double latitude = row_number(row, LOCATIONS_LATITUDE, &LATITUDE_RULE);
    double longitude = row_number(row, LOCATIONS_LONGITUDE, &LONGITUDE_RULE);
    if (!isnan(latitude) && !isnan(longitude)) {
        place->has_position = true;
        place->latitude = latitude;
        place->longitude = longitude;
    } else if (row->fault_count == 0 && !(isnan(latitude) && isnan(longitude))) {
        row_fault(row, "only one of latitude and longitude is given, but a position needs both");
    }
    place->load_time = read_handling(row, LOCATIONS_LOAD_MINUTES);
    place->unload_time = read_handling(row, LOCATIONS_UNLOAD_MINUTES);
    location.name = arena_text(arena, row_text(row, LOCATIONS_NAME).bytes);
    location.faulty = row->fault_count > 0;
    row_report(row,
               &(RowName){"invalid_location", "locations", quote_text(code).text, "Location",
                          "The row is not used"},
               reader->messages);
    return location;
}

/* The first column in which two rows differ, or NULL. */
static const char *difference(const Location *first, const Location *second) {
    const Place *a = &first->place;
    const Place *b = &second->place;
    if (a->has_position != b->has_position || a->latitude != b->latitude ||
        a->longitude != b->longitude) {
        return "latitude or longitude";
    }
    if (a->load_time != b->load_time) {
        return "load_minutes";
    }
    if (a->unload_time != b->unload_time) {
        return "unload_minutes";
    }
    if (first->name && second->name && strcmp(first->name, second->name) != 0) {
        return "name";
    }
    return first->faulty == second->faulty ? NULL : BAD_VALUE;
}

static void merge(BatchReader *reader, Location *first, Location next) {
    if (!first->place.code) {
        *first = next;
        return;
    }
    const char *column = difference(first, &next);
    if (column) {
        reader_report_conflict(reader, "locations", quote_text(first->place.code).text,
                               quote_text(next.place.code).text, column);
        first->disputed = true;
    }
    first->name = first->name ? first->name : next.name;
}

void read_locations(BatchReader *reader) {
    Network *network = &reader->problem->network;
    Location *found = NEW_ARRAY(Location, network->place_count);
    Row *row = reader_select(reader, "locations", "ORDER BY code");
    while (row_next(row)) {
        Cell code = column_cell(row->statement, LOCATIONS_CODE);
        PlaceId place = reader_find_place(reader, code);
        if (place != NONE) {
            reader->uses_locations = true;
            merge(reader, &found[place], read_location(reader, row, code.bytes));
        }
    }
    for (PlaceId place = 0; place < network->place_count; place++) {
        if (found[place].place.code && !found[place].faulty && !found[place].disputed) {
            network->places[place] = found[place].place;
            reader->input->place_notes[place] =
                (PlaceNote){.name = found[place].name, .known = true};
        }
    }
    free(found);
}
