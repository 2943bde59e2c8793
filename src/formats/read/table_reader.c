/* Two passes over the rows below the header: one to decide each column's form, one to read it. */
#include "haulplan/formats/table_reader.h"

#include "formats/read/cell_words.h"
#include "formats/read/table_account.h"
#include "haulplan/model/code.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_BETWEEN_PROGRESS = 1024 };

static void survey(TableReader *reader, int32_t form, const SheetRow *row, int32_t column) {
    if (column != NO_COLUMN && column_form_varies(&reader->forms[form])) {
        column_form_survey(&reader->forms[form], sheet_row_cell(row, column),
                           (CellPlace){row->number, column});
    }
}

/* Without a fleet nothing is cut or matched, so a quantity or a cargo is only shown. */
static bool only_helps(const TableReader *reader, const RecordField *field) {
    return field->need == NEED_NEVER || (reader->options->is_load_list &&
                                         (field->type == VALUE_QUANTITY ||
                                          field->type == VALUE_UNIT || field->type == VALUE_TEXT));
}

static Value read_cell(TableReader *reader, int32_t index, const SheetRow *row, int32_t column) {
    ColumnForm *form = &reader->forms[index];
    return column_form_read(form, sheet_row_cell(row, column), (CellPlace){row->number, column},
                            only_helps(reader, form->field) ? &reader->passed_over
                                                            : &reader->row_faults);
}

static RowTime read_time(TableReader *reader, int32_t index, const SheetRow *row, int32_t column) {
    if (column == NO_COLUMN) {
        return (RowTime){0};
    }
    const char *from = read_cell(reader, index, row, column).text;
    return (RowTime){from, *reader->forms[index].until ? reader->forms[index].until : NULL};
}

static void begin_record(TableReader *reader, const SheetRow *row) {
    reader->draft.record.row = row->number;
    for (int32_t field = 0; field < reader->field_count; field++) {
        reader->draft.record.values[field] = (Value){.number = NAN};
    }
}

static Value value_of(const TableReader *reader, int32_t field) {
    return field < 0 ? (Value){.number = NAN} : reader->draft.record.values[field];
}

static void hold_order(TableReader *reader) {
    RowDraft *draft = &reader->draft;
    const RecordField *fields = record_fields(reader->kind);
    for (int32_t field = 0; field < reader->field_count; field++) {
        if (fields[field].need == NEED_REQUIRED && !draft->record.values[field].text) {
            draft->record.values[field].text = "?";
        }
    }
    const char *reason = reader->row_faults.lines[0];
    for (int32_t i = 1; i < reader->row_faults.kept; i++) {
        reason = arena_format(&draft->arena, "%s; %s", reason, reader->row_faults.lines[i]);
    }
    draft->record.values[reader->steering.hold_reason].text =
        arena_format(&draft->arena, "R%s.", reason + 1);
    reader->listener->record(reader->listener->context, &draft->record);
}

/* A record with a bad cell is left out, but those after it go on to the checks that follow. */
static void deliver(TableReader *reader, int64_t copies) {
    BadRows fate = reader->options->bad_rows;
    Remarks *faults = &reader->row_faults;
    for (int32_t i = 0; i < faults->kept; i++) {
        remarks_add(fate == BAD_ROWS_REFUSE ? &reader->remarks->faults : &reader->remarks->bad_rows,
                    "%s", faults->lines[i]);
    }
    if (faults->count > 0 && fate == BAD_ROWS_HOLD) {
        hold_order(reader);
    }
    for (int64_t i = 0; i < copies && faults->count == 0; i++) {
        reader->listener->record(reader->listener->context, &reader->draft.record);
        reader->records++;
    }
}

static void end_record(TableReader *reader) {
    if (reader->row_faults.count > 0) {
        remarks_free(&reader->row_faults);
    }
    arena_free(&reader->draft.arena);
}

