/* The notation of opening hours: examples, faults, and random rules against a table of hours. */
#include "unit.h"

#include "haulplan/base/random.h"
#include "haulplan/model/opening_hours.h"
#include "haulplan/model/timestamp.h"

#include <string.h>

enum { HOUR = 3600, DAY = 24 * HOUR };

static Instant at(const char *text, TimeZone *zone) {
    Instant instant = 0;
    CHECK(timestamp_parse(text, zone, TIMESTAMP_FROM, &instant));
    return instant;
}

/* The periods of the week from `first_day`, as hours from its start: "8-17 32-41". */
static void check_week(const char *text, const char *first_day, const char *zone_name,
                       const char *expected) {
    Arena arena = {0};
    Error error;
    TimeZone *zone = time_zone_open(zone_name);
    Instant start = at(first_day, zone);
    const OpeningHours *hours = opening_hours_parse(text, &arena, &error);
    Periods periods = {0};
    const char *found = hours ? "" : error.text;
    if (hours) {
        CHECK(opening_hours_expand(hours, zone, (Window){start, start + 7 * DAY}, 99, &arena,
                                   &periods));
        CHECK(periods.items);
    }
    for (int32_t i = 0; periods.items && i < periods.count; i++) {
        found = arena_format(&arena, "%s%s%g-%g", found, i ? " " : "",
                             (double)(periods.items[i].from - start) / HOUR,
                             (double)(periods.items[i].until - start) / HOUR);
    }
    unit_context("'%s' gave '%s'", text, found);
    CHECK(strcmp(found, expected) == 0);
    time_zone_close(zone);
    arena_free(&arena);
}

TEST(the_week_of_christmas) {
    const char *const cases[][2] = {
        {"24/7", "0-168"},
        {"Su off", ""},
        {"24/7; We off", "0-48 72-168"},
        {" mo-TU 6:00-12:00, 13:00-18:00 ;Sa 06:00-12:30;", "6-12 13-18 30-36 37-42 126-132.5"},
        {"Mo 08:00-12:00,12:00-14:00,09:00-10:00", "8-14"},
        {"Su-Mo 22:00-06:00; Tu off", "0-6 22-30 166-168"},
        {"Mo 22:00-26:00; Tu 02:00-02:00", "22-50"},
        {"Mo,We; Fr: 08:00-09:00", "0-24 48-72 104-105 168-168"},
        {"Mo-Th 08:00-09:00; 2030 Dec 25 off", "8-9 32-33 80-81"},
        {"Mo-Th 08:00-09:00; 2031 Dec 25 off; Dec 23,Dec 24 closed", "56-57 80-81"},
        {"Dec 25 off; We 08:00-09:00", "56-57"},
        {"08:00-09:00; Dec 24-28 off", "8-9 152-153"},
        {"08:00-09:00; Dec 25-Jan 02 off", "8-9 32-33"},
        {"08:00-09:00; 2029 Dec 31-2030 Dec 28 off", "152-153"},
        {"Nov-Feb Tu 08:00-09:00; Mar-Oct 08:00-10:00", "32-33"},
        {"Mo-Tu 08:00-09:00, Tu 10:00-11:00", "8-9 32-33 34-35"},
    };
    for (int32_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        check_week(cases[i][0], "2030-12-23", "UTC", cases[i][1]);
    }
}

TEST(a_night_is_shorter_or_longer_when_the_clocks_change) {
    check_week("Sa 22:00-06:00", "2030-03-30", "Europe/Berlin", "22-29");
    check_week("Sa 22:00-06:00", "2030-10-26", "Europe/Berlin", "22-31");
    check_week("Su 02:10-02:50,04:00-05:00", "2030-03-30", "Europe/Berlin", "27-28");
    check_week("Su 01:00-02:30,02:30-04:00", "2030-10-26", "Europe/Berlin", "25-29");
}

TEST(a_fault_is_named_with_its_position) {
    const char *const cases[][2] = {
        {"Mon 08:00-09:00", "1, expected days such as Mo-Fr, a date, or a time such as 08:00"},
        {"Mo-Fx 08:00-09:00", "4, expected Mo, Tu, We, Th, Fr, Sa or Su"},
        {"Mo 8-17", "4, expected a time such as 08:00"},
        {"Mo 08:000-09:00", "4, expected a time such as 08:00"},
        {"08:00", "6, expected '-' and a closing time"},
        {"08:60-09:00", "1, there is no such time of day"},
        {"08:00-48:01", "7, there is no such time of day"},
        {"08:00-09:00 Sa", "13, expected ';' or the end"},
        {"Mo 12:00-13:00 off", "16, expected ';' or the end"},
        {"24/7; PH off", "7, holidays must be given by their dates, as in Dec 25 off"},
        {"2030 Feb 29 off", "10, the month has no such day"},
        {"Dec 26-24 off", "1, the dates end before they start"},
    };
    for (int32_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        Arena arena = {0};
        check_week(cases[i][0], "2030-12-23", "UTC",
                   arena_format(&arena, "at character %s", cases[i][1]));
        arena_free(&arena);
    }
}

/* Returns the text, and notes what it gives each weekday, from Monday. Without hours it is off. */
static const char *random_rules(Random *random, int32_t opens[7], int32_t lasts[7], Arena *arena) {
    const char *const days[] = {"Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"};
    const char *text = "off";
    for (int32_t rules = 1 + random_below(random, 5); rules > 0; rules--) {
        int32_t first = random_below(random, 7);
        int32_t more = random_below(random, 7);
        int32_t from = random_below(random, 24);
        int32_t hours = random_below(random, 25);
        const char *clock =
            hours ? arena_format(arena, "%02d:00-%02d:00", from, (from + hours) % 24) : "off";
        text =
            arena_format(arena, "%s; %s-%s %s", text, days[first], days[(first + more) % 7], clock);
        for (int32_t day = first; day <= first + more; day++) {
            opens[day % 7] = from;
            lasts[day % 7] = hours;
        }
    }
    return text;
}

TEST(random_rules_open_exactly_the_hours_of_their_table) {
    Instant monday = at("2030-03-04", NULL);
    for (uint64_t seed = 0; seed < 500; seed++) {
        Arena arena = {0};
        Random random = {seed};
        int32_t opens[7] = {0};
        int32_t lasts[7] = {0};
        const char *text = random_rules(&random, opens, lasts, &arena);
        unit_context("%s", text);
        Error error;
        Periods periods = {0};
        const OpeningHours *hours = opening_hours_parse(text, &arena, &error);
        bool right =
            CHECK(hours && opening_hours_expand(hours, NULL, (Window){monday, monday + 14 * DAY},
                                                99, &arena, &periods));
        for (int32_t hour = 0; right && periods.items && hour < 14 * 24; hour++) {
            int32_t today = hour / 24 % 7;
            int32_t yesterday = (today + 6) % 7;
            bool open = (hour % 24 >= opens[today] && hour % 24 < opens[today] + lasts[today]) ||
                        hour % 24 + 24 < opens[yesterday] + lasts[yesterday];
            Instant time = monday + hour * HOUR + HOUR / 2;
            int32_t i = periods_find(periods, time);
            right = CHECK_EQUAL(i < periods.count && periods.items[i].from <= time, open);
        }
        for (int32_t i = 1; right && periods.items && i < periods.count; i++) {
            right = CHECK(periods.items[i - 1].until < periods.items[i].from);
        }
        arena_free(&arena);
    }
}
