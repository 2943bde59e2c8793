/* The rules for single cells, and the words for breaking them. */
#include "formats/read/column_form.h"

#include "formats/formula.h"
#include "formats/read/headings.h"
#include "haulplan/model/units.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WHOLE_MAX 9e15 /* a double holds every whole number up to this */
#define NO_BREAK_SPACE "\xc2\xa0"
#define YES_WORDS " 1 yes y true sim s verdadeiro "
#define NO_WORDS " 0 no n false nao falso "

enum { DAY_MINUTES = 24 * 60 };

typedef struct Rule {
    double least, most;
    bool whole;
    const char *text;
} Rule;

static const Rule RULES[] = {
    [VALUE_TEXT] = {.text = "text"},
    [VALUE_TIMESTAMP] = {.text =
                             "a date such as 2030-03-24, 24/03/2030 08:00 or 3/24/2030 8:00 AM"},
    [VALUE_FLAG] = {0, 1, true, "yes or no"},
    [VALUE_QUANTITY] = {DBL_MIN, DBL_MAX, false, "a number above 0"},
    [VALUE_MONEY] = {0, DBL_MAX, false, "an amount of money, 0 or more"},
    [VALUE_MINUTES] = {0, (double)DURATION_MAX / 60, false, "from 0 to 5256000 minutes, or H:MM"},
    [VALUE_KM] = {0, 1e9, false, "from 0 to 1000000000 km"},
    [VALUE_LATITUDE] = {-90, 90, false, "decimal degrees from -90 to 90"},
    [VALUE_LONGITUDE] = {-180, 180, false, "decimal degrees from -180 to 180"},
    [VALUE_RANK] = {-WHOLE_MAX, WHOLE_MAX, true, "a whole number"},
    [VALUE_COUNT] = {0, WHOLE_MAX, true, "a whole number, 0 or more"},
    [VALUE_ORDINAL] = {1, WHOLE_MAX, true, "a whole number above 0"},
    [VALUE_POSITION] = {-WHOLE_MAX, WHOLE_MAX, false, "a number"},
};

static const Value BLANK = {.number = NAN};

static bool holds_dates(const ColumnForm *form) { return form->field->type == VALUE_TIMESTAMP; }

bool column_form_varies(const ColumnForm *form) {
    return form->field->type != VALUE_TEXT && form->field->type != VALUE_FLAG;
}

/* Degrees never reach a thousand, so their mark is always a decimal one. */
static NumberText parse_number(const ColumnForm *form, const char *text) {
    ValueType type = form->field->type;
    return number_text_parse(text, type != VALUE_LATITUDE && type != VALUE_LONGITUDE);
}

void column_form_survey(ColumnForm *form, const SheetCell *cell, CellPlace place) {
    if (cell->type != SHEET_TEXT || cell->length == 0) {
        return;
    }
    bool first = false;
    bool second = false;
    bool differ = false;
    if (holds_dates(form)) {
        DateText date = date_text_parse(cell->text);
        first = *date.day_first;
        second = *date.month_first;
        differ = strcmp(date.day_first, date.month_first) != 0;
    } else {
        NumberText number = parse_number(form, cell->text);
        first = !isnan(number.with_point);
        second = !isnan(number.with_comma);
        differ = number.with_point != number.with_comma;
    }
    if (first != second) {
        form->votes[second]++;
    } else if (first && differ && form->open_place.row == 0) {
        form->open_place = place;
        form->open_text = excerpt_of(cell->text);
    }
}

void column_form_decide(ColumnForm *form, const TableOptions *options, Remarks *faults) {
    Reading given = holds_dates(form) ? options->dates : options->decimal;
    bool open = form->open_place.row > 0;
    bool split = form->votes[0] > 0 && form->votes[1] > 0;
    form->reading = form->votes[1] > form->votes[0];
    if (given != READING_UNKNOWN && (open || split)) {
        form->reading = given;
    } else if (open && form->votes[0] + form->votes[1] == 0) {
        remarks_add(faults, "row %" PRId64 ", column %s: %s is '%s', which is ambiguous; %s",
                    form->open_place.row, column_letters(form->open_place.column).text,
                    form->field->name, form->open_text.text,
                    holds_dates(form)
                        ? "give --dates day-first or --dates month-first"
                        : "give the decimal mark: --decimal point or --decimal comma");
    }
}

const char *column_form_words(const ColumnForm *form) {
    if (form->votes[0] + form->votes[1] + form->open_place.row == 0) {
        return "";
    }
    if (holds_dates(form)) {
        return form->reading == READING_DAY_FIRST ? ", with the day first"
                                                  : ", with the month first";
    }
    return form->reading == READING_POINT ? ", with a decimal point" : ", with a decimal comma";
}

/* A cell being read. */
typedef struct Attempt {
    ColumnForm *form;
    const SheetCell *cell;
    CellPlace place;
    Remarks *faults;
} Attempt;

static Value refuse(const Attempt *attempt, const char *lead, const char *reason) {
    const SheetCell *cell = attempt->cell;
    const char *mark = cell->type == SHEET_FAULT || cell->length == 0 ? "" : "'";
    remarks_add(attempt->faults, "row %" PRId64 ", column %s: %s is %s%s%s, but %s%s",
                attempt->place.row, column_letters(attempt->place.column).text,
                attempt->form->field->name, mark,
                cell->length ? excerpt_of(cell->text).text : "blank", mark, lead, reason);
    return BLANK;
}

static Value break_rule(const Attempt *attempt) {
    return refuse(attempt, "must be ", RULES[attempt->form->field->type].text);
}