/* How many records the row makes. */
static int64_t count_copies(TableReader *reader, int64_t row) {
    const SteeringFields *steering = &reader->steering;
    const char *words = value_of(reader, steering->status).text;
    RowStatus status = words ? words_as_status(words) : STATUS_UNKNOWN;
    if (steering->available >= 0) {
        Value *available = &reader->draft.record.values[steering->available];
        if (row_tally_add(&reader->off_road, row,
                          status >= STATUS_CANCELLED && isnan(available->number))) {
            available->number = 0;
        }
        return 1;
    }
    if (steering->out_of_service >= 0) {
        Value *out = &reader->draft.record.values[steering->out_of_service];
        if (row_tally_add(&reader->off_road, row,
                          status >= STATUS_CANCELLED && isnan(out->number))) {
            out->number = 1;
        }
        return 1;
    }
    double count = value_of(reader, steering->load_count).number;
    if (row_tally_add(&reader->cancelled, row,
                      status == STATUS_CANCELLED ||
                          value_of(reader, steering->cancelled).number == 1) ||
        row_tally_add(&reader->without_loads, row, count == 0)) {
        return 0;
    }
    if (!row_tally_add(&reader->multiplied, row, count > 1)) {
        return 1;
    }
    reader->rows += (int64_t)count - 1;
    return reader->rows < reader->options->max_records ? (int64_t)count : 0;
}

/* A load of a baseline that has a carrier and no vehicle went to that carrier. */
static void name_carrier(TableReader *reader) {
    Record *record = &reader->draft.record;
    if (!field_set_has(reader->sheet.layout.fields, reader->steering.carrier) ||
        reader->row_faults.count > 0) {
        return;
    }
    Value *vehicle = &record->values[record_field_index(reader->kind, "vehicle")];
    const char *carrier = record->values[reader->steering.carrier].text;
    if (!vehicle->text && carrier && words_as_flag(carrier) != 0) {
        vehicle->text = "carrier";
    } else if (!vehicle->text) {
        remarks_add(&reader->row_faults, "row %" PRId64 ": it needs a vehicle or a carrier",
                    record->row);
    }
}

static void take_list_row(TableReader *reader, const SheetRow *row) {
    const FieldSource *sources = reader->sheet.layout.sources;
    RowDraft *draft = &reader->draft;
    int32_t unit_column =
        reader->steering.unit < 0 ? NO_COLUMN : sources[reader->steering.unit].column;
    const Measure *unit =
        unit_column == NO_COLUMN
            ? NULL
            : measure_named(VALUE_QUANTITY, sheet_row_cell(row, unit_column)->text);
    begin_record(reader, row);
    for (int32_t field = 0; field < reader->field_count; field++) {
        const FieldSource *source = &sources[field];
        if (source->column == NO_COLUMN) {
            continue;
        }
        reader->forms[field].row_measure =
            reader->forms[field].field->type == VALUE_QUANTITY ? unit : NULL;
        if (reader->surveying) {
            survey(reader, field, row, source->column);
            survey(reader, CLOCK_FORMS + field, row, source->clock);
        } else if (reader->forms[field].field->type == VALUE_TIMESTAMP) {
            RowTime date = read_time(reader, field, row, source->column);
            draft->times[field] = row_time_join(
                date, read_time(reader, CLOCK_FORMS + field, row, source->clock), &draft->arena);
        } else {
            draft->record.values[field] = read_cell(reader, field, row, source->column);
        }
    }
    int64_t copies = reader->surveying ? 0 : count_copies(reader, row->number);
    if (copies > 0) {
        name_carrier(reader);
        row_shape_places(&reader->shape, draft);
        row_shape_times(&reader->shape, draft);
        row_shape_periods(&reader->shape, draft);
        spare_columns_take_row(&reader->spare, row, &draft->record);
        deliver(reader, copies);
    }
}

static bool are_one_place(const char *a, const char *b) {
    char *keys[] = {code_key(a, strlen(a)), code_key(b, strlen(b))};
    bool same = keys[0] && keys[1] && strcmp(keys[0], keys[1]) == 0;
    free(keys[0]);
    free(keys[1]);
    return same;
}

