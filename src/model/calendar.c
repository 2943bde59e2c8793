/* Converts between dates and day numbers. */
#include "model/calendar.h"

#include <stdbool.h>

enum { EPOCH_YEAR = 1970, EPOCH_WEEKDAY = 4, FEBRUARY = 2 };

static int32_t days_before_month(int64_t year, int32_t month) {
    static const int32_t before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % ERA_YEARS == 0);
    return before[month - 1] + (leap && month > FEBRUARY);
}

static int64_t leap_years_before(int64_t year) {
    return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) +
           floor_divide(year - 1, ERA_YEARS);
}

static int64_t new_years_day(int64_t year) {
    return (year - EPOCH_YEAR) * 365 + leap_years_before(year) - leap_years_before(EPOCH_YEAR);
}

int32_t calendar_month_length(int64_t year, int32_t month) {
    return days_before_month(year, month + 1) - days_before_month(year, month);
}

int64_t calendar_day(Date date) {
    return new_years_day(date.year) + days_before_month(date.year, date.month) + date.day - 1;
}

/* Each of year and month is estimated, at most one too high, and then corrected. */
Date calendar_date(int64_t day) {
    int64_t year = EPOCH_YEAR + floor_divide((day + 2) * ERA_YEARS, ERA_DAYS);
    int64_t in_year = day - new_years_day(year);
    if (in_year < 0) {
        in_year = day - new_years_day(--year);
    }
    int32_t month = (int32_t)(in_year / 31) + 2;
    if (in_year < days_before_month(year, month)) {
        month--;
    }
    return (Date){year, month, (int32_t)in_year - days_before_month(year, month) + 1};
}

int32_t calendar_weekday(int64_t day) {
    return (int32_t)(day + EPOCH_WEEKDAY - floor_divide(day + EPOCH_WEEKDAY, 7) * 7);
}
