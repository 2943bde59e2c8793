/* Two passes over the rows below the header: one to decide each column's form, one to read it. */
#include "haulplan/formats/table_reader.h"

#include "formats/read/column_form.h"
#include "formats/read/headings.h"
#include "formats/read/sheet.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { ROWS_BETWEEN_PROGRESS = 1024 };

/* Rows that are worth a note. */
typedef struct Tally {
    int64_t count, first_row;
} Tally;

typedef struct Reader {
    Sheet sheet;
    RecordKind kind;
    const TableOptions *options;
    const TableListener *listener;
    TableRemarks *remarks;
    ColumnForm forms[RECORD_FIELDS_MAX];
    int32_t field_count;

    bool surveying;
    int64_t rows, records;
    Tally totals, repeated_headers, short_rows, hidden_rows, unheaded;
    /* Rows as wide as the header, those with more blank cells, and those of the latter that may
     * hold a number cut in two. */
    Tally even_rows, long_rows, split_numbers;
} Reader;

static bool tally(Tally *tally, const SheetRow *row, bool applies) {
    if (applies && tally->count++ == 0) {
        tally->first_row = row->number;
    }
    return applies;
}

static void survey(Reader *reader, int32_t field, const SheetRow *row, int32_t column) {
    if (column_form_varies(&reader->forms[field])) {
        column_form_survey(&reader->forms[field], sheet_row_cell(row, column),
                           (CellPlace){row->number, column});
    }
}

static Value read_cell(Reader *reader, int32_t field, const SheetRow *row, int32_t column) {
    return column_form_read(&reader->forms[field], sheet_row_cell(row, column),
                            (CellPlace){row->number, column}, &reader->remarks->faults);
}

static Record blank_record(const SheetRow *row) {
    Record record = {.row = row->number};
    for (int32_t field = 0; field < RECORD_FIELDS_MAX; field++) {
        record.values[field].number = NAN;
    }
    return record;
}

/* A record with a bad cell is left out, but those after it go on to the checks that follow. */
static void deliver(Reader *reader, const Record *record, int64_t faults_before) {
    reader->records++;
    if (reader->remarks->faults.count == faults_before) {
        reader->listener->record(reader->listener->context, record);
    }
}

static void take_list_row(Reader *reader, const SheetRow *row) {
    const int32_t *columns = reader->sheet.layout.columns;
    int64_t faults = reader->remarks->faults.count;
    Record record = blank_record(row);
    for (int32_t field = 0; field < reader->field_count; field++) {
        if (columns[field] != NO_COLUMN && reader->surveying) {
            survey(reader, field, row, columns[field]);
        } else if (columns[field] != NO_COLUMN) {
            record.values[field] = read_cell(reader, field, row, columns[field]);
        }
    }
    if (!reader->surveying) {
        deliver(reader, &record, faults);
    }
}

static void take_matrix_row(Reader *reader, const SheetRow *row) {
    const Layout *layout = &reader->sheet.layout;
    int32_t side = layout->transposed ? LEG_DESTINATION : LEG_ORIGIN;
    int32_t top = layout->transposed ? LEG_ORIGIN : LEG_DESTINATION;
    Record record = blank_record(row);
    for (int32_t column = layout->label_column + 1; column < row->count; column++) {
        const SheetCell *place = sheet_row_cell(layout->header, column);
        if (marks_no_leg(&row->cells[column]) || heading_is_total(place->text) ||
            options_ignore(reader->options, place->text)) {
            continue;
        }
        if (reader->surveying) {
            survey(reader, layout->value_field, row, column);
            continue;
        }
        int64_t faults = reader->remarks->faults.count;
        if (!record.values[side].text) {
            record.values[side] = read_cell(reader, side, row, layout->label_column);
        }
        if (!record.values[side].text) {
            return;
        }
        record.values[top] = read_cell(reader, top, layout->header, column);
        record.values[layout->value_field] = read_cell(reader, layout->value_field, row, column);
        deliver(reader, &record, faults);
    }
}

