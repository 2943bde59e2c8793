/* The Gregorian calendar, counted in days since 1970-01-01. */
#ifndef HAULPLAN_MODEL_CALENDAR_H
#define HAULPLAN_MODEL_CALENDAR_H

#include <stdint.h>

enum { MINUTE_S = 60, HOUR_S = 3600, DAY_S = 86400 };

/* The calendar, weekdays included, repeats after an era. */
enum { ERA_YEARS = 400, ERA_DAYS = 146097 };

typedef struct Date {
    int64_t year;
    int32_t month, day; /* from 1 */
} Date;

static inline int64_t floor_divide(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

int32_t calendar_month_length(int64_t year, int32_t month);
int64_t calendar_day(Date date);
Date calendar_date(int64_t day);
/* 0 for Sunday. */
int32_t calendar_weekday(int64_t day);

#endif
