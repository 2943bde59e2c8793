/* Judges rows by their look alone. */
#include "formats/read/row_screen.h"

#include <inttypes.h>
#include <string.h>

bool row_tally_add(RowTally *tally, int64_t row, bool applies) {
    if (applies) {
        tally->first_row = tally->rows.count == 0 ? row : tally->first_row;
        short_list_add(&tally->rows, "%" PRId64, row);
    }
    return applies;
}

void row_tally_note(const RowTally *tally, const char *before, const char *after, Remarks *notes) {
    int64_t count = tally->rows.count;
    if (count > 0) {
        remarks_add(notes, "%s %" PRId64 " row%s %s (row%s %s)", before, count, plural_s(count),
                    after, plural_s(count), tally->rows.text);
    }
}

/* "Total" may also be a code, so in a list the row's other columns of text must all be blank. */
static bool is_totals_row(const RowScreen *screen, const SheetRow *row) {
    const Layout *layout = &screen->sheet->layout;
    if (layout->shape == LAYOUT_MATRIX) {
        return heading_is_total(row->cells[sheet_row_first(row)].text);
    }
    bool lacks_text = false;
    const RecordField *fields = record_fields(screen->kind);
    for (int32_t field = 0; fields[field].name; field++) {
        if (field_set_has(layout->fields, field) &&
            (fields[field].type <= VALUE_PLACE || fields[field].type == VALUE_LANE)) {
            const SheetCell *cell = sheet_row_cell(row, layout->sources[field].column);
            bool has_text = cell->length > 0 && cell->source != CELL_MERGED_ACROSS;
            if (has_text && !heading_is_total(cell->text)) {
                return false;
            }
            lacks_text |= !has_text;
        }
    }
    for (int32_t column = 0; lacks_text && column < row->count; column++) {
        if (heading_is_total(row->cells[column].text)) {
            return true;
        }
    }
    return false;
}

/* A load list's footer or banner has no place, and little else. */
static bool is_remark(const RowScreen *screen, const SheetRow *row) {
    const Layout *layout = &screen->sheet->layout;
    const RecordField *fields = record_fields(screen->kind);
    bool has_text = false;
    for (int32_t field = 0; fields[field].name; field++) {
        const SheetCell *cell = field_set_has(layout->fields, field)
                                    ? sheet_row_cell(row, layout->sources[field].column)
                                    : NULL;
        bool names_place = fields[field].type == VALUE_PLACE || fields[field].type == VALUE_POINT ||
                           fields[field].type == VALUE_LANE || fields[field].type == VALUE_LATITUDE;
        if (cell && cell->length > 0 && names_place) {
            return false;
        }
        has_text |= cell && cell->length > 0 && value_is_text(fields[field].type);
    }
    bool labelled = false;
    for (int32_t column = 0; column < row->count; column++) {
        labelled |= heading_is_total(row->cells[column].text);
    }
    /* One word alone may be the reference of a load whose other cells were forgotten. */
    return labelled || !has_text ||
           (row->filled == 1 && strchr(row->cells[sheet_row_first(row)].text, ' '));
}

/* Markdown's fences and rules, and the dashes that SQL shells draw under a header. */
static bool is_rule(const SheetRow *row) {
    const char *first = row->cells[sheet_row_first(row)].text;
    if (row->filled == 1 && (strncmp(first, "```", 3) == 0 || strncmp(first, "~~~", 3) == 0)) {
        return true;
    }
    bool drawn = strstr(first, "--") || strstr(first, "==");
    for (int32_t column = 0; drawn && column < row->count; column++) {
        drawn = !row->cells[column].text[strspn(row->cells[column].text, "-=:+| ")];
    }
    return drawn;
}

/* As when files are joined, or a header is printed on each page. */
static bool repeats_header(const SheetRow *header, const SheetRow *row) {
    for (int32_t column = 0; column < header->count; column++) {
        if (strcmp(header->cells[column].text, sheet_row_cell(row, column)->text) != 0) {
            return false;
        }
    }
    return true;
}

