/* Each list travels as column names and rows, and says how many rows had no room. The limits keep
 * the page under 5 MB, whatever the plan's size and its names' lengths. */
#include "formats/report/page_data.h"

#include "formats/json_row.h"
#include "formats/report/outlines.h"
#include "formats/short_text.h"
#include "formats/text_buffer.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KB = 1000 };

/* A list stops at its own number of rows, or when the lists so far have filled so many bytes. Thus
 * each may use the room that those before it left. */
typedef struct PageList {
    const char *name;
    RowKind kind;
    int32_t most_rows, last_byte;
} PageList;

/* Places come late, so that those that the other lists name can be kept first. */
static const PageList page_lists[] = {
    {"reasons", ROWS_REASONS, 100, 10 * KB},
    {"fleet_options", ROWS_FLEET_OPTIONS, 100, 20 * KB},
    {"messages", ROWS_MESSAGES, 500, 150 * KB},
    {"left_out", ROWS_LEFT_OUT, 1000, 500 * KB},
    {"with_carriers", ROWS_CARRIER_ORDERS, 1000, 700 * KB},
    {"changes", ROWS_CHANGES, 1000, 800 * KB},
    {"loaded_lanes", ROWS_LOADED_LANES, 1000, 900 * KB},
    {"empty_lanes", ROWS_EMPTY_LANES, 1000, 1050 * KB},
    {"vehicles", ROWS_VEHICLES, 5000, 1200 * KB},
    {"routes", ROWS_ROUTES, 5000, 2000 * KB},
    {"loads", ROWS_LOADS, 10000, 3600 * KB},
    {"places", ROWS_SITES, 20000, 4000 * KB},
    {"shifts", ROWS_SHIFTS, 10000, 4200 * KB},
    {"periods", ROWS_PERIODS, 20000, 4300 * KB},
};

/* How far places that no other list names may fill the page. */
enum { LAST_BYTE_OF_UNNAMED_PLACES = 3700 * KB };

typedef struct PageRows {
    TextBuffer text;
    JsonOutput output;
    int64_t count;
} PageRows;

typedef struct PageData {
    FILE *stream;
    const StoredPlan *plan;
    int64_t bytes;                        /* of all the rows so far */
    json_t *named_places, *listed_orders; /* sets */
    PageRows orders, steps;               /* of the loads that are listed */
    const StoredRow *next_step;
    MapPositions positions;
} PageData;

static void rows_open(PageRows *rows) {
    text_buffer_open(&rows->text);
    rows->output = (JsonOutput){.stream = rows->text.stream, .in_page = true};
    rows->count = 0;
}

/* A row of the orders ends with an array of its own columns. */
static void rows_add(PageData *data, PageRows *rows, RowKind kind, const void *row) {
    FILE *stream = rows->text.stream;
    long start = ftell(stream);
    fputs(rows->count++ ? ",\n[" : "\n[", stream);
    json_write_values(&rows->output, stored_fields(kind), row);
    if (kind == ROWS_ORDERS) {
        const StoredPlan *plan = data->plan;
        putc(',', stream);
        json_write_texts(&rows->output,
                         plan->own_values(plan, ((const StoredOrder *)row)->order_id),
                         plan->own_count);
    }
    putc(']', stream);
    data->bytes += ftell(stream) - start;
}

static void rows_close(PageData *data, PageRows *rows, const char *name, RowKind kind,
                       int64_t omitted) {
    text_buffer_close(&rows->text);
    fprintf(data->stream, "  \"%s\": {\"omitted\": %" PRId64 ", \"columns\": [", name, omitted);
    for (const Field *field = stored_fields(kind); field->name; field++) {
        fprintf(data->stream, "\"%s\"%s", field->name, field[1].name ? "," : "");
    }
    fprintf(data->stream, "%s], \"rows\": [%s]},\n", kind == ROWS_ORDERS ? ",\"own\"" : "",
            rows->text.bytes);
    free(rows->text.bytes);
}

