/* Reads a number under both conventions, and leaves the choice to its column. */
#include "formats/read/number_text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { NUMBER_BYTES = 80, GROUP_DIGITS = 3, EXACT_DIGITS = 15, ASCII_END = 0x80 };
enum { MINUS_SIGN = 0x2212, RIGHT_QUOTE = 0x2019 };

#define DIGITS "0123456789"
#define CURRENCY_CODES                                                                             \
    " AED AOA ARS AUD BGN BOB BRL CAD CHF CLP CNY COP CZK DKK EUR GBP HKD HUF IDR ILS INR JPY"     \
    " KES KRW MAD MXN MYR MZN NGN NOK NZD PEN PHP PLN PYG RON RUB SAR SEK SGD THB TRY UAH USD"     \
    " UYU VND ZAR kr zł Kč "

bool unit_is_currency(const char *unit) {
    size_t length = strlen(unit);
    const char *code = length > 0 && !strchr(unit, ' ') ? strstr(CURRENCY_CODES, unit) : NULL;
    if (code && code[-1] == ' ' && code[length] == ' ') {
        return true;
    }
    const char *sign = unit + strspn(unit, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    int32_t character = 0;
    ssize_t width = utf8proc_iterate((const uint8_t *)sign, -1, &character);
    return width > 0 && utf8proc_category(character) == UTF8PROC_CATEGORY_SC && !sign[width];
}

/* Gives every kind of space, minus and apostrophe its ASCII form. False if it is too long. */
static bool simplify(const char *text, char *simple) {
    size_t length = 0;
    while (*text) {
        int32_t character = (uint8_t)*text;
        ssize_t width =
            character < ASCII_END ? 1 : utf8proc_iterate((const uint8_t *)text, -1, &character);
        if (width < 0 || length + (size_t)width >= NUMBER_BYTES) {
            return false;
        }
        if (character == MINUS_SIGN || character == RIGHT_QUOTE) {
            simple[length++] = character == MINUS_SIGN ? '-' : '\'';
        } else if (width > 1 && utf8proc_category(character) == UTF8PROC_CATEGORY_ZS) {
            simple[length++] = ' ';
        } else {
            memcpy(simple + length, text, (size_t)width);
            length += (size_t)width;
        }
        text += width;
    }
    simple[length] = '\0';
    return true;
}

static const char *copy_digits(const char *at, char **out) {
    while (*at >= '0' && *at <= '9') {
        *(*out)++ = *at++;
    }
    return at;
}

/* Copies the whole part without its separators, which must all be alike and three digits apart. */
static const char *copy_whole(const char *at, char mark, bool grouped, char **out) {
    const char *start = at;
    at = copy_digits(at, out);
    char separator = *at;
    if (!grouped || at == start || at - start > GROUP_DIGITS || *start == '0' ||
        separator == mark || !separator || !strchr(".,' ", separator)) {
        return at;
    }
    while (*at == separator && strspn(at + 1, DIGITS) == GROUP_DIGITS) {
        at = copy_digits(at + 1, out);
    }
    return at;
}

/* NAN unless the number takes up the text exactly. */
static double read_digits(const char *at, const char *end, char mark, bool grouped) {
    char plain[NUMBER_BYTES];
    char *out = plain;
    at = copy_whole(at, mark, grouped, &out);
    if (*at == mark) {
        *out++ = '.';
        at = copy_digits(at + 1, &out);
    }
    if (at < end && (*at == 'e' || *at == 'E')) {
        *out++ = *at++;
        if (*at == '+' || *at == '-') {
            *out++ = *at++;
        }
        at = copy_digits(at, &out);
    }
    *out = '\0';
    char *rest = NULL;
    double value = strtod(plain, &rest);
    return at == end && !*rest && isfinite(value) ? value : NAN;
}

static const char *take_sign(const char *at, char *sign) {
    if (!*sign && (*at == '-' || *at == '+')) {
        *sign = *at++;
    }
    return at + strspn(at, " ");
}

static NumberText parse_simple(const char *at, bool grouped) {
    NumberText number = {.with_point = NAN, .with_comma = NAN};
    char sign = 0;
    const char *prefix = take_sign(at, &sign);
    size_t prefix_length = strcspn(prefix, DIGITS "+-., ");
    at = prefix + prefix_length;
    at = take_sign(at + strspn(at, " "), &sign);
    const char *end = at + strlen(at);
    /* The one unit that ends in a digit. */
    end -= end - at > 2 && strcasecmp(end - 2, "m3") == 0;
    while (end > at && (end[-1] < '0' || end[-1] > '9')) {
        end--;
    }
    const char *suffix = end + strspn(end, " ");
    size_t unit_length = prefix_length + strlen(suffix);
    if (end == at || (prefix_length > 0 && *suffix) || unit_length >= UNIT_BYTES) {
        return number;
    }
    memcpy(number.unit, *suffix ? suffix : prefix, unit_length);
    double factor = sign == '-' ? -1 : 1;
    number.with_point = factor * read_digits(at, end, '.', grouped);
    number.with_comma = factor * read_digits(at, end, ',', grouped);
    return number;
}

NumberText number_text_parse(const char *text, bool grouped) {
    int64_t whole = 0;
    int32_t digits = 0;
    for (; digits < EXACT_DIGITS && text[digits] >= '0' && text[digits] <= '9'; digits++) {
        whole = whole * 10 + (text[digits] - '0');
    }
    if (digits > 0 && !text[digits]) {
        return (NumberText){.with_point = (double)whole, .with_comma = (double)whole};
    }
    char simple[NUMBER_BYTES] = "";
    return simplify(text, simple) ? parse_simple(simple, grouped)
                                  : (NumberText){.with_point = NAN, .with_comma = NAN};
}
