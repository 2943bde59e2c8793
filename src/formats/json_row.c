/* Jansson encodes the text. Numbers are written here, since it gives a whole document one
 * precision, and no single precision keeps both 0.1 and a large total as they were summed. */
#include "formats/json_row.h"

#include "formats/plan_figures.h"
#include "formats/short_text.h"
#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"

#include <jansson.h>

static int write_encoded(const char *bytes, size_t size, void *context) {
    const JsonOutput *output = context;
    for (size_t i = 0; i < size; i++) {
        if (output->in_page && bytes[i] == '<') {
            fputs_unlocked("\\u003c", output->stream);
        } else {
            putc_unlocked(bytes[i], output->stream);
        }
    }
    return 0;
}

void json_write_text(JsonOutput output, const char *text) {
    if (!text) {
        fputs_unlocked("null", output.stream);
        return;
    }
    json_t *string = output.in_page ? NULL : json_string(text);
    if (!string) { /* Jansson refuses what is not UTF-8 */
        Arena arena = {0};
        string = json_string(text_safe(&arena, text));
        arena_free(&arena);
    }
    if (!string || json_dump_callback(string, write_encoded, &output, JSON_ENCODE_ANY) != 0) {
        memory_exhausted();
    }
    json_decref(string);
}

static void write_value(const JsonOutput *output, const Field *field, const void *row) {
    const void *member = field_member(field, row);
    Instant instant;
    if (field->type == FIELD_FLAG) {
        fputs_unlocked(*(const bool *)member ? "true" : "false", output->stream);
    } else if (field->type == FIELD_INTEGER) {
        fputs_unlocked(short_integer(*(const int64_t *)member).text, output->stream);
    } else if (field->type == FIELD_REAL) {
        ShortText number = short_exact(*(const double *)member);
        fputs_unlocked(*number.text ? number.text : "null", output->stream);
    } else if (field->type == FIELD_STAMP && output->in_page && field_text(field, row) &&
               timestamp_parse(field_text(field, row), NULL, TIMESTAMP_FROM, &instant)) {
        fputs_unlocked(short_integer(instant).text, output->stream);
    } else {
        json_write_text(*output, field_text(field, row));
    }
}

void json_write_members(const JsonOutput *output, const Field *fields, const void *row) {
    for (const Field *field = fields; field->name; field++) {
        fputs_unlocked(field == fields ? "\"" : ", \"", output->stream);
        fputs_unlocked(field->name, output->stream);
        fputs_unlocked("\": ", output->stream);
        write_value(output, field, row);
    }
}

void json_write_values(const JsonOutput *output, const Field *fields, const void *row) {
    for (const Field *field = fields; field->name; field++) {
        fputs_unlocked(field == fields ? "" : ",", output->stream);
        write_value(output, field, row);
    }
}

void json_write_texts(const JsonOutput *output, const char *const *texts, int32_t count) {
    putc_unlocked('[', output->stream);
    for (int32_t i = 0; i < count; i++) {
        fputs_unlocked(i ? "," : "", output->stream);
        json_write_text(*output, texts[i]);
    }
    putc_unlocked(']', output->stream);
}

static void write_member(const JsonOutput *output, const char *name, const Field *fields,
                         const void *row) {
    fprintf(output->stream, "  \"%s\": %s", name, row ? "{" : "null");
    if (row) {
        json_write_members(output, fields, row);
    }
    fputs(row ? "},\n" : ",\n", output->stream);
}

void json_write_totals(const JsonOutput *output, const StoredPlan *plan) {
    PlanFigures figures = plan_figures(plan);
    write_member(output, "batch", stored_fields(ROWS_BATCH), plan->batch);
    write_member(output, "plan", stored_fields(ROWS_SUMMARY), plan->summary);
    write_member(output, "figures", plan_figure_fields, &figures);
    write_member(output, "baseline", stored_fields(ROWS_BASELINE), plan->baseline);
    write_member(output, "classic_stages", stored_fields(ROWS_STAGES), plan->stages);
}
