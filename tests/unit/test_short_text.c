/* Numbers as the exports and the text write them, against the C library's reading and writing. */
#include "formats/short_text.h"
#include "haulplan/base/random.h"
#include "unit.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 5000 };

TEST(money_is_written_with_the_digits_that_were_summed) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        Money money =
            (Money)(random_next(&random) % 1000000000000000U) >> random_below(&random, 50);
        char expected[64];
        int length = snprintf(expected, sizeof expected, "%" PRId64 ".%04d", money / MONEY_SCALE,
                              (int)(money % MONEY_SCALE));
        while (expected[length - 1] == '0') {
            length--;
        }
        expected[length - (expected[length - 1] == '.')] = '\0';
        unit_context("%s", expected);
        if (!CHECK(strcmp(short_exact(money_to_amount(money)).text, expected) == 0)) {
            return;
        }
    }
}

TEST(any_number_reads_back_as_itself) {
    Random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        double value = ldexp(random_unit(&random) - 0.5, random_below(&random, 200) - 100);
        unit_context("%a", value);
        if (!CHECK(strtod(short_exact(value).text, NULL) == value)) {
            return;
        }
    }
    CHECK(strcmp(short_exact(-0.25).text, "-0.25") == 0);
    CHECK(strcmp(short_exact(INFINITY).text, "") == 0);
    CHECK(strcmp(short_integer(INT64_MIN).text, "-9223372036854775808") == 0);
}

TEST(rounding_carries_and_never_hides_a_gap) {
    CHECK(strcmp(short_money(1.005, false).text, "1.01") == 0);
    CHECK(strcmp(short_money(9.995, true).text, "10.00") == 0);
    CHECK(strcmp(short_money(10, false).text, "10") == 0);
    CHECK(strcmp(short_duration(119.6).text, "2h00") == 0);
    CHECK(strcmp(short_percent(0.0001).text, "<0.1%") == 0);
}
