/* Streams the rows of one .xlsx sheet. */
#include "formats/read/xlsx.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct SheetReader {
    Workbook *workbook;
    SheetRow row;
    RowVisitor *visit;
    void *context;

    /* Of the open cell. */
    bool in_cell, in_guide, has_formula, has_value, has_inline_text;
    char type[16];
    int64_t style;
} SheetReader;

typedef struct CellAddress {
    int32_t column; /* from 0; -1 if it is not given, and COLUMNS_MAX or more if out of range */
    int64_t row;
} CellAddress;

static CellAddress parse_address(const char *text) {
    int32_t column = 0;
    for (; *text >= 'A' && *text <= 'Z' && column <= COLUMNS_MAX; text++) {
        column = column * ('Z' - 'A' + 1) + *text - 'A' + 1;
    }
    return (CellAddress){column - 1, strtoll(text, NULL, 10)};
}

static void add_cell(XmlPart *part, SheetCell cell) {
    part->failed |= !sheet_row_add(&((SheetReader *)part->context)->row, cell, part->error);
}

static void open_row(SheetReader *reader, const char **attributes) {
    int64_t number = strtoll(xml_attribute(attributes, "r"), NULL, 10);
    reader->row.number = number > 0 && number < INT32_MAX ? number : reader->row.number + 1;
    reader->row.hidden = xml_attribute_is_true(attributes, "hidden");
}

static void open_cell(XmlPart *part, const char **attributes) {
    SheetReader *reader = part->context;
    int32_t column = parse_address(xml_attribute(attributes, "r")).column;
    if (column >= 0 && column < reader->row.count) {
        xml_part_damaged(part, "the cells of a row are out of order");
    }
    while (reader->row.count < column && !part->failed) {
        add_cell(part, sheet_cell_of(SHEET_TEXT, ""));
    }
    reader->in_cell = true;
    reader->has_formula = reader->has_value = reader->has_inline_text = false;
    reader->style = strtoll(xml_attribute(attributes, "s"), NULL, 10);
    snprintf(reader->type, sizeof reader->type, "%s", xml_attribute(attributes, "t"));
    xml_part_clear_text(part);
}

static void open_merge(XmlPart *part, const char *name, const char **attributes) {
    const char *range = strcmp(name, "mergeCell") == 0 ? xml_attribute(attributes, "ref") : "";
    const char *colon = strchr(range, ':');
    if (colon) {
        CellAddress first = parse_address(range);
        CellAddress last = parse_address(colon + 1);
        merge_list_add(part->context, first.row, last.row, first.column, last.column);
    }
}

/* They are listed after the rows, so they need a pass of their own. */
static bool find_merges(Workbook *workbook, Worksheet *sheet, Error *error) {
    XmlPart part = {.context = &sheet->merges, .open = open_merge, .error = error};
    sheet->merges.count = 0;
    sheet->merges_known = !xml_part_may_mention(workbook->archive, sheet->path, "mergeCell") ||
                          xml_part_read(workbook->archive, sheet->path, &part);
    merge_list_sort(&sheet->merges);
    return sheet->merges_known;
}

/* Of a cell that has both a value and inline text, the inline text counts. */
static void open_inside_cell(XmlPart *part, const char *name) {
    SheetReader *reader = part->context;
    if (strcmp(name, "is") == 0) {
        xml_part_clear_text(part);
        snprintf(reader->type, sizeof reader->type, "inlineStr");
        reader->has_inline_text = true;
    }
    rich_text_open(part, name, &reader->in_guide);
    reader->has_formula |= strcmp(name, "f") == 0;
    part->gathering |= strcmp(name, "v") == 0 && !(reader->has_inline_text && part->length > 0);
    reader->has_value |= part->gathering;
}

static void open_element(XmlPart *part, const char *name, const char **attributes) {
    SheetReader *reader = part->context;
    if (reader->in_cell) {
        open_inside_cell(part, name);
    } else if (strcmp(name, "c") == 0) {
        open_cell(part, attributes);
    } else if (strcmp(name, "row") == 0) {
        open_row(reader, attributes);
    }
}

static CellStyle cell_style(const SheetReader *reader) {
    return cell_styles_get(&reader->workbook->styles, reader->style);
}

static void close_number(XmlPart *part, const SheetReader *reader) {
    char *end = NULL;
    double number = strtod(part->text, &end);
    CellText buffer;
    add_cell(part, *end || !isfinite(number)
                       ? sheet_cell_of(SHEET_FAULT, part->text)
                       : cell_of_number(number, cell_style(reader),
                                        reader->workbook->styles.from_1904, &buffer));
}

static void close_shared_string(XmlPart *part, const SheetReader *reader) {
    SheetCell cell = {.type = SHEET_TEXT};
    cell.text =
        string_store_get(reader->workbook->strings, strtoll(part->text, NULL, 10), &cell.length);
    if (cell.text) {
        add_cell(part, cell);
    } else {
        xml_part_damaged(part, "a cell's text is missing");
    }
}

/* A program that writes formulas without working them out saves 0, or nothing, as each result. */
static bool lacks_result(const XmlPart *part, const SheetReader *reader) {
    if (reader->workbook->awaits_calculation) {
        return strcmp(reader->type, "s") != 0 && !part->text[strspn(part->text, "0.")];
    }
    bool is_text = strcmp(reader->type, "str") == 0 || reader->has_inline_text;
    return part->length == 0 && !(reader->has_value && is_text);
}

static void close_cell(XmlPart *part, SheetReader *reader) {
    const char *type = reader->type;
    reader->in_cell = false;
    if (reader->has_formula && lacks_result(part, reader)) {
        add_cell(part, sheet_cell_of(SHEET_FAULT, UNCALCULATED));
    } else if (part->length == 0) {
        add_cell(part, sheet_cell_of(SHEET_TEXT, ""));
    } else if (!*type || strcmp(type, "n") == 0) {
        close_number(part, reader);
    } else if (strcmp(type, "s") == 0) {
        close_shared_string(part, reader);
    } else if (strcmp(type, "d") == 0) {
        CellText buffer;
        add_cell(part, cell_of_iso_text(part->text, cell_style(reader), &buffer));
    } else if (strcmp(type, "b") == 0) {
        bool set = strcmp(part->text, "1") == 0 || strcmp(part->text, "true") == 0;
        add_cell(part, sheet_cell_of(SHEET_TEXT, set ? "TRUE" : "FALSE"));
    } else {
        rich_text_unescape(part);
        add_cell(part,
                 sheet_cell_of(strcmp(type, "e") == 0 ? SHEET_FAULT : SHEET_TEXT, part->text));
    }
}

static void close_element(XmlPart *part, const char *name) {
    SheetReader *reader = part->context;
    rich_text_close(part, name, &reader->in_guide);
    if (reader->in_cell && strcmp(name, "c") == 0) {
        close_cell(part, reader);
    } else if (strcmp(name, "row") == 0) {
        part->stopped = !sheet_row_end(&reader->row, reader->visit, reader->context);
    }
}

bool xlsx_read_sheet(Workbook *workbook, Worksheet *sheet, RowVisitor *visit, void *context,
                     Error *error) {
    SheetReader reader = {.workbook = workbook, .visit = visit, .context = context};
    XmlPart part = {
        .context = &reader, .open = open_element, .close = close_element, .error = error};
    bool read = (sheet->merges_known || find_merges(workbook, sheet, error)) &&
                xml_part_read(workbook->archive, sheet->path, &part);
    if (part.overflowed) {
        sheet_cell_too_long(&reader.row, error);
    }
    sheet_row_free(&reader.row);
    return read;
}
