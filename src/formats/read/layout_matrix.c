/* Finds a matrix of costs: a row of places above rows that each hold a place and numbers. */
#include "formats/read/layout.h"

#include "formats/read/headings.h"
#include "formats/read/number_text.h"

#include <math.h>
#include <string.h>

#define CORNER_WORDS                                                                               \
    " from fromto de depara origin origins origindestination origem origens origemdestino od x "   \
    "place location local "
#define ORIGINS_ON_TOP                                                                             \
    " to tofrom destination destinationorigin destino destinos destinoorigem destinosorigens "

bool marks_no_leg(const SheetCell *cell) {
    static const char *const MARKS[] = {"", "-", "–", "—", "x", "X", "n/a", "N/A", "NA"};
    for (int32_t i = 0; i < ARRAY_LENGTH(MARKS); i++) {
        if (strcmp(cell->text, MARKS[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_figure(const SheetCell *cell) {
    NumberText number = number_text_parse(cell->text, true);
    return cell->type == SHEET_TIME ||
           ((!isnan(number.with_point) || !isnan(number.with_comma)) &&
            (!*number.unit || unit_scale(VALUE_MONEY, number.unit) > 0 ||
             unit_scale(VALUE_KM, number.unit) > 0 || unit_scale(VALUE_MINUTES, number.unit) > 0));
}

/* The number of places along `top`, if the rows below it go on as a matrix would; else 0. */
static int32_t count_places(const SheetRow *top, const SheetRow *end, int32_t label_column,
                            const TableOptions *options) {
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
            others += !figure && !marks_no_leg(cell) &&
                      !options_ignore(options, sheet_row_cell(top, column)->text);
        }
        if (row == top + 1 && others > figures) {
            return 0;
        }
    }
    return figures > others ? top->filled - (sheet_row_cell(top, label_column)->length > 0) : 0;
}

/* What the corner, the titles and the sheet's name say about the figures. */
typedef struct Hints {
    bool loaded, empty, cost, minutes, distance;
    double minutes_scale, km_scale; /* of a unit that closes one of them, or 0 */
} Hints;

static bool has_any(const Heading *heading, const char *const *parts) {
    while (*parts && !strstr(heading->key, *parts)) {
        parts++;
    }
    return *parts != NULL;
}

#define HAS_ANY(heading, ...) has_any((heading), (const char *const[]){__VA_ARGS__, NULL})

static void take_hints(Hints *hints, const char *text) {
    Heading heading = heading_of(text);
    const char *unit = heading.key + heading.last_word;
    hints->loaded |= HAS_ANY(&heading, "loaded", "carregad", "cheio");
    hints->empty |= HAS_ANY(&heading, "empty", "vazio", "deadhead");
    hints->cost |= HAS_ANY(&heading, "cost", "custo", "price", "preco", "frete");
    hints->minutes |=
        HAS_ANY(&heading, "minut", "tempoviagem", "tempos", "traveltime", "duration", "duracao") ||
        heading_is_among(&heading,
                         " time times loadedtime emptytime tempo tempocarregado tempovazio ");
    hints->distance |= HAS_ANY(&heading, "distan");
    if (strlen(unit) > 1 || strchr(text, '(')) {
        hints->minutes_scale = fmax(hints->minutes_scale, unit_scale(VALUE_MINUTES, unit));
        hints->km_scale = fmax(hints->km_scale, unit_scale(VALUE_KM, unit));
    }
}

/* NULL if nothing is said. */
static const char *hinted_field(const Hints *hints) {
    bool one_way = hints->loaded != hints->empty;
    if (!hints->cost && (hints->distance || hints->km_scale > 0)) {
        return "distance_km";
    }
    if (!hints->cost && (hints->minutes || hints->minutes_scale > 0)) {
        return !one_way ? "minutes" : hints->loaded ? "loaded_minutes" : "empty_minutes";
    }
    if (one_way) {
        return hints->loaded ? "loaded_cost" : "empty_cost";
    }
    return hints->cost ? "cost" : NULL;
}

static void settle_values(Layout *layout, const Head *head, const TableOptions *options) {
    const char *corner = sheet_row_cell(layout->header, layout->label_column)->text;
    Heading heading = heading_of(corner);
    layout->transposed = options->transpose || heading_is_among(&heading, ORIGINS_ON_TOP);
    Hints hints = {0};
    take_hints(&hints, corner);
    for (const SheetRow *title = head->rows; title < layout->header; title++) {
        take_hints(&hints, title->cells[sheet_row_first(title)].text);
    }
    take_hints(&hints, head->sheet_name ? head->sheet_name : "");
    const char *name = options->matrix ? options->matrix : hinted_field(&hints);
    int32_t field = record_field_index(RECORD_COSTS, name ? name : "cost");
    ValueType type = record_fields(RECORD_COSTS)[field].type;
    double scale = type == VALUE_KM        ? hints.km_scale
                   : type == VALUE_MINUTES ? hints.minutes_scale
                                           : 0;
    layout->value_field = field;
    layout->scales[field] = scale > 0 ? scale : 1;
    layout->fields = 1U << LEG_ORIGIN | 1U << LEG_DESTINATION | 1U << field;
}

/* Whether the corner speaks of the matrix, and so is no place. */
static bool has_true_corner(const Layout *layout) {
    const char *text = sheet_row_cell(layout->header, layout->label_column)->text;
    Heading heading = heading_of(text);
    Hints hints = {0};
    take_hints(&hints, text);
    return !*heading.key || hinted_field(&hints) || heading_is_among(&heading, CORNER_WORDS) ||
           heading_is_among(&heading, ORIGINS_ON_TOP);
}

/* Figures beside a place mean that the matrix has lost its header or its first column. */
static bool top_is_data(const Layout *layout) {
    int32_t figures = 0;
    for (int32_t column = layout->label_column + 1; column < layout->header->count; column++) {
        figures += is_figure(&layout->header->cells[column]);
    }
    return 2 * figures >= layout->score && !has_true_corner(layout);
}

static bool side_is_data(const Layout *layout) {
    return is_figure(sheet_row_cell(layout->header + 1, layout->label_column)) &&
           !has_true_corner(layout);
}

/* R, among others, writes no cell for the corner, so its header is one cell short. */
static bool restore_corner(Head *head, Layout *layout) {
    int64_t index = layout->header - head->rows - 1;
    if (index < 0 || layout->label_column > 0 || head->rows[index].count < 2 ||
        head->rows[index].count != layout->header->count - 1 ||
        head->rows[index].filled != head->rows[index].count) {
        return false;
    }
    SheetRow *top = &head->rows[index];
    SheetCell *cells = arena_zeroed(&head->arena, (size_t)top->count + 1, sizeof *cells);
    cells[0].text = "";
    memcpy(cells + 1, top->cells, (size_t)top->count++ * sizeof *cells);
    top->cells = cells;
    layout->header = top;
    return true;
}

Layout layout_find_matrix(Head *head, const TableOptions *options) {
    Layout layout = layout_empty();
    const SheetRow *end = head->rows + head->count;
    for (const SheetRow *top = head->rows; top + 1 < end; top++) {
        int32_t label_column = sheet_row_first(top + 1);
        int32_t places = count_places(top, end, label_column, options);
        if (places > layout.score) {
            layout.header = top;
            layout.score = places;
            layout.label_column = label_column;
        }
    }
    if (layout.header && (!top_is_data(&layout) || restore_corner(head, &layout)) &&
        !side_is_data(&layout)) {
        layout.shape = LAYOUT_MATRIX;
        settle_values(&layout, head, options);
    }
    return layout;
}