static void take_matrix_cell(TableReader *reader, const SheetRow *row, int32_t column,
                             bool crossed) {
    const Layout *layout = &reader->sheet.layout;
    Value *values = reader->draft.record.values;
    int32_t top = layout->transposed ? LEG_ORIGIN : LEG_DESTINATION;
    values[top] = read_cell(reader, top, layout->header, column);
    values[layout->value_field] =
        crossed ? (Value){.number = NAN} : read_cell(reader, layout->value_field, row, column);
    values[reader->steering.closed].number = crossed ? LEG_CROSSED_OUT : NAN;
    if (!crossed || !values[top].text ||
        !are_one_place(values[LEG_ORIGIN].text, values[LEG_DESTINATION].text)) {
        deliver(reader, 1);
        end_record(reader);
    }
}

static void take_matrix_row(TableReader *reader, const SheetRow *row) {
    const Layout *layout = &reader->sheet.layout;
    int32_t side = layout->transposed ? LEG_DESTINATION : LEG_ORIGIN;
    Value *values = reader->draft.record.values;
    begin_record(reader, row);
    for (int32_t column = layout->label_column + 1; column < row->count; column++) {
        LegMark mark = leg_mark(&row->cells[column]);
        if (mark == LEG_MARK_NOT_GIVEN ||
            heading_is_total(sheet_row_cell(layout->header, column)->text) ||
            options_ignore(reader->options, layout->header, column)) {
            continue;
        }
        if (reader->surveying) {
            survey(reader, layout->value_field, row, column);
            continue;
        }
        if (!values[side].text) {
            values[side] = read_cell(reader, side, row, layout->label_column);
        }
        if (!values[side].text || reader->row_faults.count > 0) {
            deliver(reader, 0);
            return;
        }
        take_matrix_cell(reader, row, column, mark == LEG_MARK_CROSSED_OUT);
    }
}

static bool take_row(void *context, const SheetRow *row) {
    TableReader *reader = context;
    const TableListener *listener = reader->listener;
    if (row_screen_skips(&reader->screen, row)) {
        return true;
    }
    if (!reader->surveying) {
        row_screen_check_width(&reader->screen, row, &reader->row_faults);
    }
    (reader->sheet.layout.shape == LAYOUT_LIST ? take_list_row : take_matrix_row)(reader, row);
    end_record(reader);
    if (++reader->rows % ROWS_BETWEEN_PROGRESS == 0 && listener->progress) {
        listener->progress(listener->context, reader->surveying ? "checking" : "reading",
                           row->number);
    }
    return reader->rows <= reader->options->max_records &&
           reader->remarks->faults.count <= REMARKS_KEPT;
}

static bool run_pass(TableReader *reader, bool surveying, Error *error) {
    reader->surveying = surveying;
    reader->rows = 0;
    reader->screen =
        (RowScreen){.sheet = &reader->sheet, .kind = reader->kind, .options = reader->options};
    return sheet_read(&reader->sheet, take_row, reader, error) &&
           (reader->rows <= reader->options->max_records ||
            FAIL(error, ERROR_INPUT,
                 "it has more than the limit of %" PRId64 " %s (the setting max_loads)",
                 reader->options->max_records, reader->multiplied.first_row ? "loads" : "rows"));
}

static ColumnForm new_form(const TableReader *reader, int32_t index, int32_t column,
                           bool is_clock) {
    const Layout *layout = &reader->sheet.layout;
    const RecordField *field = &record_fields(reader->kind)[index];
    Meaning heading =
        meaning_of(column == NO_COLUMN ? "" : sheet_row_cell(layout->header, column)->text);
    bool is_baseline = record_kind_is_plan(reader->kind);
    ColumnForm form = {
        .field = field,
        .measure = layout->sources[index].measure,
        .max_text_bytes = reader->options->max_text_bytes,
        .guarded = is_baseline && !reader->sheet.workbook,
        .keeps_spaces = is_baseline && strcmp(field->name, "order_reference") == 0,
        .is_shared_out = reader->kind == RECORD_ORDERS && (index == reader->steering.load_count ||
                                                           strcmp(field->name, "quantity") == 0),
        .in_utc = meaning_has(&heading, "utc"),
        .doubts_minutes =
            (reader->kind == RECORD_COSTS || strncmp(field->name, "max_", strlen("max_")) == 0) &&
            !reader->options->matrix,
        .habits.year = reader->options->is_load_list ? LEAP_YEAR : 0,
        .habits.bare_clocks = is_clock || (meaning_has(&heading, "time|window|shift") &&
                                           !meaning_has(&heading, "date"))};
    form.may_be_blank = field_set_has(layout->fields, reader->steering.carrier);
    for (int32_t i = 0; i < reader->shape.place_count; i++) {
        const PlaceFields *place = &reader->shape.places[i];
        form.may_be_blank |=
            place->place == index && reader->kind != RECORD_LOCATIONS &&
            (place->parts[0] >= 0 || field_set_has(reader->shape.fields, place->latitude));
    }
    return form;
}

