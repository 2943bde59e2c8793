/* Finds the header of a list: the row, or pair of rows, that names the most fields. */
#include "formats/read/layout.h"

#include "formats/read/cell_words.h"
#include "formats/read/units_text.h"

#include <string.h>

enum { WIDE_COLUMNS = 1024 };

bool head_take_row(void *context, const SheetRow *row) {
    Head *head = context;
    SheetRow *copy = &head->rows[head->count++];
    *copy = (SheetRow){.number = row->number, .count = row->count, .filled = row->filled};
    copy->cells = arena_zeroed(&head->arena, (size_t)row->count, sizeof *copy->cells);
    for (int32_t i = 0; i < row->count; i++) {
        copy->cells[i] = row->cells[i];
        copy->cells[i].text = arena_text(&head->arena, row->cells[i].text);
    }
    return head->count < HEAD_ROWS;
}

Layout layout_empty(void) {
    Layout layout = {.shape = LAYOUT_NONE};
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        layout.sources[field] =
            (FieldSource){.column = NO_COLUMN, .clock = NO_COLUMN, .rival = NO_COLUMN};
    }
    return layout;
}

bool layout_is_better(const Layout *a, const Layout *b) {
    if (a->shape != b->shape) {
        return a->shape > b->shape;
    }
    if (a->score != b->score || !a->header || !b->header) {
        return a->score > b->score || (a->header && !b->header);
    }
    return a->shape == LAYOUT_NONE && a->header->filled > b->header->filled;
}

int32_t layout_field_at(const Layout *layout, int32_t column) {
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        if (layout->sources[field].column == column || layout->sources[field].clock == column) {
            return field;
        }
    }
    return -1;
}

bool headings_are_alike(const char *a, const char *b) {
    Heading wanted = heading_of(a);
    return *wanted.key ? strcmp(wanted.key, heading_of(b).key) == 0 : strcmp(a, b) == 0;
}

