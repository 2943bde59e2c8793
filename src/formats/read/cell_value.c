/* The rules for single cells, and the words for breaking them. */
#include "formats/read/column_form.h"

#include "formats/formula.h"
#include "formats/read/cell_words.h"
#include "formats/read/headings.h"
#include "formats/read/units_text.h"
#include "haulplan/model/code.h"
#include "haulplan/model/units.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WHOLE_MAX 9e15 /* a double holds every whole number up to this */

enum { DAY_MINUTES = 24 * 60 };

typedef struct CellRule {
    double least, most;
    bool whole;
    const char *text;
} CellRule;

static const CellRule RULES[] = {
    [VALUE_POINT] = {.text = "a latitude and a longitude, such as 32.78, -96.81"},
    [VALUE_UNIT] = {.text = "a unit such as t, kg, lb, m3 or pallets"},
    [VALUE_LANE] = {.text = "two places, as in Dallas -> Austin"},
    [VALUE_ZONE] = {.text = "an IANA name such as Europe/Lisbon"},
    [VALUE_PAUSE] = {.text = "break, rest or weekly_rest"},
    [VALUE_TIMESTAMP] = {.text =
                             "a date such as 2030-03-24, 24/03/2030 08:00 or 3/24/2030 8:00 AM"},
    [VALUE_FLAG] = {0, 1, true, "yes or no"},
    [VALUE_QUANTITY] = {DBL_MIN, DBL_MAX, false, "a number above 0"},
    [VALUE_MONEY] = {0, DBL_MAX, false, "an amount of money, 0 or more"},
    [VALUE_MINUTES] = {0, (double)DURATION_MAX / 60, false,
                       "from 0 to 5256000 minutes, or such as 1:30 or 1h30"},
    [VALUE_KM] = {0, 1e9, false, "from 0 to 1000000000 km"},
    [VALUE_LATITUDE] = {-90, 90, false, "decimal degrees from -90 to 90"},
    [VALUE_LONGITUDE] = {-180, 180, false, "decimal degrees from -180 to 180"},
    [VALUE_RANK] = {-WHOLE_MAX, WHOLE_MAX, true, "a whole number, or a word such as High or Low"},
    [VALUE_COUNT] = {0, WHOLE_MAX, true, "a whole number, 0 or more"},
    [VALUE_ORDINAL] = {1, WHOLE_MAX, true, "a whole number above 0"},
    [VALUE_POSITION] = {-WHOLE_MAX, WHOLE_MAX, false, "a number"},
};

static const Value BLANK = {.number = NAN};

/* A cell being read. */
typedef struct CellAttempt {
    ColumnForm *form;
    const SheetCell *cell;
    CellPlace place;
    Remarks *faults;
} CellAttempt;

static Value refuse(const CellAttempt *attempt, const char *lead, const char *reason) {
    const SheetCell *cell = attempt->cell;
    const char *mark = cell->type == SHEET_FAULT || cell->length == 0 ? "" : "'";
    remarks_add(attempt->faults, "row %" PRId64 ", column %s: %s is %s%s%s, but %s%s",
                attempt->place.row, column_letters(attempt->place.column).text,
                attempt->form->field->name, mark,
                cell->length ? excerpt_of(cell->text).text : "blank", mark, lead, reason);
    return BLANK;
}

static Value break_rule(const CellAttempt *attempt) {
    return refuse(attempt, "must be ", RULES[attempt->form->field->type].text);
}

static Value break_form(const CellAttempt *attempt) {
    return refuse(attempt, "the column is read", column_form_words(attempt->form) + strlen(","));
}

static char *keep(ColumnForm *form, const char *text) {
    free(form->text);
    return form->text = COPY_ARRAY(text, strlen(text) + 1);
}

