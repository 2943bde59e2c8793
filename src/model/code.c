/* Folds codes to their keys, and numbers them. */
#include "haulplan/model/code.h"

#include "haulplan/base/random.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { ABSENT = -1, FIRST_SLOT_COUNT = 64, ASCII_END = 0x80 };
enum { NEXT_LINE = 0x85, ZERO_WIDTH_SPACE = 0x200B, BYTE_ORDER_MARK = 0xFEFF };

/* The width in bytes of the character at `text`, or a negative number if there is none. */
static int64_t decode(const char *text, size_t length, int32_t *character) {
    if ((unsigned char)*text < ASCII_END) {
        *character = (unsigned char)*text;
        return *text ? 1 : -1;
    }
    return utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)length, character);
}

int64_t text_characters(const char *text, size_t length) {
    int64_t count = 0;
    for (size_t at = 0; at < length; count++) {
        int32_t character = 0;
        int64_t width = decode(text + at, length - at, &character);
        if (width < 0) {
            return -1;
        }
        at += (size_t)width;
    }
    return count;
}

static bool is_space(int32_t character) {
    if (character < ASCII_END) {
        return character == ' ' || (character >= '\t' && character <= '\r');
    }
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || character == NEXT_LINE ||
           character == ZERO_WIDTH_SPACE || character == BYTE_ORDER_MARK;
}

static size_t leading_space(const char *text, size_t length) {
    size_t at = 0;
    while (at < length) {
        int32_t character = 0;
        int64_t width = decode(text + at, length - at, &character);
        if (width < 0 || !is_space(character)) {
            break;
        }
        at += (size_t)width;
    }
    return at;
}

bool text_is_blank(const char *text, size_t length) {
    return leading_space(text, length) == length;
}

static size_t length_without_trailing_space(const char *text, size_t length) {
    size_t end = 0;
    for (size_t at = leading_space(text, length); at < length;) {
        end = ++at;
        at += leading_space(text + at, length - at);
    }
    return end;
}

static char *transform(const char *text, size_t length, utf8proc_option_t options) {
    uint8_t *result = NULL;
    if (utf8proc_map((const uint8_t *)text, (utf8proc_ssize_t)length, &result, options) < 0) {
        memory_exhausted();
    }
    return (char *)result;
}

char *code_key(const char *text, size_t length) {
    int64_t characters = text_characters(text, length);
    if (characters < 0) {
        return NULL;
    }
    bool ascii = (size_t)characters == length;
    size_t start = leading_space(text, length);
    text += start;
    length = length_without_trailing_space(text, length - start);
    if (ascii || length == 0) {
        char *key = NEW_ARRAY(char, length + 1);
        for (size_t i = 0; i < length; i++) {
            key[i] = (char)(text[i] >= 'A' && text[i] <= 'Z' ? text[i] - 'A' + 'a' : text[i]);
        }
        return key;
    }
    /* Unicode's caseless match puts the marks in order before it folds. */
    char *decomposed = transform(text, length, UTF8PROC_DECOMPOSE);
    char *key = transform(decomposed, strlen(decomposed), UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE);
    free(decomposed);
    return key;
}

static size_t digit_count(const char *text) { return strspn(text, "0123456789"); }

int code_compare(const char *a, const char *b) {
    const char *left = a;
    const char *right = b;
    while (*left && *right) {
        size_t width = 1;
        if (digit_count(left) > 0 && digit_count(right) > 0) {
            left += strspn(left, "0");
            right += strspn(right, "0");
            width = digit_count(left);
            if (width != digit_count(right)) {
                return width < digit_count(right) ? -1 : 1;
            }
        }
        int order = memcmp(left, right, width);
        if (order != 0) {
            return order;
        }
        left += width;
        right += width;
    }
    return *left || *right ? strcmp(left, right) : strcmp(a, b);
}

/* Text that the set has met. Each key is one too. */
typedef struct Spelling {
    const char *text; /* NULL in a free slot */
    uint32_t length;
    int32_t number; /* ABSENT if its code had not been added */
    int32_t as_of;  /* the set's count when that was so */
} Spelling;

static uint64_t hash_text(const char *text, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (unsigned char)text[i]) * 0x100000001B3U;
    }
    return random_mix(hash);
}

static Spelling *find_slot(const CodeSet *set, const char *text, size_t length) {
    for (uint64_t at = hash_text(text, length);; at++) {
        Spelling *slot = &set->slots[at & (set->slot_count - 1)];
        if (!slot->text || (slot->length == length && memcmp(slot->text, text, length) == 0)) {
            return slot;
        }
    }
}

/* Leaves room for a spelling and its key. */
static void make_room(CodeSet *set) {
    if (set->slots_used + 2 <= set->slot_count / 2) {
        return;
    }
    Spelling *old = set->slots;
    uint32_t old_count = set->slot_count;
    set->slot_count = old_count ? old_count * 2 : FIRST_SLOT_COUNT;
    set->slots = NEW_ARRAY(Spelling, set->slot_count);
    for (uint32_t i = 0; i < old_count; i++) {
        if (old[i].text) {
            *find_slot(set, old[i].text, old[i].length) = old[i];
        }
    }
    free(old);
}

static Spelling *remember(CodeSet *set, const char *text, size_t length) {
    Spelling *slot = find_slot(set, text, length);
    if (!slot->text) {
        char *copy = memcpy(arena_zeroed(&set->texts, length + 1, 1), text, length);
        *slot = (Spelling){copy, (uint32_t)length, ABSENT, ABSENT};
        set->slots_used++;
    }
    return slot;
}

static int32_t look_up(CodeSet *set, const char *text, size_t length, bool add) {
    make_room(set);
    Spelling *spelling = remember(set, text, length);
    if (spelling->number != ABSENT || (!add && spelling->as_of == set->count)) {
        return spelling->number;
    }
    char *key = code_key(text, length);
    if (key && *key) {
        Spelling *folded = remember(set, key, strlen(key));
        if (folded->number == ABSENT && add) {
            RESERVE(set->keys, set->key_capacity, set->count + 1);
            set->keys[set->count] = folded->text;
            folded->number = set->count++;
        }
        spelling->number = folded->number;
    }
    free(key);
    spelling->as_of = set->count;
    return spelling->number;
}

int32_t code_set_add(CodeSet *set, const char *text, size_t length) {
    return look_up(set, text, length, true);
}

int32_t code_set_find(CodeSet *set, const char *text, size_t length) {
    return look_up(set, text, length, false);
}

void code_set_free(CodeSet *set) {
    free(set->keys);
    free(set->slots);
    arena_free(&set->texts);
    *set = (CodeSet){0};
}
