/* Says how a file was understood. */
#include "formats/read/table_account.h"

#include <inttypes.h>

static void describe_column(const TableReader *reader, int32_t column) {
    const Layout *layout = &reader->sheet.layout;
    Remarks *details = &reader->remarks->details;
    Excerpt heading = excerpt_of(layout->header->cells[column].text);
    const char *spare = spare_column_words(&reader->spare, column);
    if (spare) {
        remarks_add(details, "column %s %s ('%s')", column_letters(column).text, spare,
                    heading.text);
    }
    for (int32_t field = 0; field < reader->field_count; field++) {
        bool is_clock = layout->sources[field].clock == column;
        const ColumnForm *form = &reader->forms[field + is_clock * CLOCK_FORMS];
        if (is_clock || layout->sources[field].column == column) {
            remarks_add(details, "column %s is %s%s%s%s%s ('%s')", column_letters(column).text,
                        is_clock ? "the time of day for " : "", form->field->name,
                        column_form_words(form), form->measure ? ", in " : "",
                        form->measure ? form->measure->name : "", heading.text);
        }
    }
}

static void note_form(const TableReader *reader, const ColumnForm *form) {
    TableRemarks *remarks = reader->remarks;
    const Measure *measure = form->measure;
    bool is_quantity = form->field->type == VALUE_QUANTITY;
    remarks->distance_has_unit |= form->field->type == VALUE_KM && (measure || form->cell_unit);
    if (measure &&
        (is_quantity ? measure != form->stored_measure || form->mixes_units : measure->size != 1)) {
        remarks_add(&remarks->notes, "converted %s%s%s to %s", form->field->name,
                    form->mixes_units ? "" : " from ", form->mixes_units ? "" : measure->name,
                    is_quantity ? form->stored_measure->name : measure->base);
    }
    if (form->blanked > 0 && form->field->need != NEED_REQUIRED) {
        remarks_add(&remarks->notes, "took %" PRId64 " cell%s of %s, such as n/a, for blank",
                    form->blanked, plural_s(form->blanked), form->field->name);
    }
}

void table_account_write(TableReader *reader) {
    const Layout *layout = &reader->sheet.layout;
    Remarks *notes = &reader->remarks->notes;
    spare_columns_judge(&reader->spare, reader->remarks);
    for (int32_t column = 0; layout->shape == LAYOUT_LIST && column < layout->header->count;
         column++) {
        describe_column(reader, column);
    }
    for (int32_t form = 0; form < FORM_COUNT; form++) {
        if (reader->forms[form].field) {
            note_form(reader, &reader->forms[form]);
        }
    }
    row_screen_report(&reader->screen, reader->remarks);
    row_tally_note(&reader->cancelled, "skipped", "marked as cancelled", notes);
    row_tally_note(&reader->without_loads, "skipped", "with a count of 0 loads", notes);
    row_tally_note(&reader->multiplied, "repeated", "by the count of loads", notes);
    row_tally_note(&reader->off_road, "took", "for vehicles that are not available, by status",
                   notes);
    if (reader->passed_over.count > 0) {
        remarks_add(notes,
                    "took %" PRId64 " bad cell%s that no plan depends on for blank, as in %s",
                    reader->passed_over.count, plural_s(reader->passed_over.count),
                    reader->passed_over.lines[0]);
    }
}
