/* Says what a layout is, or why there is none. */
#include "formats/read/layout.h"

#include "haulplan/base/text.h"

#include <inttypes.h>

enum { LISTED_MAX = 20 };

/* A list for a sentence, cut short if it is long. */
typedef struct Listing {
    const char *text;
    int32_t count;
    Arena arena;
} Listing;

static void list(Listing *listing, const char *item) {
    if (listing->count <= LISTED_MAX) {
        listing->text =
            arena_format(&listing->arena, "%s%s%s", listing->count ? listing->text : "",
                         listing->count ? ", " : "", listing->count < LISTED_MAX ? item : "...");
    }
    listing->count++;
}

static const char *quoted(Listing *listing, const SheetCell *cell) {
    return arena_format(&listing->arena, "'%s'", excerpt_of(cell->text).text);
}

static bool is_taken(const Layout *layout, int32_t column) {
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        if (layout->columns[field] == column) {
            return true;
        }
    }
    return false;
}

static bool fail_incomplete(const Layout *layout, RecordKind kind, Error *error) {
    const RecordField *fields = record_fields(kind);
    const char *required[2] = {NULL};
    const char *choices[RECORD_FIELDS_MAX] = {NULL};
    for (int32_t field = 0, count = 0; fields[field].name; field++) {
        if (fields[field].need == NEED_ONE_OF) {
            choices[count++] = fields[field].name;
        } else if (fields[field].need == NEED_REQUIRED && !field_set_has(layout->fields, field) &&
                   !required[0]) {
            required[0] = fields[field].name;
        }
    }
    const char *const *missing = required[0] ? required : choices;
    Listing headings = {0};
    for (int32_t column = 0; column < layout->header->count; column++) {
        if (layout->header->cells[column].length > 0) {
            list(&headings, quoted(&headings, &layout->header->cells[column]));
        }
    }
    error_set(
        error, ERROR_INPUT,
        "found no column for %s; name it with --map %s=HEADING. The likeliest header, row "
        "%" PRId64 ", has %s%s",
        text_choices(&headings.arena, missing), missing[0], layout->header->number, headings.text,
        kind == RECORD_COSTS
            ? ". A matrix needs places along its top and down its first column, and a blank corner"
            : "");
    arena_free(&headings.arena);
    return false;
}

static void mark_used_mappings(const Layout *layout, RecordKind kind, const TableOptions *options) {
    for (int32_t i = 0; i < options->mapping_count; i++) {
        ColumnMapping *mapping = &options->mappings[i];
        bool applies = !mapping->field || (layout->shape == LAYOUT_LIST &&
                                           record_field_index(kind, mapping->field) >= 0);
        for (int32_t column = 0; applies && column < layout->header->count; column++) {
            mapping->used |= mapping_names(mapping, layout->header->cells[column].text);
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
    const RecordField *fields = record_fields(kind);
    for (int32_t field = 0; fields[field].name; field++) {
        int32_t column = layout->columns[field];
        int32_t rival = layout->rivals[field];
        if (rival != NO_COLUMN) {
            return FAIL(error, ERROR_INPUT,
                        "row %" PRId64 ": columns %s ('%s') and %s ('%s') could both be %s; choose "
                        "with --map %s=HEADING, or rename one",
                        layout->header->number, column_letters(column).text,
                        excerpt_of(layout->header->cells[column].text).text,
                        column_letters(rival).text,
                        excerpt_of(layout->header->cells[rival].text).text, fields[field].name,
                        fields[field].name);
        }
    }
    return true;
}

static void describe_matrix(const Layout *layout, TableRemarks *remarks) {
    remarks_add(&remarks->notes,
                "read as a matrix of %s, with origins %s; if not, give --matrix or --transpose",
                record_fields(RECORD_COSTS)[layout->value_field].name,
                layout->transposed ? "along the top" : "down the side");
}

void layout_describe(const Layout *layout, RecordKind kind, TableRemarks *remarks) {
    const SheetRow *header = layout->header;
    remarks_add(&remarks->details, "the header is row %" PRId64, header->number);
    if (layout->shape == LAYOUT_MATRIX) {
        describe_matrix(layout, remarks);
        return;
    }
    Listing renamed = {0};
    const RecordField *fields = record_fields(kind);
    for (int32_t field = 0; fields[field].name; field++) {
        int32_t column = layout->columns[field];
        if (column != NO_COLUMN && !mapping_names(&(ColumnMapping){.heading = fields[field].name},
                                                  header->cells[column].text)) {
            list(&renamed,
                 arena_format(&renamed.arena, "%s as %s", quoted(&renamed, &header->cells[column]),
                              fields[field].name));
        }
    }
    Listing ignored = {0};
    for (int32_t column = 0; column < header->count; column++) {
        if (header->cells[column].length > 0 && !is_taken(layout, column)) {
            list(&ignored, quoted(&ignored, &header->cells[column]));
        }
    }
    if (renamed.count > 0) {
        remarks_add(&remarks->notes, "read %s", renamed.text);
    }
    if (ignored.count > 0) {
        remarks_add(&remarks->notes, "ignored the column%s %s", plural_s(ignored.count),
                    ignored.text);
    }
    arena_free(&renamed.arena);
    arena_free(&ignored.arena);
}
