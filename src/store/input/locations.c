/* Reads the rows of `locations` for the places that the batch names. */
#include "store/input/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const NumberRule LATITUDE_RULE = {-90, 90, "a number from -90 to 90"};
static const NumberRule LONGITUDE_RULE = {-180, 180, "a number from -180 to 180"};

typedef struct Location {
    Place place; /* its code is NULL until a row is met */
    PlaceNote note;
    SiteDraft site;
    bool has_limits; /* it gives opening hours or bays, or a zone that is in doubt */
    bool faulty, disputed;
} Location;

/* Orders are read before their places' rows, so the zones of all places are noted beforehand. */
static void note_zones(BatchReader *reader) {
    int32_t capacity = 0;
    RESERVE(reader->zone_names, capacity, 1);
    Statement *rows = statement_open(reader->database, "SELECT code, time_zone FROM locations "
                                                       "WHERE trim(time_zone) <> '' ORDER BY code");
    while (statement_next(rows)) {
        Cell code = column_cell(rows, 0);
        int32_t index = code.type == CELL_TEXT
                            ? code_set_add(&reader->zoned_places, code.bytes, (size_t)code.length)
                            : NONE;
        if (index != NONE) {
            RESERVE(reader->zone_names, capacity, index + 1);
            reader->zone_names[index] = arena_text(&reader->scratch, column_text(rows, 1));
        }
    }
    statement_close(rows);
}

/* A bad zone is reported with its row, which leaves out every order at the place. */
TimeZone *reader_zone_at(BatchReader *reader, Cell code) {
    if (!reader->zone_names) {
        note_zones(reader);
    }
    bool may_have_zone = reader->zoned_places.count > 0 && code.type == CELL_TEXT;
    int32_t index = may_have_zone
                        ? code_set_find(&reader->zoned_places, code.bytes, (size_t)code.length)
                        : NONE;
    TimeZone *zone =
        index == NONE ? NULL : calendars_zone(&reader->calendars, reader->zone_names[index]);
    return zone ? zone : reader->problem->zone;
}

static void read_site(BatchReader *reader, Row *row, Location *location) {
    Arena *arena = &reader->problem->arena;
    PlaceNote *note = &location->note;
    SiteDraft *site = &location->site;
    location->has_limits = gives_operations_column(reader, "locations", LOCATIONS_OPENING_HOURS);
    location->has_limits |= gives_operations_column(reader, "locations", LOCATIONS_BAYS);
    site->opening = calendars_read(&reader->calendars, row, LOCATIONS_OPENING_HOURS);
    note->opening_hours = arena_text(arena, calendars_text(&reader->calendars, site->opening));
    note->bays = (int32_t)min64(row_integer(row, LOCATIONS_BAYS, 1, 0), NO_LIMIT);
    if (gives_operations_column(reader, "locations", LOCATIONS_TIME_ZONE)) {
        note->time_zone = arena_text(arena, row_text(row, LOCATIONS_TIME_ZONE).bytes);
        site->zone = note->time_zone ? calendars_zone(&reader->calendars, note->time_zone) : NULL;
        location->has_limits |= !site->zone;
    }
    if (note->time_zone && !site->zone) {
        row_breaks_rule(row, LOCATIONS_TIME_ZONE, "an IANA name such as Europe/Lisbon");
    }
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
    place->load_time = row_duration(row, LOCATIONS_LOAD_MINUTES, &DURATION_MINUTES, 0);
    place->unload_time = row_duration(row, LOCATIONS_UNLOAD_MINUTES, &DURATION_MINUTES, 0);
    location.note.name = arena_text(arena, row_text(row, LOCATIONS_NAME).bytes);
    read_site(reader, row, &location);
    location.faulty = row->fault_count > 0;
    row_report(row,
               &(RowName){"invalid_location", "locations", quote_text(code).text, "Location",
                          location.has_limits
                              ? "The row is not used, and every order at the place is left out"
                              : "The row is not used"},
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
    if (first->site.opening != second->site.opening) {
        return "opening_hours";
    }
    if (first->site.zone != second->site.zone) {
        return "time_zone";
    }
    if (first->note.bays != second->note.bays) {
        return "bays";
    }
    if (first->note.name && second->note.name && strcmp(first->note.name, second->note.name) != 0) {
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
    first->note.name = first->note.name ? first->note.name : next.note.name;
    first->has_limits |= next.has_limits || first->site.zone != next.site.zone;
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
    reader->sites = NEW_ARRAY(SiteDraft, network->place_count);
    for (PlaceId place = 0; place < network->place_count; place++) {
        const Location *location = &found[place];
        if (location->place.code && !location->faulty && !location->disputed) {
            network->places[place] = location->place;
            reader->input->place_notes[place] = location->note;
            reader->input->place_notes[place].known = true;
            reader->sites[place] = location->site;
        } else {
            reader->sites[place] = (SiteDraft){.opening = NONE, .unusable = location->has_limits};
        }
    }
    free(found);
}
