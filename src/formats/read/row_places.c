/* Joins a place's name to the town, state and country beside it, and finds its coordinates. */
#include "formats/read/row_shape.h"

#include "formats/read/cell_words.h"
#include "haulplan/model/wording.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const char *const PARTS[] = {"town", "state", "country", "postcode"};

RowShape row_shape_begin(RecordKind kind, FieldSet present, const TableOptions *options) {
    RowShape shape = {.kind = kind, .options = options};
    const RecordField *fields = record_fields(kind);
    for (int32_t field = 0; fields[field].name; field++) {
        shape.fields |= fields[field].role == ROLE_PART ? 0 : present & field_set_of(field);
    }
    row_shape_plan_places(&shape, present);
    row_shape_plan_times(&shape, present);
    row_shape_plan_periods(&shape, present);
    return shape;
}

static PlaceFields find_parts(RecordKind kind, int32_t place, FieldSet present) {
    PlaceFields found = {.place = place,
                         .area = record_place_part(kind, place, "area"),
                         .latitude = record_place_part(kind, place, "latitude"),
                         .longitude = record_place_part(kind, place, "longitude"),
                         .point = record_place_part(kind, place, "point")};
    for (int32_t i = 0; i < ARRAY_LENGTH(PARTS); i++) {
        int32_t own = record_place_part(kind, place, PARTS[i]);
        int32_t shared = record_field_index(kind, PARTS[i]);
        found.parts[i] = field_set_has(present, own)      ? own
                         : field_set_has(present, shared) ? shared
                                                          : -1;
    }
    return found;
}

void row_shape_plan_places(RowShape *shape, FieldSet present) {
    const RecordField *fields = record_fields(shape->kind);
    int32_t lane = record_field_index(shape->kind, "lane");
    shape->lane = field_set_has(present, lane) ? lane : -1;
    for (int32_t field = 0; fields[field].name; field++) {
        if (!field_is_place(&fields[field]) ||
            (fields[field].need != NEED_REQUIRED && !field_set_has(present, field))) {
            continue;
        }
        PlaceFields place = find_parts(shape->kind, field, present);
        if (!shape->options->locates) {
            place.parts[ARRAY_LENGTH(PARTS) - 1] = -1;
        }
        FieldSet position = field_set_of(place.latitude) | field_set_of(place.longitude);
        bool has_area = false;
        for (int32_t i = 0; i < ARRAY_LENGTH(PARTS); i++) {
            has_area |= place.parts[i] >= 0;
        }
        /* A location's own columns may be updated one at a time. */
        bool has_position = field_set_has(present, place.point) ||
                            (shape->kind != RECORD_LOCATIONS && (present & position));
        shape->fields |= field_set_of(field) | (has_area ? field_set_of(place.area) : 0) |
                         (has_position ? position : 0);
        if (has_area || has_position || shape->lane >= 0) {
            shape->places[shape->place_count++] = place;
        }
    }
}

static void join_area(const PlaceFields *place, RowDraft *draft) {
    Value *values = draft->record.values;
    Value *name = &values[place->place];
    const char *area = NULL;
    for (int32_t i = 0; i < ARRAY_LENGTH(PARTS); i++) {
        const char *part = place->parts[i] < 0 ? NULL : values[place->parts[i]].text;
        const char *later = name->text ? strchr(name->text, ',') : NULL;
        if (i == 0 && part && !name->text) {
            name->text = part;
        } else if (part && name->text &&
                   !text_has_part(i == 0  ? name->text
                                  : later ? later
                                          : "",
                                  part)) {
            area = area ? arena_format(&draft->arena, "%s, %s", area, part) : part;
        }
    }
    if (area) {
        name->text = arena_format(&draft->arena, "%s, %s", name->text, area);
    }
    values[place->area].text = area;
}

/* Half a position is none, and 0,0 is how programs write none. */
static void find_position(const RowShape *shape, const PlaceFields *place, RowDraft *draft) {
    Value *values = draft->record.values;
    double *latitude = &values[place->latitude].number;
    double *longitude = &values[place->longitude].number;
    if (place->point >= 0 && values[place->point].text && isnan(*latitude + *longitude)) {
        words_as_point(values[place->point].text, latitude, longitude);
    }
    if (shape->kind == RECORD_LOCATIONS) {
        return;
    }
    if (isnan(*latitude + *longitude) || (*latitude == 0 && *longitude == 0)) {
        *latitude = *longitude = NAN;
    } else if (!values[place->place].text) {
        values[place->place].text =
            arena_format(&draft->arena, "%.5f, %.5f", *latitude, *longitude);
    }
}

static void split_lane(const RowShape *shape, RowDraft *draft) {
    Value *values = draft->record.values;
    size_t length = 0;
    const char *lane = shape->lane < 0 ? NULL : values[shape->lane].text;
    const char *second = lane ? words_as_lane(lane, &length) : NULL;
    if (second) {
        values[shape->places[0].place].text =
            arena_format(&draft->arena, "%.*s", (int)length, lane);
        values[shape->places[1].place].text = second;
    }
}

void row_shape_places(const RowShape *shape, RowDraft *draft) {
    split_lane(shape, draft);
    for (const PlaceFields *place = shape->places; place < shape->places + shape->place_count;
         place++) {
        const RecordField *field = &record_fields(shape->kind)[place->place];
        join_area(place, draft);
        if (field_set_has(shape->fields, place->latitude)) {
            find_position(shape, place, draft);
        }
        const char *name = draft->record.values[place->place].text;
        if (!name && field->need == NEED_REQUIRED && draft->faults->count == 0) {
            remarks_add(draft->faults, "row %" PRId64 ": %s is blank, but is required",
                        draft->record.row, field->name);
        } else if (name && strlen(name) > (size_t)shape->options->max_text_bytes) {
            remarks_add(draft->faults,
                        "row %" PRId64 ": %s, with the columns beside it, is longer than the limit "
                        "of %d bytes (the setting max_text_bytes)",
                        draft->record.row, field->name, shape->options->max_text_bytes);
            draft->record.values[place->place].text = NULL;
        }
    }
}
