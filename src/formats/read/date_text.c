/* Reads a date with the day first and with the month first, and leaves the choice to its column. */
#include "formats/read/date_text.h"

#include "haulplan/base/memory.h"
#include "model/calendar.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { YEAR_DIGITS = 4, COMPACT_DIGITS = 8, FRACTION_DIGITS_MAX = 9, NAME_BYTES_MIN = 3 };
enum { CENTURY = 2000, FIRST_YEAR = 1900, OFFSET_HOURS_MAX = 14, NOON = 12 };

static const char *const MONTHS[][2] = {
    {"january", "janeiro"}, {"february", "fevereiro"}, {"march", "março"},
    {"april", "abril"},     {"may", "maio"},           {"june", "junho"},
    {"july", "julho"},      {"august", "agosto"},      {"september", "setembro"},
    {"october", "outubro"}, {"november", "novembro"},  {"december", "dezembro"}};

static const char *const WEEKDAYS[][2] = {
    {"monday", "segunda-feira"},  {"tuesday", "terça-feira"}, {"wednesday", "quarta-feira"},
    {"thursday", "quinta-feira"}, {"friday", "sexta-feira"},  {"saturday", "sábado"},
    {"sunday", "domingo"}};

/* A number, or a month by its name. */
typedef struct Part {
    int32_t value;
    int32_t digits; /* 0 for a name */
} Part;

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return (c & 0x80) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

static bool accept(const char **at, const char *word) {
    size_t length = strlen(word);
    bool found = (**at | 0x20) == (*word | 0x20) && strncasecmp(*at, word, length) == 0;
    *at += found ? length : 0;
    return found;
}

/* Spreadsheets put a no-break space, or a narrow one, before AM and PM. */
static void skip_spaces(const char **at) {
    while (accept(at, " ") || accept(at, "\xc2\xa0") || accept(at, "\xe2\x80\xaf")) {
    }
}

static Part scan_number(const char **at, int32_t most_digits) {
    Part part = {0};
    for (; part.digits < most_digits && is_digit(**at); part.digits++) {
        part.value = part.value * 10 + (*(*at)++ - '0');
    }
    return part;
}

/* The number, from 1, of the name that the next word is the start of; 0 if there is none. */
static int32_t scan_name(const char **at, const char *const (*names)[2], int32_t count) {
    size_t length = 0;
    while (is_letter((*at)[length])) {
        length++;
    }
    for (int32_t i = 0; length >= NAME_BYTES_MIN && i < count; i++) {
        if (strncasecmp(*at, names[i][0], length) == 0 ||
            strncasecmp(*at, names[i][1], length) == 0) {
            *at += length;
            return i + 1;
        }
    }
    return 0;
}

static Part scan_part(const char **at) {
    if (!is_digit(**at)) {
        return (Part){.value = scan_name(at, MONTHS, ARRAY_LENGTH(MONTHS))};
    }
    Part part = scan_number(at, YEAR_DIGITS);
    if (is_letter(**at)) {
        (void)(accept(at, "st") || accept(at, "nd") || accept(at, "rd") || accept(at, "th"));
    }
    return is_digit(**at) ? (Part){0} : part;
}

/* Returns the gap's first character. */
static char scan_gap(const char **at) {
    char first = **at;
    while (**at && strchr("/-., ", **at)) {
        (*at)++;
    }
    accept(at, "de ");
    return first;
}

static char *put_digits(char *out, int32_t value, int32_t digits) {
    for (int32_t i = digits - 1; i >= 0; i--, value /= 10) {
        out[i] = (char)('0' + value % 10);
    }
    return out + digits;
}

static char *put_field(char *out, char separator, int32_t value) {
    *out = separator;
    return put_digits(out + 1, value, 2);
}

/* Takes AM or PM into account. False if the hour does not go with it. */
static bool scan_half_day(const char **at, int32_t *hour, bool *found) {
    skip_spaces(at);
    bool morning = accept(at, "am") || accept(at, "a.m.");
    *found = morning || accept(at, "pm") || accept(at, "p.m.");
    if (!*found) {
        return true;
    }
    bool valid = *hour >= 1 && *hour <= NOON;
    *hour = *hour % NOON + (morning ? 0 : NOON);
    return valid;
}

/* Outside ISO 8601, 08:00-12:00 is more likely a span of hours, so an offset must follow seconds,
 * UTC or GMT. */
