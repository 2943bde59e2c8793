/* Folds text with utf8proc, and measures near misses. */
#include "haulplan/model/wording.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/units.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

enum { ASCII_END = 0x80, COMPARED_BYTES_MAX = 63 };

static char *fold_ascii(const char *text) {
    size_t length = 0;
    while (text[length] && (uint8_t)text[length] < ASCII_END) {
        length++;
    }
    char *folded = text[length] ? NULL : NEW_ARRAY(char, length + 1);
    for (size_t i = 0; folded && i < length; i++) {
        folded[i] = (char)(isalnum((uint8_t)text[i]) ? tolower((uint8_t)text[i]) : ' ');
    }
    return folded;
}

char *text_fold(const char *text) {
    uint8_t *folded = (uint8_t *)fold_ascii(text);
    if (folded) {
        return (char *)folded;
    }
    if (utf8proc_map((const uint8_t *)text, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE | UTF8PROC_IGNORE |
                         UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK) < 0) {
        return NEW_ARRAY(char, 1);
    }
    for (uint8_t *at = folded; *at;) {
        int32_t character = 0;
        ssize_t width = utf8proc_iterate(at, -1, &character);
        if (utf8proc_category(character) > UTF8PROC_CATEGORY_NO) {
            memset(at, ' ', (size_t)width);
        }
        at += width;
    }
    return (char *)folded;
}

bool word_is_listed(const char *word, size_t length, const char *words) {
    for (const char *at = words; at && length > 0 && (at = strchr(at, ' ')); at++) {
        if ((at[1] | 0x20) == (*word | 0x20) && strncasecmp(at + 1, word, length) == 0 &&
            at[1 + length] == ' ') {
            return true;
        }
    }
    return false;
}

bool text_has_part(const char *text, const char *part) {
    size_t length = strlen(part);
    for (const char *at = text; at; at = strchr(at, ',')) {
        at += strspn(at, ", ");
        if (strncasecmp(at, part, length) == 0 && (!at[length] || at[length] == ',')) {
            return true;
        }
    }
    return false;
}

int32_t text_edits(const char *a, const char *b, int32_t most) {
    int32_t a_length = (int32_t)strlen(a);
    int32_t b_length = (int32_t)strlen(b);
    if (abs(a_length - b_length) > most || max32(a_length, b_length) > COMPARED_BYTES_MAX) {
        return most + 1;
    }
    int32_t edits[COMPARED_BYTES_MAX + 1][COMPARED_BYTES_MAX + 1];
    for (int32_t i = 0; i <= a_length; i++) {
        int32_t least = i;
        for (int32_t k = 0; k <= b_length; k++) {
            int32_t best = i + k;
            if (i > 0 && k > 0) {
                best = min32(min32(edits[i - 1][k], edits[i][k - 1]) + 1,
                             edits[i - 1][k - 1] + (a[i - 1] != b[k - 1]));
            }
            if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1]) {
                best = min32(best, edits[i - 2][k - 2] + 1);
            }
            edits[i][k] = best;
            least = min32(least, best);
        }
        if (least > most) {
            return most + 1;
        }
    }
    return min32(edits[a_length][b_length], most + 1);
}
