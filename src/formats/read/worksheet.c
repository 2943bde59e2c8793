/* Streams the rows of one sheet. */
#include "formats/read/workbook.h"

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
    bool in_cell, in_guide, has_formula, has_value;
    char type[16];
    int64_t style;
} SheetReader;

typedef struct Address {
    int32_t column; /* from 0; -1 if it is not given, and COLUMNS_MAX or more if out of range */
    int64_t row;
} Address;

static Address parse_address(const char *text) {
    int32_t column = 0;
    for (; *text >= 'A' && *text <= 'Z' && column <= COLUMNS_MAX; text++) {
        column = column * ('Z' - 'A' + 1) + *text - 'A' + 1;
    }
    return (Address){column - 1, strtoll(text, NULL, 10)};
}

static SheetCell cell_of(SheetCellType type, const char *text) {
    return (SheetCell){.type = type, .text = text, .length = (int32_t)strlen(text)};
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
        add_cell(part, cell_of(SHEET_TEXT, ""));
    }
    reader->in_cell = true;
    reader->has_formula = reader->has_value = false;
    reader->style = strtoll(xml_attribute(attributes, "s"), NULL, 10);
    snprintf(reader->type, sizeof reader->type, "%s", xml_attribute(attributes, "t"));
    xml_part_clear_text(part);
}

static void note_merge(Workbook *workbook, const char *range) {
    const char *colon = strchr(range, ':');
    int64_t top = parse_address(range).row;
    if (colon && parse_address(colon + 1).row > top && top > workbook->last_merged_row) {
        workbook->last_merged_row = top;
    }
}

static void open_element(XmlPart *part, const char *name, const char **attributes) {
    SheetReader *reader = part->context;
    if (reader->in_cell) {
        rich_text_open(part, name, &reader->in_guide);
        reader->has_formula |= strcmp(name, "f") == 0;
        part->gathering |= strcmp(name, "v") == 0;
        reader->has_value |= part->gathering;
    } else if (strcmp(name, "c") == 0) {
        open_cell(part, attributes);
    } else if (strcmp(name, "row") == 0) {
        open_row(reader, attributes);
    } else if (strcmp(name, "mergeCell") == 0) {
        note_merge(reader->workbook, xml_attribute(attributes, "ref"));
    }
}

static void close_number(XmlPart *part, const SheetReader *reader) {
    char *end = NULL;
    double number = strtod(part->text, &end);
    CellText buffer;
    add_cell(part, *end || !isfinite(number) ? cell_of(SHEET_FAULT, part->text)
                                             : cell_styles_apply(&reader->workbook->styles,
                                                                 reader->style, number, &buffer));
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

static void close_cell(XmlPart *part, SheetReader *reader) {
    const char *type = reader->type;
    bool empty_result = reader->has_value && strcmp(type, "str") == 0;
    reader->in_cell = false;
    if (part->length == 0 && reader->has_formula && !empty_result) {
        add_cell(part, cell_of(SHEET_FAULT, "a formula that was saved without its result"));
    } else if (part->length == 0) {
        add_cell(part, cell_of(SHEET_TEXT, ""));
    } else if (!*type || strcmp(type, "n") == 0) {
        close_number(part, reader);
    } else if (strcmp(type, "s") == 0) {
        close_shared_string(part, reader);
    } else if (strcmp(type, "b") == 0) {
        bool set = strcmp(part->text, "1") == 0 || strcmp(part->text, "true") == 0;
        add_cell(part, cell_of(SHEET_TEXT, set ? "TRUE" : "FALSE"));
    } else {
        rich_text_unescape(part);
        add_cell(part, cell_of(strcmp(type, "e") == 0 ? SHEET_FAULT : SHEET_TEXT, part->text));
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

bool worksheet_read(Workbook *workbook, const Worksheet *sheet, RowVisitor *visit, void *context,
                    Error *error) {
    SheetReader reader = {.workbook = workbook, .visit = visit, .context = context};
    XmlPart part = {
        .context = &reader, .open = open_element, .close = close_element, .error = error};
    workbook->last_merged_row = 0;
    bool read = xml_part_read(workbook->archive, sheet->path, &part);
    if (part.overflowed) {
        sheet_cell_too_long(&reader.row, error);
    }
    sheet_row_free(&reader.row);
    return read;
}
