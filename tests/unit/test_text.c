/* Making users' text safe for terminals and logs. */
#include "unit.h"

#include "haulplan/base/random.h"
#include "haulplan/base/text.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

static bool becomes(const char *text, const char *expected) {
    Arena arena = {0};
    bool same = strcmp(text_safe(&arena, text), expected) == 0;
    arena_free(&arena);
    return same;
}

TEST(ordinary_text_in_any_script_is_unchanged) {
    CHECK(becomes("São Paulo → 東京 🚚 C:\\x", "São Paulo → 東京 🚚 C:\\x"));
    CHECK(becomes(NULL, ""));
}

TEST(controls_and_broken_bytes_become_escapes) {
    const char right_to_left[] = {'\xe2', '\x80', '\xae', 0};
    CHECK(becomes("a\nb\r\t\033[2J\177", "a\\nb\\r\\t\\x1b[2J\\x7f"));
    CHECK(becomes("\xc2\x9b \xe2\x80\xa8", "\\u009b \\u2028"));
    CHECK(becomes(right_to_left, "\\u202e"));
    CHECK(becomes("\x9b \xc0\x8a \xed\xa0\x80 \xe6\x9d",
                  "\\x9b \\xc0\\x8a \\xed\\xa0\\x80 \\xe6\\x9d"));
}

TEST(text_that_does_not_fit_is_cut_between_characters) {
    char buffer[16];
    CHECK(strcmp(text_safe_into(buffer, sizeof buffer, "123456789012345"), "123456789012345") == 0);
    CHECK(strcmp(text_safe_into(buffer, sizeof buffer, "12345678901ããã"), "12345678901...") == 0);
}

/* By the C library's own decoder and tables. */
static bool is_printable_line(const char *text) {
    mbstate_t state = {0};
    for (size_t used = 0; *text; text += used) {
        wchar_t character = 0;
        used = mbrtowc(&character, text, strlen(text), &state);
        if (used > 4 || iswcntrl((wint_t)character)) {
            return false;
        }
    }
    return true;
}

TEST(any_bytes_give_one_line_of_valid_text) {
    CHECK(setlocale(LC_CTYPE, "C.UTF-8"));
    const char bytes[] = "a\n\033\177\x80\x85\x9b\xa8\xbf\xc0\xc2\xe2\xed\xf0\xf4\xff";
    Random random = {1};
    for (int round = 0; round < 20000; round++) {
        char text[9] = "";
        for (size_t i = 0; i + 1 < sizeof text; i++) {
            text[i] = bytes[random_below(&random, sizeof bytes - 1)];
        }
        char safe[24];
        unit_context("round %d", round);
        if (!CHECK(is_printable_line(text_safe_into(safe, sizeof safe, text)))) {
            break;
        }
    }
    setlocale(LC_CTYPE, "C");
}
