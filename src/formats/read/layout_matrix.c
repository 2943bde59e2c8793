/* Finds a matrix of costs: a row of places above rows that each hold a place and numbers. */
#include "formats/read/layout.h"

#include "formats/read/headings.h"
#include "formats/read/number_text.h"

#include <math.h>
#include <string.h>

#define ORIGINS_ON_TOP                                                                             \
    " to tofrom destination destinationorigin destino destinos destinoorigem destinosorigens "

static bool is_figure(const SheetCell *cell) {
    NumberText number = number_text_parse(cell->text, true);
    return cell->type == SHEET_TIME ||
           ((!isnan(number.with_point) || !isnan(number.with_comma)) &&
            (!*number.unit || unit_scale(VALUE_MONEY, number.unit) > 0 ||
             unit_scale(VALUE_KM, number.unit) > 0 || unit_scale(VALUE_MINUTES, number.unit) > 0));
}

/* The number of places along `top`, if the rows below it go on as a matrix would; else 0. */
static int32_t count_places(const SheetRow *top, const SheetRow *end, int32_t label_column) {
    if (sheet_row_first(top) < label_column) {
        return 0;
    }
    int32_t figures = 0;
    int32_t others = 0;
    for (const SheetRow *row = top + 1; row < end; row++) {
        for (int32_t column = label_column + 1; column < row->count; column++) {
            const SheetCell *cell = &row->cells[column];
            bool figure = sheet_row_cell(top, column)->length > 0 && is_figure(cell);
            figures += figure;
            others += !figure && cell->length > 1;
        }
        if (row == top + 1 && others > figures) {
            return 0;
        }
    }
    return figures > others ? top->filled - (sheet_row_cell(top, label_column)->length > 0) : 0;
}

static void name_values(Layout *layout, const char *text) {
    const RecordField *fields = record_fields(RECORD_COSTS);
    Heading heading = heading_of(text);
    for (int32_t field = 0; fields[field].name && !layout->value_named; field++) {
        if (fields[field].need == NEED_ONE_OF && heading_likeness(&heading, RECORD_COSTS, field)) {
            layout->value_field = field;
            layout->value_named = true;
        }
    }
    double scale = unit_scale(fields[layout->value_field].type, heading.key + heading.last_word);
    if (scale > 0 && layout->scales[layout->value_field] == 1) {
        layout->scales[layout->value_field] = scale;
    }
}

/* The option says what the figures are; else the corner does, or a title. */
static void settle_values(Layout *layout, const Head *head, const TableOptions *options) {
    const char *corner = sheet_row_cell(layout->header, layout->label_column)->text;
    Heading heading = heading_of(corner);
    layout->transposed = options->transpose || heading_is_among(&heading, ORIGINS_ON_TOP);
    layout->value_named = options->matrix != NULL;
    layout->value_field =
        record_field_index(RECORD_COSTS, options->matrix ? options->matrix : "cost");
    name_values(layout, corner);
    for (const SheetRow *title = head->rows; title < layout->header; title++) {
        name_values(layout, title->cells[sheet_row_first(title)].text);
    }
    layout->fields = 1U << LEG_ORIGIN | 1U << LEG_DESTINATION | 1U << layout->value_field;
}

Layout layout_find_matrix(const Head *head, const TableOptions *options) {
    Layout layout = layout_empty();
    const SheetRow *end = head->rows + head->count;
    for (const SheetRow *top = head->rows; top + 1 < end; top++) {
        int32_t label_column = sheet_row_first(top + 1);
        int32_t places = count_places(top, end, label_column);
        if (places > layout.score) {
            layout.shape = LAYOUT_MATRIX;
            layout.header = top;
            layout.score = places;
            layout.label_column = label_column;
        }
    }
    if (layout.shape == LAYOUT_MATRIX) {
        settle_values(&layout, head, options);
    }
    return layout;
}
