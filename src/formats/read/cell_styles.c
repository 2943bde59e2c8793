/* Reads styles.xml, and turns serial days into ISO 8601. */
#include "formats/read/cell_styles.h"

#include "model/calendar.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_IDS = 65536, STYLES_MAX = 1000000, PADDED_DIGITS_MAX = 30 };

/* Excel counts a 29 February 1900, so only the days after it can be trusted. */
enum { FIRST_TRUE_SERIAL = 61, LAST_SERIAL = 2900000 };

/* No duration is this many days, so it is a date whose format shows only its time. */
enum { DURATION_DAYS_MAX = 3650 };

static const Date EPOCH = {1899, 12, 30};

typedef struct StyleReader {
    CellStyles *styles;
    CellStyle *formats; /* by id */
    bool in_formats, in_cell_styles;
} StyleReader;

/* Skips what a format prints as it is, or holds in brackets. [h] and its like are elapsed time. */
static const char *skip_literal(const char *at, CellStyle *style) {
    if (*at == '"' || *at == '[') {
        const char *end = strchrnul(at + 1, *at == '[' ? ']' : '"');
        style->shows_time |= *at == '[' && end > at + 1 && at + 1 + strspn(at + 1, "hHmMsS") == end;
        return *end ? end : end - 1;
    }
    return at[1] ? at + 1 : at;
}

CellStyle cell_style_of_format(const char *format) {
    CellStyle style = {0};
    size_t zeros = strspn(format, "0");
    if (!format[zeros] && zeros <= PADDED_DIGITS_MAX) {
        style.padded_digits = (int8_t)zeros;
    }
    bool has_m = false;
    for (const char *at = format; *at && *at != ';'; at++) {
        int letter = tolower((unsigned char)*at);
        if (strchr("\"[\\_*", letter)) {
            at = skip_literal(at, &style);
        }
        style.shows_date |= letter == 'y' || letter == 'd';
        style.shows_time |= letter == 'h' || letter == 's';
        has_m |= letter == 'm';
    }
    style.shows_date |= has_m && !style.shows_time;
    return style;
}

/* The ids that ECMA-376 reserves, the East Asian and Thai ones included. */
static CellStyle built_in_style(int32_t id) {
    bool time = (id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47) ||
                id == 75 || id == 76 || (id >= 78 && id <= 80);
    bool date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ||
                (id >= 71 && id <= 81);
    return (CellStyle){.shows_date = date && !time, .shows_time = time || id == 22 || id == 77};
}

static void open_element(XmlPart *part, const char *name, const char **attributes) {
    StyleReader *reader = part->context;
    CellStyles *styles = reader->styles;
    long id = strtol(xml_attribute(attributes, "numFmtId"), NULL, 10);
    id = id >= 0 && id < FORMAT_IDS ? id : 0;
    reader->in_formats |= strcmp(name, "numFmts") == 0;
    reader->in_cell_styles |= strcmp(name, "cellXfs") == 0;
    if (reader->in_formats && strcmp(name, "numFmt") == 0) {
        reader->formats[id] = cell_style_of_format(xml_attribute(attributes, "formatCode"));
    } else if (reader->in_cell_styles && strcmp(name, "xf") == 0) {
        if (styles->count == STYLES_MAX) {
            xml_part_damaged(part, "it has too many styles");
            return;
        }
        RESERVE(styles->styles, styles->capacity, styles->count + 1);
        styles->styles[styles->count++] = reader->formats[id];
    }
}

static void close_element(XmlPart *part, const char *name) {
    StyleReader *reader = part->context;
    reader->in_formats &= strcmp(name, "numFmts") != 0;
    reader->in_cell_styles &= strcmp(name, "cellXfs") != 0;
}

CellStyle *cell_styles_built_in(void) {
    CellStyle *formats = NEW_ARRAY(CellStyle, FORMAT_IDS);
    for (int32_t id = 0; id <= UINT8_MAX; id++) {
        formats[id] = built_in_style(id);
    }
    return formats;
}

bool cell_styles_read(CellStyles *styles, zip_t *archive, const char *path, Error *error) {
    StyleReader reader = {.styles = styles, .formats = cell_styles_built_in()};
    XmlPart part = {
        .context = &reader, .open = open_element, .close = close_element, .error = error};
    bool read = xml_part_read(archive, path, &part);
    free(reader.formats);
    return read;
}

