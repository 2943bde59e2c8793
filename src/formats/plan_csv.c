/* A plan as CSV: one row a load, under the column names of route_loads. */
#include "formats/formula.h"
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
    const void *member = (const char *)row + field->offset;
    if (field->type == FIELD_TEXT) {
        write_text(stream, *(const char *const *)member);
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

static void write_rows(FILE *stream, const StoredPlan *plan, const char *separator,
                       char decimal_mark) {
    const Field *fields = stored_fields(ROWS_LOADS);
    fputs(UTF8_MARK, stream);
    for (const Field *field = fields; field->name; field++) {
        fprintf(stream, "%s%s", field->name, field[1].name ? separator : "\r\n");
    }
    FOR_EACH_ROW(row, plan, ROWS_LOADS) {
        for (const Field *field = fields; field->name; field++) {
            write_cell(stream, row, field, decimal_mark);
            fputs_unlocked(field[1].name ? separator : "\r\n", stream);
        }
    }
}

void plan_write_csv(FILE *stream, const StoredPlan *plan) { write_rows(stream, plan, ",", '.'); }

void plan_write_csv_decimal_comma(FILE *stream, const StoredPlan *plan) {
    write_rows(stream, plan, ";", ',');
}
