/* Reads the system's zone files (TZif, RFC 8536). The C library offers only one zone a process,
 * through the environment, and cannot say that a local time is skipped or occurs twice. */
#include "haulplan/model/time_zone.h"

#include "haulplan/base/memory.h"
#include "model/calendar.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ZONE_FOLDER "/usr/share/zoneinfo"
#define ERA_S ((int64_t)ERA_DAYS * DAY_S)

enum { FILE_BYTES_MAX = 1 << 16, HEADER_BYTES = 44, COUNTS_AT = 20, TYPE_BYTES = 6 };
enum { OFFSET_MAX = 26 * HOUR_S, DEFAULT_CHANGE_TIME = 2 * HOUR_S, RULE_NUMBER_MAX = 999 };

/* It lasts until the next one begins. */
typedef struct Period {
    Instant from;
    int32_t offset;
} Period;

struct TimeZone {
    Period *periods; /* ascending; the first is from -FOREVER */
    int32_t count, capacity;
    Instant repeats_from; /* later times are as they were an era before; FOREVER if never */
};

static void add_period(TimeZone *zone, Instant from, int32_t offset) {
    if (zone->count == 0 || from > zone->periods[zone->count - 1].from) {
        RESERVE(zone->periods, zone->capacity, zone->count + 1);
        zone->periods[zone->count++] = (Period){from, offset};
    }
}

static bool take(const char **text, char wanted) {
    bool found = **text == wanted;
    *text += found;
    return found;
}

static int32_t take_number(const char **text) {
    int32_t number = 0;
    while (isdigit((unsigned char)**text) && number <= RULE_NUMBER_MAX) {
        number = number * 10 + (*(*text)++ - '0');
    }
    return number;
}

/* As in 2, -1 or +5:45. */
static int32_t take_time(const char **text) {
    int32_t sign = take(text, '-') ? -1 : 1;
    take(text, '+');
    int32_t seconds = take_number(text) * HOUR_S;
    seconds += take(text, ':') ? take_number(text) * MINUTE_S : 0;
    seconds += take(text, ':') ? take_number(text) : 0;
    return sign * seconds;
}

/* As in CET or <-03>. */
static void skip_abbreviation(const char **text) {
    if (take(text, '<')) {
        *text += strcspn(*text, ">");
        take(text, '>');
    }
    while (isalpha((unsigned char)**text)) {
        ++*text;
    }
}

/* When the clocks change each year. Week 5 is the last. */
typedef struct Change {
    int32_t month, week, weekday, time;
} Change;

/* As in ,M3.5.0/2. The database's zones use no other form. */
static bool take_change(const char **text, Change *change) {
    if (!take(text, ',') || !take(text, 'M')) {
        return false;
    }
    change->month = take_number(text);
    change->week = take(text, '.') ? take_number(text) : 0;
    change->weekday = take(text, '.') ? take_number(text) : 0;
    change->time = take(text, '/') ? take_time(text) : DEFAULT_CHANGE_TIME;
    return change->month >= 1 && change->month <= 12 && change->week >= 1 && change->week <= 5;
}

static Instant change_in(Change change, int64_t year, int32_t offset_before) {
    int64_t first = calendar_day((Date){year, change.month, 1});
    int32_t day = (change.weekday - calendar_weekday(first) + 7) % 7 + 7 * (change.week - 1);
    day -= day < calendar_month_length(year, change.month) ? 0 : 7;
    return (first + day) * DAY_S + change.time - offset_before;
}

/* Lists an era of the rule that follows the file's last change, as in CET-1CEST,M3.5.0,M10.5.0/3 */
static bool extend_by_rule(TimeZone *zone, const char *rule) {
    skip_abbreviation(&rule);
    int32_t winter = -take_time(&rule);
    if (*rule == '\n' || *rule == '\0') {
        return true;
    }
    skip_abbreviation(&rule);
    int32_t summer = *rule == ',' ? winter + HOUR_S : -take_time(&rule);
    Change start;
    Change end;
    if (!take_change(&rule, &start) || !take_change(&rule, &end)) {
        return false;
    }
    int64_t first_year = calendar_date(max64(zone->periods[zone->count - 1].from, 0) / DAY_S).year;
    int64_t last_year = first_year + ERA_YEARS + 3;
    for (int64_t year = first_year; year <= last_year; year++) {
        Instant starts = change_in(start, year, winter);
        Instant ends = change_in(end, year, summer);
        add_period(zone, min64(starts, ends), starts < ends ? summer : winter);
        add_period(zone, max64(starts, ends), starts < ends ? winter : summer);
    }
    zone->repeats_from = calendar_day((Date){last_year - 1, 1, 1}) * DAY_S;
    return true;
}

/* Signed and big-endian. */
static int64_t number_at(const uint8_t *bytes, int width) {
    uint64_t number = bytes[0] > INT8_MAX ? UINT64_MAX : 0;
    for (int i = 0; i < width; i++) {
        number = number << 8 | bytes[i];
    }
    return (int64_t)number;
}

/* A file has a block with 4-byte times, one with 8-byte times, and then the rule. */
typedef struct Block {
    int64_t changes, types;
    int64_t end; /* in the file */
} Block;

