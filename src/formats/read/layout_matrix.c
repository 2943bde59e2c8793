/* Finds a matrix of costs: a row of places above rows that each hold a place and numbers. */
#include "formats/read/layout.h"

#include "formats/read/cell_words.h"
#include "formats/read/number_text.h"
#include "formats/read/units_text.h"
#include "formats/read/when_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define CORNER_WORDS                                                                               \
    " from fromto de depara origin origins origindestination origem origens origemdestino od x "   \
    "place location local origen origendestino von vonnach desde desdehasta "
#define ORIGINS_ON_TOP                                                                             \
    " to tofrom destination destinationorigin destino destinos destinoorigem destinosorigens "     \
    "destinoorigen nach nachvon "

LegMark leg_mark(const SheetCell *cell) {
    if (cell->length == 0 || words_mean_blank(cell->text)) {
        return LEG_MARK_NOT_GIVEN;
    }
    bool crossed = (uint8_t)*cell->text > '9' &&
                   word_is_listed(cell->text, (size_t)cell->length, " x × ✗ ✘ closed ");
    return crossed ? LEG_MARK_CROSSED_OUT : LEG_MARK_NONE;
}

/* The type that a figure's own unit or look gives it: VALUE_POSITION if it has none, and
 * VALUE_TEXT if the cell is no figure. */
static ValueType figure_type(const SheetCell *cell) {
    static const ValueType TYPES[] = {VALUE_MONEY, VALUE_KM, VALUE_MINUTES};
    NumberText number = number_text_parse(cell->text, true);
    if (isnan(number.with_point) && isnan(number.with_comma)) {
        return isnan(duration_text_minutes(cell->text)) ? VALUE_TEXT : VALUE_MINUTES;
    }
    for (int32_t i = 0; *number.unit && i < ARRAY_LENGTH(TYPES); i++) {
        if (unit_fits(TYPES[i], number.unit)) {
            return TYPES[i];
        }
    }
    return *number.unit ? VALUE_TEXT : VALUE_POSITION;
}

static bool is_figure(const SheetCell *cell) { return figure_type(cell) != VALUE_TEXT; }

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
            bool figure = sheet_row_cell(top, column)->length > 0 &&
                          (is_figure(cell) || leg_mark(cell) == LEG_MARK_CROSSED_OUT);
            figures += figure;
            others += !figure && !leg_mark(cell) && !options_ignore(options, top, column);
        }
        if (row == top + 1 && others > figures) {
            return 0;
        }
    }
    /* A matrix may do nothing but cross legs out. */
    return figures > others ? top->filled - (sheet_row_cell(top, label_column)->length > 0) : 0;
}

/* What the corner, the titles, the names of the sheet and the file, and the cells say about the
 * figures. */
typedef struct MatrixHints {
    bool loaded, empty, cost, minutes, distance;
    const Measure *time_unit, *length_unit;
} MatrixHints;

static bool has_any(const Heading *heading, const char *const *parts) {
    while (*parts && !strstr(heading->key, *parts)) {
        parts++;
    }
    return *parts != NULL;
}

#define HAS_ANY(heading, ...) has_any((heading), (const char *const[]){__VA_ARGS__, NULL})

static void take_hints(MatrixHints *hints, const char *text) {
    Heading heading = heading_of(text);
    Meaning meaning = meaning_of(text);
    hints->loaded |= HAS_ANY(&heading, "loaded", "carregad", "cheio", "cargado", "beladen");
    hints->empty |=
        meaning_has(&meaning, "empty") || HAS_ANY(&heading, "empty", "vazio", "deadhead");
    hints->cost |= HAS_ANY(&heading, "cost", "custo", "price", "preco", "frete", "precio", "kosten",
                           "preis", "tarif", "flete") ||
                   strstr(meaning.words, "rate") || strstr(text, "€") || strchr(text, '$');
    hints->minutes |=
        HAS_ANY(&heading, "minut", "tempoviagem", "tempos", "tiempo", "traveltime", "drivetime",
                "drivingtime", "duration", "duracao", "duracion", "dauer", "zeiten") ||
        meaning_match(&meaning, "time|duration trip|loaded|empty|estimate? *?") >= 0;
    hints->distance |=
        HAS_ANY(&heading, "distan", "entfernung") || meaning_has(&meaning, "distance");
    if (strlen(heading.key + heading.last_word) > 1 || strchr(text, '(')) {
        const Measure *time = heading_measure(&meaning, VALUE_MINUTES);
        const Measure *length = heading_measure(&meaning, VALUE_KM);
        hints->time_unit = hints->time_unit ? hints->time_unit : time;
        hints->length_unit = hints->length_unit ? hints->length_unit : length;
    }
}

