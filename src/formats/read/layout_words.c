/* Says what a layout is, or why there is none. */
#include "formats/read/layout.h"

#include "haulplan/base/text.h"

#include <inttypes.h>

static Excerpt heading_at(const Layout *layout, int32_t column) {
    return excerpt_of(sheet_row_cell(layout->header, column)->text);
}

static bool fail_incomplete(const Layout *layout, RecordKind kind, Error *error) {
    const RecordField *fields = record_fields(kind);
    const char *required[RECORD_FIELDS_MAX] = {NULL};
    const char *choices[RECORD_FIELDS_MAX] = {NULL};
    for (int32_t field = 0, choice_count = 0, count = 0; fields[field].name; field++) {
        if (fields[field].need == NEED_ONE_OF) {
            choices[choice_count++] = fields[field].name;
        } else if (fields[field].need == NEED_REQUIRED && !field_set_has(layout->fields, field)) {
            required[count++] = fields[field].name;
        }
    }
    const char *const *missing = required[0] ? required : choices;
    ShortList headings = {0};
    for (int32_t column = 0; column < layout->header->count; column++) {
        if (layout->header->cells[column].length > 0) {
            short_list_add(&headings, "'%s'", heading_at(layout, column).text);
        }
    }
    Arena arena = {0};
    error_set(
        error, ERROR_INPUT,
        "found no column for %s; name %s with --map %s=HEADING. The likeliest header, row "
        "%" PRId64 ", has %s%s",
        text_choices(&arena, missing), required[1] ? "each, as" : "it", missing[0],
        layout->header->number, headings.text,
        kind == RECORD_COSTS
            ? ". A matrix needs places along its top and down its first column, and a blank corner"
            : "");
    arena_free(&arena);
    return false;
}

static void mark_used_mappings(const Layout *layout, RecordKind kind, const TableOptions *options) {
    for (int32_t i = 0; i < options->mapping_count; i++) {
        ColumnMapping *mapping = &options->mappings[i];
        bool applies = !mapping->field || (layout->shape == LAYOUT_LIST &&
                                           record_field_index(kind, mapping->field) >= 0);
        for (int32_t column = 0; applies && column < layout->header->count; column++) {
            mapping->used |= mapping_names(mapping, layout->header, column);
        }
    }
}

bool layout_check(const Layout *layout, RecordKind kind, const TableOptions *options,
                  Error *error) {
    if (!layout->header) {
        return FAIL(error, ERROR_INPUT, "it is empty");
    }
    if (layout->shape == LAYOUT_NONE) {
        return fail_incomplete(layout, kind, error);
    }
    if (kind == RECORD_COSTS && layout->shape == LAYOUT_LIST &&
        (options->matrix || options->transpose)) {
        return FAIL(error, ERROR_INPUT,
                    "it has a leg a row, so --matrix and --transpose do not apply; see --map");
    }
    mark_used_mappings(layout, kind, options);
    return true;
}

static void describe_matrix(const Layout *layout, TableRemarks *remarks) {
    remarks_add(&remarks->notes,
                "read as a matrix of %s, with origins %s; if not, give --matrix or --transpose",
                record_fields(RECORD_COSTS)[layout->value_field].name,
                layout->transposed ? "along the top" : "down the side");
    remarks->assumed_money = layout->assumed_money;
}

void layout_describe(const Layout *layout, RecordKind kind, const TableOptions *options,
                     TableRemarks *remarks) {
    const SheetRow *header = layout->header;
    remarks_add(&remarks->details, "the header is row %" PRId64, header->number);
    if (layout->shape == LAYOUT_MATRIX) {
        describe_matrix(layout, remarks);
        return;
    }
    ShortList renamed = {0};
    const RecordField *fields = record_fields(kind);
    for (int32_t field = 0; fields[field].name; field++) {
        const FieldSource *source = &layout->sources[field];
        const char *name = fields[field].name;
        if (source->column == NO_COLUMN) {
            continue;
        }
        const char *text = sheet_row_cell(header, source->column)->text;
        remarks->headings[field] = arena_text(&remarks->details.arena, text);
        remarks->by_words |= source->likeness == LIKENESS_BY_WORDS ? field_set_of(field) : 0;
        if (source->clock != NO_COLUMN) {
            short_list_add(&renamed, "'%s' and '%s' as %s", excerpt_of(text).text,
                           heading_at(layout, source->clock).text, name);
        } else if (!headings_are_alike(name, text)) {
            short_list_add(&renamed, "'%s' as %s", excerpt_of(text).text, name);
        }
        if (source->rival != NO_COLUMN) {
            remarks_add(&remarks->faults,
                        "row %" PRId64 ": columns %s ('%s') and %s ('%s') could both be %s; choose "
                        "with --map %s=HEADING or --map %s=@%s, or rename one",
                        header->number, column_letters(source->column).text, excerpt_of(text).text,
                        column_letters(source->rival).text, heading_at(layout, source->rival).text,
                        name, name, name, column_letters(source->rival).text);
        }
    }
    /* A load list gets the whole account, column by column. */
    if (renamed.count > 0 && !options->is_load_list) {
        remarks_add(&remarks->notes, "read %s", renamed.text);
    }
}
