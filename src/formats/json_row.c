/* Jansson encodes the text. Numbers are written here, since it gives a whole document one
 * precision, and no single precision keeps both 0.1 and a large total as they were summed. */
#include "formats/json_row.h"

#include "formats/plan_figures.h"
#include "formats/short_text.h"
#include "haulplan/base/text.h"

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

static void write_text(JsonOutput output, const char *text) {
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
    const void *member = (const char *)row + field->offset;
    ShortText number = {""};
    switch (field->type) {
    case FIELD_TEXT:
        if (*(const char *const *)member) {
            write_text(*output, *(const char *const *)member);
            return;
        }
        break;
    case FIELD_FLAG:
        fputs_unlocked(*(const bool *)member ? "true" : "false", output->stream);
        return;
    case FIELD_INTEGER:
        number = short_integer(*(const int64_t *)member);
        break;
    case FIELD_REAL:
        number = short_exact(*(const double *)member);
        break;
    }
    fputs_unlocked(*number.text ? number.text : "null", output->stream);
}

void json_write_object(const JsonOutput *output, const Field *fields, const void *row) {
    if (!row) {
        fputs("null", output->stream);
        return;
    }
    for (const Field *field = fields; field->name; field++) {
        fputs_unlocked(field == fields ? "{\"" : ", \"", output->stream);
        fputs_unlocked(field->name, output->stream);
        fputs_unlocked("\": ", output->stream);
        write_value(output, field, row);
    }
    putc_unlocked('}', output->stream);
}

void json_write_array(const JsonOutput *output, const Field *fields, const void *row) {
    for (const Field *field = fields; field->name; field++) {
        putc_unlocked(field == fields ? '[' : ',', output->stream);
        write_value(output, field, row);
    }
    putc_unlocked(']', output->stream);
}

static void write_member(const JsonOutput *output, const char *name, const Field *fields,
                         const void *row) {
    fprintf(output->stream, "  \"%s\": ", name);
    json_write_object(output, fields, row);
    fputs(",\n", output->stream);
}

void json_write_totals(const JsonOutput *output, const StoredPlan *plan) {
    PlanFigures figures = plan_figures(plan);
    write_member(output, "batch", stored_fields(ROWS_BATCH), plan->batch);
    write_member(output, "plan", stored_fields(ROWS_SUMMARY), plan->summary);
    write_member(output, "figures", plan_figure_fields, &figures);
    write_member(output, "baseline", stored_fields(ROWS_BASELINE), plan->baseline);
    write_member(output, "classic_stages", stored_fields(ROWS_STAGES), plan->stages);
}