/* "Total" may also be a code, so in a list the row's other text columns must all be blank. */
static bool is_totals_row(const Reader *reader, const SheetRow *row) {
    const Layout *layout = &reader->sheet.layout;
    if (layout->shape == LAYOUT_MATRIX) {
        return heading_is_total(row->cells[sheet_row_first(row)].text);
    }
    bool lacks_text = false;
    for (int32_t field = 0; field < reader->field_count; field++) {
        if (layout->columns[field] != NO_COLUMN && reader->forms[field].field->type == VALUE_TEXT) {
            const SheetCell *cell = sheet_row_cell(row, layout->columns[field]);
            if (cell->length > 0 && !heading_is_total(cell->text)) {
                return false;
            }
            lacks_text |= cell->length == 0;
        }
    }
    for (int32_t column = 0; lacks_text && column < row->count; column++) {
        if (heading_is_total(row->cells[column].text)) {
            return true;
        }
    }
    return false;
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

static bool may_split_number(const Reader *reader, const SheetRow *row) {
    for (int32_t column = 1; reader->sheet.separator == ',' && column < row->count; column++) {
        if (is_digits(&row->cells[column - 1]) && is_digits(&row->cells[column])) {
            return true;
        }
    }
    return false;
}

/* In text, a row that is longer than the header has most likely had its cells shifted. */
static void check_width(Reader *reader, const SheetRow *row) {
    const SheetRow *header = reader->sheet.layout.header;
    bool is_text = !reader->sheet.workbook;
    bool unheaded = false;
    for (int32_t column = 0; column < row->count; column++) {
        unheaded |= row->cells[column].length > 0 && sheet_row_cell(header, column)->length == 0;
    }
    bool listed = reader->sheet.layout.shape == LAYOUT_LIST;
    if (is_text && unheaded && row->count > header->count) {
        remarks_add(&reader->remarks->faults,
                    "row %" PRId64
                    " has %d cells, but the header has %d; put quotes around a value "
                    "that holds the separator '%c'",
                    row->number, row->count, header->count, reader->sheet.separator);
    } else {
        tally(&reader->unheaded, row, listed && unheaded);
        tally(&reader->even_rows, row, row->count == header->count);
        if (tally(&reader->long_rows, row, is_text && row->count > header->count)) {
            tally(&reader->split_numbers, row, may_split_number(reader, row));
        }
    }
    bool cut = is_text && row->count < header->count && header->cells[row->count].length > 0;
    tally(&reader->short_rows, row, cut);
    tally(&reader->hidden_rows, row, row->hidden);
}

static bool take_row(void *context, const SheetRow *row) {
    Reader *reader = context;
    const Layout *layout = &reader->sheet.layout;
    const TableListener *listener = reader->listener;
    if (row->number <= layout->header->number ||
        tally(&reader->totals, row, is_totals_row(reader, row)) ||
        (layout->shape == LAYOUT_LIST &&
         tally(&reader->repeated_headers, row, repeats_header(layout->header, row)))) {
        return true;
    }
    if (!reader->surveying) {
        check_width(reader, row);
    }
    (layout->shape == LAYOUT_LIST ? take_list_row : take_matrix_row)(reader, row);
    if (++reader->rows % ROWS_BETWEEN_PROGRESS == 0 && listener->progress) {
        listener->progress(listener->context, reader->surveying ? "checking" : "reading",
                           row->number);
    }
    return reader->rows <= reader->options->max_records &&
           reader->remarks->faults.count <= REMARKS_KEPT;
}

static bool run_pass(Reader *reader, bool surveying, Error *error) {
    reader->surveying = surveying;
    reader->rows = 0;
    reader->totals = reader->repeated_headers = (Tally){0};
    return sheet_read(&reader->sheet, take_row, reader, error) &&
           (reader->rows <= reader->options->max_records ||
            FAIL(error, ERROR_INPUT,
                 "it has more than the limit of %" PRId64 " rows (the setting max_loads)",
                 reader->options->max_records));
}

static bool decide_forms(Reader *reader, Error *error) {
    const Layout *layout = &reader->sheet.layout;
    const RecordField *fields = record_fields(reader->kind);
    bool varies = false;
    for (; fields[reader->field_count].name; reader->field_count++) {
        int32_t field = reader->field_count;
        reader->forms[field] = (ColumnForm){.field = &fields[field],
                                            .scale = layout->scales[field],
                                            .max_text_bytes = reader->options->max_text_bytes,
                                            .exported = reader->kind == RECORD_BASELINE};
        varies |= field_set_has(layout->fields, field) && column_form_varies(&reader->forms[field]);
    }
    if (varies && !run_pass(reader, true, error)) {
        return false;
    }
    for (int32_t field = 0; field < reader->field_count; field++) {
        ColumnForm *form = &reader->forms[field];
        column_form_decide(form, reader->options, &reader->remarks->faults);
        if (layout->columns[field] != NO_COLUMN) {
            remarks_add(&reader->remarks->details, "column %s is %s%s",
                        column_letters(layout->columns[field]).text, form->field->name,
                        column_form_words(form));
        }
        if (form->scale != 1) {
            remarks_add(&reader->remarks->notes, "multiplied %s by %g, for the unit in its heading",
                        form->field->name, form->scale);
        }
    }
    return true;
}

static void note_tally(Remarks *notes, Tally tally, const char *before, const char *after) {
    if (tally.count > 0) {
        remarks_add(notes, "%s %" PRId64 " row%s %s (%srow %" PRId64 ")", before, tally.count,
                    plural_s(tally.count), after, tally.count > 1 ? "from " : "", tally.first_row);
    }
}

static void add_notes(const Reader *reader) {
    Remarks *notes = &reader->remarks->notes;
    note_tally(notes, reader->totals, "skipped", "of totals");
    note_tally(notes, reader->repeated_headers, "skipped", "repeating the header");
    note_tally(notes, reader->unheaded, "ignored cells of", "in columns without a heading");
    note_tally(notes, reader->short_rows, "took the missing cells of", "for blank");
    note_tally(notes, reader->hidden_rows, "included", "that the sheet hides");
    const Workbook *workbook = reader->sheet.workbook;
    if (workbook && workbook->last_merged_row > reader->sheet.layout.header->number) {
        remarks_add(notes, "cells merged down from row %" PRId64 " count for their first row only",
                    workbook->last_merged_row);
    }
}

/* A separator after every row is a habit; after only some, it may have pushed a blank cell out. */
static void judge_long_rows(const Reader *reader) {
    if (reader->even_rows.count > 0 && reader->split_numbers.count > 0) {
        remarks_add(&reader->remarks->faults,
                    "row %" PRId64
                    " has more cells than the header and other rows; put quotes around a "
                    "number that holds a comma, or remove the comma at the end",
                    reader->split_numbers.first_row);
    } else if (reader->even_rows.count > 0) {
        note_tally(&reader->remarks->notes, reader->long_rows, "found",
                   "with more separators than the header");
    }
}

static void note_units(const Reader *reader) {
    const Layout *layout = &reader->sheet.layout;
    for (int32_t field = 0; field < reader->field_count; field++) {
        const ColumnForm *form = &reader->forms[field];
        if (form->field->type == VALUE_QUANTITY && layout->columns[field] != NO_COLUMN) {
            Heading heading = heading_of(layout->header->cells[layout->columns[field]].text);
            reader->remarks->units[field] =
                quantity_unit(*form->unit ? form->unit : heading.key + heading.last_word);
        }
    }
}

static bool read_records(Reader *reader, Error *error) {
    layout_describe(&reader->sheet.layout, reader->kind, reader->remarks);
    if (!decide_forms(reader, error)) {
        return false;
    }
    reader->listener->begin(reader->listener->context, reader->sheet.layout.fields);
    if (!run_pass(reader, false, error)) {
        return false;
    }
    add_notes(reader);
    note_units(reader);
    judge_long_rows(reader);
    return reader->records + reader->remarks->faults.count > 0 ||
           FAIL(error, ERROR_INPUT, "it has a header but no rows");
}

bool table_read(int file, RecordKind kind, const TableOptions *options,
                const TableListener *listener, TableRemarks *remarks, Error *error) {
    Reader reader = {.kind = kind, .options = options, .listener = listener, .remarks = remarks};
    bool read = sheet_open(&reader.sheet, file, kind, options, remarks, error) &&
                read_records(&reader, error);
    for (int32_t field = 0; field < reader.field_count; field++) {
        column_form_free(&reader.forms[field]);
    }
    sheet_close(&reader.sheet);
    return read;
}

void table_remarks_free(TableRemarks *remarks) {
    remarks_free(&remarks->details);
    remarks_free(&remarks->notes);
    remarks_free(&remarks->faults);
}