static bool decide_forms(TableReader *reader, Error *error) {
    const Layout *layout = &reader->sheet.layout;
    bool varies = false;
    for (int32_t field = 0; field < reader->field_count; field++) {
        const FieldSource *source = &layout->sources[field];
        if (field_set_has(layout->fields, field)) {
            reader->forms[field] = new_form(reader, field, source->column, false);
            varies |= column_form_varies(&reader->forms[field]);
        }
        if (source->clock != NO_COLUMN) {
            reader->forms[CLOCK_FORMS + field] = new_form(reader, field, source->clock, true);
        }
    }
    if (varies && !run_pass(reader, true, error)) {
        return false;
    }
    column_forms_decide(reader->forms, FORM_COUNT, reader->options, reader->remarks);
    return true;
}

static void begin_reading(TableReader *reader) {
    RecordKind kind = reader->kind;
    const Layout *layout = &reader->sheet.layout;
    while (record_fields(kind)[reader->field_count].name) {
        reader->field_count++;
    }
    reader->steering = (SteeringFields){
        record_field_index(kind, "status"),        record_field_index(kind, "cancelled"),
        record_field_index(kind, "available"),     record_field_index(kind, "load_count"),
        record_field_index(kind, "hold_reason"),   record_field_index(kind, "closed"),
        record_field_index(kind, "quantity_unit"), record_field_index(kind, "carrier"),
        record_field_index(kind, "out_of_service")};
    reader->shape = row_shape_begin(kind, layout->fields, reader->options);
    if (reader->options->bad_rows == BAD_ROWS_HOLD) {
        reader->shape.fields |= field_set_of(reader->steering.hold_reason);
    }
    if (field_set_has(layout->fields, reader->steering.status)) {
        reader->shape.fields |= field_set_of(reader->steering.available) |
                                field_set_of(reader->steering.out_of_service);
    }
    reader->spare = spare_columns_begin(layout, kind, reader->options);
    reader->draft.faults = &reader->row_faults;
    reader->draft.notes = &reader->remarks->notes;
}

static bool read_records(TableReader *reader, Error *error) {
    begin_reading(reader);
    layout_describe(&reader->sheet.layout, reader->kind, reader->options, reader->remarks);
    if (!decide_forms(reader, error)) {
        return false;
    }
    reader->listener->begin(reader->listener->context, reader->shape.fields);
    if (!run_pass(reader, false, error)) {
        return false;
    }
    table_account_write(reader);
    if (reader->records + reader->remarks->faults.count > 0) {
        return true;
    }
    const Remarks *bad_rows = &reader->remarks->bad_rows;
    return bad_rows->count > 0
               ? FAIL(error, ERROR_INPUT, "none of its rows can be read; %s", bad_rows->lines[0])
               : FAIL(error, ERROR_INPUT, "it has a header but no rows%s",
                      reader->rows > 0 && reader->cancelled.first_row ? " that are not cancelled"
                                                                      : "");
}

bool table_read(int file, RecordKind kind, const TableOptions *options,
                const TableListener *listener, TableRemarks *remarks, Error *error) {
    TableReader *reader = NEW_ARRAY(TableReader, 1);
    reader->kind = kind;
    reader->options = options;
    reader->listener = listener;
    reader->remarks = remarks;
    remarks->details.keeps_all = true;
    bool read = sheet_open(&reader->sheet, file, kind, options, remarks, error) &&
                read_records(reader, error);
    for (int32_t form = 0; form < FORM_COUNT; form++) {
        column_form_free(&reader->forms[form]);
    }
    remarks_free(&reader->passed_over);
    spare_columns_free(&reader->spare);
    sheet_close(&reader->sheet);
    free(reader);
    return read;
}
