/* Parses the notation into rules, and lays them out on a zone's calendar.
 *
 * A period belongs to the day on which it starts, so "Su off" does not cut short Saturday night. */
#include "haulplan/model/opening_hours.h"

#include "model/calendar.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { WEEK_DAYS = 7, MONTHS = 12, EVERY_WEEKDAY = (1 << WEEK_DAYS) - 1, LEAP_YEAR = 2000 };

/* Both ends are included. Without years it recurs, and may run over the new year. */
typedef struct DateRange {
    Date first, last;
    const struct DateRange *next;
} DateRange;

/* Seconds after the day's midnight, by the clock. It may end on the next day. */
typedef struct ClockRange {
    int32_t opens, closes;
    const struct ClockRange *next;
} ClockRange;

/* The last rule, which leads to those before it. */
struct OpeningHours {
    const DateRange *dates;   /* NULL: any date */
    uint32_t weekdays;        /* bit 0 is Sunday */
    const ClockRange *clocks; /* NULL: off */
    bool adds;                /* it follows a comma, so earlier rules still count on its days */
    const OpeningHours *earlier;
};

typedef struct HoursParser {
    const char *text, *next;
    Arena *arena;
    Error *error;
} HoursParser;

/* All that comes before a fault is ASCII, so bytes count as characters. */
static bool fault_at(const HoursParser *parser, const char *at, const char *complaint) {
    return FAIL(parser->error, ERROR_INPUT, "at character %d, %s", (int)(at - parser->text) + 1,
                complaint);
}

static const char *peek(HoursParser *parser) {
    parser->next += strspn(parser->next, " \t\r\n");
    return parser->next;
}

static bool take_mark(HoursParser *parser, char mark) {
    bool found = *peek(parser) == mark;
    parser->next += found;
    return found;
}

static bool take_word(HoursParser *parser, const char *word) {
    size_t length = strlen(word);
    bool found = strncasecmp(peek(parser), word, length) == 0 &&
                 !isalpha((unsigned char)parser->next[length]);
    parser->next += found ? length : 0;
    return found;
}

/* Its index, or -1. */
static int32_t take_name(HoursParser *parser, const char *const *names, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        if (take_word(parser, names[i])) {
            return i;
        }
    }
    return -1;
}

static int32_t take_weekday(HoursParser *parser) {
    static const char *const names[] = {"Su", "Mo", "Tu", "We", "Th", "Fr", "Sa"};
    return take_name(parser, names, WEEK_DAYS);
}

