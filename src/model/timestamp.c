/* Parses and writes ISO 8601 timestamps, without the C library's slow formatted input and output.
 */
#include "haulplan/model/timestamp.h"

#include "haulplan/model/time_zone.h"
#include "model/calendar.h"

#include <stdlib.h>

enum { OFFSET_HOURS_MAX = 18, YEAR_DIGITS = 4 };

typedef struct TimestampScanner {
    const char *next;
    bool failed;
} TimestampScanner;

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool accept(TimestampScanner *scanner, char wanted) {
    bool found = *scanner->next == wanted;
    scanner->next += found;
    return found;
}

/* ISO 8601 has an extended form, as in 08:00:00, and a basic one without separators. */
static bool accept_separator(TimestampScanner *scanner, char separator, bool extended) {
    return extended ? accept(scanner, separator) : is_digit(*scanner->next);
}

static void skip_spaces(TimestampScanner *scanner) {
    while (*scanner->next == ' ' || (*scanner->next >= '\t' && *scanner->next <= '\r')) {
        scanner->next++;
    }
}

/* Gives `least` if it fails. */
static int32_t scan_number(TimestampScanner *scanner, int digits, int32_t least, int32_t most) {
    int32_t number = 0;
    for (; digits > 0 && is_digit(*scanner->next); digits--) {
        number = number * 10 + (*scanner->next++ - '0');
    }
    bool valid = digits == 0 && number >= least && number <= most;
    scanner->failed |= !valid;
    return valid ? number : least;
}

static int64_t scan_day(TimestampScanner *scanner) {
    Date date = {.year = scan_number(scanner, YEAR_DIGITS, 1, 9999)};
    bool extended = accept(scanner, '-');
    date.month = scan_number(scanner, 2, 1, 12);
    scanner->failed |= !accept_separator(scanner, '-', extended);
    date.day = scan_number(scanner, 2, 1, calendar_month_length(date.year, date.month));
    return calendar_day(date);
}

/* Seconds since midnight; 24:00 is the day's end. A fraction is rounded into the window. */
static int32_t scan_time(TimestampScanner *scanner, TimestampEdge edge) {
    int32_t time = scan_number(scanner, 2, 0, 24) * HOUR_S;
    bool extended = accept(scanner, ':');
    time += scan_number(scanner, 2, 0, 59) * MINUTE_S;
    bool fraction = false;
    if (accept_separator(scanner, ':', extended)) {
        time += scan_number(scanner, 2, 0, 59);
        if (accept(scanner, '.') || accept(scanner, ',')) {
            scanner->failed |= !is_digit(*scanner->next);
            while (is_digit(*scanner->next)) {
                fraction |= *scanner->next++ != '0';
            }
        }
    }
    scanner->failed |= time + fraction > DAY_S;
    return time + (fraction && edge == TIMESTAMP_FROM);
}

/* As in -03, -0300 or -03:00. False if there is none. */
static bool scan_offset(TimestampScanner *scanner, int32_t *offset) {
    bool west = accept(scanner, '-');
    if (!west && !accept(scanner, '+')) {
        return false;
    }
    int32_t seconds = scan_number(scanner, 2, 0, OFFSET_HOURS_MAX) * HOUR_S;
    if (accept(scanner, ':') || is_digit(*scanner->next)) {
        seconds += scan_number(scanner, 2, 0, 59) * MINUTE_S;
    }
    *offset = west ? -seconds : seconds;
    return true;
}

bool timestamp_parse(const char *text, TimeZone *zone, TimestampEdge edge, Instant *instant) {
    TimestampScanner scanner = {text, false};
    skip_spaces(&scanner);
    int64_t local = scan_day(&scanner) * DAY_S;
    int32_t offset = 0;
    bool has_offset = false;
    if (accept(&scanner, 'T') || accept(&scanner, 't') ||
        (accept(&scanner, ' ') && is_digit(*scanner.next))) {
        local += scan_time(&scanner, edge);
        skip_spaces(&scanner);
        has_offset = scan_offset(&scanner, &offset);
    } else if (edge == TIMESTAMP_UNTIL) {
        local += DAY_S - 1;
    }
    has_offset = has_offset || accept(&scanner, 'Z') || accept(&scanner, 'z');
    skip_spaces(&scanner);
    if (scanner.failed || *scanner.next) {
        return false;
    }
    *instant = has_offset ? local - offset : time_zone_resolve(zone, local, edge);
    return true;
}

static char *put_field(char *out, char separator, int32_t value) {
    out[0] = separator;
    out[1] = (char)('0' + value / 10);
    out[2] = (char)('0' + value % 10);
    return out + 3;
}

static char *put_year(char *out, int64_t year) {
    if (year < 0) {
        *out++ = '-';
        year = -year;
    }
    int digits = YEAR_DIGITS;
    for (int64_t rest = year / 10000; rest > 0; rest /= 10) {
        digits++;
    }
    for (int i = digits - 1; i >= 0; i--, year /= 10) {
        out[i] = (char)('0' + year % 10);
    }
    return out + digits;
}

static char *put_local(char *out, int64_t local) {
    int64_t day = floor_divide(local, DAY_S);
    int32_t time = (int32_t)(local - day * DAY_S);
    Date date = calendar_date(day);
    out = put_year(out, date.year);
    out = put_field(out, '-', date.month);
    out = put_field(out, '-', date.day);
    out = put_field(out, 'T', time / HOUR_S);
    out = put_field(out, ':', time / MINUTE_S % 60);
    return put_field(out, ':', time % MINUTE_S);
}

/* The form has no room for the seconds of old offsets, so the local time takes them up. */
TimestampText timestamp_format(Instant instant, TimeZone *zone) {
    TimestampText stamp = {{0}};
    int32_t minutes = time_zone_offset(zone, instant) / MINUTE_S;
    char *out = put_local(stamp.text, instant + minutes * MINUTE_S);
    out = put_field(out, minutes < 0 ? '-' : '+', abs(minutes) / 60);
    put_field(out, ':', abs(minutes) % 60);
    return stamp;
}

TimestampText timestamp_format_utc(Instant instant) {
    TimestampText stamp = {{0}};
    *put_local(stamp.text, instant) = 'Z';
    return stamp;
}