/* NULL if nothing is said. */
static const char *hinted_field(const MatrixHints *hints) {
    bool one_way = hints->loaded != hints->empty;
    if (!hints->cost && (hints->distance || hints->length_unit)) {
        return "distance_km";
    }
    if (!hints->cost && (hints->minutes || hints->time_unit)) {
        return !one_way ? "minutes" : hints->loaded ? "loaded_minutes" : "empty_minutes";
    }
    if (one_way) {
        return hints->loaded ? "loaded_cost" : "empty_cost";
    }
    return hints->cost ? "cost" : NULL;
}

static void take_hints_of_cells(MatrixHints *hints, const Layout *layout, const SheetRow *end) {
    for (const SheetRow *row = layout->header + 1; row < end; row++) {
        for (int32_t column = layout->label_column + 1; column < row->count; column++) {
            ValueType type = figure_type(&row->cells[column]);
            hints->cost |= type == VALUE_MONEY;
            hints->distance |= type == VALUE_KM;
            hints->minutes |= type == VALUE_MINUTES;
        }
    }
}

/* A file's name is the weakest word, and is not heard on loaded or empty. */
static void take_hints_of_name(MatrixHints *hints, const char *path) {
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(name, '.');
    char stem[HEADING_BYTES];
    snprintf(stem, sizeof stem, "%.*s", dot ? (int)(dot - name) : HEADING_BYTES - 1, name);
    MatrixHints named = {0};
    take_hints(&named, stem);
    if (!hints->cost && !hints->distance && !hints->minutes && !hints->time_unit &&
        !hints->length_unit) {
        hints->cost = named.cost;
        hints->distance = named.distance || named.length_unit;
        hints->minutes = named.minutes || named.time_unit;
    }
    hints->time_unit = hints->time_unit || !hints->minutes ? hints->time_unit : named.time_unit;
    hints->length_unit =
        hints->length_unit || !hints->distance ? hints->length_unit : named.length_unit;
}

static void settle_values(Layout *layout, const Head *head, const TableOptions *options) {
    const char *corner = sheet_row_cell(layout->header, layout->label_column)->text;
    Heading heading = heading_of(corner);
    layout->transposed = options->transpose || heading_is_among(&heading, ORIGINS_ON_TOP);
    MatrixHints hints = {0};
    take_hints(&hints, corner);
    for (const SheetRow *title = head->rows; title < layout->header; title++) {
        take_hints(&hints, title->cells[sheet_row_first(title)].text);
    }
    take_hints(&hints, head->sheet_name ? head->sheet_name : "");
    take_hints_of_cells(&hints, layout, head->rows + head->count);
    take_hints_of_name(&hints, options->file_name ? options->file_name : "");
    const char *name = options->matrix ? options->matrix : hinted_field(&hints);
    int32_t field = record_field_index(RECORD_COSTS, name ? name : "cost");
    ValueType type = record_fields(RECORD_COSTS)[field].type;
    layout->value_field = field;
    layout->assumed_money = !options->matrix && type == VALUE_MONEY && !hints.cost;
    layout->sources[field].measure = type == VALUE_KM        ? hints.length_unit
                                     : type == VALUE_MINUTES ? hints.time_unit
                                                             : NULL;
    layout->fields = field_set_of(LEG_ORIGIN) | field_set_of(LEG_DESTINATION) |
                     field_set_of(field) | field_set_of(record_field_index(RECORD_COSTS, "closed"));
}

/* Whether the corner speaks of the matrix, and so is no place. */
static bool has_true_corner(const Layout *layout) {
    const char *text = sheet_row_cell(layout->header, layout->label_column)->text;
    Heading heading = heading_of(text);
    MatrixHints hints = {0};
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
