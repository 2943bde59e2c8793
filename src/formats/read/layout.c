/* Finds the header of a list: the row that names the most fields. */
#include "formats/read/layout.h"

#include "formats/read/headings.h"

#include <string.h>

/* A mapping outranks every likeness. */
enum { MAPPED = LIKENESS_EXACT + 1 };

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
        layout.columns[field] = layout.rivals[field] = NO_COLUMN;
        layout.scales[field] = 1;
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

bool mapping_names(const ColumnMapping *mapping, const char *text) {
    Heading wanted = heading_of(mapping->heading);
    return *wanted.key ? strcmp(wanted.key, heading_of(text).key) == 0
                       : strcmp(mapping->heading, text) == 0;
}

bool options_ignore(const TableOptions *options, const char *heading) {
    for (int32_t i = 0; i < options->mapping_count; i++) {
        if (!options->mappings[i].field && mapping_names(&options->mappings[i], heading)) {
            return true;
        }
    }
    return false;
}

/* The fields that mappings give to a column. False if none speaks of it. */
static bool mapped_fields(RecordKind kind, const TableOptions *options, const char *text,
                          FieldSet *fields) {
    bool mapped = false;
    for (int32_t i = 0; i < options->mapping_count; i++) {
        const ColumnMapping *mapping = &options->mappings[i];
        int32_t field = mapping->field ? record_field_index(kind, mapping->field) : -1;
        if ((field >= 0 || !mapping->field) && mapping_names(mapping, text)) {
            mapped = true;
            *fields |= field >= 0 ? 1U << field : 0;
        }
    }
    return mapped;
}

static void claim_fields(Layout *layout, RecordKind kind, const TableOptions *options,
                         int32_t column, int32_t *claims) {
    const RecordField *fields = record_fields(kind);
    const char *text = layout->header->cells[column].text;
    Heading heading = heading_of(text);
    FieldSet given = 0;
    bool mapped = mapped_fields(kind, options, text, &given);
    for (int32_t field = 0; fields[field].name; field++) {
        int32_t claim = mapped ? MAPPED * field_set_has(given, field)
                               : (int32_t)heading_likeness(&heading, kind, field);
        if (claim > claims[field]) {
            double scale = unit_scale(fields[field].type, heading.key + heading.last_word);
            claims[field] = claim;
            layout->fields |= 1U << field;
            layout->columns[field] = column;
            layout->rivals[field] = NO_COLUMN;
            layout->scales[field] = scale > 0 ? scale : 1;
        } else if (claim > 0 && claim == claims[field]) {
            layout->rivals[field] = column;
        }
    }
}

/* A list of places may know them by name alone. */
static void take_name_for_code(Layout *layout) {
    int32_t code = record_field_index(RECORD_LOCATIONS, "code");
    int32_t name = record_field_index(RECORD_LOCATIONS, "name");
    if (layout->columns[code] == NO_COLUMN && layout->columns[name] != NO_COLUMN) {
        layout->columns[code] = layout->columns[name];
        layout->fields |= 1U << code;
    }
}

static Layout layout_of_row(const SheetRow *row, RecordKind kind, const TableOptions *options) {
    Layout layout = layout_empty();
    layout.header = row;
    int32_t claims[RECORD_FIELDS_MAX] = {0};
    for (int32_t column = 0; column < row->count; column++) {
        if (row->cells[column].length > 0) {
            claim_fields(&layout, kind, options, column, claims);
        }
    }
    if (kind == RECORD_LOCATIONS) {
        take_name_for_code(&layout);
    }
    bool complete = true;
    bool needs_choice = false;
    bool has_choice = false;
    const RecordField *fields = record_fields(kind);
    for (int32_t field = 0; fields[field].name; field++) {
        bool present = field_set_has(layout.fields, field);
        layout.score += present;
        complete &= present || fields[field].need != NEED_REQUIRED;
        needs_choice |= fields[field].need == NEED_ONE_OF;
        has_choice |= present && fields[field].need == NEED_ONE_OF;
    }
    layout.shape = complete && has_choice == needs_choice ? LAYOUT_LIST : LAYOUT_NONE;
    return layout;
}

Layout layout_find_list(const Head *head, RecordKind kind, const TableOptions *options) {
    Layout best = layout_empty();
    for (int32_t i = 0; i < head->count; i++) {
        Layout layout = layout_of_row(&head->rows[i], kind, options);
        best = layout_is_better(&layout, &best) ? layout : best;
    }
    return best;
}

Layout layout_find(Head *head, RecordKind kind, const TableOptions *options) {
    Layout list = layout_find_list(head, kind, options);
    if (kind != RECORD_COSTS || list.shape == LAYOUT_LIST) {
        return list;
    }
    /* A list that lacks one heading must not pass for a matrix. */
    bool nearly_list = list.score > 1 && !options->matrix;
    Layout matrix = layout_find_matrix(head, options);
    return matrix.shape == LAYOUT_MATRIX && !nearly_list ? matrix : list;
}
