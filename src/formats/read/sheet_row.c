/* Builds rows within the limits, and trims their cells. */
#include "formats/read/sheet_row.h"

#include "formats/read/encoding.h"
#include "haulplan/model/code.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LETTERS = 26 };

static bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }
static bool is_visible_ascii(char byte) { return byte > ' ' && byte < 0x7F; }

static void trim(SheetCell *cell) {
    while (cell->length > 0 && !is_visible_ascii(cell->text[0])) {
        int32_t width = 1;
        while (width < cell->length && is_continuation(cell->text[width])) {
            width++;
        }
        if (!text_is_blank(cell->text, (size_t)width)) {
            break;
        }
        cell->text += width;
        cell->length -= width;
    }
    while (cell->length > 0 && !is_visible_ascii(cell->text[cell->length - 1])) {
        int32_t start = cell->length - 1;
        while (start > 0 && is_continuation(cell->text[start])) {
            start--;
        }
        /* Fixed-width exports pad with NULs. */
        if (cell->text[start] &&
            !text_is_blank(cell->text + start, (size_t)(cell->length - start))) {
            break;
        }
        cell->length = start;
    }
}

SheetCell sheet_cell_of(SheetCellType type, const char *text) {
    return (SheetCell){.type = type, .text = text, .length = (int32_t)strlen(text)};
}

ColumnLetters column_letters(int32_t column) {
    ColumnLetters letters = {{0}};
    for (int32_t rest = column + 1; rest > 0; rest = (rest - 1) / LETTERS) {
        memmove(letters.text + 1, letters.text, sizeof letters.text - 2);
        letters.text[0] = (char)('A' + (rest - 1) % LETTERS);
    }
    return letters;
}

bool sheet_cell_too_long(const SheetRow *row, Error *error) {
    return FAIL(error, ERROR_INPUT,
                "row %" PRId64 ", column %s: the cell is longer than the limit of %d KiB",
                row->number, column_letters(row->count).text, CELL_BYTES_MAX >> 10);
}

bool sheet_row_add(SheetRow *row, SheetCell cell, Error *error) {
    if (cell.length > CELL_BYTES_MAX) {
        return sheet_cell_too_long(row, error);
    }
    if (row->count == COLUMNS_MAX || row->bytes_used + cell.length > LINE_BYTES_MAX) {
        return FAIL(error, ERROR_INPUT, "row %" PRId64 " is past the limit of %d columns or %d MiB",
                    row->number, COLUMNS_MAX, LINE_BYTES_MAX >> 20);
    }
    trim(&cell);
    if (memchr(cell.text, 0, (size_t)cell.length)) {
        cell = sheet_cell_of(SHEET_FAULT, "text with a NUL byte");
    }
    RESERVE(row->bytes, row->bytes_capacity, row->bytes_used + cell.length + 1);
    memcpy(row->bytes + row->bytes_used, cell.text, (size_t)cell.length);
    row->bytes_used += cell.length;
    row->bytes[row->bytes_used++] = '\0';
    RESERVE(row->cells, row->capacity, row->count + 1);
    row->cells[row->count++] = cell;
    row->filled += cell.length > 0 && cell.source == CELL_OWN;
    return true;
}

bool sheet_row_show(SheetRow *row, RowVisitor *visit, void *context) {
    const char *text = row->bytes;
    for (int32_t i = 0; i < row->count; i++) {
        row->cells[i].text = text;
        text += row->cells[i].length + 1;
    }
    return row->filled == 0 || visit(context, row);
}

bool sheet_row_end(SheetRow *row, RowVisitor *visit, void *context) {
    bool go_on = sheet_row_show(row, visit, context);
    row->count = row->filled = row->bytes_used = 0;
    return go_on;
}

void sheet_row_free(SheetRow *row) {
    free(row->cells);
    free(row->bytes);
}

const SheetCell *sheet_row_cell(const SheetRow *row, int32_t column) {
    static const SheetCell BLANK = {.text = ""};
    return column < row->count ? &row->cells[column] : &BLANK;
}

int32_t sheet_row_first(const SheetRow *row) {
    int32_t column = 0;
    while (row->cells[column].length == 0) {
        column++;
    }
    return column;
}
