/* Streams the tables of an OpenDocument spreadsheet, which all lie in one XML part. */
#include "formats/read/workbook.h"

#include "haulplan/model/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_MAX = 1 << 24, PADDED_DIGITS_MAX = 30 };

typedef struct OdsLister {
    Workbook *workbook;
    const char *style;         /* the name of the open style */
    const char *hidden_styles; /* their names, each between line breaks */
    bool is_spreadsheet;
    int32_t depth; /* of tables */
} OdsLister;

typedef struct OdsReader {
    Workbook *workbook;
    Worksheet *sheet;
    SheetRow row;
    RowVisitor *visit;
    void *context;
    int32_t tables_seen, depth;
    int64_t row_repeats;
    int64_t pending_blanks; /* rows are padded with blank cells to the sheet's full width */

    /* Of the open cell. */
    bool in_cell, in_note, has_formula, is_error;
    int32_t paragraphs;
    int64_t repeats;
    char type[16], value[64];
} OdsReader;

static bool named(const char *name, const char *wanted) { return strcmp(name, wanted) == 0; }

static int64_t count_of(const char **attributes, const char *name) {
    return min64(max64(strtoll(xml_attribute(attributes, name), NULL, 10), 1), ROWS_MAX);
}

static void list_element(XmlPart *part, const char *name, const char **attributes) {
    OdsLister *lister = part->context;
    Arena *arena = &lister->workbook->arena;
    lister->is_spreadsheet |= named(name, "spreadsheet");
    if (named(name, "style") && named(xml_attribute(attributes, "family"), "table")) {
        lister->style = arena_format(arena, "\n%.64s\n", xml_attribute(attributes, "name"));
    } else if (named(name, "table-properties") &&
               named(xml_attribute(attributes, "display"), "false") &&
               strlen(lister->hidden_styles) < SHEET_NAME_BYTES_MAX) {
        lister->hidden_styles = arena_format(arena, "%s%s", lister->hidden_styles, lister->style);
    } else if (named(name, "table") && lister->depth++ == 0) {
        Worksheet *sheet =
            workbook_add_sheet(lister->workbook, xml_attribute(attributes, "name"), part->error);
        part->failed = !sheet;
        if (sheet) {
            const char *style = xml_attribute(attributes, "style-name");
            sheet->has_cells = true;
            sheet->hidden = strstr(lister->hidden_styles, arena_format(arena, "\n%.64s\n", style));
        }
    }
}

static void leave_listed_element(XmlPart *part, const char *name) {
    ((OdsLister *)part->context)->depth -= named(name, "table");
}

static bool in_wanted_table(const OdsReader *reader) {
    return reader->depth == 1 &&
           reader->tables_seen - 1 == reader->sheet - reader->workbook->sheets;
}

static void open_cell(XmlPart *part, const char **attributes) {
    OdsReader *reader = part->context;
    reader->in_cell = true;
    reader->paragraphs = 0;
    reader->repeats = count_of(attributes, "number-columns-repeated");
    reader->has_formula = *xml_attribute(attributes, "formula");
    reader->is_error = false;
    for (const char **attribute = attributes; *attribute; attribute += 2) {
        reader->is_error |= strstr(attribute[0], "value-type") && named(attribute[1], "error");
    }
    const char *type = xml_attribute(attributes, "value-type");
    const char *holder = named(type, "date")      ? "date-value"
                         : named(type, "time")    ? "time-value"
                         : named(type, "boolean") ? "boolean-value"
                                                  : "value";
    snprintf(reader->type, sizeof reader->type, "%s", type);
    snprintf(reader->value, sizeof reader->value, "%s", xml_attribute(attributes, holder));
    int64_t rows = count_of(attributes, "number-rows-spanned");
    int64_t columns = count_of(attributes, "number-columns-spanned");
    int64_t left = reader->row.count + reader->pending_blanks;
    if (rows > 1 || columns > 1) {
        merge_list_add(&reader->sheet->merges, reader->row.number, reader->row.number + rows - 1,
                       left, left + columns - 1);
    }
    xml_part_clear_text(part);
}

static void open_inside_cell(XmlPart *part, const char *name, const char **attributes) {
    OdsReader *reader = part->context;
    reader->in_note |= named(name, "annotation");
    if (reader->in_note) {
        return;
    }
    if ((named(name, "p") && reader->paragraphs++ > 0) || named(name, "line-break")) {
        xml_part_add_text(part, "\n", 1);
    } else if (named(name, "tab")) {
        xml_part_add_text(part, "\t", 1);
    }
    for (int64_t i = named(name, "s") ? count_of(attributes, "c") : 0; i > 0 && !part->failed;
         i--) {
        xml_part_add_text(part, " ", 1);
    }
    part->gathering |= named(name, "p");
}

