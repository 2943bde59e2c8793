/* Numbers as people write them. */
#include "unit.h"

#include "formats/read/number_text.h"
#include "haulplan/base/memory.h"
#include "haulplan/base/random.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool same(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

TEST(a_number_is_read_under_each_decimal_mark_that_fits) {
    static const struct {
        const char *text;
        double with_point, with_comma;
        const char *unit;
    } CASES[] = {
        {"12", 12, 12, ""},
        {"12.5", 12.5, NAN, ""},
        {"12,5", NAN, 12.5, ""},
        {"1,250", 1250, 1.25, ""},
        {"0,250", NAN, 0.25, ""},
        {"1234.567", 1234.567, NAN, ""},
        {"1.234.567", NAN, 1234567, ""},
        {"1,234.50", 1234.5, NAN, ""},
        {"1\u00a0234,5", NAN, 1234.5, ""},
        {"1'234.5", 1234.5, NAN, ""},
        {"-R$ 1.234,50", NAN, -1234.5, "R$"},
        {"$-.5", -0.5, NAN, "$"},
        {"\u22123", -3, -3, ""},
        {"12,50 €", NAN, 12.5, "€"},
        {"1.5E+3", 1500, NAN, ""},
        {"30 km", 30, 30, "km"},
    };
    for (int32_t i = 0; i < ARRAY_LENGTH(CASES); i++) {
        unit_context("%s", CASES[i].text);
        NumberText number = number_text_parse(CASES[i].text, true);
        CHECK(same(number.with_point, CASES[i].with_point));
        CHECK(same(number.with_comma, CASES[i].with_comma));
        CHECK(strcmp(number.unit, CASES[i].unit) == 0);
    }
}

TEST(what_is_no_number_has_no_reading) {
    static const char *const TEXTS[] = {"",       "-",     "nan",   "inf",       "1e999",
                                        "0x10",   "1,2,3", "12 34", "1.234,5.6", "--1",
                                        "$5 EUR", "3-4",   "1/2",   "1,234 567"};
    for (int32_t i = 0; i < ARRAY_LENGTH(TEXTS); i++) {
        unit_context("%s", TEXTS[i]);
        NumberText number = number_text_parse(TEXTS[i], true);
        CHECK(isnan(number.with_point) && isnan(number.with_comma));
    }
}

TEST(only_signs_and_known_codes_are_currencies) {
    CHECK(unit_is_currency("R$") && unit_is_currency("€") && unit_is_currency("BRL"));
    CHECK(!unit_is_currency("") && !unit_is_currency("BR") && !unit_is_currency("ca") &&
          !unit_is_currency("%") && !unit_is_currency("$k"));
}

TEST(random_amounts_come_back_from_both_conventions) {
    Random random = {1};
    for (int32_t i = 0; i < 2000; i++) {
        int32_t thousands = 1 + random_below(&random, 999);
        int32_t units = random_below(&random, 1000);
        int32_t cents = random_below(&random, 100);
        double amount = (thousands * 100000.0 + units * 100 + cents) / 100;
        char english[32];
        char portuguese[32];
        snprintf(english, sizeof english, "$%d,%03d.%02d", thousands, units, cents);
        snprintf(portuguese, sizeof portuguese, "%d.%03d,%02d €", thousands, units, cents);
        unit_context("%s", english);
        if (!CHECK(number_text_parse(english, true).with_point == amount) ||
            !CHECK(number_text_parse(portuguese, true).with_comma == amount)) {
            return;
        }
    }
}