/* From 1, or 0. */
static int32_t take_month(HoursParser *parser) {
    static const char *const names[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                        "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    return take_name(parser, names, MONTHS) + 1;
}

static size_t digits_at(const char *text) { return strspn(text, "0123456789"); }

static int32_t take_number(HoursParser *parser) {
    char *end = NULL;
    long number = strtol(parser->next, &end, 10);
    parser->next = end;
    return (int32_t)number;
}

/* These look ahead in a copy of the parser. */

static bool sees_clock(HoursParser parser) {
    size_t digits = digits_at(peek(&parser));
    return digits >= 1 && digits <= 2 && parser.next[digits] == ':' &&
           digits_at(parser.next + digits + 1) > 0;
}

static bool sees_day(HoursParser parser) {
    size_t digits = digits_at(peek(&parser));
    return digits >= 1 && digits <= 2 && !sees_clock(parser) && parser.next[digits] != '/';
}

static bool sees_date(HoursParser parser) {
    parser.next += digits_at(peek(&parser)) == 4 ? 4 : 0;
    return take_month(&parser) > 0;
}

static bool sees_weekday(HoursParser parser) { return take_weekday(&parser) >= 0; }

/* Takes a comma only if more of the same list follows it. Any other comma starts a rule. */
static bool list_goes_on(HoursParser *parser, bool (*sees_item)(HoursParser parser)) {
    HoursParser ahead = *parser;
    return take_mark(&ahead, ',') && sees_item(ahead) && take_mark(parser, ',');
}

static bool parse_day(HoursParser *parser, Date *date) {
    const char *at = peek(parser);
    date->day = take_number(parser);
    int32_t length = calendar_month_length(date->year ? date->year : LEAP_YEAR, date->month);
    return (date->day >= 1 && date->day <= length) ||
           fault_at(parser, at, "the month has no such day");
}

/* A year or a day that is left out is 0. */
static bool parse_date(HoursParser *parser, Date *date) {
    *date = (Date){.year = digits_at(peek(parser)) == 4 ? take_number(parser) : 0};
    date->month = take_month(parser);
    return !sees_day(*parser) || parse_day(parser, date);
}

static int64_t date_order(Date date) { return (date.year * 16 + date.month) * 32 + date.day; }

static bool parse_date_range(HoursParser *parser, DateRange *range) {
    const char *at = peek(parser);
    if (!parse_date(parser, &range->first)) {
        return false;
    }
    Date *last = &range->last;
    *last = range->first;
    if (take_mark(parser, '-')) {
        bool same_month = range->first.day && sees_day(*parser);
        if (!same_month && !sees_date(*parser)) {
            return fault_at(parser, parser->next, "expected a date such as Dec 26");
        }
        if (!(same_month ? parse_day(parser, last) : parse_date(parser, last))) {
            return false;
        }
        if (same_month && last->day < range->first.day) {
            return fault_at(parser, at, "the dates end before they start");
        }
    }
    last->day = last->day ? last->day : 31;
    if (last->year && !range->first.year) {
        return fault_at(parser, at, "the first date needs a year, since the last has one");
    }
    if (range->first.year && !last->year) {
        last->year = range->first.year;
        last->year += date_order(*last) < date_order(range->first);
    }
    return !last->year || date_order(range->first) <= date_order(*last) ||
           fault_at(parser, at, "the dates end before they start");
}

static bool parse_dates(HoursParser *parser, OpeningHours *rule) {
    do {
        DateRange *range = arena_zeroed(parser->arena, 1, sizeof *range);
        range->next = rule->dates;
        rule->dates = range;
        if (!parse_date_range(parser, range)) {
            return false;
        }
    } while (list_goes_on(parser, sees_date));
    take_mark(parser, ':');
    return true;
}

static bool parse_weekdays(HoursParser *parser, OpeningHours *rule) {
    rule->weekdays = 0;
    do {
        int32_t day = take_weekday(parser);
        int32_t last = take_mark(parser, '-') ? take_weekday(parser) : day;
        if (last < 0) {
            return fault_at(parser, parser->next, "expected Mo, Tu, We, Th, Fr, Sa or Su");
        }
        for (rule->weekdays |= 1U << last; day != last; day = (day + 1) % WEEK_DAYS) {
            rule->weekdays |= 1U << day;
        }
    } while (list_goes_on(parser, sees_weekday));
    take_mark(parser, ':');
    return true;
}

static bool parse_clock(HoursParser *parser, int32_t latest, int32_t *time) {
    const char *at = peek(parser);
    if (!sees_clock(*parser) || digits_at(at + digits_at(at) + 1) != 2) {
        return fault_at(parser, at, "expected a time such as 08:00");
    }
    int32_t hours = take_number(parser);
    parser->next++;
    int32_t minutes = take_number(parser);
    *time = hours * HOUR_S + minutes * MINUTE_S;
    return (minutes < 60 && *time <= latest) ||
           fault_at(parser, at, "there is no such time of day");
}

static bool parse_clocks(HoursParser *parser, OpeningHours *rule) {
    do {
        ClockRange *range = arena_zeroed(parser->arena, 1, sizeof *range);
        if (!parse_clock(parser, DAY_S - 1, &range->opens)) {
            return false;
        }
        if (!take_mark(parser, '-')) {
            return fault_at(parser, parser->next, "expected '-' and a closing time");
        }
        if (!parse_clock(parser, 2 * DAY_S, &range->closes)) {
            return false;
        }
        range->closes += range->closes <= range->opens ? DAY_S : 0;
        range->next = rule->clocks;
        rule->clocks = range;
    } while (list_goes_on(parser, sees_clock));
    return true;
}

static bool refuse_holidays(HoursParser parser) {
    const char *at = peek(&parser);
    return !(take_word(&parser, "PH") || take_word(&parser, "SH")) ||
           fault_at(&parser, at, "holidays must be given by their dates, as in Dec 25 off");
}

static bool parse_rule(HoursParser *parser, OpeningHours *rule) {
    static const ClockRange all_day = {0, DAY_S, NULL};
    const char *start = peek(parser);
    if ((sees_date(*parser) && !parse_dates(parser, rule)) ||
        (sees_weekday(*parser) && !parse_weekdays(parser, rule)) || !refuse_holidays(*parser)) {
        return false;
    }
    bool names_days = parser->next != start;
    if (take_word(parser, "off") || take_word(parser, "closed")) {
        rule->adds = false;
        return true;
    }
    if (take_word(parser, "24/7") || take_word(parser, "open") ||
        (names_days && strchr(";,", *peek(parser)))) {
        rule->clocks = &all_day;
        return true;
    }
    if (!names_days && digits_at(parser->next) == 0) {
        return fault_at(parser, parser->next,
                        "expected days such as Mo-Fr, a date, or a time such as 08:00");
    }
    return parse_clocks(parser, rule);
}

const OpeningHours *opening_hours_parse(const char *text, Arena *arena, Error *error) {
    HoursParser parser = {text, text, arena, error};
    const OpeningHours *earlier = NULL;
    for (bool adds = false;;) {
        OpeningHours *rule = arena_zeroed(arena, 1, sizeof *rule);
        *rule = (OpeningHours){.weekdays = EVERY_WEEKDAY, .adds = adds, .earlier = earlier};
        if (!parse_rule(&parser, rule)) {
            return NULL;
        }
        earlier = rule;
        adds = take_mark(&parser, ',');
        bool separated = adds || take_mark(&parser, ';');
        if (!adds && !*peek(&parser)) {
            return rule;
        }
        if (!separated) {
            fault_at(&parser, parser.next, "expected ';' or the end");
            return NULL;
        }
    }
}

static bool range_holds(const DateRange *range, Date date) {
    date.year = range->first.year ? date.year : 0;
    bool from_first = date_order(date) >= date_order(range->first);
    bool until_last = date_order(date) <= date_order(range->last);
    bool wraps = date_order(range->first) > date_order(range->last);
    return wraps ? from_first || until_last : from_first && until_last;
}

static bool names_day(const OpeningHours *rule, Date date, int32_t weekday) {
    bool dated = !rule->dates;
    for (const DateRange *range = rule->dates; range && !dated; range = range->next) {
        dated = range_holds(range, date);
    }
    return dated && rule->weekdays >> weekday & 1;
}

typedef struct WindowList {
    Window *items;
    int32_t count, capacity;
} WindowList;

static int compare_starts(const void *left, const void *right) {
    return compare64(((const Window *)left)->from, ((const Window *)right)->from);
}

/* A time that occurs twice is the first, whether it opens or closes, so that periods still touch.
 */
static void list_day(const OpeningHours *hours, const TimeZone *zone, int64_t day,
                     WindowList *list) {
    Date date = calendar_date(day);
    list->count = 0;
    for (const OpeningHours *rule = hours; rule; rule = rule->earlier) {
        if (!names_day(rule, date, calendar_weekday(day))) {
            continue;
        }
        for (const ClockRange *range = rule->clocks; range; range = range->next) {
            RESERVE(list->items, list->capacity, list->count + 1);
            list->items[list->count++] =
                (Window){time_zone_resolve(zone, day * DAY_S + range->opens, TIMESTAMP_FROM),
                         time_zone_resolve(zone, day * DAY_S + range->closes, TIMESTAMP_FROM)};
        }
        if (!rule->adds) {
            break;
        }
    }
    if (list->count > 1) {
        qsort(list->items, (size_t)list->count, sizeof *list->items, compare_starts);
    }
}

/* They come in the order of their starts. */
static void add_period(WindowList *all, Window period) {
    Window *last = all->count > 0 ? &all->items[all->count - 1] : NULL;
    if (last && period.from <= last->until) {
        last->until = max64(last->until, period.until);
    } else {
        RESERVE(all->items, all->capacity, all->count + 1);
        all->items[all->count++] = period;
    }
}

bool opening_hours_expand(const OpeningHours *hours, const TimeZone *zone, Window span,
                          int32_t most, Arena *arena, Periods *periods) {
    enum { DAYS_AROUND = 3 }; /* a period may last two days, and a zone be a day from UTC */
    WindowList all = {0};
    WindowList today = {0};
    int64_t last_day = floor_divide(span.until, DAY_S) + DAYS_AROUND;
    for (int64_t day = floor_divide(span.from, DAY_S) - DAYS_AROUND;
         day <= last_day && all.count <= most; day++) {
        list_day(hours, zone, day, &today);
        for (int32_t i = 0; i < today.count; i++) {
            Window inside = window_overlap(today.items[i], span);
            if (today.items[i].from < today.items[i].until && inside.from <= inside.until) {
                add_period(&all, inside);
            }
        }
    }
    Window *items = arena_zeroed(arena, (size_t)all.count, sizeof *items);
    for (int32_t i = 0; i < all.count; i++) {
        items[i] = all.items[i];
    }
    *periods = (Periods){items, all.count};
    free(all.items);
    free(today.items);
    return periods->count <= most;
}
