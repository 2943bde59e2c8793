/* Timestamps and zones, against the C library and against the clock changes that were announced. */
#include "haulplan/base/memory.h"
#include "haulplan/base/random.h"
#include "haulplan/model/timestamp.h"
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static bool reads_as(const char *text, const char *zone_name, TimestampEdge edge, const char *utc) {
    TimeZone *zone = time_zone_open(zone_name);
    Instant instant = 0;
    bool parsed = timestamp_parse(text, zone, edge, &instant);
    time_zone_close(zone);
    unit_context("%s gave %s", text, timestamp_format_utc(instant).text);
    return parsed && strcmp(timestamp_format_utc(instant).text, utc) == 0;
}

TEST(every_accepted_form_names_the_same_moment) {
    const char *forms[] = {"2030-03-04T08:00:00-03:00", "2030-03-04 08:00",
                           "2030-03-04T08:00:00.000",   " 2030-03-04 11:00:00Z ",
                           "2030-03-04t11:00z",         "2030-03-04 16:45+0545",
                           "2030-03-04 08:00:00-03",    "2030-03-04 12:00:00.0000000 +01:00",
                           "2030-03-03T24:00-11:00",    "2030-03-04T07:59:59,5",
                           "20300304T080000",           "20300304T1100Z"};
    for (int i = 0; i < ARRAY_LENGTH(forms); i++) {
        CHECK(reads_as(forms[i], "America/Sao_Paulo", TIMESTAMP_FROM, "2030-03-04T11:00:00Z"));
    }
}

TEST(malformed_timestamps_are_refused) {
    const char *forms[] = {"",
                           "tomorrow",
                           "1900000000",
                           "04/03/2030",
                           "2030-3-4",
                           "2030-0304",
                           "203003-04",
                           "2030030408",
                           "2030-03-04 08:0000",
                           "2030-02-29",
                           "2100-02-29",
                           "2030-13-01",
                           "0000-00-00",
                           "2030-03-04T",
                           "2030-03-04 08",
                           "2030-03-04-08:00",
                           "2030-03-04 24:01",
                           "2030-03-04 08:60",
                           "2030-03-04 08:00:00.",
                           "2030-03-04 08:00 PM",
                           "2030-03-04 08:00+3",
                           "2030-03-04 08:00+25:00",
                           "2030-03-04 08:00+01:00Z"};
    for (int i = 0; i < ARRAY_LENGTH(forms); i++) {
        Instant instant = 0;
        unit_context("%s", forms[i]);
        CHECK(!timestamp_parse(forms[i], NULL, TIMESTAMP_FROM, &instant));
    }
}

TEST(a_date_alone_covers_its_whole_day) {
    CHECK(reads_as("2032-02-29", "Asia/Tokyo", TIMESTAMP_FROM, "2032-02-28T15:00:00Z"));
    CHECK(reads_as("2032-02-29", "Asia/Tokyo", TIMESTAMP_UNTIL, "2032-02-29T14:59:59Z"));
    CHECK(reads_as("9999-12-31 23:59:59.997", "UTC", TIMESTAMP_UNTIL, "9999-12-31T23:59:59Z"));
}

TEST(a_repeated_time_is_the_later_one_only_at_the_end_of_a_window) {
    CHECK(reads_as("2024-10-27 02:30", "Europe/Berlin", TIMESTAMP_FROM, "2024-10-27T00:30:00Z"));
    CHECK(reads_as("2024-10-27 02:30", "Europe/Berlin", TIMESTAMP_UNTIL, "2024-10-27T01:30:00Z"));
    CHECK(reads_as("2018-02-17", "America/Sao_Paulo", TIMESTAMP_UNTIL, "2018-02-18T02:59:59Z"));
}

TEST(a_skipped_time_is_the_next_that_exists) {
    CHECK(reads_as("2024-03-31 02:30", "Europe/Berlin", TIMESTAMP_FROM, "2024-03-31T01:00:00Z"));
    CHECK(reads_as("2024-03-31 02:30", "Europe/Berlin", TIMESTAMP_UNTIL, "2024-03-31T01:00:00Z"));
    CHECK(reads_as("2017-10-15", "America/Sao_Paulo", TIMESTAMP_FROM, "2017-10-15T03:00:00Z"));
    CHECK(reads_as("2011-12-30 12:00", "Pacific/Apia", TIMESTAMP_FROM, "2011-12-30T10:00:00Z"));
}

TEST(only_real_zones_open) {
    const char *names[] = {"",          "Mars/Olympus", "America", "../zoneinfo/UTC", "zone.tab",
                           "localtime", "right/UTC",    "-03:00",  "/etc/localtime"};
    for (int i = 0; i < ARRAY_LENGTH(names); i++) {
        unit_context("%s", names[i]);
        CHECK(time_zone_open(names[i]) == NULL);
    }
}

static bool agrees_with_libc(TimeZone *zone, Instant instant) {
    struct tm parts;
    char local[40];
    char expected[80];
    localtime_r(&(time_t){instant}, &parts);
    strftime(local, sizeof local, "%Y-%m-%dT%H:%M:%S", &parts);
    long minutes = labs(parts.tm_gmtoff) / 60;
    snprintf(expected, sizeof expected, "%s%c%02ld:%02ld", local, parts.tm_gmtoff < 0 ? '-' : '+',
             minutes / 60, minutes % 60);
    unit_context("%s in %s", expected, getenv("TZ"));
    Instant exact = 0;
    Instant first = 0;
    Instant last = 0;
    return CHECK(strcmp(timestamp_format(instant, zone).text, expected) == 0) &&
           CHECK(timestamp_parse(expected, NULL, TIMESTAMP_FROM, &exact) && exact == instant) &&
           CHECK(timestamp_parse(local, zone, TIMESTAMP_FROM, &first) &&
                 timestamp_parse(local, zone, TIMESTAMP_UNTIL, &last) && first <= last &&
                 (first == instant || last == instant));
}

TEST(zones_agree_with_the_c_library_for_thousands_of_years) {
    const char *names[] = {"America/Sao_Paulo", "America/New_York",    "America/Santiago",
                           "America/Nuuk",      "Europe/Dublin",       "Africa/Casablanca",
                           "Asia/Kathmandu",    "Australia/Lord_Howe", "Pacific/Chatham",
                           "Asia/Jerusalem",    "Etc/GMT+3",           "UTC"};
    const int64_t half_hours_a_year = 365 * 48;
    Random random = {1};
    for (int z = 0; z < ARRAY_LENGTH(names); z++) {
        TimeZone *zone = time_zone_open(names[z]);
        CHECK(zone != NULL);
        setenv("TZ", names[z], 1);
        tzset();
        for (int i = 0; i < 6000; i++) {
            int32_t span = (int32_t)half_hours_a_year * (i % 2 ? 80 : 8000);
            if (!agrees_with_libc(zone, (int64_t)random_below(&random, span) * 1800 - i % 3 / 2)) {
                break;
            }
        }
        time_zone_close(zone);
    }
    unsetenv("TZ");
    tzset();
}

TEST(every_day_of_an_era_has_the_date_that_the_c_library_gives) {
    for (int64_t day = -73000; day < 73200; day++) {
        struct tm parts;
        char expected[40];
        gmtime_r(&(time_t){day * 86400}, &parts);
        strftime(expected, sizeof expected, "%Y-%m-%dT%H:%M:%SZ", &parts);
        if (!CHECK(strcmp(timestamp_format_utc(day * 86400).text, expected) == 0)) {
            break;
        }
    }
}