static bool scan_offset(const char **at, bool iso, char *out) {
    skip_spaces(at);
    bool utc = accept(at, "z") || accept(at, "utc") || accept(at, "gmt");
    char sign = **at;
    if (sign != '+' && sign != '-') {
        *out = utc ? 'Z' : '\0';
        return true;
    }
    (*at)++;
    Part hours = scan_number(at, 2);
    bool colon = accept(at, ":");
    Part minutes = scan_number(at, 2);
    put_field(put_field(out, sign, hours.value), ':', minutes.value);
    return (iso || utc) && hours.digits > 0 && hours.value <= OFFSET_HOURS_MAX &&
           minutes.value < 60 && minutes.digits == (colon || minutes.digits ? 2 : 0);
}

/* Writes the rest of the text as in "T08:00:00-03:00" into zeroed memory. */
static bool scan_time(const char *at, bool iso, char *out) {
    Part hour = scan_number(&at, 2);
    bool colon = accept(&at, ":");
    bool marked = colon || accept(&at, "h");
    Part minute = marked ? scan_number(&at, 2) : (Part){0};
    bool has_second = minute.digits > 0 && accept(&at, ":");
    Part second = has_second ? scan_number(&at, 2) : (Part){0};
    bool has_fraction = has_second && (accept(&at, ".") || accept(&at, ","));
    Part fraction = has_fraction ? scan_number(&at, FRACTION_DIGITS_MAX) : (Part){0};
    bool twelve_hour = false;
    bool valid = scan_half_day(&at, &hour.value, &twelve_hour) && (marked || twelve_hour) &&
                 hour.digits > 0 && minute.digits == (colon || minute.digits ? 2 : 0) &&
                 second.digits == (has_second ? 2 : 0) && minute.value < 60 && second.value < 60 &&
                 hour.value * HOUR_S + minute.value + second.value + fraction.value / 1e9 <= DAY_S;
    out =
        put_field(put_field(put_field(out, 'T', hour.value), ':', minute.value), ':', second.value);
    if (fraction.value > 0) {
        *out = '.';
        out = put_digits(out + 1, fraction.value, fraction.digits);
    }
    return valid && scan_offset(&at, iso || has_second, out) && !*at;
}

static void write_iso(char *out, Part year, Part month, Part day, const char *time) {
    year.value += year.digits == 2 ? CENTURY : 0;
    if (year.value >= FIRST_YEAR && month.digits <= 2 && month.value >= 1 && month.value <= 12 &&
        day.digits >= 1 && day.digits <= 2 && day.value >= 1 &&
        day.value <= calendar_month_length(year.value, month.value)) {
        out = put_digits(out, year.value, YEAR_DIGITS);
        out = put_field(put_field(out, '-', month.value), '-', day.value);
        memcpy(out, time, strlen(time) + 1);
    }
}

static bool scan_date(const char **at, Part *parts) {
    if (strspn(*at, "0123456789") == COMPACT_DIGITS) {
        parts[0] = scan_number(at, YEAR_DIGITS);
        parts[1] = scan_number(at, 2);
        parts[2] = scan_number(at, 2);
        return true;
    }
    if (scan_name(at, WEEKDAYS, ARRAY_LENGTH(WEEKDAYS))) {
        accept(at, "-feira");
        scan_gap(at);
    }
    parts[0] = scan_part(at);
    char gap = scan_gap(at);
    parts[1] = scan_part(at);
    bool same_gaps = scan_gap(at) == gap;
    parts[2] = scan_part(at);
    bool named = parts[0].digits == 0 || parts[1].digits == 0;
    /* 30-03-04 could as well open with its year. */
    bool has_year = parts[0].digits == YEAR_DIGITS || parts[2].digits == YEAR_DIGITS || gap != '-';
    return named || (same_gaps && has_year);
}

DateText date_text_parse(const char *text) {
    DateText date = {"", ""};
    Part parts[3];
    char time[ISO_TEXT_BYTES] = "";
    if (!scan_date(&text, parts)) {
        return date;
    }
    if (*text) {
        const char *gap = text;
        accept(&text, ",");
        skip_spaces(&text);
        (void)(accept(&text, "t") || accept(&text, "at ") || accept(&text, "às "));
        if (text == gap || !scan_time(text, parts[0].digits == YEAR_DIGITS, time)) {
            return date;
        }
    }
    if (parts[0].digits == YEAR_DIGITS) {
        write_iso(date.day_first, parts[0], parts[1], parts[2], time);
    } else if (parts[0].digits == 0) {
        write_iso(date.day_first, parts[2], parts[0], parts[1], time);
    } else {
        write_iso(date.day_first, parts[2], parts[1], parts[0], time);
    }
    if (parts[0].digits == YEAR_DIGITS || parts[0].digits == 0 || parts[1].digits == 0) {
        memcpy(date.month_first, date.day_first, sizeof date.month_first);
    } else {
        write_iso(date.month_first, parts[2], parts[0], parts[1], time);
    }
    return date;
}
