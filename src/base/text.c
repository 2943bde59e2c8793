/* Escapes whatever in users' text could steer a terminal or forge a log line. */
#include "haulplan/base/text.h"

#include <stdbool.h>
#include <string.h>
#include <utf8proc.h>

enum { UTF8_MAX_BYTES = 4 };

/* One character as it is shown. */
typedef struct Piece {
    char text[sizeof "\\u202e"];
    size_t length;
} Piece;

static bool steers_layout(int32_t code) {
    return (code >= 0x80 && code <= 0x9F) || code == 0x061C || code == 0x200E || code == 0x200F ||
           (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

/* Takes the next character from a text that has not ended. */
static Piece next_piece(const char **text) {
    const char *start = *text;
    int32_t code = 0;
    utf8proc_ssize_t bytes = utf8proc_iterate(
        (const uint8_t *)start, (utf8proc_ssize_t)strnlen(start, UTF8_MAX_BYTES), &code);
    *text += bytes > 0 ? bytes : 1;

    Piece piece = {0};
    if (bytes > 0 && (code == '\n' || code == '\r' || code == '\t')) {
        piece.text[0] = '\\';
        piece.text[1] = (char)(code == '\n' ? 'n' : code == '\r' ? 'r' : 't');
    } else if (bytes <= 0 || code < ' ' || code == 0x7F) {
        snprintf(piece.text, sizeof piece.text, "\\x%02x", (uint8_t)*start);
    } else if (steers_layout(code)) {
        snprintf(piece.text, sizeof piece.text, "\\u%04x", (uint16_t)code);
    } else {
        memcpy(piece.text, start, (size_t)bytes);
    }
    piece.length = strlen(piece.text);
    return piece;
}

static size_t safe_length(const char *text) {
    size_t length = 0;
    while (text && *text) {
        length += next_piece(&text).length;
    }
    return length;
}

/* Writes as many whole pieces as fit in `room` bytes, and returns their length. */
static size_t copy_pieces(char *buffer, size_t room, const char *text) {
    size_t used = 0;
    while (text && *text) {
        Piece piece = next_piece(&text);
        if (used + piece.length > room) {
            break;
        }
        memcpy(buffer + used, piece.text, piece.length);
        used += piece.length;
    }
    buffer[used] = '\0';
    return used;
}

char *text_safe(Arena *arena, const char *text) {
    size_t length = safe_length(text);
    char *safe = arena_zeroed(arena, length + 1, 1);
    copy_pieces(safe, length, text);
    return safe;
}

char *text_safe_into(char *buffer, size_t size, const char *text) {
    if (safe_length(text) < size) {
        copy_pieces(buffer, size - 1, text);
    } else {
        memcpy(buffer + copy_pieces(buffer, size - sizeof "...", text), "...", sizeof "...");
    }
    return buffer;
}

void text_print_safe(FILE *stream, const char *text) {
    while (text && *text) {
        fputs(next_piece(&text).text, stream);
    }
}

const char *text_choices(Arena *arena, const char *const *words) {
    const char *list = words[0];
    for (int i = 1; words[i]; i++) {
        list = arena_format(arena, "%s%s%s", list, words[i + 1] ? ", " : " or ", words[i]);
    }
    return list;
}