/* A day shown without a time stays a date alone, which ends a window at the day's end. */
static int write_date(bool from_1904, CellStyle style, double serial, CellText *buffer) {
    int64_t seconds = llround(serial * DAY_S);
    Date epoch = from_1904 ? (Date){1904, 1, 1} : EPOCH;
    Date date = calendar_date(calendar_day(epoch) + seconds / DAY_S);
    int time = (int)(seconds % DAY_S);
    int length =
        snprintf(buffer->text, sizeof buffer->text, "%04d-%02d-%02dT%02d:%02d:%02d", (int)date.year,
                 date.month, date.day, time / HOUR_S, time % HOUR_S / MINUTE_S, time % MINUTE_S);
    return time == 0 && !style.shows_time ? (int)strlen("2030-03-04") : length;
}

CellStyle cell_styles_get(const CellStyles *styles, int64_t index) {
    return index >= 0 && index < styles->count ? styles->styles[index] : (CellStyle){0};
}

SheetCell cell_of_number(double number, CellStyle style, bool from_1904, CellText *buffer) {
    SheetCell cell = {.type = SHEET_NUMBER, .text = buffer->text, .number = number};
    bool temporal = (style.shows_date || style.shows_time) && number >= 0 && number <= LAST_SERIAL;
    if (temporal && number >= (style.shows_date ? FIRST_TRUE_SERIAL : DURATION_DAYS_MAX)) {
        cell.type = SHEET_DATE;
        cell.length = write_date(from_1904, style, number, buffer);
    } else if (temporal) {
        int64_t minutes = llround(number * DAY_S / MINUTE_S);
        cell.type = SHEET_TIME;
        cell.length = snprintf(buffer->text, sizeof buffer->text, "%" PRId64 ":%02" PRId64,
                               minutes / 60, minutes % 60);
    } else if (number == floor(number) && fabs(number) < 1e18) {
        cell.length = snprintf(buffer->text, sizeof buffer->text, "%0*" PRId64, style.padded_digits,
                               (int64_t)number);
    } else {
        cell.length = snprintf(buffer->text, sizeof buffer->text, "%.15g", number);
    }
    return cell;
}

/* The seconds in 01:30:00.5 or in P1DT1H30M; NAN for anything else. */
static double iso_seconds(const char *text) {
    bool duration = *text == 'P';
    bool in_time = !duration;
    double seconds = 0;
    double clock_unit = HOUR_S;
    for (const char *at = text + duration; *at;) {
        in_time |= *at == 'T';
        at += *at == 'T';
        char *end = NULL;
        double amount = strtod(at, &end);
        if (!isdigit((unsigned char)*at) ||
            (duration && !strchr(in_time ? "HMS" : "D", *end ? *end : '?')) ||
            (!duration && ((*end && *end != ':') || clock_unit < 1))) {
            return NAN;
        }
        double unit = *end == 'D' ? DAY_S : *end == 'H' ? HOUR_S : *end == 'M' ? MINUTE_S : 1;
        seconds += amount * (duration ? unit : clock_unit);
        clock_unit /= MINUTE_S;
        at = end + (*end != '\0');
    }
    return seconds;
}

/* The serial day of the date that the text opens with, or -1. */
static int64_t iso_day(const char *text) {
    static const char FORM[] = "0000-00-00";
    for (size_t i = 0; FORM[i]; i++) {
        if (FORM[i] == '-' ? text[i] != '-' : !isdigit((unsigned char)text[i])) {
            return -1;
        }
    }
    Date date = {strtol(text, NULL, 10), (int32_t)strtol(text + strlen("0000-"), NULL, 10),
                 (int32_t)strtol(text + strlen("0000-00-"), NULL, 10)};
    bool valid = date.month >= 1 && date.month <= 12 && date.day >= 1 &&
                 date.day <= calendar_month_length(date.year, date.month);
    return valid ? calendar_day(date) - calendar_day(EPOCH) : -1;
}

SheetCell cell_of_iso_text(const char *text, CellStyle style, CellText *buffer) {
    /* Writers close it with a Z, but a sheet has no zone, and shows the time as it is written. */
    char plain[sizeof buffer->text];
    snprintf(plain, sizeof plain, "%.*s", (int)strcspn(text, "Z"), text);
    int64_t day = iso_day(plain);
    double seconds = iso_seconds(day >= 0 ? plain + strlen("0000-00-00") : plain);
    if (!(seconds / DAY_S <= LAST_SERIAL)) {
        return sheet_cell_of(SHEET_TEXT, text);
    }
    /* Excel starts a time of day on either of the last two days of 1899. */
    bool is_date = day >= FIRST_TRUE_SERIAL && (style.shows_date || !style.shows_time);
    bool elapsed = day > 0 && day < FIRST_TRUE_SERIAL;
    CellStyle shown = {.shows_date = is_date, .shows_time = !is_date || style.shows_time};
    return cell_of_number((double)(day < 0 ? 0 : day - elapsed) + seconds / DAY_S, shown, false,
                          buffer);
}
