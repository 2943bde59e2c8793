/* The HTML report: assets/page.html with its {{slots}} filled. The page's script draws the plan
 * from the data that this file gives it. */
#include "formats/json_row.h"
#include "haulplan/base/embedded.h"
#include "haulplan/base/text.h"
#include "haulplan/formats/plan_writers.h"

#include <assert.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define ASSETS "src/formats/report/assets/"

enum { KB = 1000, MOST_SUMMARY_BYTES = 50 * KB };

/* A list stops at either limit. The bytes add up to well under 5 MB, whatever the names' lengths.
 */
typedef struct PageList {
    const char *name;
    RowKind kind;
    int32_t most_rows, most_bytes;
} PageList;

/* Places come last, since only those that the other lists name are kept. */
static const PageList page_lists[] = {
    {"routes", ROWS_ROUTES, 5000, 900 * KB},
    {"loads", ROWS_LOADS, 5000, 1600 * KB},
    {"left_out", ROWS_LEFT_OUT, 1000, 300 * KB},
    {"reasons", ROWS_REASONS, 100, 10 * KB},
    {"messages", ROWS_MESSAGES, 500, 150 * KB},
    {"fleet_options", ROWS_FLEET_OPTIONS, 100, 10 * KB},
    {"loaded_lanes", ROWS_LOADED_LANES, 1000, 100 * KB},
    {"empty_lanes", ROWS_EMPTY_LANES, 1000, 150 * KB},
    {"places", ROWS_PLACES, 20000, 800 * KB},
};

/* Text gathered in memory. `bytes` and `size` are current after a flush. */
typedef struct Buffer {
    FILE *stream;
    char *bytes;
    size_t size;
} Buffer;

static void buffer_open(Buffer *buffer) {
    buffer->stream = open_memstream(&buffer->bytes, &buffer->size);
    if (!buffer->stream) {
        memory_exhausted();
    }
}

static void buffer_close(Buffer *buffer) {
    if (fclose(buffer->stream) != 0) {
        memory_exhausted();
    }
}

static void name_place(json_t *named, const char *code) {
    if (json_object_set_new_nocheck(named, code, json_null()) != 0) {
        memory_exhausted();
    }
}

static void name_places(json_t *named, RowKind kind, const StoredRow *row) {
    if (kind == ROWS_ROUTES) {
        name_place(named, row->route.end_location);
    } else if (kind == ROWS_LOADS) {
        name_place(named, row->load.empty_from);
        name_place(named, row->load.origin);
        name_place(named, row->load.destination);
    } else if (kind == ROWS_LOADED_LANES || kind == ROWS_EMPTY_LANES) {
        name_place(named, row->lane.origin);
        name_place(named, row->lane.destination);
    }
}

/* Returns the number of rows that had no room. */
static int64_t write_rows(FILE *memory, const StoredPlan *plan, const PageList *list,
                          json_t *named) {
    JsonOutput output = {.stream = memory, .in_page = true};
    int64_t written = 0;
    int64_t omitted = 0;
    FOR_EACH_ROW(row, plan, list->kind) {
        if (list->kind == ROWS_PLACES && !json_object_get(named, row->place.code)) {
            continue;
        }
        if (omitted > 0 || written == list->most_rows || ftell(memory) > list->most_bytes) {
            if (list->kind == ROWS_LOADS) {
                return plan->summary->loads - written;
            }
            omitted++;
            continue;
        }
        fputs(written++ ? ",\n" : "\n", memory);
        json_write_array(&output, stored_fields(list->kind), row);
        name_places(named, list->kind, row);
    }
    return omitted;
}

static void write_list(FILE *stream, const StoredPlan *plan, const PageList *list, json_t *named) {
    Buffer rows;
    buffer_open(&rows);
    int64_t omitted = write_rows(rows.stream, plan, list, named);
    buffer_close(&rows);
    fprintf(stream, "  \"%s\": {\"omitted\": %" PRId64 ", \"columns\": [", list->name, omitted);
    for (const Field *field = stored_fields(list->kind); field->name; field++) {
        fprintf(stream, "\"%s\"%s", field->name, field[1].name ? "," : "");
    }
    fprintf(stream, "], \"rows\": [%s]}", rows.bytes);
    free(rows.bytes);
}

static void write_data(FILE *stream, const StoredPlan *plan) {
    json_t *named = json_object();
    fputs("{\n", stream);
    json_write_totals(&(JsonOutput){.stream = stream, .in_page = true}, plan);
    for (int32_t i = 0; i < ARRAY_LENGTH(page_lists); i++) {
        fputs(i ? ",\n" : "", stream);
        write_list(stream, plan, &page_lists[i], named);
    }
    fputs("\n}", stream);
    json_decref(named);
}

static void write_escaped(FILE *stream, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"", *text)) {
            fprintf(stream, "&#%d;", *text);
        } else {
            putc(*text, stream);
        }
    }
}

static void write_title(FILE *stream, const StoredPlan *plan) {
    char title[256];
    if (plan->batch->reference) {
        write_escaped(stream, text_safe_into(title, sizeof title, plan->batch->reference));
    } else {
        fprintf(stream, "Batch %" PRId64, plan->batch->id);
    }
}

/* For viewers that run no scripts, such as the preview of a mail attachment. */
static void write_summary(FILE *stream, const StoredPlan *plan) {
    Buffer text;
    buffer_open(&text);
    plan_write_summary(text.stream, plan);
    buffer_close(&text);
    if (text.size > MOST_SUMMARY_BYTES) {
        char *line_end = memrchr(text.bytes, '\n', MOST_SUMMARY_BYTES);
        *(line_end ? line_end : text.bytes) = '\0';
    }
    write_escaped(stream, text.bytes);
    free(text.bytes);
}

static const char *asset(const char *name) {
    const EmbeddedFile *file = embedded_files;
    while (file->path && (strncmp(file->path, ASSETS, strlen(ASSETS)) != 0 ||
                          strcmp(file->path + strlen(ASSETS), name) != 0)) {
        file++;
    }
    assert(file->path);
    return file->text;
}

static void fill_slot(FILE *stream, const StoredPlan *plan, const char *slot) {
    if (strcmp(slot, "title") == 0) {
        write_title(stream, plan);
    } else if (strcmp(slot, "summary") == 0) {
        write_summary(stream, plan);
    } else if (strcmp(slot, "data") == 0) {
        write_data(stream, plan);
    } else {
        fputs(strcmp(slot, "version") == 0 ? HAULPLAN_VERSION : asset(slot), stream);
    }
}

void plan_write_report(FILE *stream, const StoredPlan *plan) {
    Arena arena = {0};
    const char *rest = asset("page.html");
    for (const char *open; (open = strstr(rest, "{{"));) {
        fwrite(rest, 1, (size_t)(open - rest), stream);
        const char *name = open + strlen("{{");
        int length = (int)strcspn(name, "}");
        fill_slot(stream, plan, arena_format(&arena, "%.*s", length, name));
        rest = name + length + strlen("}}");
    }
    fputs(rest, stream);
    arena_free(&arena);
}
