/* A plan as CSV: one row a load, under the column names of route_loads and then the orders' own; or
 * one row a step. */
#include "formats/formula.h"
#include "formats/own_headings.h"
#include "formats/short_text.h"
#include "haulplan/formats/plan_writers.h"

#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"

static void write_text(FILE *stream, const char *text) {
    if (!text) {
        return;
    }
    fputs_unlocked(could_be_formula(text) ? "\"'" : "\"", stream);
    for (; *text; text++) {
        if (*text == '"') {
            putc_unlocked('"', stream);
        }
        putc_unlocked(*text, stream);
    }
    putc_unlocked('"', stream);
}

static void write_cell(FILE *stream, const StoredRow *row, const Field *field, char decimal_mark) {
    const void *member = field_member(field, row);
    if (field->type == FIELD_TEXT || field->type == FIELD_STAMP) {
        write_text(stream, field_text(field, row));
        return;
    }
    ShortText number = field->type == FIELD_REAL ? short_exact(*(const double *)member)
                                                 : short_integer(*(const int64_t *)member);
    char *point = strchr(number.text, '.');
    if (point) {
        *point = decimal_mark;
    }
    fputs_unlocked(number.text, stream);
}

static void end_row(FILE *stream, const char *separator, const char *const *own, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        fputs_unlocked(separator, stream);
        write_text(stream, own[i]);
    }
    fputs_unlocked("\r\n", stream);
}

static void write_rows(FILE *stream, const StoredPlan *plan, RowKind kind, const char *separator,
                       char decimal_mark) {
    const Field *fields = stored_fields(kind);
    int32_t own_count = stored_names_order(kind) ? plan->own_count : 0;
    Arena arena = {0};
    fputs(UTF8_MARK, stream);
    for (const Field *field = fields; field->name; field++) {
        fprintf(stream, "%s%s", field == fields ? "" : separator, field->name);
    }
    end_row(stream, separator, own_headings(&arena, plan, fields), own_count);
    arena_free(&arena);
    FOR_EACH_ROW(row, plan, kind) {
        for (const Field *field = fields; field->name; field++) {
            fputs_unlocked(field == fields ? "" : separator, stream);
            write_cell(stream, row, field, decimal_mark);
        }
        end_row(stream, separator, own_count ? plan->own_values(plan, row->load.order_id) : NULL,
                own_count);
    }
}

void plan_write_csv(FILE *stream, const StoredPlan *plan) {
    write_rows(stream, plan, ROWS_LOADS, ",", '.');
}

void plan_write_csv_decimal_comma(FILE *stream, const StoredPlan *plan) {
    write_rows(stream, plan, ROWS_LOADS, ";", ',');
}

void plan_write_steps(FILE *stream, const StoredPlan *plan) {
    write_rows(stream, plan, ROWS_STEPS, ",", '.');
}

void plan_write_steps_decimal_comma(FILE *stream, const StoredPlan *plan) {
    write_rows(stream, plan, ROWS_STEPS, ";", ',');
}