bool mapping_names(const ColumnMapping *mapping, const SheetRow *header, int32_t column) {
    const char *wanted = mapping->heading;
    const char *text = sheet_row_cell(header, column)->text;
    if (strcmp(wanted, text) == 0) {
        return true;
    }
    bool by_letters = *wanted == '@' && wanted[1] &&
                      !wanted[1 + strspn(wanted + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
    if (by_letters ? strcmp(wanted + 1, column_letters(column).text) != 0
                   : !headings_are_alike(wanted, text)) {
        return false;
    }
    /* Letter case aside, "load #" is still "Load #" rather than "Load". */
    bool same_signs = strcasecmp(wanted, text) == 0;
    for (int32_t other = 0; other < header->count; other++) {
        if ((same_signs ? strcmp : strcasecmp)(wanted, header->cells[other].text) == 0) {
            return false;
        }
    }
    return true;
}

bool options_ignore(const TableOptions *options, const SheetRow *header, int32_t column) {
    for (int32_t i = 0; i < options->mapping_count; i++) {
        if (!options->mappings[i].field && mapping_names(&options->mappings[i], header, column)) {
            return true;
        }
    }
    return false;
}

static SheetRow *new_header(Head *head, const SheetRow *upper, const SheetRow *lower) {
    SheetRow *header = arena_zeroed(&head->arena, 1, sizeof *header);
    *header = (SheetRow){.number = lower->number,
                         .count = upper->count > lower->count ? upper->count : lower->count};
    header->cells = arena_zeroed(&head->arena, (size_t)header->count, sizeof *header->cells);
    return header;
}

static void set_heading(Head *head, SheetRow *header, int32_t column, const char *first,
                        const char *second) {
    second = strcmp(first, second) == 0 ? "" : second;
    header->cells[column] =
        sheet_cell_of(SHEET_TEXT, arena_format(&head->arena, "%s%s%s", first,
                                               *first && *second ? " " : "", second));
    header->filled += header->cells[column].length > 0;
}

/* "Pickup" above "City" and "Date" makes "Pickup City" and "Pickup Date". NULL unless most of the
 * lower row is words of headings. */
static const SheetRow *join_groups(Head *head, const SheetRow *upper, const SheetRow *lower) {
    int32_t known = 0;
    for (int32_t column = 0; column < lower->count; column++) {
        Meaning meaning = meaning_of(lower->cells[column].text);
        known += meaning.count > 0 && !meaning_has(&meaning, "*") &&
                 !strpbrk(lower->cells[column].text, "0123456789");
    }
    if (upper->filled < 2 || known < 2 || 2 * known <= lower->filled) {
        return NULL;
    }
    SheetRow *header = new_header(head, upper, lower);
    const char *group = "";
    for (int32_t column = 0; column < header->count; column++) {
        const SheetCell *above = sheet_row_cell(upper, column);
        const SheetCell *below = sheet_row_cell(lower, column);
        group = above->length > 0 || below->length == 0 ? above->text : group;
        set_heading(head, header, column, group, below->text);
        group = below->length > 0 && below->source == CELL_OWN ? group : "";
    }
    return header;
}

/* The unit that a cell such as "(kg)" holds alone; "" for another hint, such as dd/mm/yyyy; NULL
 * for data. */
static const char *unit_in(const SheetCell *cell) {
    static const ValueType TYPES[] = {VALUE_QUANTITY, VALUE_KM, VALUE_MINUTES, VALUE_MONEY,
                                      VALUE_LATITUDE};
    Heading word = heading_of(cell->text);
    for (int32_t i = 0; i < ARRAY_LENGTH(TYPES); i++) {
        if (unit_fits(TYPES[i], word.key)) {
            return cell->text;
        }
    }
    bool is_hint = words_mean_blank(cell->text) || !word.key[strspn(word.key, "dmyhsatj")] ||
                   heading_is_among(&word, " date time datetime text city town name number id ");
    return is_hint ? "" : NULL;
}

/* NULL unless the lower row gives units, and leaves the required columns without data. */
static const SheetRow *join_units(Head *head, const Layout *layout, RecordKind kind,
                                  const SheetRow *lower) {
    bool has_unit = false;
    bool has_required = false;
    for (int32_t column = 0; column < lower->count; column++) {
        const SheetCell *cell = &lower->cells[column];
        const char *unit = unit_in(cell);
        int32_t field = layout_field_at(layout, column);
        bool required = field >= 0 && record_fields(kind)[field].need == NEED_REQUIRED;
        if (!unit ||
            (required && cell->length > 0 && cell->length < 4 && !words_mean_blank(cell->text))) {
            return NULL;
        }
        has_required |= required && cell->length > 0 && !words_mean_blank(cell->text);
        has_unit |= *unit || strcasestr(cell->text, "mm");
    }
    SheetRow *header = has_unit || !has_required ? new_header(head, layout->header, lower) : NULL;
    for (int32_t column = 0; header && column < header->count; column++) {
        const char *heading = sheet_row_cell(layout->header, column)->text;
        const char *unit = unit_in(sheet_row_cell(lower, column));
        set_heading(head, header, column, heading, *heading ? unit : "");
    }
    return header;
}

static Layout find_list(Head *head, RecordKind kind, const TableOptions *options) {
    Layout best = layout_empty();
    const SheetRow *end = head->rows + head->count;
    const SheetRow *body = end;
    /* Each column of each row is tried as a heading, which is slow for a very wide sheet. */
    for (const SheetRow *row = head->rows;
         row < end && (best.shape != LAYOUT_LIST || row->count < WIDE_COLUMNS); row++) {
        const SheetRow *headers[] = {row,
                                     row > head->rows ? join_groups(head, row - 1, row) : NULL};
        for (int32_t i = 0; i < ARRAY_LENGTH(headers) && headers[i]; i++) {
            Layout layout = layout_of_header(headers[i], row + 1, end, kind, options);
            if (layout_is_better(&layout, &best)) {
                best = layout;
                body = row + 1;
            }
        }
    }
    const SheetRow *header =
        best.shape == LAYOUT_LIST && body < end ? join_units(head, &best, kind, body) : NULL;
    if (header) {
        Layout with_units = layout_of_header(header, body + 1, end, kind, options);
        best = with_units.shape == LAYOUT_LIST ? with_units : best;
    }
    return best;
}

/* The places along a matrix's top may be called D1 or "Origin 2". */
static bool has_plain_heading(const Layout *list, int32_t field) {
    const FieldSource *source = &list->sources[field];
    const char *text = source->column == NO_COLUMN ? "" : list->header->cells[source->column].text;
    Meaning meaning = meaning_of(text);
    return source->likeness > LIKENESS_BY_WORDS ||
           (strlen(text) > 1 && !strpbrk(text, "0123456789") && !meaning_has(&meaning, "*"));
}

Layout layout_find(Head *head, RecordKind kind, const TableOptions *options) {
    Layout list = find_list(head, kind, options);
    if (kind != RECORD_COSTS) {
        return list;
    }
    bool has_places =
        has_plain_heading(&list, LEG_ORIGIN) && has_plain_heading(&list, LEG_DESTINATION);
    if (list.shape == LAYOUT_LIST && has_places) {
        return list;
    }
    /* A list that lacks one heading must not pass for a matrix. */
    int32_t usual = 0;
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        usual += list.sources[field].likeness > LIKENESS_BY_WORDS;
    }
    bool nearly_list = (usual > 1 || has_places) && !options->matrix;
    Layout matrix = layout_find_matrix(head, options);
    return matrix.shape == LAYOUT_MATRIX && !nearly_list ? matrix : list;
}