static bool is_digits(const SheetCell *cell) {
    return cell->length > 0 && !cell->text[strspn(cell->text, "0123456789.")];
}

static bool may_split_number(const RowScreen *screen, const SheetRow *row) {
    for (int32_t column = 1; screen->sheet->separator == ',' && column < row->count; column++) {
        if (is_digits(&row->cells[column - 1]) && is_digits(&row->cells[column])) {
            return true;
        }
    }
    return false;
}

/* In text, a row that is longer than the header has most likely had its cells shifted. */
void row_screen_check_width(RowScreen *screen, const SheetRow *row, Remarks *faults) {
    const SheetRow *header = screen->sheet->layout.header;
    bool is_text = !screen->sheet->workbook;
    bool unheaded = false;
    bool merged = false;
    for (int32_t column = 0; column < row->count; column++) {
        const SheetCell *cell = &row->cells[column];
        merged |= cell->length > 0 && cell->source != CELL_OWN;
        unheaded |= cell->length > 0 && cell->source == CELL_OWN &&
                    sheet_row_cell(header, column)->length == 0;
    }
    bool listed = screen->sheet->layout.shape == LAYOUT_LIST;
    if (is_text && unheaded && row->count > header->count) {
        remarks_add(faults,
                    "row %" PRId64
                    " has %d cells, but the header has %d; put quotes around a value "
                    "that holds the separator '%c'",
                    row->number, row->count, header->count, screen->sheet->separator);
    } else {
        row_tally_add(&screen->unheaded, row->number, listed && unheaded);
        row_tally_add(&screen->even_rows, row->number, row->count == header->count);
        if (row_tally_add(&screen->long_rows, row->number, is_text && row->count > header->count)) {
            row_tally_add(&screen->split_numbers, row->number, may_split_number(screen, row));
        }
    }
    bool cut = is_text && row->count < header->count && header->cells[row->count].length > 0;
    row_tally_add(&screen->short_rows, row->number, cut);
    row_tally_add(&screen->hidden_rows, row->number, row->hidden);
    row_tally_add(&screen->merged, row->number, merged);
}

bool row_screen_skips(RowScreen *screen, const SheetRow *row) {
    const Layout *layout = &screen->sheet->layout;
    int64_t number = row->number;
    return number <= layout->header->number ||
           row_tally_add(&screen->rules, number, is_rule(row)) ||
           row_tally_add(&screen->totals, number, is_totals_row(screen, row)) ||
           row_tally_add(&screen->repeated_headers, number,
                         layout->shape == LAYOUT_LIST && repeats_header(layout->header, row)) ||
           row_tally_add(&screen->remarks, number,
                         screen->options->is_load_list && is_remark(screen, row));
}

void row_screen_report(const RowScreen *screen, TableRemarks *remarks) {
    Remarks *notes = &remarks->notes;
    row_tally_note(&screen->totals, "skipped", "of totals", notes);
    row_tally_note(&screen->repeated_headers, "skipped", "repeating the header", notes);
    row_tally_note(&screen->rules, "skipped", "of ruling", notes);
    row_tally_note(&screen->remarks, "skipped", "with no place, taken for remarks or totals",
                   notes);
    row_tally_note(&screen->unheaded, "ignored cells of", "in columns without a heading", notes);
    row_tally_note(&screen->short_rows, "took the missing cells of", "for blank", notes);
    row_tally_note(&screen->hidden_rows, "included", "that the sheet hides", notes);
    row_tally_note(&screen->merged, "filled", "from merged cells", notes);
    /* A separator after every row is a habit; after only some, it may have pushed a blank cell out.
     */
    if (screen->even_rows.rows.count > 0 && screen->split_numbers.rows.count > 0) {
        remarks_add(&remarks->faults,
                    "row %" PRId64
                    " has more cells than the header and other rows; put quotes around a "
                    "number that holds a comma, or remove the comma at the end",
                    screen->split_numbers.first_row);
    } else if (screen->even_rows.rows.count > 0) {
        row_tally_note(&screen->long_rows, "found", "with more separators than the header", notes);
    }
}