static Value break_form(const Attempt *attempt) {
    return refuse(attempt, "the column is read", column_form_words(attempt->form) + strlen(","));
}

static char *keep(ColumnForm *form, const char *text) {
    free(form->text);
    return form->text = COPY_ARRAY(text, strlen(text) + 1);
}

static Value read_text(const Attempt *attempt) {
    ColumnForm *form = attempt->form;
    const char *text = attempt->cell->text;
    if (form->exported) {
        text += *text == '\'' && could_be_formula(text);
    } else if (strstr(text, NO_BREAK_SPACE)) {
        /* It looks like a space, and would make a second place of the same name. */
        char *at = keep(form, text);
        for (text = at; (at = strstr(at, NO_BREAK_SPACE)); *at = ' ') {
            memmove(at, at + 1, strlen(at));
        }
    }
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

static Value read_date(const Attempt *attempt) {
    DateText date = date_text_parse(attempt->cell->text);
    const char *text =
        attempt->form->reading == READING_DAY_FIRST ? date.day_first : date.month_first;
    if (*text) {
        return (Value){.text = keep(attempt->form, text), .number = NAN};
    }
    if (*date.day_first || *date.month_first) {
        return break_form(attempt);
    }
    NumberText number = number_text_parse(attempt->cell->text, false);
    return isnan(number.with_point) && isnan(number.with_comma)
               ? break_rule(attempt)
               : refuse(attempt, "", "must be a date; format a spreadsheet's serial days as dates");
}

static Value read_flag(const Attempt *attempt) {
    NumberText number = number_text_parse(attempt->cell->text, false);
    if (!isnan(number.with_point) && !*number.unit) {
        bool valid = number.with_point == 0 || number.with_point == 1;
        return valid ? (Value){.number = number.with_point} : break_rule(attempt);
    }
    Heading word = heading_of(attempt->cell->text);
    bool yes = heading_is_among(&word, YES_WORDS);
    return yes || heading_is_among(&word, NO_WORDS) ? (Value){.number = yes} : break_rule(attempt);
}

/* H:MM or H:MM:SS, in minutes; NAN for anything else. */
static double clock_minutes(const char *text) {
    size_t hours = strspn(text, "0123456789");
    const char *at = text + hours;
    double minutes = strtod(text, NULL) * 60;
    for (int32_t per_minute = 1; per_minute <= 60 && *at == ':'; per_minute *= 60) {
        if (strspn(at + 1, "0123456789") != 2 || at[1] > '5') {
            return NAN;
        }
        minutes += (double)strtol(at + 1, NULL, 10) / per_minute;
        at += strlen(":00");
    }
    return hours > 0 && !*at ? minutes : NAN;
}

static Value checked(const Attempt *attempt, double number) {
    const Rule *rule = &RULES[attempt->form->field->type];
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

static Value read_written_number(const Attempt *attempt) {
    ColumnForm *form = attempt->form;
    ValueType type = form->field->type;
    if (type == VALUE_MINUTES && strchr(attempt->cell->text, ':')) {
        return checked(attempt, clock_minutes(attempt->cell->text));
    }
    if (type == VALUE_MONEY && is_accounting_zero(attempt->cell->text)) {
        return (Value){.number = 0};
    }
    NumberText number = parse_number(form, attempt->cell->text);
    double scale = *number.unit ? unit_scale(type, number.unit) : form->scale;
    double value = form->reading == READING_POINT ? number.with_point : number.with_comma;
    if (scale == 0 || (isnan(number.with_point) && isnan(number.with_comma))) {
        return break_rule(attempt);
    }
    if (isnan(value)) {
        return break_form(attempt);
    }
    /* Money and quantities are stored as they are, so a column may not mix their units. */
    if (*number.unit && (type == VALUE_MONEY || type == VALUE_QUANTITY)) {
        if (*form->unit && strcasecmp(form->unit, number.unit) != 0) {
            return refuse(attempt, "the cells above it are in ", form->unit);
        }
        memcpy(form->unit, number.unit, sizeof form->unit);
    }
    return checked(attempt, value * scale);
}

static Value read_number(const Attempt *attempt) {
    const SheetCell *cell = attempt->cell;
    if (cell->type == SHEET_TEXT) {
        return read_written_number(attempt);
    }
    if (cell->type == SHEET_TIME && attempt->form->field->type == VALUE_MINUTES) {
        return checked(attempt, round(cell->number * DAY_MINUTES * 60) / 60);
    }
    return cell->type == SHEET_NUMBER ? checked(attempt, cell->number * attempt->form->scale)
                                      : break_rule(attempt);
}

/* What a spreadsheet writes to CSV for a formula that failed. */
static bool is_formula_error(const char *text) {
    if (*text != '#') {
        return false;
    }
    Heading word = heading_of(text);
    return heading_is_among(&word, " na nd ref value valor div0 name nome num null nulo spill ");
}

Value column_form_read(ColumnForm *form, const SheetCell *cell, CellPlace place, Remarks *faults) {
    Attempt attempt = {form, cell, place, faults};
    if (cell->length == 0) {
        return form->field->need == NEED_REQUIRED ? refuse(&attempt, "", "is required") : BLANK;
    }
    if (cell->type == SHEET_FAULT || is_formula_error(cell->text)) {
        return refuse(&attempt, "", "must be a value");
    }
    switch (form->field->type) {
    case VALUE_TEXT:
        return read_text(&attempt);
    case VALUE_TIMESTAMP:
        return read_date(&attempt);
    case VALUE_FLAG:
        return read_flag(&attempt);
    default:
        return read_number(&attempt);
    }
}

void column_form_free(ColumnForm *form) { free(form->text); }