/* Zones that count leap seconds are refused: their times are not Instants. */
static bool read_block(const uint8_t *file, int64_t size, int64_t at, int width, Block *block) {
    enum { UT_FLAGS, STANDARD_FLAGS, LEAP_SECONDS, CHANGES, TYPES, LETTERS, COUNTS };
    if (at + HEADER_BYTES > size || memcmp(file + at, "TZif", 4) != 0) {
        return false;
    }
    int64_t counts[COUNTS];
    for (int i = 0; i < COUNTS; i++) {
        counts[i] = (uint32_t)number_at(file + at + COUNTS_AT + 4 * i, 4);
    }
    *block =
        (Block){counts[CHANGES], counts[TYPES],
                at + HEADER_BYTES + counts[CHANGES] * (width + 1) + counts[TYPES] * TYPE_BYTES +
                    counts[LETTERS] + counts[STANDARD_FLAGS] + counts[UT_FLAGS]};
    return counts[LEAP_SECONDS] == 0 && block->types > 0 && block->end <= size;
}

/* A NUL follows the file's bytes. */
static bool read_periods(TimeZone *zone, const uint8_t *file, int64_t size) {
    Block narrow;
    Block wide;
    if (!read_block(file, size, 0, 4, &narrow) || !read_block(file, size, narrow.end, 8, &wide)) {
        return false;
    }
    const uint8_t *times = file + narrow.end + HEADER_BYTES;
    const uint8_t *type_of = times + 8 * wide.changes;
    const uint8_t *types = type_of + wide.changes;
    add_period(zone, -FOREVER, (int32_t)number_at(types, 4));
    for (int64_t i = 0; i < wide.changes; i++) {
        if (type_of[i] >= wide.types) {
            return false;
        }
        add_period(zone, min64(number_at(times + 8 * i, 8), FOREVER),
                   (int32_t)number_at(types + TYPE_BYTES * type_of[i], 4));
    }
    const char *rule = (const char *)file + wide.end;
    return take(&rule, '\n') && extend_by_rule(zone, rule);
}

/* Without dots a name cannot leave the folder, and the folder's other entries are in lower case. */
static bool is_zone_name(const char *name) {
    for (const char *c = name; *c; c++) {
        if (!isalnum((unsigned char)*c) && !strchr("/_+-", *c)) {
            return false;
        }
    }
    return isupper((unsigned char)*name);
}

static bool read_zone_file(TimeZone *zone, const char *name) {
    Arena arena = {0};
    const char *folder = getenv("TZDIR");
    FILE *file =
        fopen(arena_format(&arena, "%s/%s", folder && *folder ? folder : ZONE_FOLDER, name), "rbe");
    bool read = false;
    if (file) {
        uint8_t *bytes = arena_zeroed(&arena, FILE_BYTES_MAX + 1, 1);
        read = read_periods(zone, bytes, (int64_t)fread(bytes, 1, FILE_BYTES_MAX, file));
        fclose(file);
    } else if (errno == ENOMEM) {
        memory_exhausted();
    }
    arena_free(&arena);
    return read;
}

TimeZone *time_zone_open(const char *name) {
    TimeZone *zone = NEW_ARRAY(TimeZone, 1);
    zone->repeats_from = FOREVER;
    if (strcasecmp(name, "UTC") == 0) {
        add_period(zone, -FOREVER, 0);
    } else if (!is_zone_name(name) || !read_zone_file(zone, name)) {
        time_zone_close(zone);
        return NULL;
    }
    return zone;
}

void time_zone_close(TimeZone *zone) {
    if (zone) {
        free(zone->periods);
        free(zone);
    }
}

/* How far back a time must be moved to fall among the listed periods. */
static Seconds eras_beyond(const TimeZone *zone, Instant instant) {
    return instant <= zone->repeats_from ? 0 : ((instant - zone->repeats_from) / ERA_S + 1) * ERA_S;
}

static int32_t period_at(const TimeZone *zone, Instant instant) {
    int32_t low = 0;
    for (int32_t count = zone->count; count > 1; count -= count / 2) {
        low += zone->periods[low + count / 2].from <= instant ? count / 2 : 0;
    }
    return low;
}

int32_t time_zone_offset(const TimeZone *zone, Instant instant) {
    return zone ? zone->periods[period_at(zone, instant - eras_beyond(zone, instant))].offset : 0;
}

Instant time_zone_resolve(const TimeZone *zone, int64_t local, TimestampEdge edge) {
    if (!zone) {
        return local;
    }
    Seconds shift = eras_beyond(zone, local);
    local -= shift;
    Instant found = FOREVER;
    for (int32_t p = period_at(zone, local - OFFSET_MAX); p < zone->count; p++) {
        const Period *period = &zone->periods[p];
        Instant instant = local - period->offset;
        if (instant < period->from) {
            found = min64(found, period->from);
            break;
        }
        if (p + 1 == zone->count || instant < period[1].from) {
            found = edge == TIMESTAMP_UNTIL ? instant : min64(found, instant);
        }
    }
    return found + shift;
}
