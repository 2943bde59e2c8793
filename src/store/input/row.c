/* The rules for single values, and the words for breaking them. */
#include "store/input/row.h"

#include "haulplan/base/text.h"
#include "haulplan/model/code.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define ESCAPED_NUL "\\x00"

const NumberRule ABOVE_ZERO = {DBL_TRUE_MIN, DBL_MAX, "a number above 0"};
const NumberRule ZERO_OR_MORE = {0, DBL_MAX, "a number, 0 or more"};
const NumberRule DURATION_MINUTES = {0, (double)DURATION_MAX / 60,
                                     "a number from 0 to 5256000 (ten years)"};

Quote quote_text(const char *text) {
    Quote quote;
    text_safe_into(quote.text, sizeof quote.text, text);
    return quote;
}

/* Copies more than a quote can hold, so that one that is cut short says so. */
static Quote quote_bytes(const char *bytes, size_t length) {
    char text[2 * QUOTE_BYTES] = "";
    char *end = text;
    for (size_t i = 0; i < length && end + sizeof ESCAPED_NUL <= text + sizeof text; i++) {
        if (bytes[i]) {
            *end++ = bytes[i];
        } else {
            end = stpcpy(end, ESCAPED_NUL);
        }
    }
    return quote_text(text);
}

Quote quote_cell(Cell cell) {
    Quote quote = {{0}};
    if (cell.type == CELL_INTEGER) {
        snprintf(quote.text, sizeof quote.text, "%" PRId64, cell.integer);
    } else if (cell.type == CELL_REAL) {
        snprintf(quote.text, sizeof quote.text, "%.15g", cell.real);
    } else if (cell.type != CELL_NULL) {
        quote = quote_bytes(cell.bytes, (size_t)cell.length);
    }
    return quote;
}

bool row_next(Row *row) {
    row->fault_count = 0;
    return statement_next(row->statement);
}

void row_fault(Row *row, const char *format, ...) {
    if (row->fault_count < ROW_FAULTS_MAX) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(row->faults[row->fault_count++], FAULT_BYTES, format, arguments);
        va_end(arguments);
    }
}

void row_breaks_rule(Row *row, int column, const char *rule) {
    Cell cell = column_cell(row->statement, column);
    const char *name = column_name(row->statement, column);
    if (cell.type == CELL_BLOB) {
        row_fault(row, "%s is a blob, but must be %s", name, rule);
    } else {
        const char *mark = cell.type == CELL_TEXT ? "'" : "";
        row_fault(row, "%s is %s%s%s, but must be %s", name, mark, quote_cell(cell).text, mark,
                  rule);
    }
}

void row_report(const Row *row, const RowName *name, Messages *messages) {
    for (int32_t i = 0; i < row->fault_count; i++) {
        messages_add(messages, SEVERITY_ERROR, name->code, name->table, name->key, "%s %s: %s. %s.",
                     name->noun, name->key, row->faults[i], name->effect);
    }
}

static bool is_given(Cell cell) {
    return cell.type != CELL_NULL &&
           (cell.type != CELL_TEXT || !text_is_blank(cell.bytes, (size_t)cell.length));
}

Cell row_text(Row *row, int column) {
    Cell cell = column_cell(row->statement, column);
    if (!is_given(cell)) {
        return (Cell){.bytes = NULL};
    }
    if (cell.type != CELL_TEXT) {
        row_breaks_rule(row, column, "text");
    } else if (cell.length > row->max_text_bytes) {
        row_fault(row, "%s has %d bytes, but the limit is %d (the setting max_text_bytes)",
                  column_name(row->statement, column), cell.length, row->max_text_bytes);
    } else if (text_characters(cell.bytes, (size_t)cell.length) < 0) {
        row_breaks_rule(row, column, "UTF-8 text without NUL bytes");
    } else {
        return cell;
    }
    return (Cell){.bytes = NULL};
}

Cell row_code(Row *row, int column) {
    int32_t faults = row->fault_count;
    Cell cell = row_text(row, column);
    if (!cell.bytes && row->fault_count == faults) {
        row_fault(row, "%s is blank, but must be a code", column_name(row->statement, column));
    }
    return cell;
}

bool row_says(Row *row, int column, const char *choice) {
    const char *text = column_text(row->statement, column);
    return text && strcmp(text, choice) == 0;
}

bool row_gives(Row *row, int column) { return is_given(column_cell(row->statement, column)); }

double row_number(Row *row, int column, const NumberRule *rule) {
    Cell cell = column_cell(row->statement, column);
    if (cell.type == CELL_INTEGER || cell.type == CELL_REAL) {
        double number = cell.type == CELL_REAL ? cell.real : (double)cell.integer;
        if (number >= rule->least && number <= rule->most) {
            return number;
        }
    }
    if (is_given(cell)) {
        row_breaks_rule(row, column, rule->text);
    }
    return NAN;
}

Money row_money(Row *row, int column, Money fallback) {
    double amount = row_number(row, column, &ZERO_OR_MORE);
    return isnan(amount) ? fallback : amount == 0 ? 0 : money_from_amount(amount);
}

Seconds row_duration(Row *row, int column, const NumberRule *rule, Seconds fallback) {
    double minutes = row_number(row, column, rule);
    return isnan(minutes) ? fallback : seconds_from_minutes(minutes);
}

/* An INTEGER column has already turned 3.0 and '3' into 3. */
int64_t row_integer(Row *row, int column, int64_t least, int64_t fallback) {
    Cell cell = column_cell(row->statement, column);
    if (cell.type == CELL_INTEGER && cell.integer >= least) {
        return cell.integer;
    }
    if (is_given(cell)) {
        const char *bounded = least == 0 ? "a whole number, 0 or more" : "a whole number above 0";
        row_breaks_rule(row, column, least < 0 ? "a whole number" : bounded);
    }
    return fallback;
}

bool row_flag(Row *row, int column, bool fallback) {
    Cell cell = column_cell(row->statement, column);
    if (cell.type == CELL_INTEGER && (cell.integer == 0 || cell.integer == 1)) {
        return cell.integer;
    }
    if (is_given(cell)) {
        row_breaks_rule(row, column, "0 or 1");
    }
    return fallback;
}

Instant row_instant(Row *row, int column, TimeZone *zone, TimestampEdge edge, Instant fallback) {
    Cell cell = row_text(row, column);
    Instant instant = fallback;
    if (cell.bytes && !timestamp_parse(cell.bytes, zone, edge, &instant)) {
        row_breaks_rule(row, column, "an ISO 8601 timestamp such as 2030-03-04T08:00");
    }
    return instant;
}

Window row_window(Row *row, int column, TimeZone *zone) {
    Window window = {.from = row_instant(row, column, zone, TIMESTAMP_FROM, -FOREVER)};
    window.until = row_instant(row, column + 1, zone, TIMESTAMP_UNTIL, FOREVER);
    if (window.until < window.from) {
        row_fault(row, "%s (%s) is before %s (%s), but a window must not end before it starts",
                  column_name(row->statement, column + 1),
                  timestamp_format(window.until, zone).text, column_name(row->statement, column),
                  timestamp_format(window.from, zone).text);
        return WINDOW_OPEN;
    }
    return window;
}
