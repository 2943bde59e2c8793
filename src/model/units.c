/* Conversions between the database's decimals and the model's integers. */
#include "haulplan/model/units.h"

#include <float.h>
#include <math.h>

enum { SECONDS_PER_MINUTE = 60 };

/* 1.00005 is stored a little below itself, so a value within a few last places of a half is one. */
static int64_t scale_and_round(double value, int64_t scale, int64_t most) {
    if (!(value * (double)scale < (double)most)) {
        return most;
    }
    int64_t whole = (int64_t)value;
    double tolerance = 4 * DBL_EPSILON * value * (double)scale;
    double fraction = (value - (double)whole) * (double)scale;
    return whole * scale + (int64_t)(fraction + 0.5 + (tolerance < 0.01 ? tolerance : 0.01));
}

Money money_from_amount(double amount) { return scale_and_round(amount, MONEY_SCALE, WEIGHT_MAX); }

Seconds seconds_from_minutes(double minutes) {
    return scale_and_round(minutes, SECONDS_PER_MINUTE, DURATION_MAX);
}

double money_to_amount(Money money) {
    if (money == UNKNOWN) {
        return NAN;
    }
    if (money < (Money)1 << DBL_MANT_DIG) {
        return (double)money / MONEY_SCALE;
    }
    /* The integer itself no longer fits a double, but its whole part does. */
    int64_t whole = money / MONEY_SCALE;
    return (double)whole + (double)(money % MONEY_SCALE) / MONEY_SCALE;
}

double seconds_to_minutes(Seconds seconds) {
    return seconds == UNKNOWN ? NAN : (double)seconds / SECONDS_PER_MINUTE;
}