static void open_element(XmlPart *part, const char *name, const char **attributes) {
    OdsReader *reader = part->context;
    if (named(name, "table")) {
        reader->tables_seen += reader->depth++ == 0;
    } else if (!in_wanted_table(reader)) {
        return;
    } else if (reader->in_cell) {
        open_inside_cell(part, name, attributes);
    } else if (named(name, "table-cell") || named(name, "covered-table-cell")) {
        open_cell(part, attributes);
    } else if (named(name, "table-row")) {
        const char *visibility = xml_attribute(attributes, "visibility");
        reader->row.hidden = *visibility && !named(visibility, "visible");
        reader->row_repeats = count_of(attributes, "number-rows-repeated");
        reader->pending_blanks = 0;
    }
}

static SheetCell make_cell(const XmlPart *part, const OdsReader *reader, CellText *buffer) {
    const char *shown = part->text;
    if (reader->is_error) {
        return sheet_cell_of(SHEET_FAULT, *shown ? shown : "an error");
    }
    if (!*reader->value) {
        bool lacks_result = reader->has_formula && !*reader->type && reader->paragraphs == 0;
        return lacks_result ? sheet_cell_of(SHEET_FAULT, UNCALCULATED)
                            : sheet_cell_of(SHEET_TEXT, shown);
    }
    if (named(reader->type, "date") || named(reader->type, "time")) {
        CellStyle style = {.shows_date = named(reader->type, "date"),
                           .shows_time = *shown && strchr(shown, ':')};
        return cell_of_iso_text(reader->value, style, buffer);
    }
    if (named(reader->type, "boolean")) {
        return sheet_cell_of(SHEET_TEXT, named(reader->value, "true") ? "TRUE" : "FALSE");
    }
    char *end = NULL;
    double number = strtod(reader->value, &end);
    size_t digits = strspn(shown, "0123456789");
    CellStyle style = {.padded_digits =
                           (int8_t)(!shown[digits] && digits <= PADDED_DIGITS_MAX ? digits : 0)};
    return *end || !isfinite(number) ? sheet_cell_of(SHEET_FAULT, reader->value)
                                     : cell_of_number(number, style, false, buffer);
}

static void close_cell(XmlPart *part, OdsReader *reader) {
    CellText buffer;
    SheetCell cell = make_cell(part, reader, &buffer);
    reader->in_cell = false;
    if (cell.length == 0) {
        reader->pending_blanks += reader->repeats;
        return;
    }
    for (; reader->pending_blanks > 0 && !part->failed; reader->pending_blanks--) {
        part->failed = !sheet_row_add(&reader->row, sheet_cell_of(SHEET_TEXT, ""), part->error);
    }
    for (int64_t i = 0; i < reader->repeats && !part->failed; i++) {
        part->failed = !sheet_row_add(&reader->row, cell, part->error);
    }
}

static void close_row(XmlPart *part, OdsReader *reader) {
    SheetRow *row = &reader->row;
    int64_t next = row->number + reader->row_repeats;
    if (row->filled > 0 && next > ROWS_MAX) {
        xml_part_damaged(part, "it has more rows than a sheet can");
    }
    for (; row->filled > 0 && row->number < next - 1 && !part->stopped && !part->failed;
         row->number++) {
        part->stopped = !sheet_row_show(row, reader->visit, reader->context);
    }
    part->stopped =
        part->stopped || part->failed || !sheet_row_end(row, reader->visit, reader->context);
    row->number = next;
}

static void close_element(XmlPart *part, const char *name) {
    OdsReader *reader = part->context;
    bool wanted = in_wanted_table(reader);
    if (named(name, "table")) {
        reader->depth--;
        part->stopped = wanted;
    } else if (!wanted) {
        return;
    } else if (named(name, "annotation")) {
        reader->in_note = false;
    } else if (named(name, "p")) {
        part->gathering = false;
    } else if (reader->in_cell &&
               (named(name, "table-cell") || named(name, "covered-table-cell"))) {
        close_cell(part, reader);
    } else if (named(name, "table-row")) {
        close_row(part, reader);
    }
}

static bool read_sheet(Workbook *workbook, Worksheet *sheet, RowVisitor *visit, void *context,
                       Error *error) {
    OdsReader reader = {
        .workbook = workbook, .sheet = sheet, .row.number = 1, .visit = visit, .context = context};
    XmlPart part = {
        .context = &reader, .open = open_element, .close = close_element, .error = error};
    sheet->merges.count = 0;
    bool read = xml_part_read(workbook->archive, "content.xml", &part);
    sheet_row_free(&reader.row);
    return read;
}

bool ods_open(Workbook *workbook, Error *error) {
    OdsLister lister = {.workbook = workbook, .style = "", .hidden_styles = ""};
    XmlPart part = {
        .context = &lister, .open = list_element, .close = leave_listed_element, .error = error};
    workbook->read = read_sheet;
    return xml_part_read(workbook->archive, "content.xml", &part) &&
           (lister.is_spreadsheet ||
            FAIL(error, ERROR_INPUT, "it is an OpenDocument file but not a spreadsheet"));
}
