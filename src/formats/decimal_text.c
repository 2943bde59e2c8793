/* Writes numbers. Money and counts, which a large export has by the million, avoid printf. */
#include "formats/decimal_text.h"

#include "haulplan/units.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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

DecimalText decimal_integer(int64_t value) {
    DecimalText made = {{value < 0 ? '-' : '\0'}};
    put_digits(made.text + (value < 0), value < 0 ? -(uint64_t)value : (uint64_t)value);
    return made;
}

static DecimalText ten_thousandths(int64_t value) {
    DecimalText made = {{value < 0 ? '-' : '\0'}};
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

DecimalText decimal_exact(double value) {
    if (fabs(value) < SMALL_AMOUNT && round(value * MONEY_SCALE) / MONEY_SCALE == value) {
        return ten_thousandths(llround(value * MONEY_SCALE));
    }
    DecimalText made = {""};
    for (int digits = DBL_DIG; isfinite(value) && digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(made.text, sizeof made.text, "%.*g", digits, value);
        if (strtod(made.text, NULL) == value) {
            break;
        }
    }
    return made;
}
