/* The model's units. Money and time are integers, so that sums are exact. */
#ifndef HAULPLAN_MODEL_UNITS_H
#define HAULPLAN_MODEL_UNITS_H

#include <stdbool.h>
#include <stdint.h>

typedef int64_t Money;   /* ten-thousandths of the currency; never negative */
typedef int64_t Seconds; /* a duration; never negative */
typedef int64_t Instant; /* seconds since 1970-01-01T00:00:00Z */
typedef int64_t Weight;  /* what the objective counts: Money or Seconds */

enum { MONEY_SCALE = 10000 };

/* A Money, Seconds or Weight that the data does not give. A double uses NAN. */
#define UNKNOWN ((int64_t)-1)

/* No plan of an accepted problem weighs more, which leaves solvers room for penalties. */
#define WEIGHT_MAX ((Weight)1 << 59)

/* Later than any timestamp and longer than any route, yet safe to add and subtract. */
#define FOREVER ((int64_t)1 << 56)

/* The longest leg or handling time that the input may give: ten years. */
#define DURATION_MAX ((Seconds)3650 * 24 * 3600)

/* Both ends are included. An open end is -FOREVER or FOREVER. */
typedef struct Window {
    Instant from, until;
} Window;

#define WINDOW_OPEN ((Window){-FOREVER, FOREVER})

static inline bool window_is_open(Window window) {
    return window.from == -FOREVER && window.until == FOREVER;
}

/* These round half away from zero, taking the double for the decimal that it was written as. The
 * value must not be negative; one too large gives WEIGHT_MAX or DURATION_MAX. */
Money money_from_amount(double amount);
Seconds seconds_from_minutes(double minutes);

/* These give NAN for UNKNOWN. */
double money_to_amount(Money money);
double seconds_to_minutes(Seconds seconds);

/* The sum, or UNKNOWN if either is. */
static inline int64_t add_known(int64_t a, int64_t b) {
    return a == UNKNOWN || b == UNKNOWN ? UNKNOWN : a + b;
}

static inline int64_t min64(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t max64(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int32_t min32(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t max32(int32_t a, int32_t b) { return a > b ? a : b; }

/* -1, 0 or 1, for qsort. */
static inline int compare64(int64_t a, int64_t b) { return (a > b) - (a < b); }

/* For qsort on an array of doubles. */
static inline int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The greatest common divisor. Neither weight may be negative. */
static inline Weight common_divisor(Weight a, Weight b) {
    while (b != 0) {
        Weight remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

#endif
