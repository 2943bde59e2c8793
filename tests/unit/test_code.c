/* Matching, numbering and ordering codes. */
#include "haulplan/model/code.h"
#include "unit.h"

#include <stdio.h>
#include <string.h>

static int32_t add(CodeSet *set, const char *text) { return code_set_add(set, text, strlen(text)); }

static int32_t find(CodeSet *set, const char *text) {
    return code_set_find(set, text, strlen(text));
}

static bool match(const char *a, const char *b) {
    CodeSet set = {0};
    bool same = add(&set, a) == 0 && find(&set, b) == 0;
    code_set_free(&set);
    return same;
}

TEST(case_outer_spaces_and_composition_do_not_matter) {
    CHECK(match(" são paulo\t", "SÃO PAULO"));
    CHECK(match("Sa\u0303o", "\uFEFF\u00A0SÃO\u3000"));
    CHECK(match("Maße", "MASSE"));
    CHECK(match("ΟΔΟΣ", "οδος"));
    CHECK(match("\u212A9", "k9"));
    CHECK(match("\u03B1\u0345\u0301", "\u1FB4"));
}

TEST(accents_inner_spaces_and_leading_zeros_matter) {
    CHECK(!match("São", "Sao"));
    CHECK(!match("Mina 1", "Mina  1"));
    CHECK(!match("007", "7"));
    CHECK(!match("à", "á"));
}

TEST(blank_or_malformed_text_is_no_code) {
    const char *texts[] = {"", " \t", "\u00A0", "S\xE3o", "\xC3", "\xC0\x80", "\xED\xA0\x80"};
    CodeSet set = {0};
    for (int i = 0; i < ARRAY_LENGTH(texts); i++) {
        CHECK_EQUAL(add(&set, texts[i]), -1);
    }
    CHECK_EQUAL(code_set_add(&set, "A\0B", 3), -1);
    CHECK_EQUAL(set.count, 0);
    code_set_free(&set);
}

TEST(a_code_that_was_missed_is_found_once_it_is_added) {
    CodeSet set = {0};
    for (int i = 0; i < 2000; i++) {
        char upper[20];
        char padded[20];
        snprintf(upper, sizeof upper, "É%d", i);
        snprintf(padded, sizeof padded, " é%d ", i);
        if (!CHECK_EQUAL(find(&set, padded), -1) || !CHECK_EQUAL(add(&set, upper), i) ||
            !CHECK_EQUAL(find(&set, padded), i) || !CHECK_EQUAL(find(&set, "é0"), 0)) {
            break;
        }
    }
    code_set_free(&set);
}

TEST(codes_sort_as_people_count) {
    const char *sorted[] = {"",      "0",   "00",  "2",   "10", "99999999999999999999",
                            "T",     "T0",  "T0a", "T02", "T2", "T2-9",
                            "T2-10", "T10", "Ta",  "U1"};
    for (int a = 0; a < ARRAY_LENGTH(sorted); a++) {
        for (int b = 0; b < ARRAY_LENGTH(sorted); b++) {
            int order = code_compare(sorted[a], sorted[b]);
            unit_context("'%s' and '%s'", sorted[a], sorted[b]);
            CHECK_EQUAL((order > 0) - (order < 0), (a > b) - (a < b));
        }
    }
}