/* False if the set had it already. */
static bool set_add(json_t *set, const char *key) {
    size_t before = json_object_size(set);
    if (json_object_set_new_nocheck(set, key, json_null()) != 0) {
        memory_exhausted();
    }
    return json_object_size(set) > before;
}

/* With those of the way home, if that follows. */
static void add_steps_of(PageData *data, const StoredLoad *load) {
    while (data->next_step && strcmp(data->next_step->step.vehicle, load->vehicle) == 0 &&
           !(data->next_step->step.seq > (double)load->seq)) {
        rows_add(data, &data->steps, ROWS_STEPS, data->next_step);
        data->next_step = data->plan->next(data->plan, ROWS_STEPS);
    }
}

/* Notes the places, and lists the order and the steps, that a row refers to. */
static void follow_references(PageData *data, RowKind kind, const StoredRow *row) {
    if (kind == ROWS_ROUTES) {
        set_add(data->named_places, row->route.end_location);
    } else if (kind == ROWS_LOADS) {
        set_add(data->named_places, row->load.empty_from);
        set_add(data->named_places, row->load.origin);
        set_add(data->named_places, row->load.destination);
        add_steps_of(data, &row->load);
    } else if (kind == ROWS_LOADED_LANES || kind == ROWS_EMPTY_LANES) {
        set_add(data->named_places, row->lane.origin);
        set_add(data->named_places, row->lane.destination);
    } else if (kind == ROWS_SITES) {
        map_positions_add(&data->positions, row->place.latitude, row->place.longitude);
    }
    if (stored_names_order(kind)) {
        int64_t id = stored_order_id(kind, row);
        if (set_add(data->listed_orders, short_integer(id).text)) {
            rows_add(data, &data->orders, ROWS_ORDERS, data->plan->order(data->plan, id));
        }
    }
}

static bool has_room(const PageData *data, const PageList *list, const PageRows *rows,
                     const StoredRow *row) {
    bool is_unnamed =
        list->kind == ROWS_SITES && !json_object_get(data->named_places, row->place.code);
    return rows->count < list->most_rows &&
           data->bytes < (is_unnamed ? LAST_BYTE_OF_UNNAMED_PLACES : list->last_byte);
}

static void write_list(PageData *data, const PageList *list) {
    PageRows rows;
    rows_open(&rows);
    int64_t omitted = 0;
    FOR_EACH_ROW(row, data->plan, list->kind) {
        if (has_room(data, list, &rows, row)) {
            rows_add(data, &rows, list->kind, row);
            follow_references(data, list->kind, row);
        } else if (list->kind == ROWS_LOADS) {
            omitted = data->plan->summary->loads - rows.count;
            break;
        } else {
            omitted++;
        }
    }
    rows_close(data, &rows, list->name, list->kind, omitted);
}

void page_data_write(FILE *stream, const StoredPlan *plan) {
    PageData data = {stream, plan, .named_places = json_object(), .listed_orders = json_object()};
    JsonOutput output = {.stream = stream, .in_page = true};
    fputs("{\n", stream);
    json_write_totals(&output, plan);
    rows_open(&data.orders);
    rows_open(&data.steps);
    data.next_step = plan->first(plan, ROWS_STEPS);
    for (int32_t i = 0; i < ARRAY_LENGTH(page_lists); i++) {
        write_list(&data, &page_lists[i]);
    }
    rows_close(&data, &data.orders, "orders", ROWS_ORDERS, 0);
    rows_close(&data, &data.steps, "steps", ROWS_STEPS, 0);
    fputs("  \"own_names\": ", stream);
    json_write_texts(&output, plan->own_names, plan->own_count);
    fputs(",\n  \"map\": ", stream);
    outlines_write(&output, &data.positions);
    fputs("\n}", stream);
    json_decref(data.named_places);
    json_decref(data.listed_orders);
}