/* These look like a space or like nothing, and would make a second place of the same name. */
static const char *without_hidden_characters(ColumnForm *form, const char *text) {
    static const char *const HIDDEN[][2] = {{"\xc2\xa0", " "},     {"\xe2\x80\xaf", " "},
                                            {"\xe2\x80\x87", " "}, {"\xe2\x80\x8b", ""},
                                            {"\xef\xbb\xbf", ""},  {"\xc2\xad", ""}};
    if (!strpbrk(text, "\xc2\xe2\xef")) {
        return text;
    }
    char *out = keep(form, text);
    for (const char *in = text; *in;) {
        int32_t i = 0;
        while (i < ARRAY_LENGTH(HIDDEN) && strncmp(in, HIDDEN[i][0], strlen(HIDDEN[i][0])) != 0) {
            i++;
        }
        if (i < ARRAY_LENGTH(HIDDEN)) {
            out = stpcpy(out, HIDDEN[i][1]);
            in += strlen(HIDDEN[i][0]);
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
    return text_is_blank(form->text, strlen(form->text)) ? text : form->text;
}

static Value read_text(const CellAttempt *attempt) {
    ColumnForm *form = attempt->form;
    const char *text = attempt->cell->text;
    text += form->guarded && *text == '\'' && could_be_formula(text);
    text = form->keeps_spaces ? text : without_hidden_characters(form, text);
    size_t length = strlen(text);
    if (length > (size_t)form->max_text_bytes) {
        remarks_add(attempt->faults,
                    "row %" PRId64 ", column %s: %s has %zu bytes, but the limit is %d (the "
                    "setting max_text_bytes)",
                    attempt->place.row, column_letters(attempt->place.column).text,
                    form->field->name, length, form->max_text_bytes);
        return BLANK;
    }
    return (Value){.text = text, .number = NAN};
}

static const char *in_order(const ColumnForm *form, DateText *date) {
    char *text = form->reading == READING_DAY_FIRST ? date->day_first : date->month_first;
    char *time = strchr(text, 'T');
    if (time && form->in_utc && !strpbrk(time, "Z+-")) {
        memcpy(time + strlen(time), "Z", sizeof "Z");
    } else if (time && time > text && !form->has_times && form->field->role == ROLE_PART) {
        /* Databases write a day as its midnight. */
        *time = '\0';
    }
    return text;
}

static Value read_date(const CellAttempt *attempt) {
    ColumnForm *form = attempt->form;
    WhenText when = when_text_parse(attempt->cell->text, form->habits);
    const char *from = in_order(form, &when.from);
    const char *until = in_order(form, &when.until);
    if (*from && (*until || !date_text_is_given(&when.until))) {
        snprintf(form->until, sizeof form->until, "%s", until);
        return (Value){.text = keep(form, from), .number = NAN};
    }
    if (date_text_is_given(&when.from)) {
        return break_form(attempt);
    }
    if (words_mean_any_time(attempt->cell->text)) {
        form->blanked++;
        return BLANK;
    }
    NumberText number = number_text_parse(attempt->cell->text, false);
    return isnan(number.with_point) && isnan(number.with_comma)
               ? break_rule(attempt)
               : refuse(attempt, "", "must be a date; format a spreadsheet's serial days as dates");
}

static Value read_word(const CellAttempt *attempt, const char *(*meant)(const char *text)) {
    ColumnForm *form = attempt->form;
    const char *text = attempt->cell->text;
    text = form->text && strcmp(form->text, text) == 0 ? form->text : meant(text);
    return !text ? break_rule(attempt)
                 : (Value){.text = text == form->text ? text : keep(form, text), .number = NAN};
}

static Value read_flag(const CellAttempt *attempt) {
    NumberText number = number_text_parse(attempt->cell->text, false);
    if (!isnan(number.with_point) && !*number.unit) {
        bool valid = number.with_point == 0 || number.with_point == 1;
        return valid ? (Value){.number = number.with_point} : break_rule(attempt);
    }
    double flag = words_as_flag(attempt->cell->text);
    return isnan(flag) ? break_rule(attempt) : (Value){.number = flag};
}

static Value checked(const CellAttempt *attempt, double number) {
    const CellRule *rule = &RULES[attempt->form->field->type];
    bool valid =
        number >= rule->least && number <= rule->most && (!rule->whole || number == floor(number));
    return valid ? (Value){.number = number + 0.0} : break_rule(attempt);
}

/* The Accounting format shows zero as a currency sign and a dash. */
static bool is_accounting_zero(const char *text) {
    char zero[2 * UNIT_BYTES] = "";
    if (strlen(text) >= sizeof zero || !strchr(text, '-') || strpbrk(text, "0123456789")) {
        return false;
    }
    for (size_t i = 0; text[i]; i++) {
        zero[i] = (char)(text[i] == '-' ? '0' : text[i]);
    }
    NumberText number = number_text_parse(zero, false);
    return number.with_point == 0 && unit_is_currency(number.unit);
}

/* What a figure in that unit is multiplied by to be stored; 0 if it cannot be. */
static double scale_of(const ColumnForm *form, const Measure *measure) {
    if (form->field->type == VALUE_MONEY) {
        /* A rate per mile is less per km. */
        return measure ? 1 / measure->size : 1;
    }
    if (form->field->type != VALUE_QUANTITY) {
        return measure ? measure->size : 1;
    }
    return measure && form->stored_measure ? measure_factor(measure, form->stored_measure) : 1;
}

static Value read_with_unit(const CellAttempt *attempt, double value, const char *unit) {
    ColumnForm *form = attempt->form;
    ValueType type = form->field->type;
    if (type == VALUE_COUNT && word_is_listed(unit, strlen(unit), " x load loads trucks ftl ")) {
        return checked(attempt, value);
    }
    if (!unit_fits(type, unit)) {
        return break_rule(attempt);
    }
    if (type != VALUE_MONEY) {
        double scale = scale_of(form, measure_named(type, unit));
        return scale != 0 ? checked(attempt, value * scale)
                          : refuse(attempt, "the column's other cells are in ",
                                   form->stored_measure->name);
    }
    /* Money is stored as it is, so a column may not mix currencies. */
    if (*form->currency && strcasecmp(form->currency, unit) != 0) {
        return refuse(attempt, "the cells above it are in ", form->currency);
    }
    memcpy(form->currency, unit, sizeof form->currency);
    return checked(attempt, value * scale_of(form, form->measure));
}

static Value read_bare(const CellAttempt *attempt, double value) {
    const ColumnForm *form = attempt->form;
    return form->row_measure ? read_with_unit(attempt, value, form->row_measure->name)
                             : checked(attempt, value * scale_of(form, form->measure));
}

static Value read_written_number(const CellAttempt *attempt) {
    ColumnForm *form = attempt->form;
    ValueType type = form->field->type;
    const char *text = attempt->cell->text;
    if (type == VALUE_MONEY && is_accounting_zero(text)) {
        return (Value){.number = 0};
    }
    NumberText number = column_form_number(form, text);
    double value = form->reading == READING_POINT ? number.with_point : number.with_comma;
    if (isnan(number.with_point) && isnan(number.with_comma)) {
        return checked(attempt, type == VALUE_MINUTES ? duration_text_minutes(text)
                                : type == VALUE_RANK  ? words_as_priority(text)
                                                      : NAN);
    }
    if (isnan(value)) {
        return break_form(attempt);
    }
    return *number.unit ? read_with_unit(attempt, value, number.unit) : read_bare(attempt, value);
}

static Value read_number(const CellAttempt *attempt) {
    const SheetCell *cell = attempt->cell;
    const ColumnForm *form = attempt->form;
    ValueType type = form->field->type;
    if (cell->source == CELL_MERGED_DOWN && form->is_shared_out) {
        return refuse(attempt, "", "is merged with the row above, so it may be the total of both");
    }
    if (cell->type == SHEET_TEXT) {
        return read_written_number(attempt);
    }
    if (cell->type == SHEET_TIME && type == VALUE_MINUTES) {
        return checked(attempt, round(cell->number * DAY_MINUTES * 60) / 60);
    }
    return cell->type == SHEET_NUMBER ? read_bare(attempt, cell->number) : break_rule(attempt);
}

/* What a spreadsheet writes to CSV for a formula that failed. */
static bool is_formula_error(const char *text) {
    if (*text != '#') {
        return false;
    }
    Heading word = heading_of(text);
    return heading_is_among(&word, " na nd ref value valor div0 name nome num null nulo spill ");
}

/* Where a value is required, letters alone may be a code or a town: NA, Nan or Nil. */
static bool means_blank(const ColumnForm *form, const SheetCell *cell) {
    return cell->type == SHEET_TEXT && words_mean_blank(cell->text) &&
           (form->field->need != NEED_REQUIRED ||
            !word_is_listed(cell->text, (size_t)cell->length, " na nan nat nil none "));
}

Value column_form_read(ColumnForm *form, const SheetCell *cell, CellPlace place, Remarks *faults) {
    CellAttempt attempt = {form, cell, place, faults};
    *form->until = '\0';
    if (cell->length == 0 || means_blank(form, cell)) {
        form->blanked += cell->length > 0;
        return form->field->need == NEED_REQUIRED && !form->may_be_blank
                   ? refuse(&attempt, "", "is required")
                   : BLANK;
    }
    if (cell->type == SHEET_FAULT || is_formula_error(cell->text)) {
        bool uncalculated = strcmp(cell->text, UNCALCULATED) == 0;
        return refuse(&attempt, "must be a value",
                      uncalculated ? "; open the workbook in a spreadsheet program and save it"
                                   : "");
    }
    switch (form->field->type) {
    case VALUE_POINT:
        return words_as_point(cell->text, &(double){0}, &(double){0}) ? read_text(&attempt)
                                                                      : break_rule(&attempt);
    case VALUE_UNIT:
        return measure_named(VALUE_QUANTITY, cell->text) ? read_text(&attempt)
                                                         : break_rule(&attempt);
    case VALUE_LANE:
        return words_as_lane(cell->text, &(size_t){0}) ? read_text(&attempt) : break_rule(&attempt);
    case VALUE_PAUSE:
        return read_word(&attempt, words_as_pause);
    case VALUE_ZONE:
        return read_word(&attempt, words_as_zone);
    case VALUE_TIMESTAMP:
        return read_date(&attempt);
    case VALUE_FLAG:
        return read_flag(&attempt);
    default:
        return value_is_text(form->field->type) ? read_text(&attempt) : read_number(&attempt);
    }
}
