/* Writes numbers. Money and counts, which a large export has by the million, avoid printf. */
#include "formats/short_text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Below this, an amount in ten-thousandths has no more digits than a double keeps. */
#define SMALL_AMOUNT 1e11

/* Returns the end of the digits. */
static char *put_digits(char *at, uint64_t value) {
    if (value >= 10) {
        at = put_digits(at, value / 10);
    }
    *at = (char)('0' + value % 10);
    return at + 1;
}

ShortText short_integer(int64_t value) {
    ShortText made = {{value < 0 ? '-' : '\0'}};
    put_digits(made.text + (value < 0), value < 0 ? -(uint64_t)value : (uint64_t)value);
    return made;
}

static ShortText ten_thousandths(int64_t value) {
    ShortText made = {{value < 0 ? '-' : '\0'}};
    uint64_t size = (uint64_t)llabs(value);
    char *at = put_digits(made.text + (value < 0), size / MONEY_SCALE);
    if (size % MONEY_SCALE) {
        *at++ = '.';
    }
    for (uint64_t rest = size % MONEY_SCALE; rest; rest = rest * 10 % MONEY_SCALE) {
        *at++ = (char)('0' + rest * 10 / MONEY_SCALE);
    }
    return made;
}

ShortText short_exact(double value) {
    if (fabs(value) < SMALL_AMOUNT && round(value * MONEY_SCALE) / MONEY_SCALE == value) {
        return ten_thousandths(llround(value * MONEY_SCALE));
    }
    ShortText made = {""};
    for (int digits = DBL_DIG; isfinite(value) && digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(made.text, sizeof made.text, "%.*g", digits, value);
        if (strtod(made.text, NULL) == value) {
            break;
        }
    }
    return made;
}

ShortText short_money(double amount, bool with_cents) {
    if (!isfinite(amount)) {
        return (ShortText){""};
    }
    Money cents = (money_from_amount(amount) + CENT / 2) / CENT;
    ShortText made = short_integer(cents / 100);
    if (with_cents || cents % 100 != 0) {
        char fraction[] = {'.', (char)('0' + cents / 10 % 10), (char)('0' + cents % 10), '\0'};
        memcpy(made.text + strlen(made.text), fraction, sizeof fraction);
    }
    return made;
}

ShortText short_percent(double share) {
    ShortText made = {""};
    if (isfinite(share)) {
        snprintf(made.text, sizeof made.text, "%.1f%%", 100 * share);
    }
    return share > 0 && strcmp(made.text, "0.0%") == 0 ? (ShortText){"<0.1%"} : made;
}

ShortText short_duration(double minutes) {
    ShortText made = {""};
    if (isfinite(minutes)) {
        long long whole = llround(minutes);
        snprintf(made.text, sizeof made.text, "%lldh%02lld", whole / 60, whole % 60);
    }
    return made;
}

ShortText short_moment(const char *stamp) {
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    ShortText made = {""};
    bool complete = stamp && strlen(stamp) >= strlen("2030-03-04T08:00");
    long month = complete ? strtol(stamp + strlen("2030-"), NULL, 10) : 0;
    if (month >= 1 && month <= 12) {
        snprintf(made.text, sizeof made.text, "%.3s %.2s %.5s", months + 3 * (month - 1),
                 stamp + strlen("2030-03-"), stamp + strlen("2030-03-04T"));
    }
    return made;
}
